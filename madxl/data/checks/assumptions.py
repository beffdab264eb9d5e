"""Whether a log bears out its bounds, and if not, why."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from madxl.bounds.bound import Side
from madxl.bounds.queue import Queue
from madxl.data.checks.chance import Stretch, simulate
from madxl.data.checks.lindley_replay import is_correlated
from madxl.data.customers.log import known
from madxl.data.fitting.fit_result import FittedProfile
from madxl.data.fitting.log_model import Model
from madxl.data.fitting.period_fit import Profiler
from madxl.errors import LimitError, NoBoundError
from madxl.notices import Notice, Remedy
from madxl.progress import Meter
from madxl.rounding import percent, span

_ROUNDING = 1e-6
_SIMULATED_CUSTOMERS = 10_000
_UNEXPLAINED = 1.25  # an observed wait so many times the replay's has another cause than order
_LOST_ROWS = 0.1  # the share without an arrival past which the traffic is too light to plan on

#: Why a log's figures are no guarantee, by the code of the warning.
_DOUBTS = {
    "overlap": "had more servers than they were fitted for",
    "servers": "had fewer servers than they were fitted for",
    "changeover": "shows time lost between customers, which they leave out",
    "dependence": "has times that were not steady and independent",
    "outside": "had waits outside their bounds",
    "no-arrival": "lacks many of its arrivals",
}
#: Faults in rows, which come first once they are in this share of them.
_FAULTS, _MANY = ("mistyped", "long-wait", "no-arrival", "negative-wait", "negative-service"), 0.02
#: A cause comes before what follows from it.
_WEIGHTIEST = (
    *("same-id", "overlap", "servers", "changeover", "profile-misses", "dependence", "overload"),
    *("outside", "no-bound", "no-confidence", "copied-sheet", "unit", "gave-up"),
)


class Miss(NamedTuple):
    """A wait in the log that lies outside the bounds."""

    side: Side
    by_chance: bool
    finding: str

    @property
    def is_grave(self) -> bool:
        """A lucky day leaves the worst case standing. An unlucky one is still no guarantee."""
        return self.side == "upper" or not self.by_chance


def dependence(model: Model, meter: Meter) -> str:
    """The evidence that the order of the customers matters, in a sentence. Or else nothing."""
    log = model.log
    effect = model.trace.order_effect(model.options.servers, meter)
    samples = {"gaps": log.gaps, "service times": log.services}
    clustered = [name for name, sample in samples.items() if is_correlated(known(sample))]
    if not (effect or clustered):
        return ""
    replay = (
        f"replayed in its own order, the log gives a mean wait of {log.show(model.replayed_wait)}"
    )
    replay += " had nobody given up" * bool(log.gave_up.any())
    finding = {
        1: f"{replay}, longer than the same times give when shuffled. There is a rush, or the "
        "times are correlated",
        -1: f"{replay}, shorter than the same times give when shuffled. Arrivals may follow a "
        "schedule, or service may speed up when people wait",
        0: f"short {' and '.join(clustered)} come in runs, as in a rush or a burst",
    }[effect]
    return (
        f"Order matters: {finding}. The bounds for the whole log assume steady, independent "
        "times, so they are no guarantee here."
    )


def _side_missed(shortest: float, longest: float, lower: float, upper: float) -> Side | None:
    if longest > upper * (1 + _ROUNDING):
        return "upper"
    return "lower" if shortest < lower * (1 - _ROUNDING) else None


def steady_miss(model: Model, cause: str) -> Miss | None:
    """Of the observed wait, by the bounds on the long-run mean. `cause` is one found already."""
    observed, log = model.observed_wait, model.log
    if observed is None:
        return None
    try:
        lower, upper = (
            b.value + model.added_wait for b in (model.queue.lower(), model.queue.upper())
        )
    except (NoBoundError, LimitError):
        return None
    side = _side_missed(np.inf if log.gave_up.any() else observed, observed, lower, upper)
    if side is None:
        return None
    if not cause and side == "upper" and observed > _UNEXPLAINED * model.replayed_wait:
        cause = "The replay is much shorter: servers were away, or lost time between customers."
    by_chance = not cause and _is_chance(observed, _steady_reach(model, side), side)
    if by_chance:
        cause = "Chance explains that, in a log of this length: the bounds are on many such logs."
    finding = (
        f"The observed mean wait, {log.show(observed)}, lies outside the long-run bounds, which "
        f"put it {span(lower, upper, log.unit or '')}. "
    )
    unknown = "That is more than chance explains: check the times, and the number of servers."
    return Miss(side, by_chance, finding + (cause or unknown))


def _is_chance(wait: float, reach: float, side: Side) -> bool:
    return wait <= reach if side == "upper" else wait >= reach


def _steady_reach(model: Model, side: Side) -> float:
    """A long log is simulated in part: the spread of a mean falls with the root of the length."""
    whole, opens = len(model.replayed), model.log.opens
    count = min(whole, _SIMULATED_CUSTOMERS)
    stretch = Stretch(slice(0, count), model.arrivals, model.services)
    days = simulate([stretch], opens[opens < count], count, side, model.options.servers)
    stray = (days.reach(side) - days.mean) * math.sqrt(count / whole)
    return model.added_wait + days.mean + stray


def profile_miss(profiler: Profiler, profile: FittedProfile) -> Miss | None:
    """Of the replayed or the observed wait, by the periods' bounds."""
    if profile.lower is None or profile.upper is None:
        return None
    model = profiler.model
    shortest, longest = model.waits_to_cover()
    side = _side_missed(shortest, longest, profile.lower, profile.upper)
    if side is None:
        return None
    wait = longest if side == "upper" else shortest
    name = "observed" if wait == model.observed_wait else "replayed"
    is_replayed = wait <= _UNEXPLAINED * model.replayed_wait
    by_chance = is_replayed and _is_chance(
        wait, profiler.days(profile.minutes, side).reach(side), side
    )
    return Miss(
        side,
        by_chance,
        f"Periods of {profile.minutes:g} minutes put the mean wait "
        f"{span(profile.lower, profile.upper, 's')}, and the log's {name} wait was "
        f"{model.log.show(wait)}. That is {'no ' * by_chance}more than one day's chance explains.",
    )


def overload(queue: Queue) -> Notice:
    needed = int(queue.load * queue.servers) + 1
    others = ", {n} for the wait after n customers, or {period} if the rush passes"
    return Notice(
        "overload",
        f"The load is {percent(queue.load)}, so in the long run the queue grows without end and "
        "there is no bound.",
        Remedy(f"Give {{servers}} or more{others * (queue.servers == 1)}.", servers=needed),
    )


def doubt(model: Model, codes: set[str], miss: Miss | None) -> str:
    """Why figures from a log with these warnings must not pass for a guarantee. Or else nothing."""
    failed = codes & {"overlap", "dependence"}
    if miss and miss.is_grave:
        failed |= codes & {"servers", "changeover"} | {"outside"}
    if model.log.unplaced > _LOST_ROWS * len(model.replayed):
        failed.add("no-arrival")
    cause = next((cause for code, cause in _DOUBTS.items() if code in failed), None)
    return f"These figures come from a log that {cause}. {shown_wait(model)}" if cause else ""


def shown_wait(model: Model) -> str:
    if model.observed_wait is None:
        return f"Replaying that log gives a mean wait of {model.log.show(model.replayed_wait)}."
    return f"The mean wait in that log was {model.log.show(model.observed_wait)}."


def by_weight(notices: Iterable[Notice], model: Model) -> tuple[Notice, ...]:
    """Each once, with the one that matters most first."""

    def place(notice: Notice) -> int:
        is_mended = notice.code == "mistyped" and model.options.drop_mistyped
        is_common = len(notice.rows) >= min(_MANY * len(model.replayed), 1000)
        if notice.code in _FAULTS and is_common and not is_mended:
            return _FAULTS.index(notice.code) - len(_FAULTS)
        return (*_WEIGHTIEST, notice.code).index(notice.code)

    return tuple(sorted(dict.fromkeys(notices), key=place))
