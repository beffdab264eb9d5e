"""A report's parts as rows of cells, before they have a place in a workbook."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from openpyxl.utils import get_column_letter

from madxl.export.number_formats import column_formats, figure_format, number_format
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import NOT_AVAILABLE, Area, Content, Formula
from madxl.export.xlsx.house_style import Style
from madxl.export.xlsx.placing.later_parts import is_added
from madxl.reports import wording
from madxl.reports.report import Column, Figure, Status, Table
from madxl.sheets.formula import live as written

Row = Sequence[tuple[Content, Style]]

_T = TypeVar("_T")

VALUE_COLUMN, LIVE_COLUMN = 1, 2

#: A live cell cannot be rounded to its safe side, so it shows enough digits to do without.
_LIVE_DIGITS = 5

#: The tables share this many number formats. Excel holds about 200.
_MOST_FORMATS, _MOST_FORMATTED_ROWS = 150, 1000

#: In characters.
_NARROW = 80

_WAITS = ("lower", "upper", "likely", "observed", "replayed")

_MEANINGS: dict[Status, str] = {
    "guarantee": "A guarantee is proved, given the assumptions.",
    "estimate": "An estimate rests on an assumed distribution or a simulation.",
    "observation": "An observation comes from the log.",
}


def figure_rows(
    heading: str,
    figures: Sequence[Figure],
    headline: str = "",
    *,
    live: bool = False,
    editable: bool = False,
) -> list[Row]:
    """Label, value and note. With `live`, an empty column for the formulas follows the value.

    The figures that `headline` gives are set in bold.
    """
    headings = ("Value", "Live") if live else ("Value",)
    rows: list[Row] = [
        [
            (heading, house_style.HEADER),
            *((h, house_style.HEADER.right) for h in headings),
            ("Note", house_style.HEADER),
        ]
    ]
    stressed = _stressed(figures, headline)
    for figure in figures:
        style = replace(house_style.STRONG if figure in stressed else house_style.CELL, wrap=True)
        digits = replace(
            house_style.INPUT if editable else style, italic=figure.status == "estimate"
        )
        changing = digits.number(live_format(figure))
        rows.append(
            [
                (wording.with_unit(figure.label, figure.unit), style),
                (figure.value, changing if editable else digits.number(figure_format(figure))),
                *([(None, changing)] if live else []),
                (
                    _note(figure),
                    replace(house_style.REMARK, colour=house_style.STATUS_COLOURS[figure.status]),
                ),
            ]
        )
    return rows


def live_format(figure: Figure) -> str:
    """For a cell whose value may change, to one with more decimals than it has now."""
    return number_format(figure.format, [figure.value], _LIVE_DIGITS, trimmed=False)


def key_to(figures: Iterable[Figure | Column]) -> str:
    """What their statuses mean, if they have several."""
    statuses = {figure.status for figure in figures}
    meanings = [meaning for status, meaning in _MEANINGS.items() if status in statuses]
    return " ".join(meanings) if len(meanings) > 1 else ""


def _stressed(figures: Sequence[Figure], headline: str) -> list[Figure]:
    """Those that `headline` gives. Beside a guarantee, an estimate matches it only by chance."""
    found = []
    for figure in figures:
        mention = rf"(?<![\d.,:-]){re.escape(figure.text)}(?![\d%]|[.,:-]\d)"
        if figure.text and re.search(mention, headline):
            found.append(figure)
            headline = re.sub(mention, "", headline, count=1)
    is_sure = any(figure.status == "guarantee" for figure in found)
    return [figure for figure in found if not (is_sure and figure.status == "estimate")]


def _note(figure: Figure) -> str | None:
    """A cell keeps the unit in its label, so a time that reads as "3 h 17 min" says so here."""
    bare = replace(figure, unit="").text
    if figure.text in (bare, f"{bare} {figure.unit}"):
        return figure.remark or None
    return f"{figure.remark} ({figure.text})" if figure.remark else figure.text


@dataclass(frozen=True)
class TableBlock:
    """A table under a row of headings. Live columns follow the values, on the right."""

    table: Table
    live: tuple[Column, ...]
    #: Whether it fills a template's named range, where the `additions` come last.
    is_named: bool

    @classmethod
    def of(cls, table: Table, live: bool, *, is_named: bool) -> "TableBlock":
        return cls(table, tuple(x for x in table.columns if live and x.formula), is_named)

    @cached_property
    def _order(self) -> list[int]:
        """The places of the columns, among the table's own and then the live ones."""
        names = [column.name for column in (*self.table.columns, *self.live)]
        return sorted(range(len(names)), key=lambda i: self.is_named and is_added(names[i]))

    def _arranged(self, items: Sequence[_T]) -> Sequence[_T]:
        return [items[place] for place in self._order] if self.is_named else items

    @cached_property
    def columns(self) -> Sequence[Column]:
        return self._arranged((*self.table.columns, *self.live))

    @property
    def headings(self) -> Sequence[str]:
        own, live = self.table.columns, self.live
        return self._arranged([*(c.label for c in own), *(f"{c.label}, live" for c in live)])

    @property
    def head(self) -> Row:
        return [
            (text, replace(house_style.HEADER, align=style.align))
            for text, style in zip(self.headings, self.styles, strict=True)
        ]

    def place_of(self, name: str) -> int:
        """Where the column is that follows the inputs: the live one, if there is one."""
        names = [column.name for column in self.columns]
        return len(names) - 1 - names[::-1].index(name)

    def column(self, area: Area, name: str) -> Area:
        return area.part(1, self.place_of(name), len(self.table.rows))

    @property
    def title(self) -> str:
        chart = self.table.chart
        if chart is None:
            return self.table.name
        is_two_way = chart.kind == "curve" and chart.series[0].startswith("upper_")
        return f"{chart.title}: {wording.in_sentence(chart.y_label)}" if is_two_way else chart.title

    @cached_property
    def styles(self) -> list[Style]:
        """One for each column. The waits share their decimals."""
        table = self.table
        waits = [column for column in table.columns if column.name.startswith(_WAITS)]
        shared = number_format("number", [x for each in waits for x in table.values(each.name)])
        return [
            house_style.CELL
            if column.format == "text"
            else replace(house_style.CELL, italic=column.status == "estimate").number(
                shared
                if column in waits
                else number_format(column.format, table.values(column.name))
            )
            for column in self.columns
        ]

    def row_styles(self, tables: int) -> Iterator[Sequence[Style]]:
        """Each row's, in one of so many `tables`.

        A result reads as it does elsewhere, unless the table would need too many formats for that.
        """
        table, formats = self.table, {}
        if len(table.rows) <= _MOST_FORMATTED_ROWS:
            formats = {
                self._order.index(place): column_formats(column, table.values(column.name))
                for place, column in enumerate(table.columns)
                if column.status and column.format in ("number", "percent")
            }
        if len({code for codes in formats.values() for code in codes}) > _MOST_FORMATS / tables:
            formats = {}
        day_ends = set(itertools.accumulate(table.groups[:-1]))
        for down in range(len(table.rows)):
            styles = self.styles
            if formats:
                styles = [
                    x.number(formats[i][down]) if i in formats else x for i, x in enumerate(styles)
                ]
            yield (
                [replace(x, rule=house_style.NAVY) for x in styles]
                if down + 1 in day_ends
                else styles
            )

    @cached_property
    def widths(self) -> list[float]:
        """Room for every value, and in a narrow table for each heading on one line."""
        widths: list[float] = []
        columns = self.columns
        for column, heading, style in zip(columns, self.headings, self.styles, strict=True):
            values = [value for value in self.table.values(column.name) if value]
            if column.format == "text":
                needed = max((len(str(text)) for text in values), default=0)
            else:
                largest = max((abs(float(value)) for value in values), default=0)
                decimals = len(style.number_format.partition(".")[2])
                needed = min(len(f"{largest:,.{decimals}f}"), 18)
            for_heading = min(len(heading), 32) if len(columns) <= 7 else 0
            widths.append(min(max(needed, for_heading, 10) + 3, 50))
        return widths

    @property
    def has_room_beside(self) -> bool:
        """Whether its chart could stand to its right on a printed page."""
        return sum(self.widths) <= _NARROW

    def rows(self, area: Area, inputs: Mapping[str, Area]) -> Iterator[Sequence[Content]]:
        """The rows under the headings, for a table that lies in `area`."""
        return map(self._arranged, self._live_rows(area, inputs) if self.live else self.table.rows)

    def _live_rows(self, area: Area, inputs: Mapping[str, Area]) -> Iterator[Sequence[Content]]:
        # Each formula is filled in twice: once with its cells, then with each row's numbers.
        letters = {
            column.name: get_column_letter(area.column + self.place_of(column.name))
            for column in self.table.columns
        }
        terms: dict[str, object] = {
            **{
                name: cell.seen_from(area.sheet).replace("{", "{{").replace("}", "}}")
                for name, cell in inputs.items()
            },
            **{name: f"${letter}{{0}}" for name, letter in letters.items()},
            "group": {name: f"${x}${{1}}:${x}${{2}}" for name, x in letters.items()},
            "row": "{3}",
        }
        # A chart leaves out #N/A, but draws any other error as a wait of 0.
        patterns = [
            (
                f"IFERROR({written(column.formula)},NA())".format_map(terms),
                self.table.columns.index(column),
            )
            for column in self.live
        ]
        rows, first = iter(self.table.rows), area.row + 1
        for size in self.table.groups or (len(self.table.rows),):
            for place, row in zip(range(size), rows, strict=False):
                numbers = first + place, first, first + size - 1, place + 1
                yield [
                    *row,
                    *(
                        Formula(
                            pattern.format(*numbers), NOT_AVAILABLE if row[i] is None else row[i]
                        )
                        for pattern, i in patterns
                    ),
                ]
            first += size
