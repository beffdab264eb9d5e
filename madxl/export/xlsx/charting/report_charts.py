"""A report's charts, drawn from the cells that hold its tables and results."""

import itertools
import math
from collections.abc import Mapping, Sequence

from madxl.export.number_formats import number_format
from madxl.export.xlsx.cell_writer import NOT_AVAILABLE, Area, Book, Content, Formula
from madxl.export.xlsx.charting import native_charts
from madxl.export.xlsx.placing.table_block import TableBlock
from madxl.reports.report import Chart, Figure, Status, Table, Value
from madxl.rounding import round_step

#: The share of a chart's width that the labels along its axis can fill.
_ALONG = 0.62

#: The most labels, in characters and in number, that fit along an axis of two levels.
_MOST_DAY_LETTERS = 70
_MOST_TIMES = 45


class Plots:
    def __init__(self, book: Book, live: Mapping[Figure, Area]) -> None:
        """`live` has the cells of the figures that can change, for a target or marker to follow."""
        self._book, self._live = book, live

    def table(self, place: Area, block: TableBlock, area: Area, *, is_titled: bool = True) -> None:
        """The chart of the table that lies in `area`."""
        table, chart = block.table, block.table.chart
        assert chart is not None
        first = table.column(chart.series[0])
        levels = _levels(table, chart)
        along = levels[-1]
        is_crowded = sum(len(str(label)) for label in along) > _ALONG * place.characters
        slants = is_crowded and chart.kind in ("periods", "histogram")
        is_share = first.format == "percent"
        labels = native_charts.Labels(
            chart.title * is_titled, chart.x_label, chart.y_label, is_share, slants
        )
        if _has_days(table):
            x, *_ = (self._book.out_of_sight(_apart(table, level)) for level in levels)
            x = x._replace(width=len(levels))
        else:
            x = self._cells(block, area, chart.x)
        values = [self._cells(block, area, name) for name in chart.series]
        statuses = [table.column(name).status for name in chart.series]
        names = _told_apart([table.column(name).label for name in chart.series], statuses)
        lines = [
            native_charts.Line(role, name, cells, status, joined=_joining(table, role))
            for role, name, cells, status in zip(chart.series, names, values, statuses, strict=True)
        ]
        if is_share and lines[0].joined == "none" and not block.live:
            # Unlike bars and lines, points can be compared on an axis that does not start at 0.
            lowest = min([*_numbers(table, chart.series), chart.target or 1])
            labels = labels._replace(floor=max(math.floor(10 * lowest - 0.3), 0) / 10)
        if chart.kind == "points":
            self._points(place, labels, table, x, lines)
        elif chart.kind == "histogram":
            native_charts.histogram(place, labels, x, lines[0])
        elif chart.kind == "periods":
            if chart.target is not None:
                lines.append(self._target(table, chart.target, x.height))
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

    def _points(
        self,
        place: Area,
        labels: native_charts.Labels,
        table: Table,
        x: Area,
        lines: list[native_charts.Line],
    ) -> None:
        """Each row's name stands over its point, or on another side if a neighbour's is there."""
        chart = table.chart
        assert chart is not None
        places = _numbers(table, [chart.x])
        margin = (max(places) - min(places)) / 6 or max(places) / 10 or 1
        step = max(round_step(margin), 1)
        ends = (
            max(math.floor((min(places) - margin) / step), 0),
            math.ceil((max(places) + margin) / step),
        )
        span = [step * end for end in ends]
        names, taken = [], list[float]()
        heights = table.values(chart.series[0])
        drawn = [
            (y, row, along)
            for row, (along, y) in enumerate(zip(table.values(chart.x), heights, strict=True))
            if isinstance(y, int | float) and isinstance(along, int | float)
        ]
        for _, row, along in sorted(drawn, reverse=True):
            side = "tbrl"[sum(abs(along - other) < margin for other in taken) % 4]
            names.append((row, str(table.rows[row][0]), side))
            taken.append(along)
        lines = [*lines, *self._guides(table, chart, span)]
        native_charts.points(place, labels, x, lines, names, span)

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
        return self._book.out_of_sight(_apart(table, copy))

    def _guides(
        self, table: Table, chart: Chart, span: Sequence[float]
    ) -> list[native_charts.Line]:
        """The target across the chart, and the marker up it."""
        guides = []
        if chart.target is not None:
            guides.append(
                self._target(table, chart.target, 2)._replace(
                    x=self._book.out_of_sight([min(span), max(span)])
                )
            )
        if chart.marker:
            where, name = chart.marker
            top = max([*_numbers(table, chart.series), chart.target or 0])
            x = self._book.out_of_sight(
                [self._following(where, (chart.x, "capacity", "agents", "target"))] * 2
            )
            guides.append(
                native_charts.Line("marker", name, self._book.out_of_sight([0, top]), x=x)
            )
        return guides

    def _target(self, table: Table, level: float, points: int) -> native_charts.Line:
        cells = self._book.out_of_sight([self._following(level, ("goal", "target"))] * points)
        return native_charts.Line("target", table.target_name, cells)

    def _following(self, value: float, names: Sequence[str]) -> Content:
        """The live figure that `value` came from, the first that has one of these `names`."""
        for name, (figure, cell) in itertools.product(names, self._live.items()):
            if figure.name == name and figure.value == value:
                return Formula(cell.address, value)
        return value


def _has_days(table: Table) -> bool:
    """Whether its chart runs through several days of periods, with a gap between days."""
    is_by_period = table.chart is not None and table.chart.kind == "periods"
    return is_by_period and 1 < len(table.groups) < len(table.rows)


def _joining(table: Table, name: str) -> native_charts.Joining:
    """Whether all, some or none of a column's values have a neighbour that a line can reach."""
    values = iter(table.values(name))
    runs = [
        len(list(run))
        for size in table.groups or (len(table.rows),)
        for is_drawn, run in itertools.groupby(
            x is not None for x in itertools.islice(values, size)
        )
        if is_drawn
    ]
    if len(table.groups) == len(table.rows) or (table.chart and table.chart.kind == "points"):
        return "none"
    return "some" if 1 in runs else "all"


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
    if len(labels) > _MOST_TIMES or sum(map(len, set(days))) > _MOST_DAY_LETTERS:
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
