"""Times in mixed units. A time cell counts in days, so a plain number beside it does too."""

from collections.abc import Iterable, Iterator

from madxl.errors import ArgumentError
from madxl.laws.argument_checks import label, show
from madxl.sheets.cells import Duration
from madxl.sheets.solving import Arguments
from madxl.time_units import SECONDS

#: The times that set the scale of a queue. A max is no such time, as it may stand for no limit.
_SCALES = ("interval", "arrival_mean", "service_mean")
_TIMES = frozenset({*_SCALES, "service_mad", "arrival_mad", "target", "patience"})

#: Up to a week can be meant beside a time of minutes: the calls of a week, or a target of two days.
_MOST_DAYS, _SHORT = 7, 2 / 24

#: Times in one unit are seldom this far apart. Seconds beside fractions of a day always are.
_ODD_RATIO = 1000


def refuse(arguments: Arguments) -> None:
    """Refuse a plain number that cannot be meant as days, beside a cell that is a short time."""
    times = list(_times(arguments))
    typed = [(value, name) for name, value in times if isinstance(value, Duration)]
    if not typed or min(typed)[0] > _SHORT:
        return
    for name, value in times:
        if value > _MOST_DAYS and not isinstance(value, Duration):
            raise ArgumentError(
                f"The units are mixed: {label(min(typed)[1])} is a time, which counts in days, so "
                f"{label(name)} {show(value)} would be {show(value)} days. Give all as times, or "
                "all as plain numbers in one unit.",
                argument=name,
            )


def oddity(arguments: Arguments) -> str:
    """What suggests mixed units, where the host hands a time cell over as a plain number."""
    times = [(value, name) for name, value in _times(arguments)]
    scales = [each for each in times if each[1] in _SCALES]
    if not scales:
        return ""
    (short, first), (long, second) = min(scales), max(times)
    if short > _SHORT or long < max(1, _ODD_RATIO * short):
        return ""
    return (
        f"Check the units: {label(second)} is {long / short:,.0f} times {label(first)}. If that is "
        f"a time cell of {short * SECONDS['d']:,.4g} seconds, it counts in days, and so "
        f"{label(second)} is {show(long)} days."
    )


def _times(arguments: Arguments) -> Iterator[tuple[str, float]]:
    is_wait = ("measure", "wait") in arguments
    for name, value in arguments:
        if name in _TIMES or (is_wait and name == "goal"):
            yield from ((name, each) for each in _numbers([value]) if each > 0)


def _numbers(values: Iterable[object]) -> Iterator[float]:
    for value in values:
        if isinstance(value, float):
            yield value
        elif isinstance(value, tuple):
            yield from _numbers(value)
