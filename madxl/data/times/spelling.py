"""Clock times written as text, and the dates that stand beside them."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from madxl.arrays import Floats, Ints
from madxl.data.times.column import Column, shape_of
from madxl.data.times.dates import has_day
from madxl.data.times.text import tidy

_LONGEST = 80
_CLOCKS = [
    re.compile(pattern)
    for pattern in (
        r"(?<!\d)(?P<h>\d{1,3}):(?P<m>\d\d?)(?::(?P<s>\d\d?)(?:[.,:](?P<f>\d+))?)?(?![\d:]|[.,]\d)",
        r"(?:^|(?<=\d[ T]))(?P<h>\d\d?)\.(?P<m>\d\d)\.(?P<s>\d\d)(?:[.,](?P<f>\d+))?(?= ?[AP]M$|$)",
        r"(?<=\d )(?P<h>\d\d?)\.(?P<m>\d\d)$",
        r"(?<!\d)(?P<h>\d\d?)h(?P<m>\d\d)$",
        r"(?:(?<=^\d{8})|(?<=^\d{8}[T _]))(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)(?=Z?$)",
    )
]
_HALF_DAY = re.compile(
    r"(?<![a-z])(?:a|(?P<pm>p))\.? ?m\b\.?|上午|午前|오전|(?P<late>下午|午後|오후)", re.I
)
_ZONE = re.compile(
    r" *(?P<name>Z\b|UTC|[A-Z]{1,3}T\b|WIB|WITA|Uhr)? *"
    r"(?:(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?(?!\d))?(?: *UTC| *\(.*\)|\[.*\])?"
)
# Only a change of offset moves a gap, so of a zone's name it matters only whether it is summer's.
_SUMMER = re.compile(r"[A-Z]{1,2}DT|[CEMW]EST|BST")


@dataclass(frozen=True)
class Timestamps:
    """A column of moments. Dates stay text until it is known whether day or month comes first."""

    seconds: Floats  # after local midnight; NaN where the cell is no moment
    offsets: Floats  # seconds ahead of UTC; NaN where the cell does not say
    date_codes: Ints  # places in `dates`
    dates: list[str]  # "" for a bare clock time


@dataclass(frozen=True)
class _Layout:
    """Which characters of one shape of cell hold what."""

    fields: dict[str, range]
    date: list[int]
    half_day: int | None  # the hours to add: 0 or 12
    zone_sign: int
    summer: bool | None  # None: no zone is named


@lru_cache(maxsize=1024)
def _layout(shape: str) -> _Layout | None:
    if len(shape) > _LONGEST:
        return None
    half = _HALF_DAY.search(shape)
    clock = next(filter(None, (pattern.search(shape) for pattern in _CLOCKS)), None)
    if clock is None:
        # Spreadsheets write midnight as a bare date.
        dated = re.fullmatch(r"1+([-/.])1+\1(?:1111)|1111([-/.])1+\2(?:11?)", shape)
        return _Layout({}, list(range(len(shape))), None, 0, None) if dated else None
    zone = _ZONE.match(shape, max(clock.end(), half.end() if half else 0))
    assert zone is not None  # all of its parts are optional
    used = {place for match in (clock, half, zone) if match for place in range(*match.span())}
    fields = {
        name: range(*match.span(name))
        for match in (clock, zone)
        for name, text in match.groupdict().items()
        if text and text.isdigit()
    }
    return _Layout(
        fields,
        [place for place in range(len(shape)) if place not in used or place == clock.start()],
        None if half is None else 12 * bool(half["pm"] or half["late"]),
        {"+": 1, "-": -1, None: 0}[zone["sign"]],
        bool(_SUMMER.fullmatch(zone["name"])) if zone["name"] else None,
    )


def read_timestamps(column: Column, *, stopwatch: bool = False) -> Timestamps:
    """The moments in a column. With `stopwatch`, 01:19 is minutes and seconds."""
    seconds, offsets = np.full((2, len(column)), np.nan)
    codes = np.zeros(len(column), dtype=np.intp)
    dates = {"": 0}
    for shape, places, cells in column.by_shape():
        if layout := _layout(shape):
            seconds[places], offsets[places], texts = _cut(cells, layout, stopwatch)
            distinct, inverse = np.unique(texts, return_inverse=True)
            names = (re.sub(r"T? $|\bat\b|\bT ", " ", text).strip(" ,:_-") for text in distinct)
            codes[places] = np.array([dates.setdefault(name, len(dates)) for name in names])[
                inverse
            ]
    return Timestamps(seconds, offsets, codes, list(dates))


def _cut(
    cells: list[str], layout: _Layout, stopwatch: bool
) -> tuple[Floats, Floats, NDArray[np.str_]]:
    """The seconds, offsets and date texts of cells that share a layout."""
    characters = np.array(cells).view(np.uint32).reshape(len(cells), -1)

    def field(name: str) -> Floats:
        places = layout.fields.get(name, range(0))
        digits = characters[:, places.start : places.stop] - 48.0
        return digits @ 10.0 ** np.arange(len(places))[::-1]

    hour, minute, second = field("h"), field("m"), field("s")
    valid = (minute < 60) & (second <= 60)
    if layout.half_day is not None:
        hour = np.where(hour <= 12, hour % 12 + layout.half_day, hour)
    if len(layout.date) > 1:
        valid &= hour <= 24
    seconds = (hour * 60 + minute) * 60 + second
    if stopwatch and "s" not in layout.fields and len(layout.date) == 1:
        seconds /= 60
    seconds += field("f") / 10.0 ** len(layout.fields.get("f", ()))

    offsets = layout.zone_sign * (field("zh") * 60 + field("zm")) * 60
    if not layout.zone_sign:
        offsets += np.nan if layout.summer is None else 3600 * layout.summer

    if layout.fields:  # a space stands in for the clock, and keeps the text round it apart
        characters[:, layout.fields["h"].start] = ord(" ")
    dates = np.ascontiguousarray(characters[:, layout.date]).view(f"U{len(layout.date)}")
    return np.where(valid, seconds, np.nan), offsets, dates[:, 0]


def is_timestamp(text: str) -> bool:
    """Whether the text is a clock time, with or without a date."""
    text = tidy(text)
    layout = _layout(shape_of(text))
    if layout is None or not layout.fields:
        return False
    read = read_timestamps(Column("", [text]))
    date = read.dates[read.date_codes[0]]
    return math.isfinite(read.seconds[0]) and (not date or has_day(date))
