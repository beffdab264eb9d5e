"""A report's table as a block of cells: its order of columns, their styles and their widths."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from madxl.export.number_formats import number_format, safe_formats
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area
from madxl.export.xlsx.house_style import Style
from madxl.export.xlsx.placing.figure_rows import Row
from madxl.export.xlsx.placing.later_parts import is_added
from madxl.reports import wording
from madxl.reports.report import Column, Table, Value

_T = TypeVar("_T")

_WAITS = ("lower", "upper", "likely", "observed", "replayed")

#: A table with more columns than this wraps its headings.
_FEW_COLUMNS = 7

#: For the shares of replayed days. One day with a single late call must not widen its column.
_BY_DAY = "0.00%"

#: Half the last digit of a share that reads as 79.9%.
_HALF_A_DIGIT = 0.0005


@dataclass(frozen=True)
class TableBlock:
    """A table under a row of headings. Live columns follow the values, on the right."""

    table: Table
    live: tuple[Column, ...]
    #: The names of the columns that formulas read, and that a reader may change.
    editable: frozenset[str]
    #: Whether it fills a template's named range, where columns of later releases come last.
    is_named: bool

    @cached_property
    def _values(self) -> dict[str, tuple[Value, ...]]:
        return {column.name: self.table.values(column.name) for column in self.table.columns}

    @cached_property
    def _order(self) -> list[int]:
        """The places of the columns, among the table's own and then the live ones."""
        names = [column.name for column in (*self.table.columns, *self.live)]
        return sorted(range(len(names)), key=lambda i: self.is_named and is_added(names[i]))

    def arranged(self, items: Sequence[_T]) -> Sequence[_T]:
        """An item for each of the table's columns and then each live one, in the sheet's order."""
        return [items[place] for place in self._order] if self.is_named else items

    @cached_property
    def columns(self) -> Sequence[Column]:
        return self.arranged((*self.table.columns, *self.live))

    @property
    def headings(self) -> Sequence[str]:
        own, live = self.table.columns, self.live
        return self.arranged([*(c.label for c in own), *(f"{c.label}, live" for c in live)])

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
        table, chart = self.table, self.table.chart
        if table.title or chart is None:
            return table.title or table.name
        is_two_way = chart.kind == "curve" and chart.series[0].startswith("upper_")
        return f"{chart.title}: {wording.in_sentence(chart.y_label)}" if is_two_way else chart.title

    @property
    def is_grid(self) -> bool:
        """Whether it holds one quantity by row and column, such as agents by period and day."""
        first, *others = self.table.columns
        kinds = {(column.format, column.status) for column in others}
        is_alike = len(kinds) == 1 < len(others) and others[0].format != "text"
        return is_alike and first.format == "text" and not self.table.chart

    @cached_property
    def styles(self) -> list[Style]:
        """One for each column. The waits share their decimals, as do the columns of a grid."""
        table = self.table
        alike = [x for x in table.columns if x.name.startswith(_WAITS) and x.format == "number"]
        digits = 4
        if self.is_grid:
            alike, digits = list(table.columns[1:]), 3
        values = [value for column in alike for value in self._values[column.name]]
        shared = number_format(alike[0].format, values, digits) if alike else ""
        styles = []
        for column in self.columns:
            style = house_style.INPUT if column.name in self.editable else house_style.CELL
            if column.format != "text":
                own = column not in alike
                code = number_format(column.format, self._values[column.name]) if own else shared
                if column.format == "percent" and len(table.groups) == len(table.rows) > 1:
                    code = _BY_DAY
                style = replace(style, italic=column.status == "estimate").number(code)
            styles.append(style)
        return styles

    @cached_property
    def _formats(self) -> dict[int, list[str]]:
        """Each cell's format, by its column's place, where rounding to the nearest could mislead.

        That is so for a guarantee, and for a share that would be rounded up to its target.
        """
        table, formats = self.table, {}
        target = table.chart.target if table.chart else None
        for own, column in enumerate(table.columns):
            if column.rounding.towards == "nearest":
                continue
            values = self._values[column.name]
            if column.status != "guarantee":
                if target is None or column.format != "percent":
                    continue
                near = {
                    x for x in values if isinstance(x, float) and x < target <= x + _HALF_A_DIGIT
                }
                values = tuple(value if value in near else None for value in values)
            place = self._order.index(own)
            formats[place] = safe_formats(self.styles[place].number_format, values, column.rounding)
        return formats

    def row_styles(self) -> Iterator[Sequence[Style]]:
        """The styles of each row. Rows that look alike share one list.

        A line ends each group. In a pinned table, a group's first cell is bold, as its heading.
        """
        table, formats = self.table, self._formats
        has_groups = len(table.groups) < len(table.rows)
        group_ends = set(itertools.accumulate(table.groups[:-1] if has_groups else ()))
        known: dict[tuple[object, ...], list[Style]] = {}
        for down, *codes in zip(range(len(table.rows)), *formats.values(), strict=True):
            is_end = down + 1 in group_ends
            is_start = table.pinned and (down == 0 or down in group_ends)
            if (key := (is_end, is_start, *codes)) not in known:
                own = dict(zip(formats, codes, strict=True))
                known[key] = [
                    replace(
                        style,
                        number_format=own.get(place, style.number_format),
                        bold=is_start and place == 0,
                        rule=house_style.NAVY if is_end else style.rule,
                    )
                    for place, style in enumerate(self.styles)
                ]
            yield known[key]

    @cached_property
    def widths(self) -> list[float]:
        """Room for every value, and in a narrow table for each heading on one line."""
        widths: list[float] = []
        for place, (column, heading) in enumerate(zip(self.columns, self.headings, strict=True)):
            values = [value for value in self._values[column.name] if value]
            needed = max((len(text) for text in values if isinstance(text, str)), default=0)
            if column.format != "text":
                largest = max((abs(x) for x in values if not isinstance(x, str)), default=0)
                code = self._formats.get(place, [self.styles[place].number_format])[0]
                decimals = len(code.replace("_", "").partition(".")[2])
                needed = max(needed, min(len(f"{largest:,.{decimals}f}"), 18))
            for_heading = min(len(heading), 32) if len(self.columns) <= _FEW_COLUMNS else 0
            least = 0 if self.table.pinned else 10  # which leaves room for the shifts' bars
            widths.append(min(max(needed, for_heading, least) + 3, 50))
        return widths
