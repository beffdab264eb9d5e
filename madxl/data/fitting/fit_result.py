"""What a fit found, as plain records."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from madxl.arrays import Floats
from madxl.bounds.bound import Bound
from madxl.bounds.queue import Queue
from madxl.data.options import Options
from madxl.laws.ambiguity import Ambiguity
from madxl.notices import Notice, Remedy
from madxl.rounding import shown

TYPE_THE_ARRIVALS = Notice(
    "no-arrivals",
    "The log has no arrivals, so it gives no wait.",
    Remedy("For the wait, give the time between arrivals with {arrivals}: mean, MAD, min and max."),
)


@dataclass(frozen=True)
class Confidence:
    """One-sided limits on the two bounds. A warning explains one that is None."""

    level: float
    upper: float | None
    lower: float | None


@dataclass(frozen=True)
class FittedPeriod:
    session: int  # from 1
    day: str  # empty in a log of one day
    label: str
    start: float  # minutes after the session's first arrival
    customers: int
    arrivals: Ambiguity
    services: Ambiguity
    added_wait: float  # the mean changeover, with occupied times
    upper: float | None
    lower: float | None
    observed_wait: float | None
    replayed_wait: float


@dataclass(frozen=True)
class FittedProfile:
    """Bounds on the mean wait, over all customers and by period. Several servers have none."""

    minutes: float
    upper: float | None
    lower: float | None
    periods: tuple[FittedPeriod, ...]

    @property
    def doubt(self) -> str:
        """Why the log does not bear out these bounds, if it does not."""
        return self.periods[0].arrivals.doubt


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    options: Options
    unit: str | None  # "s", or None for plain numbers
    reading: str  # how the arrivals were read, such as "clock times"
    rows: int
    customers: int
    abandoned: int  # those of them who gave up
    sessions: int  # stretches that no gap spans
    gaps: Floats  # empty if the arrival figures were typed in
    service_times: Floats  # empty if the service figures were typed in
    arrivals: Ambiguity
    services: Ambiguity
    upper: Bound | None
    lower: Bound | None
    best_case_holds: bool  # not if people gave up, or the log lies below it
    likely: float | None
    confidence: Confidence | None
    observed_wait: float | None
    replayed_wait: float
    changeover: float | None  # the mean time from when a service could have started until it did
    profile: FittedProfile | None
    suggested_period: float | None
    warnings: tuple[Notice, ...]  # the weightiest first

    def __post_init__(self) -> None:
        self.gaps.flags.writeable = self.service_times.flags.writeable = False

    @property
    def queue(self) -> Queue:
        return Queue(self.arrivals, self.services, self.options.servers)

    @property
    def load(self) -> float:
        return self.queue.load

    @property
    def holds(self) -> Literal["profile", "steady"] | None:
        """The bounds that the log bears out: those of the periods, or else of the whole log."""
        if self.profile and self.profile.upper is not None and not self.profile.doubt:
            return "profile"
        return "steady" if self.upper and not self.arrivals.doubt else None

    @property
    def added_wait(self) -> float:
        """What the bounds hold beyond those of `queue`: with occupied times, the changeover."""
        return (self.changeover or 0.0) if self.options.occupied else 0.0

    @property
    def note(self) -> str:
        return self.caveat.message

    @property
    def caveat(self) -> Notice:
        """What goes with every fit."""
        asked = self.options
        if asked.widen > 1 or (asked.arrival_range and (asked.service_range or asked.services)):
            return Notice("range", "The bounds hold only while every time stays within its range.")
        return Notice(
            "range",
            "A sample's min and max understate the true range, and a wider range raises the worst "
            "case.",
            Remedy("Set it with {service_range} and {arrival_range}, or stretch it with {widen}."),
        )

    def as_dict(self) -> dict[str, Any]:
        """What `madxl fit --json` prints."""
        record: dict[str, Any] = {
            "unit": self.unit,
            "rows": self.rows,
            "customers": self.customers,
            "abandoned": self.abandoned,
            "sessions": self.sessions,
            "arrivals": {"count": len(self.gaps), **_figures(self.arrivals)},
            "services": {"count": len(self.service_times), **_figures(self.services)},
            "servers": self.options.servers,
            "load": self.load,
            "stat": self.options.stat,
            "n": self.options.n,
            "upper": None if self.upper is None else self.upper.value,
            "lower": None if self.lower is None else self.lower.value,
            "likely": self.likely,
            "holds": self.holds,
            "changeover": self.changeover,
            "observed_wait": self.observed_wait,
            "replayed_wait": self.replayed_wait,
            "suggested_period": self.suggested_period,
        }
        if self.confidence:
            record["confidence"] = asdict(self.confidence)
        if self.profile:
            periods = [_period(period) for period in self.profile.periods]
            record["profile"] = {**vars(self.profile), "periods": periods}
        record["note"] = self.note
        record["warnings"] = [notice.as_dict() for notice in self.warnings]
        return record


@dataclass(frozen=True, eq=False)
class ServiceFit:
    """What a log of service times alone gives."""

    unit: str | None
    rows: int
    service_times: Floats
    services: Ambiguity
    warnings: tuple[Notice, ...]

    @property
    def summary(self) -> str:
        figures = self.services
        mean, mad, low, high = (
            shown(x, self.unit or "") for x in (figures.mean, figures.mad, figures.min, figures.max)
        )
        return (
            f"Services take {mean} on average, with a MAD of {mad}, and range from {low} to {high}."
        )

    def as_dict(self) -> dict[str, Any]:
        return {
            "unit": self.unit,
            "rows": self.rows,
            "arrivals": None,
            "services": {"count": len(self.service_times), **_figures(self.services)},
            "upper": None,
            "lower": None,
            "warnings": [notice.as_dict() for notice in self.warnings],
        }


def _period(period: FittedPeriod) -> dict[str, Any]:
    sides = {"arrivals": _figures(period.arrivals), "services": _figures(period.services)}
    return {name: x for name, x in (vars(period) | sides).items() if name != "added_wait"}


def _figures(side: Ambiguity) -> dict[str, float | None]:
    return {name: getattr(side, name) for name in ("mean", "mad", "min", "max", "beta")}
