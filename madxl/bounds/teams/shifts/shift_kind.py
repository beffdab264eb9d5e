"""A kind of shift, and the text that describes one, such as "8.5,break=30@3.5-4.5"."""

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from madxl.bounds.teams.team_inputs import head_count
from madxl.errors import ArgumentError, InfeasibleError, MadxlError
from madxl.laws.argument_checks import not_negative, positive, show
from madxl.time_units import DAY

#: Hours this close are equal, so that 8.33 fits periods of 20 minutes.
HOURS_TOLERANCE = 0.005

_NUMBER = r"(\d+\.?\d*|\.\d+)"
_CLOCK = r"(\d\d?):([0-5]\d)"

#: Each part of the text, with an example. The length comes first, and has no name.
_PARTS = {
    "": (_NUMBER, "8.5"),
    "break": (f"{_NUMBER}@{_NUMBER}(?:-{_NUMBER})?", "break=30@3.5-4.5"),
    "starts": (f"{_CLOCK}(?:-{_CLOCK})?", "starts=07:00-12:00"),
    "most": (_NUMBER, "most=20"),
    "cost": (_NUMBER, "cost=1.2"),
}


class Break(NamedTuple):
    """Unpaid `minutes` that begin from `earliest` to `latest` hours into a shift."""

    minutes: float
    earliest: float
    latest: float

    @property
    def hours(self) -> float:
        return self.minutes / 60

    def __str__(self) -> str:
        return f"break={show(self.minutes)}@{_window(show(self.earliest), show(self.latest))}"


@dataclass(frozen=True)
class ShiftKind:
    """A shift that lasts `hours`, its unpaid `breaks` included.

    `starts` holds its first and last start in seconds after midnight, and may cross midnight.
    At most `most` people work it on one day. `cost` is a factor on its paid hours.
    """

    hours: float
    breaks: tuple[Break, ...] = ()
    starts: tuple[float, float] | None = None
    most: int | None = None
    cost: float = 1.0

    def __post_init__(self) -> None:
        if positive(self.hours, "length") > 24:
            raise InfeasibleError(
                f"Length is {show(self.hours)}, but it is in hours, at most 24.", argument="hours"
            )
        if self.starts and not all(0 <= each <= DAY for each in self.starts):
            raise InfeasibleError("A start must lie from 00:00 to 24:00.", argument="starts")
        positive(self.cost, "cost")
        if self.most is not None:
            object.__setattr__(self, "most", head_count(self.most, "most"))
        in_order = sorted((Break(*each) for each in self.breaks), key=lambda each: each[1:])
        object.__setattr__(self, "breaks", tuple(in_order))
        self._check_breaks()

    def _check_breaks(self) -> None:
        back = 0.0  # the soonest that the breaks so far can be over
        for each in self.breaks:
            positive(each.minutes, "break")
            if not_negative(each.earliest, "break") > not_negative(each.latest, "break"):
                fault = "Its window ends before it begins: swap the two times."
            elif each.hours >= self.hours:
                fault = "It must be shorter than the shift."
            elif each.latest + each.hours > self.hours + HOURS_TOLERANCE:
                fault = f"It can begin at most {show(self.hours - each.hours)} hours in."
            elif back > each.latest + HOURS_TOLERANCE:
                fault = f"The break before it lasts until {show(back)} hours in: begin it later."
            else:
                back = max(back, each.earliest) + each.hours
                continue
            raise InfeasibleError(
                f"The {each} does not fit a shift of {show(self.hours)} hours. {fault}",
                argument="breaks",
            )
        if self.paid_hours <= HOURS_TOLERANCE:
            raise InfeasibleError("The breaks fill the whole shift.", argument="breaks")

    @classmethod
    def parse(cls, text: str) -> "ShiftKind":
        """From HOURS[,break=MINUTES@FROM-TO]...[,starts=HH:MM-HH:MM][,most=N][,cost=X]."""
        try:
            parts = _parts(str(text))
            [[hours]], [[cost]] = parts[""], parts.get("cost", [[1.0]])
            breaks = (Break(each[0], each[1], each[-1]) for each in parts.get("break", ()))
            starts = most = None
            for clocks in parts.get("starts", ()):
                starts = (3600 * clocks[0] + 60 * clocks[1], 3600 * clocks[-2] + 60 * clocks[-1])
            for [people] in parts.get("most", ()):
                most = head_count(people, "most")
            return cls(hours, tuple(breaks), starts, most, cost)
        except MadxlError as error:
            raise type(error)(f"Shift “{text}”: {error.cause}", argument="shifts") from None

    def __str__(self) -> str:
        parts = [show(self.hours), *map(str, self.breaks)]
        if self.starts:
            parts.append(f"starts={self.start_window}")
        if self.most is not None:
            parts.append(f"most={self.most}")
        if self.cost != 1:
            parts.append(f"cost={show(self.cost)}")
        return ",".join(parts)

    @property
    def start_window(self) -> str:
        """Such as "07:00-12:00"."""
        starts = self.starts or (0, DAY)
        return _window(*(f"{each // 3600:02.0f}:{each // 60 % 60:02.0f}" for each in starts))

    @property
    def paid_hours(self) -> float:
        return self.hours - sum(each.hours for each in self.breaks)

    def may_start(self, clock: float) -> bool:
        """At `clock` seconds after a midnight."""
        first, last = self.starts or (0, DAY)
        return round(clock - first) % DAY <= (last - first if first <= last else DAY + last - first)

    def fitted_to(self, period: float) -> "ShiftKind":
        """The nearest kind whose length and breaks fit periods of `period` seconds.

        It keeps the paid hours if it can. A break of under half a period is left out.
        """
        step = period / 3600

        def whole(hours: float) -> int:
            return math.floor((hours + HOURS_TOLERANCE) / step + 0.5)

        kept = [each for each in self.breaks if whole(each.hours)]
        away = sum(whole(each.hours) for each in kept)
        paid = max(whole(self.hours - sum(each.hours for each in kept)), 1)
        length = min(paid + away, math.floor(24 / step))
        breaks, back = [], 0
        for each in kept:
            latest = math.ceil((each.latest - HOURS_TOLERANCE) / step)
            latest = min(max(latest, back), length - away)
            earliest = min(math.floor((each.earliest + HOURS_TOLERANCE) / step), latest)
            size = whole(each.hours)
            breaks.append(Break(*(round(step * n, 3) for n in (60 * size, earliest, latest))))
            back, away = max(back, earliest) + size, away - size
        return replace(self, hours=round(step * length, 3), breaks=tuple(breaks))


def _window(first: str, last: str) -> str:
    return first if first == last else f"{first}-{last}"


def _parts(text: str) -> dict[str, list[list[float]]]:
    """The numbers in each part of the text, by the part's name."""
    found: dict[str, list[list[float]]] = {}
    for part in text.split(","):
        name, _, value = re.sub(r"\s*([=@-])\s*", r"\1", part.strip().lower()).rpartition("=")
        if name not in _PARTS or (not found and name) or (found and not name):
            whole = ",".join(example for _, example in _PARTS.values())
            raise ArgumentError(
                f"“{part}” is out of place. Give the hours first, with a decimal point, and then "
                f"any of the other parts of {whole}."
            )
        pattern, example = _PARTS[name]
        if not (match := re.fullmatch(pattern, value)):
            raise ArgumentError(f"“{part}” must be written like {example}.")
        if name in found and name != "break":
            raise ArgumentError(f"It has “{name}” twice. Give a second kind of shift instead.")
        found.setdefault(name, []).append([float(each) for each in match.groups() if each])
    return found
