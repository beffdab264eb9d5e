"""A result made ready to show: the one value that the window draws and a workbook holds.

All text is plain. A `formula` is what a live workbook puts beside a value. It has no "=", and
names cells in braces:

    {service_mad}       an input or a result; in a table, this row's cell if a column has the name
    {table[customers]}  a whole column of the first table
    {group[customers]}  that column in this row's group of rows, and {row} the place in the group
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Value = float | str | None

#: "number" is rounded to suit its size, and "exact" is shown as it was typed.
Format = Literal["number", "exact", "percent", "count", "text"]


@dataclass(frozen=True)
class Figure:
    """One input or result."""

    name: str
    label: str
    value: Value
    unit: str = ""
    note: str = ""
    format: Format = "number"
    formula: str | None = None


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    format: Format = "number"
    formula: str | None = None


@dataclass(frozen=True)
class Chart:
    """The columns named in `series` against column `x`: numbers for a curve, otherwise labels."""

    kind: Literal["curve", "periods", "histogram"]
    title: str
    x_label: str
    y_label: str
    x: str
    series: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Value, ...], ...]
    chart: Chart | None = None
    #: The number of rows in each group, if a formula spans less than the whole table.
    groups: tuple[int, ...] = ()

    def column(self, name: str) -> Column:
        return self.columns[self._place(name)]

    def values(self, name: str) -> tuple[Value, ...]:
        place = self._place(name)
        return tuple(row[place] for row in self.rows)

    def _place(self, name: str) -> int:
        return [column.name for column in self.columns].index(name)


@dataclass(frozen=True)
class Report:
    title: str
    answer: str
    results: tuple[Figure, ...] = ()
    inputs: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    #: How many of the first results measure the same thing, and can be drawn as bars.
    compared: int = 0
    #: The file that the figures came from. An export never replaces it.
    source: Path | None = None
