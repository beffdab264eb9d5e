"""Number formats. A cell holds the exact value, and its format alone decides how that reads.

A format can only round to the nearest digit. Where that would put a bound on its unsafe side, the
cell shows more decimals: a guaranteed 79.96% reads 79.96%, and never 80.0%. Formats hold digit
placeholders and no literal text, so every locale shows them with its own separators.
"""

import math
import re
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import replace

from madxl.reports.report import FINE, Figure, Format, Rounding, Value

#: An input with more digits than this was worked out, and is shown rounded.
_TYPED = 8

#: This close to half a digit, a spreadsheet may round either way.
_TIE = 1e-6

#: A share this close to 100% is 100%, less the error of adding up its parts.
_WHOLE = 1e-12

#: A cell holds 15 digits.
_MOST_DECIMALS = 15

_CODE = re.compile(r"(?P<whole>[#,0]+)\.?(?P<decimals>0*)(?P<suffix>%|E\+00|)")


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
    """The decimals that the figure has in a sentence, and more if its safe side needs them.

    An estimated share is too rough for more than one further decimal, unless it is nearly 100%.
    """
    if not isinstance(figure.value, int | float) or figure.format not in ("number", "percent"):
        return number_format(figure.format, [figure.value])
    digits, exponent, _ = replace(figure, unit="").text.removesuffix("%").partition("e")
    code = f"{'0' if exponent else '#,##0'}.{'0' * len(digits.partition('.')[2])}".rstrip(".")
    code += "E+00" if exponent else "%" * (figure.format == "percent")
    safe = safe_formats(code, [figure.value], figure.rounding)[0]
    if figure.status == "estimate" and code.endswith("0.0%") and safe != code:
        return code.replace("%", "0%")
    return safe


def safe_formats(code: str, values: Sequence[Value], rounding: Rounding) -> list[str]:
    """For each value, the format `code` with the further decimals that its safe side needs.

    The shorter ones are padded with blanks, so that the decimal points of a column line up.
    """
    parsed = _CODE.fullmatch(code)
    if parsed is None or rounding.towards == "nearest":
        return [code] * len(values)
    whole, least, suffix = parsed["whole"], len(parsed["decimals"]), parsed["suffix"]
    counts = [
        _safe_decimals(value, least, suffix, rounding) if isinstance(value, int | float) else least
        for value in values
    ]
    most = max(counts, default=least)
    codes = {
        count: f"{whole}.{'0' * count}".rstrip(".")
        + suffix
        + "_." * (most > count == 0)
        + "_0" * (most - count)
        for count in set(counts)
    }
    return [codes[count] for count in counts]


def _safe_decimals(value: float, least: int, suffix: str, rounding: Rounding) -> int:
    """The fewest decimals, from `least`, at which the nearest digit is on the safe side."""
    size, allowed = abs(value), rounding.noise * abs(value)
    if suffix == "%":
        size, allowed = 100 * size, 100 * max(min(allowed, rounding.noise * abs(1 - size)), _WHOLE)
    elif suffix and size:
        power = 10.0 ** math.floor(math.log10(size))
        size, allowed = size / power, allowed / power
    must_grow = (rounding.towards == "up") == (value > 0)
    for decimals in range(least, _MOST_DECIMALS):
        scale = 10**decimals
        to_unsafe_digit = (size if must_grow else -size) * scale % 1
        if to_unsafe_digit > 0.5 + _TIE or to_unsafe_digit <= allowed * scale:
            return decimals
    return _MOST_DECIMALS
