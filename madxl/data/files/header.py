"""Where the column names are, and what a name says."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from madxl.data.files import asterisk
from madxl.data.times.dates import is_date
from madxl.data.times.spelling import is_timestamp
from madxl.data.times.text import UNIT_OF_WORD, key, number_readings, tidy

HEAD_ROWS = 100  # the names must be among this many rows
HEAD_COLUMNS = 200  # guesses go by this many columns

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]  # all different
    height: int  # the rows above the data

    @property
    def has_names(self) -> bool:
        return any(name != _letter(index) for index, name in enumerate(self.names))

    def find(self, name: str) -> int | None:
        keys = [key(known) for known in self.names]
        if key(name) not in keys and not self.height:  # the file itself has no names
            keys = [key(_letter(index)) for index in range(len(keys))]
        return keys.index(key(name)) if key(name) in keys else None


def words(name: str) -> list[str]:
    """The words in a name such as Serv_start or serviceMinutes."""
    return re.findall(r"[^\W\d_]+", key(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)))


def unit_in(name: str) -> str | None:
    """The unit that a name such as "Service (min)" or "Length mm:ss" states."""
    if pattern := re.search(r"\b(h+:mm|m+:ss)\b", name.lower()):
        return "h" if pattern[1].startswith("h") else "min"
    if name == "billsec":
        return "s"
    # Neither the s of "customer's" nor the day of "time of day" is a unit.
    stated = [word for word in words(name) if len(word) > 1 and word != "day"]
    stated += re.findall(r"[(\[_]([smhd])[)\]]?$", key(name))
    units = {UNIT_OF_WORD[word] for word in stated if word in UNIT_OF_WORD}
    return units.pop() if len(units) == 1 else None


def find_header(head: Rows, wanted: Sequence[str] = ()) -> Header:
    """The first row that holds all the `wanted` names, or else the row most like a header."""
    if head and (names := asterisk.column_names(head[0])):
        return Header(names, 0)
    for index, row in enumerate(head):
        if wanted and {key(name) for name in wanted} <= {key(cell) for cell in row}:
            return Header(column_names(row), index + 1)

    values = [sum(map(_is_value, row[:HEAD_COLUMNS])) for row in head]
    labels = [sum(map(_is_label, row[:HEAD_COLUMNS])) for row in head]
    if not any(values):
        return Header(column_names(head[labels.index(max(labels))]) if head else (), len(head))
    usual = Counter(count for count in values if count).most_common(1)[0][0]
    typical = max(index for index, count in enumerate(values) if count == usual)
    above = [index for index in range(typical) if values[index] < usual / 2 and labels[index]]
    filled = values[typical] + labels[typical]
    if above and (most := max(labels[index] for index in above)) > filled / 2:
        index = next(index for index in above if labels[index] == most)
        while labels[index + 1] == most and not values[index + 1]:  # a title as wide as the table
            index += 1
        return Header(column_names(head[index]), index + 1)
    return Header(column_names([""] * max(map(len, head))), values.index(usual))


def _is_value(cell: str) -> bool:
    if not re.search(r"\d", cell):
        return False
    return bool(number_readings(cell)) or is_timestamp(cell) or is_date(cell)


def _is_label(cell: str) -> bool:
    """Whether a cell could name a column. A unit in brackets, as in a row of units, could not."""
    return bool(re.match(r"[^(\[-]", cell.strip())) and not _is_value(cell)


def column_names(row: Sequence[str]) -> tuple[str, ...]:
    """A column without a name goes by its letter, and one that shares its name by both."""
    names = [" ".join(tidy(cell).split()) for cell in row]
    counts = Counter(map(key, names))
    for index, name in enumerate(names):
        letter = _letter(index)
        if not name:
            names[index] = f"({letter})" if counts[key(letter)] else letter
        elif counts[key(name)] > 1:
            names[index] = f"{name} ({letter})"
    return tuple(names)


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
