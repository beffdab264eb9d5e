"""The example of a team's log: two working weeks, generated from a fixed seed."""

import datetime
import math
import random
from os import PathLike
from pathlib import Path

import numpy as np

from madxl import atomic_files
from madxl.bounds.teams.question import Question
from madxl.data.example import TITLE
from madxl.planning.evidence.fcfs_replay import replay

EXAMPLE_QUESTION = Question(goal=0.8, target=20)

_FIRST_DAY = datetime.datetime(2025, 3, 3, 9)
_DAYS = (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)
_PERIOD = 1800  # seconds

#: The calls expected in each half hour, and the agents that the team had all day.
_CALLS = (30, 48, 66, 78, 74, 62, 48, 42, 48, 58, 62, 54, 42, 34, 26, 18)
_AGENTS = 8

#: A day's volume is up to this much above or below the average.
_VOLUME_ERROR = 0.25
_SHORTEST_SERVICE, _MEAN_SERVICE = 20, 180


def write_team_example(path: str | PathLike[str]) -> None:
    """Poisson arrivals with a morning rush, on days that differ in volume."""
    draw = random.Random(1).random  # unlike NumPy's, this stream is the same in every version

    def exponential(mean: float) -> float:
        return -mean * math.log(1 - draw())

    lines = [TITLE, "arrival,start,end"]
    for day in _DAYS:
        volume = 1 + _VOLUME_ERROR * (2 * draw() - 1)
        times = []
        for period, calls in enumerate(_CALLS):
            time = 0.0
            while (time := time + exponential(_PERIOD / calls / volume)) < _PERIOD:
                times.append(period * _PERIOD + int(time))
        arrivals = np.array(times, float)
        extras = [round(exponential(_MEAN_SERVICE - _SHORTEST_SERVICE)) for _ in times]
        services = _SHORTEST_SERVICE + np.array(extras, float)
        starts = arrivals + replay(arrivals, services, np.zeros(1), np.array([_AGENTS]))
        for row in zip(arrivals, starts, starts + services, strict=True):
            moments = (_FIRST_DAY + datetime.timedelta(day, seconds) for seconds in row)
            lines.append(",".join(map(str, moments)))
    atomic_files.replace(Path(path), "\n".join([*lines, ""]).encode(), folders=False)
