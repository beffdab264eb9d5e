"""The library's numbers and sentences, as the window shows them."""

import re

from madxl.export.report import Column, Value
from madxl.export.wording import as_typed, rounded

_DIGITS = 4

#: Columns and results that hold a worst case or a promise, and whether each is rounded up.
_UP = re.compile(r"(\w+_)?upper(_\d+)?|kingman|daley|chen_whitt")
_DOWN = re.compile(r"(\w+_)?lower(_\d+)?|share")

#: The log form's caption for each option of `madxl fit`.
LOG_CAPTIONS = {
    "sheet": "Sheet",
    "arrival": "Arrival time",
    "gap": "Time since last arrival",
    "service": "Service duration",
    "start": "Service start",
    "end": "Service end",
    "date": "Date",
    "group": "Day or shift",
    "arrival_unit": "Arrival unit",
    "service_unit": "Service unit",
    "date_order": "Date order",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "separator": "Separator",
    "closed_after": "Closed after",
    "drop_mistyped": "Leave out mistyped hours",
    "services": "Type the service figures",
    "service_beta": "Share ≥ mean (beta)",
    "arrival_range": "Arrival range",
    "service_range": "Service range",
    "widen": "Widen ranges",
    "servers": "Servers",
    "n": "Horizon n",
    "period": "Period",
    "confidence": "Confidence",
}

#: Advice for a formula or a command, and the same advice for the window.
_ADVICE = {
    "convert it with MADFROMSD": "convert it under Converters",
    "MADRANGE suggests": "Converters can suggest",
    " Use MADGG1.": "",
    "; MADGG1 takes": "; the Queue form takes",
    "Omit n": "Clear the horizon n",
    "omit n": "clear the horizon n",
    ' such as "m2"': "",
}

_QUOTED_OR_NUMBER = re.compile(
    r"""(?<!\w)'[^']*'|"[^"]*"|(?<![\w.,:/])(?P<number>\d+(?:,\d{3})*(?:\.\d+)?)(?![.,:/]?\d|\.\w)"""
)


def reworded(message: str) -> str:
    """A message that names the window's fields where the library names flags and functions."""

    def caption(flag: re.Match[str]) -> str:
        name = LOG_CAPTIONS.get(flag[1].replace("-", "_"))
        return f"“{name}”" if name else flag[0]

    for advice, instead in _ADVICE.items():
        message = message.replace(advice, instead)
    return re.sub(r"(?<![\w'\"])--([a-z]+(?:-[a-z]+)*)(?: [A-Z]{3,}\b)*", caption, message)


def localised(text: str, mark: str) -> str:
    """The numbers in a sentence with the decimal `mark`. Quotations are left as they are."""
    if mark == ".":
        return text

    def swap(found: re.Match[str]) -> str:
        return found[0].replace(",", "\u00a0").replace(".", mark) if found["number"] else found[0]

    return _QUOTED_OR_NUMBER.sub(swap, text)


def cell_text(value: Value, column: Column, mark: str, up: bool | None = None) -> str:
    """A worst case is rounded up, a best case or a promised share down, the rest to the nearest."""
    if value is None or isinstance(value, str):
        return value or ""
    if up is None and (_UP.fullmatch(column.name) or _DOWN.fullmatch(column.name)):
        up = bool(_UP.fullmatch(column.name))
    is_percent = column.format == "percent"
    number = 100 * value if is_percent else value
    if column.format == "count":
        text = f"{number:,.0f}"
    elif up is not None:
        text = rounded(number, up=up, digits=_DIGITS)
    else:
        # A load just short of 100% must not read as 100%.
        needs_more = column.format == "exact" or (is_percent and 99.9 < number < 100.1)
        text = nearest(number, 8 if needs_more else _DIGITS)
    return localised(text, mark or ".") + "%" * is_percent


def nearest(value: float, digits: int = _DIGITS, unit: str = "") -> str:
    whole_digits = len(f"{abs(value):.0f}")
    return as_typed(float(f"{value:.{max(digits, whole_digits)}g}"), unit)
