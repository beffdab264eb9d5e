"""A report's sentences and labels. A figure in a sentence is rounded to the safe side."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from madxl.bounds.queue import Queue
from madxl.bounds.result import Bound, snapped
from madxl.bounds.statistic import Statistic
from madxl.bounds.sweep import Interval
from madxl.bounds.walk import Walk
from madxl.laws.checks import label
from madxl.sheets import words

CASES = {"lower": "Best case", "upper": "Worst case"}

_MEANING = (
    "The best and the worst case cover every distribution with these figures. A tight bound is "
    "reached or approached by one of them; any other is safe, but can be far from the truth."
)
_MAD = "MAD is the mean absolute deviation about the mean (AVEDEV in a spreadsheet)."
_RANGE = "The bounds hold only while every value stays between its min and its max."

STEADY = (
    "Times are independent, and their figures do not change over the day. With a rush, people "
    "can wait longer than the worst case."
)
BY_PERIOD = (
    "Times are independent, and their figures are steady within each period. There is one server, "
    "the first customer finds nobody waiting, and the queue carries over between periods. The "
    "bounds are on the average over many such days: a single day can fall outside them."
)

#: Binary fractions must not turn 0.1 into 0.101.
_AS_DECIMAL = Context(prec=12)


def rounded(value: float, unit: str = "", *, up: bool, digits: int = 3) -> str:
    """`value` to `digits` significant digits, or to the last whole one, with its unit."""
    exact = _AS_DECIMAL.create_decimal(value + 0.0)
    is_plain = not exact or -5 <= exact.adjusted() < 9
    step = Decimal(1).scaleb(exact.adjusted() + 1 - digits)
    short = exact.quantize(
        min(step, Decimal(1)) if is_plain else step, ROUND_CEILING if up else ROUND_FLOOR
    )
    return f"{short.normalize():{',f' if is_plain else 'e'}} {unit}".strip()


def as_typed(value: float, unit: str = "") -> str:
    return f"{value:,.10g} {unit}".strip()


def worst(upper: float, unit: str) -> str:
    return rounded(snapped(upper), unit, up=True)


def span(lower: float | None, upper: float, unit: str) -> str:
    """Such as "between 25.2 s and 79.1 s"."""
    most = worst(upper, unit)
    if lower is None:
        return f"at most {most}"
    least = rounded(snapped(min(lower, upper)), unit, up=False)
    return most if least == most else f"between {least} and {most}"


def headline(model: Queue | Walk, result: Interval, stat: str, n: int | None, unit: str) -> str:
    if result.upper is None:
        return f"These figures give no bound on the {words.about(model, stat, n)}."
    extent = span(value_of(result.lower), result.upper.value, unit_of(stat, unit))
    if isinstance(model, Queue) and n is None and Statistic.parse(stat).kind == "mean":
        return f"On average people wait {extent}."
    return f"The {words.about(model, stat, n)} is {extent}."


def unit_of(stat: str, unit: str) -> str:
    """The unit of a statistic of times in `unit`: s² for a variance, none for people."""
    power = Statistic.parse(stat).time_power
    return unit + " ²³⁴⁵⁶"[power - 1].strip() if unit and power else ""


def quantity(model: Queue | Walk, stat: str) -> str:
    """Such as "Mean wait"."""
    return words.quantity(model, stat).capitalize()


def with_unit(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def name_of(figure: str) -> str:
    """An input's name as a heading."""
    return "Horizon n" if figure == "n" else label(figure)


def in_sentence(heading: str) -> str:
    return heading if heading.startswith("MAD") else heading[0].lower() + heading[1:]


def value_of(bound: Bound | None) -> float | None:
    return bound.value if bound else None


def status(bound: Bound | None) -> str:
    return "No bound" if bound is None else "Tight" if bound.tight else "Valid, not tight"


def assumptions(first: str, unit: str) -> tuple[str, ...]:
    same_unit = () if unit else ("Results are in the same unit as the inputs.",)
    return (first, _RANGE, _MEANING, _MAD, *same_unit)


def assumptions_of(model: Queue | Walk, unit: str) -> tuple[str, ...]:
    if isinstance(model, Walk):
        return assumptions("Steps are independent, and all have the same figures.", unit)
    return assumptions(f"Customers share one line, and are served in turn. {STEADY}", unit)
