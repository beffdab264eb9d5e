"""Number formats. A cell holds the exact value, and its format alone decides how that reads."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from madxl.reports.report import FINE, Column, Figure, Format, Value

#: Digits enough to show on which side of a figure's three its value lies.
_FINER = 5

#: An input with more digits than this was worked out, and is shown rounded.
_TYPED = 8

#: Values this close, as a share of their size, are one value read back from a file.
_SAME = 1e-8


def number_format(
    format: Format, values: Iterable[Value], digits: int = 4, *, trimmed: bool = True
) -> str:
    """One spreadsheet format for `values`, so that their decimals line up.

    If `trimmed`, it leaves out the decimals that are 0 in all of them.
    """
    sizes = [abs(value) for value in values if value and not isinstance(value, str)]
    if format == "count":
        return "#,##0"
    if format == "percent":
        # 99.96% must not read as 100%, be it a load or a service level.
        gap = min((abs(1 - size) for size in sizes if size != 1), default=1)
        return f"0.{'0' * min(max(-1 - math.floor(math.log10(gap) + 1e-6), digits - 3), 8)}%"
    if format == "exact" and any(f"{x:.12g}" != f"{x:.{_TYPED}g}" for x in sizes):
        format, digits = "number", FINE.digits
    if format != "number" or not sizes:
        return "General"
    typical = math.floor(math.log10(statistics.median_low(sizes)))
    if not -5 < typical < 9 or max(sizes) >= 1e10:
        return "0.000E+00"
    # Enough decimals for the typical value, and up to two more to show the smallest.
    decimals = max(digits - 1 - typical, 0)
    decimals = min(max(decimals, 1 - math.floor(math.log10(min(sizes)))), decimals + 2)
    while (
        trimmed
        and decimals
        and all(math.isclose(round(x, decimals - 1), x, rel_tol=1e-12) for x in sizes)
    ):
        decimals -= 1
    return f"#,##0.{'0' * decimals}".rstrip(".")


def figure_format(figure: Figure) -> str:
    """The format in which a figure's exact value reads as it does everywhere else."""
    if not isinstance(figure.value, int | float) or figure.format in ("exact", "count", "text"):
        return number_format(figure.format, [figure.value])
    return reading(figure.value, replace(figure, unit="").text)


def reading(value: float, text: str, places: int = 0) -> str:
    """A format in which `value` reads as `text`, with blanks to make up `places` decimals.

    A format can only round to the nearest. So where `text` was rounded the other way, to the safe
    side, the format spells it out, for this value alone: any other in the cell reads as itself.
    """
    number, sign = text.removesuffix("%"), "%" * text.endswith("%")
    digits, is_scientific, _ = number.partition("e")
    decimals = len(digits.partition(".")[2])
    plain = f"0.{'0' * decimals}".rstrip(".")
    blanks = "_." * (places > decimals == 0) + "_0" * (places - decimals)
    plain = f"{plain}E+00" if is_scientific else f"#,##{plain}"
    shown = Decimal(number.replace(",", ""))
    exact = Decimal(f"{value * 100 if sign else value:.15g}")
    if abs(exact - shown) < Decimal(1).scaleb(int(shown.as_tuple().exponent)) / 2:
        return plain + sign + blanks
    if value <= 0 or is_scientific:  # which formats with conditions do not show alike everywhere
        return number_format("percent" if sign else "number", [value], _FINER)
    low, high = (Decimal(f"{value * factor:.9g}") for factor in (1 - _SAME, 1 + _SAME))
    other = f"{plain}{'.' * (not decimals)}00{sign}"
    return f'[<{low:f}]{other};[<={high:f}]"{text}"{blanks};{other}'


def column_formats(column: Column, values: Sequence[Value]) -> list[str]:
    """A format for each of a column's results, so that each reads right and their points align."""
    texts = [column.text(value).partition("e")[0].removesuffix("%") for value in values]
    places = max((len(text.partition(".")[2]) for text in texts), default=0)
    return [
        reading(value, _with_zeros(column.text(value), places, column.rounding.digits), places)
        if isinstance(value, int | float)
        else "General"
        for value in values
    ]


def _with_zeros(text: str, places: int, digits: int) -> str:
    """12.0 and not 12, beside 12.4."""
    if "e" in text:
        return text
    whole, _, decimals = text.removesuffix("%").partition(".")
    room = min(places, digits - len(whole.lstrip("-0")))
    return f"{whole}.{decimals.ljust(room, '0')}".rstrip(".") + "%" * text.endswith("%")
