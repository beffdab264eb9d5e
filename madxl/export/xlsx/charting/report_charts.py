"""A report's charts, drawn from the cells that hold its tables and results."""

import itertools
import math
from collections.abc import Mapping, Sequence
from functools import cached_property

from openpyxl.worksheet.worksheet import Worksheet

from madxl.export.number_formats import number_format
from madxl.export.xlsx.cell_writer import NOT_AVAILABLE, Area, Book, Content, Formula
from madxl.export.xlsx.charting import native_charts
from madxl.export.xlsx.placing.blocks import TableBlock
from madxl.reports.report import Chart, Figure, Status, Table, Value

#: The characters that fit along an axis: of a chart, and of a histogram, which is half as wide.
_ALONG = {"periods": 70, "histogram": 35}

_MOST_TIMES = 45


class Plots:
    def __init__(self, book: Book, live: Mapping[Figure, Area]) -> None:
        """`live` has the cells of the figures that can change, for a target or marker to follow."""
        self._book, self._live = book, live
        self._columns = itertools.count(1)

    def table(self, place: Area, block: TableBlock, area: Area) -> None:
        """The chart of the table that lies in `area`."""
        table, chart = block.table, block.table.chart
        assert chart is not None
        first = table.column(chart.series[0])
        levels = _levels(table, chart)
        along = levels[-1]
        slants = sum(len(str(label)) for label in along) > _ALONG.get(chart.kind, math.inf)
        is_share = first.format == "percent"
        labels = native_charts.Labels(chart.title, chart.x_label, chart.y_label, is_share, slants)
        if _has_days(table):
            x, *_ = (self._aside(_apart(table, level)) for level in levels)
            x = x._replace(width=len(levels))
        else:
            x = self._cells(block, area, chart.x)
        values = [self._cells(block, area, name) for name in chart.series]
        statuses = [table.column(name).status for name in chart.series]
        names = _told_apart([table.column(name).label for name in chart.series], statuses)
        lines = list(map(native_charts.Line, chart.series, names, values, statuses))
        if chart.kind == "histogram":
            native_charts.histogram(place, labels, x, lines[0])
        elif chart.kind == "periods":
            if chart.target is not None:
                lines.append(self._target(chart.target, x.height))
            has_lead = len(statuses) <= 2 or len(set(statuses)) > 1
            heights = _numbers(table, chart.series)
            most = max(heights, default=0) if first.format == "count" and has_lead else None
            native_charts.by_label(place, labels, x, lines, most=most)
        else:
            span = _numbers(table, [chart.x]) + ([chart.marker[0]] if chart.marker else [])
            shown = number_format(table.column(chart.x).format, span)
            lines += self._guides(table, chart, span)
            native_charts.curves(
                place, labels, x, lines, span, shown, as_stems=chart.kind == "stems"
            )

    def results(self, place: Area, title: str, figures: Sequence[Figure], cells: Area) -> None:
        """The figures as bars. `cells` runs from their labels to their values."""
        names = cells._replace(width=1)
        values = native_charts.Line("", "Value", cells.part(0, cells.width - 1, cells.height))
        kinds = [(figure.name, figure.status) for figure in figures]
        native_charts.bars(place, native_charts.Labels(title, "", ""), names, values, kinds)

    def _cells(self, block: TableBlock, area: Area, name: str) -> Area:
        """A column of the table; or a copy with a blank between days, which breaks a line there."""
        table, cells = block.table, block.column(area, name)
        if not _has_days(table):
            return cells
        copy: list[Content] = list(table.values(name))
        if table.column(name) in block.live:
            copy = [
                Formula(cells.part(down, 0).address, NOT_AVAILABLE if value is None else value)
                for down, value in enumerate(table.values(name))
            ]
        return self._aside(_apart(table, copy))

    def _guides(
        self, table: Table, chart: Chart, span: Sequence[float]
    ) -> list[native_charts.Line]:
        """The target across the chart, and the marker up it."""
        guides = []
        if chart.target is not None:
            guides.append(
                self._target(chart.target, 2)._replace(x=self._aside([min(span), max(span)]))
            )
        if chart.marker:
            where, name = chart.marker
            top = max([*_numbers(table, chart.series), chart.target or 0])
            x = self._aside([self._following(where, (chart.x, "capacity", "agents", "target"))] * 2)
            guides.append(native_charts.Line("marker", name, self._aside([0, top]), x=x))
        return guides

    def _target(self, level: float, points: int) -> native_charts.Line:
        cells = self._aside([self._following(level, ("goal", "target"))] * points)
        return native_charts.Line("target", "Target", cells)

    def _following(self, value: float, names: Sequence[str]) -> Content:
        """The live figure that `value` came from, the first that has one of these `names`."""
        for name, (figure, cell) in itertools.product(names, self._live.items()):
            if figure.name == name and figure.value == value:
                return Formula(cell.address, value)
        return value

    def _aside(self, contents: Sequence[Content]) -> Area:
        area = Area(self._sheet, 1, next(self._columns), len(contents))
        for row, content in enumerate(contents, 1):
            self._book.write(self._sheet.cell(row, area.column), content)
        return area

    @cached_property
    def _sheet(self) -> Worksheet:
        """For the numbers that only a chart needs."""
        sheet = self._book.add_sheet("Chart data", [])
        sheet.sheet_state = "hidden"
        return sheet


def _has_days(table: Table) -> bool:
    return len(table.groups) > 1 and table.chart is not None and table.chart.kind == "periods"


def _apart(table: Table, column: Sequence[Content]) -> list[Content]:
    """`column` with a blank between days."""
    rest = iter(column)
    return [each for size in table.groups for each in (*itertools.islice(rest, size), None)][:-1]


def _levels(table: Table, chart: Chart) -> list[Sequence[Value]]:
    """The labels of the x axis. "Monday 09:00" becomes two levels, so that a day is named once.

    Calc skips no label of two levels, so where they would crowd, the days go alone.
    """
    labels = table.values(chart.x)
    if not _has_days(table):
        return [labels]
    days, _, times = zip(*(str(label).rpartition(" ") for label in labels), strict=True)
    if not all(days):
        return [labels]
    if len(labels) > _MOST_TIMES or sum(map(len, set(days))) > _ALONG["periods"]:
        return [days]
    return [[day if day != last else None for last, day in itertools.pairwise(("", *days))], times]


def _numbers(table: Table, names: Sequence[str]) -> list[float]:
    values: list[Value] = [value for name in names for value in table.values(name)]
    return [value for value in values if isinstance(value, int | float)]


def _told_apart(labels: Sequence[str], statuses: Sequence[Status | None]) -> list[str]:
    """Where a chart mixes guarantees, estimates and observations, its legend says which."""
    return [
        f"{label}, {status}"
        if status and len(set(statuses)) > 1 and status[:6] not in label.lower()
        else label
        for label, status in zip(labels, statuses, strict=True)
    ]
