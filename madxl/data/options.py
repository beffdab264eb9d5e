"""What to read from a log, and what to ask of it."""

import datetime
import math
import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, NoReturn

from madxl.data.checks.confidence import check_level
from madxl.errors import ArgumentError
from madxl.notices import Remedy, spelled
from madxl.time_units import SECONDS, WEEKDAYS

COLUMN_ROLES = (
    *("arrival", "gap", "count", "service", "start", "end", "wait", "date"),
    *("id", "event", "time", "outcome", "agent"),
)
#: With `event`, these name events and not columns.
EVENT_ROLES = ("arrival", "start", "end")
CHOICES = {
    "arrival_unit": tuple(SECONDS),
    "service_unit": tuple(SECONDS),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "layout": ("log", "report", "grid"),
    "service_is": ("mean", "total"),
}

Figures = tuple[float, float, float, float]  # mean, MAD, min and max

_TIME_FILTERS = ("between", "days", "from_date", "to_date", "skip")
_NEEDS = {
    "event": ("id", "time"),
    "time": ("event",),
    "id": ("arrival",),
    "served": ("outcome",),
    "service_beta": ("services",),
}
_EXCLUDES = {
    "gap": ("arrival", "id", *_TIME_FILTERS),
    "arrivals": ("arrival", "gap", "arrival_range", "period", *_TIME_FILTERS),
    "services": ("service", "service_range", "occupied", "services_by_period"),
    "event": ("service", "wait", "count"),
}


def flag(option: str) -> str:
    """An option's name on the command line."""
    return "--" + option.replace("_", "-")


def refusal(cause: str, remedy: str, /, **changes: object) -> ArgumentError:
    """An error about the first option that its remedy names."""
    advice = Remedy(remedy, **changes)
    return ArgumentError(cause, argument=advice.names[0], remedy=advice)


class Condition(NamedTuple):
    column: str
    equal: bool
    value: str


@dataclass(frozen=True, kw_only=True)
class Options:
    """The flags of `madxl fit`, which docs/log-reference.md describes. None means: work it out."""

    arrival: str | None = None
    gap: str | None = None
    service: str | None = None
    start: str | None = None
    end: str | None = None
    wait: str | None = None
    date: str | None = None
    groups: tuple[str, ...] = ()
    sheet: str | None = None
    outcome: str | None = None
    served: tuple[str, ...] = ()
    agent: str | None = None
    id: str | None = None
    event: str | None = None
    time: str | None = None

    layout: str | None = None
    count: str | None = None  # this and the next four are for interval reports
    abandoned: str | None = None
    wrap_up: tuple[str, ...] = ()
    service_is: str | None = None
    one_line: bool = False

    where: tuple[str, ...] = ()
    between: tuple[str, str] | None = None
    days: tuple[str, ...] = ()
    from_date: str | datetime.date | None = None
    to_date: str | datetime.date | None = None
    skip: tuple[str | datetime.date, ...] = ()

    arrival_unit: str | None = None
    service_unit: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    separator: str | None = None
    closed_after: float | None = None
    drop_mistyped: bool = False

    arrivals: Figures | None = None
    services: tuple[float, ...] | None = None  # the four figures; or for a plan, the mean alone
    service_beta: float | None = None
    arrival_range: tuple[float, float] | None = None
    service_range: tuple[float, float] | None = None
    widen: float = 1.0
    occupied: bool = False
    services_by_period: bool = False

    servers: int = 1
    n: int | None = None
    stat: str = "mean"
    period: float | None = None
    confidence: float | None = None

    def __post_init__(self) -> None:
        for option in ("groups", "served", "wrap_up", "where", "days", "skip"):
            value = getattr(self, option) or ()
            is_one = isinstance(value, str | datetime.date)  # which may stand for a list of one
            object.__setattr__(self, option, (value,) if is_one else tuple(value))
        self._check_values()
        self._check_combinations()

    def _check_values(self) -> None:
        for option, choices in CHOICES.items():
            if getattr(self, option) not in (None, *choices):
                self._refuse(option, "must be one of " + " ".join(choices))
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            self._refuse("separator", "must be one character, such as ;")
        if self.closed_after is not None and not self.closed_after > 0:
            self._refuse("closed_after", "must be a number of minutes above 0")
        if self.period is not None and not 0 < self.period < math.inf:
            self._refuse("period", "must be a number of minutes above 0")
        if not 1 <= self.widen < math.inf:
            self._refuse("widen", "must be a factor of 1 or more, such as 1.5")
        if not (self.servers >= 1 and self.servers % 1 == 0):
            self._refuse("servers", "must be a whole number, 1 or more")
        if self.services is not None and len(self.services) not in (1, 4):
            self._refuse("services", "takes a mean, a MAD, a min and a max; or for a plan, a mean")
        if self.confidence is not None:
            check_level(self.confidence)
        _ = self.conditions, self.hours, self.weekdays, self.skipped  # each refuses a bad value
        if self.date_range[0] > self.date_range[1]:
            self._refuse("from_date", "must not be after {to_date}")

    def _check_combinations(self) -> None:
        if self.date and self.gap:
            self._refuse("date", "goes with {arrival}: with {gap}, use {group}")
        if self.services and self.start and self.end:
            self._refuse("services", "gives all the service figures: leave out the other source")
        for option, others in _EXCLUDES.items():
            for other in others:
                if getattr(self, option) and getattr(self, other):
                    self._refuse(option, f"cannot go with {{{other}}}")
        for option, others in _NEEDS.items():
            for other in others:
                if getattr(self, option) not in (None, ()) and not getattr(self, other):
                    self._refuse(option, f"needs {{{other}}} too")

    def _refuse(self, option: str, rule: str) -> NoReturn:
        typed = " ".join(spelled(getattr(self, option)))
        raise refusal(f"Cannot use {typed}:", f"{{{option}}} {rule}.")

    def remedied(self, remedy: Remedy) -> "Options":
        """With the changes that the remedy offers. A group or a condition joins the others."""
        changes: dict[str, Any] = dict(remedy.changes)
        for name, option in (("group", "groups"), ("where", "where")):
            if name in changes:
                changes[option] = (*getattr(self, option), changes.pop(name))
        return replace(self, **changes)

    @property
    def conditions(self) -> list[Condition]:
        parts = [re.fullmatch(r"(.+?)(!?)==?(.*)", text, re.DOTALL) for text in self.where]
        if not all(parts):
            self._refuse("where", "takes COLUMN=VALUE or COLUMN!=VALUE")
        return [Condition(p[1].strip(), not p[2], p[3].strip()) for p in parts if p]

    @property
    def hours(self) -> tuple[int, int] | None:
        """`between`, in seconds after midnight. The second is the smaller for a night shift."""
        if self.between is None:
            return None
        clocks = [
            re.fullmatch(r"(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?", str(t)) for t in self.between
        ]
        seconds = [3600 * int(c[1]) + 60 * int(c[2] or 0) + int(c[3] or 0) for c in clocks if c]
        if not len(seconds) == len(clocks) == 2 or max(seconds) > 86400 or len(set(seconds)) < 2:
            self._refuse("between", "takes two different times of day, such as 07:00 and 23:30")
        return seconds[0], seconds[1]

    @property
    def weekdays(self) -> set[int]:
        """`days`, with Monday as 0. It may hold lists and ranges, such as sun-tue,thu."""
        chosen: set[int] = set()
        for item in re.findall(r"[^,;\s]+", ",".join(self.days).lower()):
            ends = [
                [k for k, name in enumerate(WEEKDAYS) if end and name.startswith(end)]
                for end in item.split("-", 1)
            ]
            if any(len(fits) != 1 for fits in ends):
                self._refuse("days", "takes weekdays, such as sat,sun or mon-fri")
            first, last = ends[0][0], ends[-1][0]
            chosen |= {(first + k) % 7 for k in range((last - first) % 7 + 1)}
        return chosen

    @property
    def date_range(self) -> tuple[float, float]:
        """The ordinals of the first and the last day that count."""
        first, last = self.from_date, self.to_date
        return (
            self._ordinal("from_date", first) if first else -math.inf,
            self._ordinal("to_date", last) if last else math.inf,
        )

    @property
    def skipped(self) -> list[int]:
        """The ordinals of `skip`, each item of which may list several dates."""
        texts = (text for item in self.skip for text in re.split("[,;]", str(item)))
        return [self._ordinal("skip", text) for text in texts if text.strip()]

    def _ordinal(self, option: str, date: str | datetime.date) -> int:
        try:
            return datetime.datetime.fromisoformat(str(date).strip()).toordinal()
        except ValueError:
            self._refuse(option, "takes a date with its year first, such as 2025-03-12")

    @property
    def time_filters(self) -> list[str]:
        """The options in use that choose hours or days."""
        return [option for option in _TIME_FILTERS if getattr(self, option)]

    @property
    def named(self) -> list[tuple[str, str]]:
        """Each option that names a column, with that column. An event may be told by several."""
        roles = [role for role in COLUMN_ROLES if not (self.event and role in EVENT_ROLES)]
        return [
            *((role, name) for role in roles if role != "event" and (name := getattr(self, role))),
            *(("event", name) for name in (self.event or "").split("+") if name),
            *(("groups", name) for name in self.groups),
            *(("where", condition.column) for condition in self.conditions),
        ]

    @property
    def columns(self) -> tuple[str, ...]:
        """Every column that is named, once."""
        return tuple(dict.fromkeys(name for _, name in self.named))

    @property
    def lost(self) -> tuple[str, ...]:
        """The columns of `abandoned`, such as "Lost + Hung up", unless that is "none"."""
        names = (self.abandoned or "").split(" + ")
        return tuple(name for name in names if name and name.lower() != "none")

    @property
    def additions(self) -> tuple[str, ...]:
        """The columns of `wrap_up`, unless that is "none"."""
        return tuple(name for name in self.wrap_up if name.lower() != "none")

    @property
    def is_report(self) -> bool:
        return bool(self.count) or self.layout in ("report", "grid")

    @property
    def has_arrivals(self) -> bool:
        return bool(self.arrival or self.gap or self.arrivals)

    @property
    def has_services(self) -> bool:
        started = self.start or (self.arrival and self.wait)
        return bool(self.service or self.services or (started and self.end))

    @property
    def has_services_alone(self) -> bool:
        return self.has_services and not (self.has_arrivals or self.services)

    @property
    def complete(self) -> bool:
        return self.has_arrivals and self.has_services
