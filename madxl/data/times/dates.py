"""Dates written as text, with the names of months and weekdays from Unicode's CLDR."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from dateutil import parser

from madxl.arrays import Floats, Ints
from madxl.data.times.text import number_readings, tidy

# Where two spell different months alike, the column's other words decide, or else this order.
_LANGUAGES = (
    *("en", "en_GB", "es", "fr", "de", "pt", "it", "nl", "id", "de_AT", "es_MX", "fr_CA", "pl"),
    *("ru", "tr", "sv", "da", "nb", "fi", "cs", "sk", "hu", "ro", "el", "uk", "bg", "hr", "sl"),
    *("sr_Latn", "lt", "lv", "et", "ca", "ms", "fil", "sw", "af", "he", "ar", "hi"),
)
_WORD = re.compile(r"[^\s\d.,/:()'_-]+")
_ENGLISH = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NOT_IN_CLDR = {"de": {"mrz": 3}, "id": {"ags": 8, "agt": 8}}  # as Windows writes them
_JOINERS = {"de", "del", "of", "st", "nd", "rd", "th", "t"}
SERIAL_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_NO_YEAR = datetime.date(2000, 1, 1)  # the year that a date without one is read in
_LONGEST = 80
_LAST_CENTURY = 69  # two-digit years from here on, as POSIX has it


class _Names(NamedTuple):
    months: dict[str, int]
    weekdays: dict[str, int]  # Monday is 0


def _words(text: str) -> list[str]:
    return _WORD.findall(_plain(text))


def _plain(text: str) -> str:
    """In lower case and without accents, which exports often lose."""
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def _names(language: str) -> _Names:
    from babel.dates import get_day_names, get_month_names

    months, weekdays = dict(_NOT_IN_CLDR.get(language, {})), dict[str, int]()
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            for number, name in get_month_names(width, context, language).items():
                months |= {word: number for word in _words(name) if word not in _JOINERS}
            for number, name in get_day_names(width, context, language).items():
                weekdays |= dict.fromkeys(reversed(_words(name)), number)
    if language == "en":
        weekdays |= {"tues": 1, "weds": 2, "thur": 3, "thurs": 3}
    for word, number in list(months.items()):  # many programs cut a month to three letters
        if {month for name, month in months.items() if name[:3] == word[:3]} == {number}:
            months[word[:3]] = number
    return _Names(months, weekdays)


@lru_cache(maxsize=256)
def _language(words: frozenset[str]) -> _Names:
    """The names of the first language that knows the most of these words."""
    best, most = _Names({}, {}), 0
    for language in _LANGUAGES:
        if most == len(words):
            break
        names = _names(language)
        if (known := len(words & (names.months.keys() | names.weekdays.keys()))) > most:
            best, most = names, known
    return best


def read_dates(texts: Sequence[str], order: str) -> Floats:
    """Each day's ordinal, or NaN. `order` settles dates such as 11/04/2022."""
    names = _language(frozenset(word for text in texts for word in _words(text)) - _JOINERS)
    return np.array([_read(text, order, names) for text in texts])


def _read(text: str, order: str, names: _Names) -> float:
    fields = re.findall(r"\d+", text)
    # "mar" is Tuesday as well as March: beside another month, or three numbers, it is Tuesday.
    months = [word for word in _words(text) if word in names.months and len(fields) < 3]
    if len(months) > 1:
        months = [word for word in months if word not in names.weekdays] or months[1:]
    try:
        if months:
            return _spelled(_ENGLISH[names.months[months[0]] - 1], fields, order)
        if re.fullmatch(r"\d\d?/\d\d?", text):
            fields.append("2000")
        if re.fullmatch(r"\d{6}|\d{8}", text):
            is_long = len(text) == 8 and text[:2] in ("19", "20") and text[4:6] <= "12"
            fields = [text[:4], text[4:6], text[6:]] if is_long else [text[:2], text[2:4], text[4:]]
        named = dict(zip("ymd" if len(fields[0]) == 4 else order, map(int, fields), strict=True))
        year = named["y"] + (named["y"] < 100) * (1900 if named["y"] >= _LAST_CENTURY else 2000)
        return datetime.date(year, named["m"], named["d"]).toordinal()
    except (ValueError, OverflowError, IndexError):
        return math.nan


def _spelled(month: str, numbers: list[str], order: str) -> float:
    text = " ".join([*numbers[:1], month, *numbers[1:]])
    # Two defaults that differ in their day expose text that gives none.
    first, second = (
        parser.parse(text, default=datetime.datetime(2000, 1, day), yearfirst=order == "ymd")
        for day in (1, 3)
    )
    return first.toordinal() if first == second else math.nan


def date_orders(dates: Iterable[str]) -> list[str]:
    """The orders that read the most of these dates. The one that keeps them closest is first."""
    texts = sorted(set(dates))
    compact = any(re.fullmatch(r"\d{6}", text) for text in texts)
    orders = ("ymd", "dmy", "mdy") if compact else ("dmy", "mdy")
    days = {order: read_dates(texts, order) for order in orders}
    counts = {order: np.isfinite(read).sum() for order, read in days.items()}
    best = [order for order in orders if counts[order] == max(counts.values())]
    dotted = any("." in text for text in texts)  # nobody who writes dots puts the month first
    if dotted or np.array_equal(days[best[0]], days[best[-1]], equal_nan=True):
        return best[:1]
    spans = {order: np.nanmax(days[order]) - np.nanmin(days[order]) for order in best}
    best.sort(key=spans.__getitem__)
    # Read the wrong way round, 240304 and 240305 lie a year apart.
    return [o for o in best if not compact or spans[o] < spans[best[0]] + 365]


def without_clock(text: str) -> str:
    return re.sub(r"[ T]+\d+:\d\d.*", "", text)


def is_date(text: str) -> bool:
    """Whether the text is a date. It takes two numbers, or "Mar 4" could be a name and a desk."""
    return len(re.findall(r"\d+", text)) > 1 and not number_readings(text) and has_day(tidy(text))


def has_day(text: str) -> bool:
    return len(text) <= _LONGEST and math.isfinite(read_dates([text], date_orders([text])[0])[0])


def are_weekdays(texts: Iterable[str]) -> bool:
    words = frozenset(word for text in texts for word in _words(text))
    return bool(words) and words <= _language(words).weekdays.keys()


def read_weekdays(texts: Sequence[str]) -> Ints:
    """The weekday that each text begins or ends with, from 0 for Monday; or −1."""
    worded = [_words(text) for text in texts]
    ends = [[*each[:1], *each[-1:]] for each in worded]
    names = _language(frozenset(word for each in ends for word in each))
    days = ([names.weekdays[w] for w in each if w in names.weekdays] for each in ends)
    found = np.array([next(iter(each), -1) for each in days], dtype=np.intp)
    # "3 Mar" is in March, though "mar" is a Tuesday too.
    is_month = [len(each) == 1 and each[0] in names.months for each in worded]
    return np.where(
        [m and bool(re.search(r"\d", t)) for m, t in zip(is_month, texts, strict=True)], -1, found
    )


def full_dates(texts: Sequence[str], order: str) -> Floats:
    """As `read_dates`, with a spreadsheet's serial numbers, but NaN for a date with no year."""
    texts = [without_clock(text) for text in texts]
    days = read_dates(texts, order)
    for k, text in enumerate(texts):
        if re.fullmatch(r"[345]\d{4}([.,]0+)?", text):
            days[k] = SERIAL_DAY_ZERO + int(text[:5])
        elif 0 <= days[k] - _NO_YEAR.toordinal() < 366 and not re.search("2000|\\b00|00\\b", text):
            days[k] = math.nan
    return days
