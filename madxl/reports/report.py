"""A result made ready to show: what the terminal, the window, a workbook and MADWHY render.

All text is plain. A `formula` recomputes a value in a spreadsheet. It has no "=", and names cells
in braces:

    {service_mad}       an input or a result; in a table, this row's cell if a column has the name
    {table[customers]}  a whole column of the first table
    {group[customers]}  that column in this row's group of rows, and {row} the place in the group
    {Plan[mon:sun]}     a block of columns of the table with that name

A column's formula that names no cell of its own row fills the column, and its neighbours with the
same formula, as one array.
"""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeVar

from madxl.laws.argument_checks import label
from madxl.notices import Notice, as_argument, as_caption
from madxl.progress import Progress
from madxl.rounding import DIGITS, NOISE, Towards, as_typed, percent, shown

Value = float | str | None

#: "number" is rounded, and "exact" is shown as it was typed.
Format = Literal["number", "exact", "percent", "count", "text"]

#: A guarantee is proved, an estimate rests on an assumed law or a simulation, and an observation
#: comes from a log. Only an input, or plain arithmetic on inputs, has no status.
Status = Literal["guarantee", "estimate", "observation"]


class Rounding(NamedTuple):
    towards: Towards = "nearest"
    digits: int = DIGITS
    noise: float = NOISE


NEAREST, UP, DOWN = Rounding(), Rounding("up"), Rounding("down")

#: For figures that may be typed in again, or that lie close together.
FINE = Rounding(digits=6)


@dataclass(frozen=True)
class Call:
    """A worksheet function, with its arguments by name. `sheets.formula` puts them in order."""

    function: str
    #: Formula text, such as "{service_mean}/2".
    terms: tuple[tuple[str, str], ...] = ()
    #: Numbers, keywords, and columns as tuples.
    values: tuple[tuple[str, object], ...] = ()
    #: The formula that holds the call, with @ in its place.
    within: str = "@"


Formula = Call | str | None


@dataclass(frozen=True)
class Figure:
    """One input or result."""

    name: str
    label: str
    value: Value
    unit: str = ""
    note: str = ""
    format: Format = "number"
    formula: Formula = None
    status: Status | None = None
    rounding: Rounding = NEAREST
    #: Whether it is for specialists, so that a small screen can keep it one step away.
    aside: bool = False

    @property
    def text(self) -> str:
        return _text(self.value, self.unit, self.format, self.rounding)

    @property
    def remark(self) -> str:
        """The status and the note."""
        if not self.status:
            return self.note
        return f"{self.status.title()}: {self.note}" if self.note else self.status.title()


@dataclass(frozen=True)
class Column:
    """Its label holds its unit."""

    name: str
    label: str
    format: Format = "number"
    formula: Formula = None
    status: Status | None = None
    rounding: Rounding = NEAREST
    aside: bool = False

    def text(self, value: Value) -> str:
        return _text(value, "", self.format, self.rounding)


class Bar(NamedTuple):
    """A row under a chart of periods, such as a shift. Its parts run between places on the axis.

    The first period runs from 0 to 1. A gap between two parts is a break.
    """

    label: str
    parts: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Chart:
    """The columns named in `series` against column `x`: labels for periods, otherwise numbers.

    "stems" are the atoms of distributions. "points" marks each row, named by its first cell.
    """

    kind: Literal["curve", "periods", "histogram", "stems", "points"]
    title: str
    x_label: str
    y_label: str
    x: str
    series: tuple[str, ...]
    #: A place on the x axis, and its name.
    marker: tuple[float, str] | None = None
    #: A level on the y axis.
    target: float | None = None
    bars: tuple[Bar, ...] = ()


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Value, ...], ...]
    chart: Chart | None = None
    #: The number of rows in each group, such as a day. No formula or line spans two.
    groups: tuple[int, ...] = ()
    #: Whether it is meant to be printed and pinned up, with each group kept on one page.
    pinned: bool = False
    #: Whether it is too long or too detailed for a terminal.
    aside: bool = False
    #: Whether it only shows the working, so that a workbook hides it unless it is live.
    working: bool = False
    #: The heading, where there is no chart to give one, and a sentence under it.
    title: str = ""
    note: str = ""
    #: A last row, which charts and formulas pass over.
    total: tuple[Value, ...] = ()

    @property
    def target_name(self) -> str:
        """Of the level across its chart. A share is a goal, and a time is a target."""
        is_share = self.chart and self.column(self.chart.series[0]).format == "percent"
        return "Goal" if is_share else "Target"

    def column(self, name: str) -> Column:
        return self.columns[self._place(name)]

    def values(self, name: str) -> tuple[Value, ...]:
        place = self._place(name)
        return tuple(row[place] for row in self.rows)

    def _place(self, name: str) -> int:
        return [column.name for column in self.columns].index(name)


class Reach(NamedTuple):
    """The values of a view's axis, if the user sets none. With the unit "%", they are percent."""

    start: float
    stop: float
    points: int
    unit: str = ""


@dataclass(frozen=True)
class View:
    """A further chart, which is only computed when it is chosen.

    `draw` takes the axis' values, and gives a table with a chart, or a report whose first it is.
    """

    name: str
    title: str
    draw: Callable[[Sequence[float], Progress], "Table | Report"]
    reach: Reach | None = None


_Class = TypeVar("_Class", bound=type)


def _with_plain_text(report: _Class) -> _Class:
    """Lets a program make a `Report` from the text that it reads back as `answer` and `warnings`.

    The first release had those as fields, and took its last three arguments by place too.
    """
    keep_fields = vars(report)["__init__"]

    @wraps(keep_fields)
    def __init__(self: object, *by_place: Any, **given: Any) -> None:
        given |= zip(("warnings", "compared", "source"), by_place[6:], strict=False)
        if "answer" in given:
            given |= {"headline": given.pop("answer"), "sequel": ""}
        if "warnings" in given:
            given["notices"] = tuple(Notice("warning", text) for text in given.pop("warnings"))
        keep_fields(self, *by_place[:6], **given)

    report.__init__ = __init__  # type: ignore[misc]
    return report


@_with_plain_text
@dataclass(frozen=True)
class Report:
    title: str
    #: The answer that holds, in one sentence.
    headline: str
    results: tuple[Figure, ...] = ()
    inputs: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    assumptions: tuple[str, ...] = ()
    _: KW_ONLY
    #: The rest of the answer.
    sequel: str = ""
    #: Warnings, the gravest first.
    notices: tuple[Notice, ...] = ()
    #: The assumption most often forgotten, for where there is room for only one.
    caveat: str = ""
    #: How far to trust the numbers, for the terminal and MADWHY.
    details: tuple[str, ...] = ()
    #: How many of the first results measure the same thing, and can be drawn as bars.
    compared: int = 0
    #: The file that the figures came from. An export never replaces it.
    source: Path | None = None
    #: The inputs as a table, if they were estimated from data.
    fitted: Table | None = None
    #: Labelled calls to copy, beside those of the results.
    calls: tuple[tuple[str, Call], ...] = ()
    views: tuple[View, ...] = ()

    @property
    def answer(self) -> str:
        return f"{self.headline} {self.sequel}".strip()

    @property
    def warnings(self) -> tuple[str, ...]:
        """As a workbook gives them."""
        return tuple(notice.worded(in_words) for notice in self.notices)

    def result(self, name: str) -> Figure:
        return next(figure for figure in self.results if figure.name == name)

    def with_table(self, table: Table) -> "Report":
        return self if table in self.tables else replace(self, tables=(*self.tables, table))


def in_words(name: str, value: object) -> str:
    """The voice of a workbook, whose reader has no flags or fields at hand."""
    return as_argument(name, None) if name.isupper() else as_caption(label(name), value)


def _text(value: Value, unit: str, format: Format, rounding: Rounding) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if format == "percent":
        return percent(value, rounding.towards)
    if format == "number":
        return shown(value, unit, rounding.towards, digits=rounding.digits, noise=rounding.noise)
    return as_typed(round(value) if format == "count" else value, unit)
