"""The labels and sentences that several reports share."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from madxl.bounds.bound import Bound
from madxl.bounds.queue import Queue
from madxl.bounds.statistic import Statistic
from madxl.bounds.walk import Walk
from madxl.errors import ArgumentError
from madxl.laws.argument_checks import label
from madxl.laws.spreads import AssumedSpread
from madxl.notices import Notice, Remedy
from madxl.reports.report import DOWN, UP, Column, Figure, Formula, Rounding
from madxl.rounding import as_typed, counted, listed, percent, shown
from madxl.time_units import SECONDS

CASES = {"lower": "Best case", "upper": "Worst case"}
OUTWARDS = {"lower": DOWN, "upper": UP}
SIDES = {"arrival": "time between arrivals", "service": "service time"}

_CLOCK = re.compile(r"\b(\d\d?):(\d\d)")

_MEANING = (
    "The best and the worst case cover every distribution with these figures. A tight bound is "
    "reached or approached by one of them; any other is safe, but can be far from the truth."
)
_METHODS = {
    "martingale": "It is Kingman's exponential bound.",
    "at once": "It is the bound on waiting at all, which holds for any service times.",
    "stop-loss": "It follows from the worst case of the mean wait beyond a time.",
}
_HURRIED = "Another bound might be sharper, but would have taken too long."
_MAD = "MAD is the mean absolute deviation about the mean (AVEDEV in a spreadsheet)."
_RANGE = "The bounds hold only while every value stays between its min and its max."

LIKELY = (
    "The likely value is an estimate, from the smoothest distributions with these figures. Rare, "
    "very long times make it too low."
)
OWN_TIMES = "if times are drawn at random from the observed ones"
STEADY = (
    "This assumes independent times, whose figures do not change over the day. With a rush, people "
    "can wait longer."
)
BY_PERIOD = (
    "Times are independent, and their figures are steady within each period. There is one server, "
    "the first customer finds nobody waiting, and the queue carries over between periods. The "
    "bounds are on the average over many such days: a single day can fall outside them."
)
SAMPLE_RANGE = (
    "A sample's min and max understate the true range, and a wider range raises the worst case."
)


def guarantee(
    name: str, label: str, bound: Bound, unit: str, rounding: Rounding, formula: Formula = None
) -> Figure:
    note = "tight, so it can be reached" if bound.tight else "not tight, so it may be cautious"
    return Figure(name, label, bound.value, unit, note, "number", formula, "guarantee", rounding)


def case_column(side: str, unit: str, formula: Formula = None) -> Column:
    """For "lower", "upper" or "likely"."""
    if side == "likely":
        label = with_unit("Likely (estimate)", unit)
        return Column(side, label, formula=formula, status="estimate")
    return Column(
        side, with_unit(CASES[side], unit), "number", formula, "guarantee", OUTWARDS[side]
    )


def likely(
    value: float | None,
    unit: str,
    formula: Formula = None,
    note: str = "for the smoothest distributions with these figures",
) -> tuple[Figure, ...]:
    """The estimate as a result, if there is one."""
    figure = Figure("likely", "Likely (estimate)", value, unit, note, "number", formula, "estimate")
    return () if value is None else (figure,)


def trust(name: str, bound: Bound, why_not: str = "the truth can be well clear of it") -> str:
    """How tight and how accurate a bound is, such as the "worst case"."""
    tightness = (
        "is tight: a distribution with these figures reaches or approaches it"
        if bound.tight
        else f"is valid but not tight: {why_not}"
    )
    accuracy = (
        "It is exact to rounding."
        if bound.error <= 1e-12 * bound.value
        else f"Its numerical error is estimated at {bound.error:.1g} at most."
    )
    method = _METHODS.get(bound.method, "")
    return sentences(f"The {name} {tightness}.", method, _HURRIED * bound.hurried, accuracy)


def traffic(queue: Queue, unit: str) -> str:
    """The rate and load that the figures imply, which show a rate mistaken for a gap."""
    span, per = (3600 / SECONDS[unit], "an hour") if unit in SECONDS else (1, "per unit of time")
    return (
        f"That is a rate of {shown(span / queue.arrival_mean)} {per}, and a load of "
        f"{percent(queue.load)} on {counted(queue.servers, 'server')}."
    )


def assumed(times: object, unit: str) -> str:
    """The sentence that marks an assumed spread, if this is one."""
    if not isinstance(times, AssumedSpread):
        return ""
    return (
        f"The spread of the {SIDES[times.name]} is assumed to be {times.word}: a MAD of "
        f"{shown(times.mad, unit)}, and a range of {shown(times.min, unit)} to "
        f"{shown(times.max, unit)}."
    )


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def periods(names: Sequence[str]) -> str:
    """Such as "periods 09:00 and 10:00"."""
    return f"period{'s' * (len(names) > 1)} {listed(names)}"


def period_names(labels: Sequence[str], count: int) -> list[str]:
    """Each period's label, or else its number."""
    if labels and len(labels) != count:
        raise ArgumentError(
            f"There are {len(labels):,} labels for {count:,} periods: give one for each.",
            argument="labels",
        )
    return [str(labels[i]) if labels and labels[i] else str(i + 1) for i in range(count)]


def odd_spacing(names: Sequence[str], length: float, unit: str, setting: str) -> tuple[Notice, ...]:
    """A warning if periods are named by clock times that do not lie `length` apart."""
    clocks = [_CLOCK.search(name) for name in names]
    minutes = [60 * int(clock[1]) + int(clock[2]) for clock in clocks if clock]
    steps = Counter((later - earlier) % 1440 for earlier, later in pairwise(minutes))
    if unit not in SECONDS or len(minutes) < len(names) or not steps:
        return ()
    step, taken = steps.most_common(1)[0][0], length * SECONDS[unit] / 60
    if not step or math.isclose(step, taken, rel_tol=1e-3):
        return ()
    finding = (
        f"The periods' names are {as_typed(step, 'min')} apart, but each period is taken to last "
        f"{shown(taken, 'min')}."
    )
    return (Notice("odd-spacing", finding, Remedy(f"Check {{{setting}}}.")),)


def quantity(model: Queue | Walk, stat: str) -> str:
    """Such as "Mean wait"."""
    noun = "wait" if isinstance(model, Queue) else "maximum"
    return Statistic.parse(stat).describe(noun).capitalize()


def about(model: Queue | Walk, stat: str, n: float | None) -> str:
    """The question, such as "mean wait in the long run"."""
    noun = "customer" if isinstance(model, Queue) else "step"
    return f"{in_sentence(quantity(model, stat))} {horizon(n, noun)}"


def horizon(n: float | None, noun: str) -> str:
    return "in the long run" if n is None else f"after {counted(n, noun)} from an empty start"


def unit_of(stat: str, unit: str) -> str:
    """The unit of a statistic of times in `unit`: s² for a variance, none for people."""
    power = Statistic.parse(stat).time_power
    return unit + " ²³⁴⁵⁶"[power - 1].strip() if unit and power else ""


def with_unit(text: str, unit: str) -> str:
    if unit and text.endswith("(estimate)"):
        return f"{text[:-1]}, {unit})"
    return f"{text} ({unit})" if unit else text


def name_of(figure: str) -> str:
    """An input's name as a heading."""
    return "Horizon n" if figure == "n" else label(figure)


def in_sentence(heading: str) -> str:
    return heading if heading.startswith("MAD") else heading[0].lower() + heading[1:]


def value_of(bound: Bound | None) -> float | None:
    return bound.value if bound else None


def assumptions(first: str, unit: str) -> tuple[str, ...]:
    same_unit = () if unit else ("Results are in the same unit as the inputs.",)
    return (first, _RANGE, _MEANING, _MAD, *same_unit)


def assumptions_of(model: Queue | Walk, unit: str) -> tuple[str, ...]:
    if isinstance(model, Walk):
        return assumptions("Steps are independent, and all have the same figures.", unit)
    return assumptions(f"Customers share one line, and are served in turn. {STEADY}", unit)
