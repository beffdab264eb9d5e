"""The example log: a day at a help desk, generated from a fixed seed. Nobody was observed."""

import datetime
import math
import random
from os import PathLike
from pathlib import Path

from madxl import atomic_files
from madxl.data.options import Options

EXAMPLE_OPTIONS = Options(arrival="arrival", start="start", end="end")
TITLE = "Generated example: these customers were simulated and not observed"

_CUSTOMERS = 300
_OPENS = datetime.datetime(2025, 3, 14, 8)
_MEAN_GAP = 100  # seconds
_SHORTEST_SERVICE, _LONGEST_SERVICE = 20, 170


def write_example(path: str | PathLike[str]) -> None:
    """Poisson arrivals, and one server whose services are mostly short."""
    draw = random.Random(1).random  # unlike NumPy's, this stream is the same in every version
    lines = [TITLE, "ticket,arrival,start,end"]
    arrival = end = 0
    for ticket in range(1, _CUSTOMERS + 1):
        arrival += round(-_MEAN_GAP * math.log(1 - draw()))
        start = max(arrival, end)
        share = 1 - math.sqrt(draw())
        end = start + round(_SHORTEST_SERVICE + share * (_LONGEST_SERVICE - _SHORTEST_SERVICE))
        times = (_OPENS + datetime.timedelta(seconds=second) for second in (arrival, start, end))
        lines.append(",".join([str(ticket), *map(str, times)]))
    atomic_files.replace(Path(path), "\n".join([*lines, ""]).encode(), folders=False)
