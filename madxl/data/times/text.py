"""Numbers and durations stored as text, read when they have exactly one reading."""

import math
import re
import unicodedata

from madxl.errors import ArgumentError
from madxl.time_units import SECONDS

_UNIT_WORDS = {
    "ms": "ms msec millis millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunden seconden secondes segundos detik",
    "min": "m min mins minute minutes minuten minutos minuti menit",
    "h": "h hr hrs hour hours stunden uren heures horas",
    "d": "d day days",
}
UNIT_OF_WORD = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}

_TYPOGRAPHY = str.maketrans(
    {"−": "-", "’": "'"} | dict.fromkeys("\0\u200b\u200e\u200f\ufeff", None)
)
_NUMBER = {
    mark: re.compile(
        rf"(?P<whole>[+-]?(?:\d*|[1-9]\d{{0,2}}(?P<group>[{other} '])(?:\d\d,)*\d{{3}}"
        rf"(?:(?P=group)\d{{3}})*))(?:[{mark}](?P<fraction>\d*))?"
        r"(?P<exponent>[eE][+-]?\d+)? ?(?P<percent>%)?"
    )
    for mark, other in (".,", ",.")
}
_STOPWATCH = re.compile(
    r"(?:(?P<days>\d+)(?: days?,? |\.(?=\d+:\d+:)))?(?:(?P<hours>\d+):)?"
    r"(?P<minutes>\d+):(?P<seconds>[0-5]?\d)(?P<fraction>[.,]\d+)?"
)
_AMOUNT = r"(\d+(?:[.,]\d+)?) ?([a-z]+)\.?,? ?"
_LONGEST_TEXT = 400  # room for any float written out in full


def tidy(text: str) -> str:
    """The text without padding, invisible marks, full-width digits or typographic signs."""
    if text.isascii() and "\0" not in text:
        return text.strip()
    return unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY).strip()


def key(name: str) -> str:
    """A name as it is compared: whatever its letter case, spacing or way of storing accents."""
    return " ".join(tidy(name).casefold().split())


def number_readings(text: str) -> dict[str, float]:
    """What the text is worth under each decimal mark, "." or ",", that makes it a number."""
    text = tidy(text)
    readings = {}
    for mark, pattern in _NUMBER.items():
        parts = pattern.fullmatch(text) if len(text) <= _LONGEST_TEXT else None
        if parts is None:
            continue
        whole, fraction = re.sub(r"[., ']", "", parts["whole"]), parts["fraction"] or ""
        if whole.lstrip("+-") or fraction:
            value = float(f"{whole}.{fraction}{parts['exponent'] or ''}")
            if math.isfinite(value):
                readings[mark] = value / 100 if parts["percent"] else value
    return readings


def read_number(text: str) -> float | None:
    """The number that the text spells, or None if it is no number.

    A lone point is a decimal point. A lone comma is a decimal comma, unless it could as well mark
    thousands, as in 1,234: that raises ArgumentError.
    """
    readings = number_readings(text)
    if "," in text and len(set(readings.values())) > 1:
        raise ArgumentError(
            f"The text {tidy(text)} could mean {readings['.']:g} or {readings[',']:g}: "
            "enter it as a number."
        )
    return readings.get(".", readings.get(","))


def duration_readings(text: str) -> dict[str, float]:
    """The seconds that the text stands for, by the unit of its first field.

    Only text such as 01:19 has two readings, "min" and "h". Any other duration has the key "".
    """
    text = tidy(text).lower()
    if len(text) > _LONGEST_TEXT // 4:
        return {}
    sign = -1 if text.startswith("-") else 1
    text = text.removeprefix("-")
    if parts := _STOPWATCH.fullmatch(text):
        days, hours, minutes, seconds = (int(field or 0) for field in parts.groups()[:4])
        if parts["hours"] and minutes >= 60:
            return {}
        fraction = float((parts["fraction"] or "0").replace(",", "."))
        total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds + fraction
        if parts["hours"] or parts["fraction"] or not total:
            return {"": sign * total}
        return {} if parts["days"] else {"min": sign * total, "h": sign * total * 60}
    text = text.removeprefix("pt")  # ISO 8601 writes PT1M19S
    if not re.fullmatch(f"(?:{_AMOUNT})+", text):
        return {}
    amounts = re.findall(_AMOUNT, text)
    if any(word not in UNIT_OF_WORD for _, word in amounts):
        return {}
    parts_in_seconds = (
        (read_number(amount) or 0) * SECONDS[UNIT_OF_WORD[word]] for amount, word in amounts
    )
    return {"": sign * sum(parts_in_seconds)}


def read_duration(text: str) -> float | None:
    """The seconds in text such as 0:01:19 or 1m 19s, or None if it is no duration.

    01:19 raises ArgumentError: it could be minutes and seconds, or hours and minutes.
    """
    readings = duration_readings(text)
    if len(readings) > 1:
        text = tidy(text)
        raise ArgumentError(
            f"The text {text} could be minutes and seconds, or hours and minutes: "
            f"write 0:{text} or {text}:00."
        )
    return readings.get("")
