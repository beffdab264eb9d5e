"""How a figure reads, wherever it is shown: three digits, rounded to its safe side."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import Literal

from madxl.time_units import SECONDS

#: A worst case goes up, a best case or a promised share down, and anything else to the nearest.
Towards = Literal["up", "down", "nearest"]

DIGITS = 3

#: The solvers' relative accuracy. Their last digits must not turn 0.5 into 0.501.
NOISE = 1e-6

#: From this many seconds on, a time in a smaller unit reads as two: 3 h 17 min.
_LONG_TIMES = ((2 * 86400, "d", "h"), (3600, "h", "min"), (600, "min", "s"))

#: Past a thousand days, nobody says the hours.
_LONGEST_SAID = 1000 * 86400

#: More nines than these tell a reader nothing.
_NEARLY_ALL = 0.999999

_MODES = {"up": ROUND_CEILING, "down": ROUND_FLOOR, "nearest": ROUND_HALF_UP}

#: Binary fractions must not turn 0.1 into 0.101.
_AS_DECIMAL = Context(prec=13)


def rounded(
    value: float, towards: Towards = "nearest", *, digits: int = DIGITS, noise: float = NOISE
) -> Decimal:
    """To `digits` significant digits, or to the last whole one."""
    exact = _AS_DECIMAL.create_decimal(value + 0.0)
    step = Decimal(1).scaleb(exact.adjusted() + 1 - digits)
    return _to_step(exact, min(step, Decimal(1)) if _is_plain(exact) else step, towards, noise)


def shown(
    value: float,
    unit: str = "",
    towards: Towards = "nearest",
    *,
    digits: int = DIGITS,
    noise: float = NOISE,
) -> str:
    """A figure with its unit. A long time reads as people say it."""
    seconds = value * SECONDS.get(unit, 0)
    for start, large, small in _LONG_TIMES:
        if start <= seconds < _LONGEST_SAID and SECONDS[unit] < SECONDS[large]:
            exact = _AS_DECIMAL.create_decimal(seconds / SECONDS[small])
            count = int(_to_step(exact, Decimal(1), towards, noise))
            whole, rest = divmod(count, round(SECONDS[large] / SECONDS[small]))
            return f"{whole} {large} {rest} {small}" if rest else f"{whole} {large}"
    short = rounded(value, towards, digits=digits, noise=noise).normalize()
    return f"{short:{',f' if _is_plain(short) else 'e'}} {unit}".strip()


def percent(share: float, towards: Towards = "nearest") -> str:
    """A share or a load. One just short of 100%, or just over, never reads as 100%."""
    if _NEARLY_ALL < share < 1 - 1e-12:
        share = _NEARLY_ALL
    gap = abs(100 * share - 100)
    digits = DIGITS
    if 1e-10 < gap < 1:
        digits = (2 if share < 1 else 3) + math.ceil(-math.log10(gap))
    return shown(100 * share, "", towards, digits=digits, noise=min(NOISE, gap * NOISE)) + "%"


def span(lower: float | None, upper: float, unit: str = "") -> str:
    """Bounds in a sentence, such as "between 25.2 s and 79.1 s"."""
    most = shown(upper, unit, "up")
    if lower is None:
        return f"at most {most}"
    least = shown(min(lower, upper), unit, "down")
    return most if least == most else f"between {least} and {most}"


def as_typed(value: float, unit: str = "") -> str:
    """An input, which keeps its digits and its unit."""
    return f"{value + 0.0:,.10g} {unit}".strip()


def counted(count: float, noun: str) -> str:
    """Such as "1 server" or "1,200 calls"."""
    return f"{count:,.0f} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[str], most: int = 7) -> str:
    """Such as "a, b and c". Past `most` items, the rest are counted."""
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def round_step(least: float) -> float:
    """For axes and bins: the first of 1, 2 or 5 times a power of ten to reach `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in (1, 2, 5, 10, 20) if step * decade >= least * (1 - 1e-9))


def _is_plain(number: Decimal) -> bool:
    return not number or -5 <= number.adjusted() < 9


def _to_step(exact: Decimal, step: Decimal, towards: Towards, noise: float) -> Decimal:
    nearest = exact.quantize(step, ROUND_HALF_UP)
    if abs(nearest - exact) <= Decimal(noise) * abs(exact):
        return nearest
    return exact.quantize(step, _MODES[towards])
