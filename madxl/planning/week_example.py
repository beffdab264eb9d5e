"""The example of an interval report: ten weeks of a call centre, generated from a fixed seed."""

import datetime
import math
import random
from collections.abc import Callable, Iterator
from os import PathLike
from pathlib import Path
from statistics import NormalDist

from madxl import atomic_files

_TITLE = "Generated example: these calls were simulated and not observed"

_FIRST_DAY, _WEEKS = datetime.date(2025, 3, 3), 10

#: The calls expected in each half hour of a weekday from 08:00, and of a Saturday from 09:00.
_WEEKDAY = (32, 42, 52, 62, 68, 70, 66, 60, 52, 48, 52, 56, 58, 56, 54, 50, 44, 40, 34, 30)
_SATURDAY = (36, 46, 54, 56, 54, 48, 42, 34)

#: From Monday to Saturday: a factor on those calls, and the mean handling time in seconds.
_VOLUMES = (1.25, 1.05, 1.0, 0.97, 0.92, 1.0)
_HANDLING = (290, 270, 270, 270, 260, 240)

#: Easter Monday, and the share of its calls that came.
_HOLIDAY, _HOLIDAY_SHARE = datetime.date(2025, 4, 21), 0.2

#: By the week; then the standard deviations of a day's volume, and of a half hour's on top.
_GROWTH, _DAY_ERROR, _PERIOD_ERROR = 0.015, 0.06, 0.07


def write_week_example(path: str | PathLike[str]) -> None:
    """Busy Mondays, a short Saturday, closed Sundays, mild growth and one holiday."""
    draw = random.Random(4).random  # unlike NumPy's, this stream is the same in every version

    def normal() -> float:
        return NormalDist().inv_cdf(draw())

    days = (_FIRST_DAY + datetime.timedelta(day) for day in range(7 * _WEEKS) if day % 7 < 6)
    rows = [row for day in days for row in _rows(day, normal)]
    lines = [_TITLE, "Date,Interval,Calls,AHT (s)", *rows, ""]
    atomic_files.replace(Path(path), "\n".join(lines).encode(), folders=False)


def _rows(date: datetime.date, normal: Callable[[], float]) -> Iterator[str]:
    weekday = date.weekday()
    volume = _VOLUMES[weekday] * (1 + _GROWTH) ** ((date - _FIRST_DAY).days / 7)
    volume *= (1 + _DAY_ERROR * normal()) * (_HOLIDAY_SHARE if date == _HOLIDAY else 1)
    opening, shape = (9, _SATURDAY) if weekday == 5 else (8, _WEEKDAY)
    for half_hour, usual in enumerate(shape, 2 * opening):
        rate = usual * volume * (1 + _PERIOD_ERROR * normal())
        calls = max(round(rate + math.sqrt(rate) * normal()), 1)  # nearly a Poisson count
        handling = _HANDLING[weekday] * (1 + 0.9 * normal() / math.sqrt(calls))
        yield f"{date},{half_hour // 2:02}:{half_hour % 2 * 30:02},{calls},{handling:.0f}"
