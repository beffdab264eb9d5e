"""What a chart draws of a report's table: lines, steps, bands, points, bars and guides."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from madxl.arrays import Floats
from madxl.reports.report import Bar, Chart, Table
from madxl_gui.captions import localised
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import decimal_mark
from madxl_gui.widgets.legend import Key

_Line = Qt.PenStyle

#: A series this short has a dot at each value, so that a lone one shows.
FEW_POINTS = 16
#: A longer series is drawn thin and solid: Qt takes seconds over wide or dashed zigzags.
_MANY_POINTS = 300

#: The height of a row of bars, and the most of all of them, as shares of the series' height.
_BAR_ROW, _ALL_BARS = 0.14, 1.3

#: A point's name stands above it. Of those that are within this share of each axis from each
#: other, the second has it below, and the third to its right.
_NEAR = 0.15
_ANCHORS = (0.5, 1.1), (0.5, -0.1), (-0.05, 0.5)

#: A series' colour in the theme, and its line, which tells it apart without the colour. It is found
#: by the series' name, or else by the first word of that. Any other series gets a shade.
_LOOKS = {
    **dict.fromkeys(("upper", "worst_law"), ("worst", _Line.SolidLine)),
    **dict.fromkeys(("lower", "best_law"), ("best", _Line.DashLine)),
    **dict.fromkeys(("share", "agents", "rostered", "plan", "sure"), ("best", _Line.SolidLine)),
    **dict.fromkeys(("likely", "needed", "roster", "erlangs"), ("likely", _Line.DotLine)),
    **dict.fromkeys(("erlang", "earlier"), ("worst", _Line.DashLine)),
    "calls": ("muted", _Line.SolidLine),
    "forecast": ("best", _Line.SolidLine),
    "tested": ("likely", _Line.DashDotLine),
    **dict.fromkeys(("observed", "replayed"), ("text", None)),
}
#: For a series whose own look is in use, such as the guaranteed plan beside a planner's roster.
_SPARE_LOOK = "text", _Line.DotLine


def pen(colour: str | QColor, width: float, line: _Line = _Line.SolidLine) -> Any:
    return pg.mkPen(colour, width=width, style=line)


class Marks:
    """The plot `items` of a table, the `keys` of their legend, and the room that they need."""

    def __init__(self, table: Table, sharpness: float) -> None:
        """`sharpness` is the pixels to a point, since pyqtgraph's widths count pixels."""
        assert table.chart
        self._table, self._sharpness, self._colours = table, sharpness, theme.current()
        self.chart: Chart = table.chart
        self.items: list[Any] = []
        self.keys: list[Key] = []
        self.x = self._places()
        series = {name: self._floats(name) for name in self.chart.series}
        self._series = {name: y for name, y in series.items() if np.isfinite(y).any()}
        levels = np.concatenate([*self._series.values(), [self.chart.target or np.nan]])
        levels = levels[np.isfinite(levels)]
        top = float(levels.max(initial=0)) or 1.0
        self.y_range = -0.04 * top, 1.06 * top
        #: None leaves it to pyqtgraph.
        self.x_range = (-0.6, len(self.x) - 0.4) if self.chart.kind == "periods" else None
        if self.chart.kind == "histogram":
            self._add_histogram()
        elif self.chart.kind == "points":
            self._add_points(levels)
        else:
            self._add_series()
        if self.chart.bars:
            self._add_bars(top)
        self._add_guides()

    def _floats(self, name: str) -> Floats:
        values = self._table.values(name)
        return np.array([v if isinstance(v, int | float) else np.nan for v in values], dtype=float)

    def _places(self) -> Floats:
        if self.chart.kind == "periods":
            return np.arange(len(self._table.rows), dtype=float)
        if self.chart.kind == "histogram":
            return (self._floats("from") + self._floats("to")) / 2
        return self._floats(self.chart.x)

    def _look(self, name: str) -> tuple[str | QColor, _Line | None]:
        if look := _LOOKS.get(name) or _LOOKS.get(name.partition("_")[0]):
            is_taken = (QColor(getattr(self._colours, look[0])), look[1]) in [
                (key.colour, key.line) for key in self.keys
            ]
            colour, line = _SPARE_LOOK if is_taken and self.chart.kind == "periods" else look
            return getattr(self._colours, colour), line
        ramp = pg.ColorMap([0, 1], [QColor(self._colours.best), QColor(self._colours.worst)])
        place = list(self._series).index(name) / max(len(self._series) - 1, 1)
        return ramp.map(place, "qcolor"), _Line.SolidLine

    def _add_histogram(self) -> None:
        edges = {"x0": self._floats("from"), "x1": self._floats("to")}
        style = {"brush": self._colours.best, "pen": self._colours.surface}
        self.items += [pg.BarGraphItem(height=y, **edges, **style) for y in self._series.values()]

    def _add_points(self, levels: Floats) -> None:
        """Points are compared with each other, so neither axis starts at 0."""
        self.x_range = _around(self.x[np.isfinite(self.x)], 0.25)
        self.y_range = _around(levels, 0.25)
        for name, y in self._series.items():
            colour = self._look(name)[0]
            self.items.append(pg.ScatterPlotItem(self.x, y, size=12, brush=colour, pen=None))
            self._add_key(self._table.column(name).label, colour, None)
        heights = np.fmax.reduce([np.nan * self.x, *self._series.values()])
        named: list[Floats] = []
        size = np.ptp([self.x_range, self.y_range], axis=1)
        for row, place in zip(self._table.rows, np.column_stack([self.x, heights]), strict=True):
            if np.isfinite(place).all():
                near = sum((abs(place - other) < _NEAR * size).all() for other in named)
                anchor = _ANCHORS[near % len(_ANCHORS)]
                self.items.append(pg.TextItem(f" {row[0]} ", self._colours.text, anchor=anchor))
                self.items[-1].setPos(*place)
                named.append(place)

    def _add_series(self) -> None:
        x, series, kind = self.x, self._series, self.chart.kind
        # No line joins the end of one day to the start of the next.
        joined = np.ones(len(x), bool)
        joined[np.cumsum(self._table.groups or len(x)) - 1] = False
        if {"upper", "lower"} <= series.keys():
            self._add_band(series["lower"], series["upper"], joined)
        for name, y in series.items():
            column, (colour, line) = self._table.column(name), self._look(name)
            if line and len(x) > _MANY_POINTS:
                line = _Line.SolidLine
            stroke = self._pen(colour, 2 if len(x) <= _MANY_POINTS else 0, line) if line else None
            is_steps = kind == "periods" and column.format == "count"
            self._add_key(column.label, colour, line if is_steps or joined.any() else None)
            if is_steps:
                # People are on duty for a whole period, so their number is drawn as steps.
                edges = np.column_stack([x - 0.5, x + 0.5]).ravel()
                links = np.column_stack([np.ones_like(joined), joined]).ravel()
                self.items.append(pg.PlotDataItem(edges, y.repeat(2), connect=links, pen=stroke))
                continue
            if kind == "stems":
                ends = np.column_stack([0 * y, y]).ravel()
                self.items.append(pg.PlotCurveItem(x.repeat(2), ends, connect="pairs", pen=stroke))
                stroke = None
            links = joined & np.isfinite(y) & np.isfinite(np.roll(y, -1))
            is_lone = np.isfinite(y) & ~links & ~np.roll(links, 1)
            has_dots = stroke is None or is_lone.any() or np.isfinite(y).sum() <= FEW_POINTS
            dots = {
                "symbolSize": 6 if stroke and joined.any() else 9,
                "symbolBrush": colour,
                "symbolPen": None,
            }
            style = {"pen": stroke, "symbol": "o" if has_dots else None, **dots}
            self.items.append(pg.PlotDataItem(x, y, connect=links, antialias=True, **style))

    def _add_band(self, lower: Floats, upper: Floats, joined: NDArray[np.bool_]) -> None:
        """One polygon for each stretch in which both bounds exist."""
        colour = QColor(self._colours.best)
        colour.setAlpha(36)
        exists = np.isfinite(lower + upper)
        ends = np.flatnonzero(np.diff(exists) | ~joined[:-1]) + 1
        for stretch in np.split(np.arange(len(exists)), ends):
            if exists[stretch[0]]:
                edges = (pg.PlotCurveItem(self.x[stretch], y[stretch]) for y in (lower, upper))
                self.items.append(pg.FillBetweenItem(*edges, brush=colour))

    def _add_bars(self, top: float) -> None:
        rows = _in_rows(self.chart.bars)
        height = top * min(_BAR_ROW, _ALL_BARS / len(rows))
        below = self.y_range[0]
        self.items.append(Bars(rows, QRectF(-0.5, below, len(self.x), -height * len(rows))))
        self.y_range = below - height * (len(rows) + 0.2), self.y_range[1]

    def _add_guides(self) -> None:
        colours, chart = self._colours, self.chart
        if chart.marker and self.x.min() <= chart.marker[0] <= self.x.max():
            stroke = self._pen(colours.muted, 1.2, _Line.DotLine)
            self.items.append(pg.InfiniteLine(chart.marker[0], 90, stroke))
            self._add_key(chart.marker[1], colours.muted, _Line.DotLine)
        if chart.target is not None:
            self.items.append(pg.InfiniteLine(chart.target, 0, self._pen(colours.text, 1)))
            self._add_key(self._table.target_name, colours.text, _Line.SolidLine)

    def _pen(self, colour: str | QColor, width: float, line: _Line = _Line.SolidLine) -> Any:
        return pen(colour, width * self._sharpness, line)

    def _add_key(self, text: str, colour: str | QColor, line: _Line | None) -> None:
        self.keys.append(Key(localised(text, decimal_mark()), QColor(colour), line))


class Bars(pg.GraphicsObject):  # type: ignore[misc]
    """Rows of bars that fill `area` from its top, each with its label if that can be read."""

    def __init__(self, rows: Sequence[Sequence[Bar]], area: QRectF) -> None:
        super().__init__()
        self.rows, self._area = rows, area.normalized()

    def boundingRect(self) -> QRectF:
        return self._area

    def label_at(self, point: QPointF) -> str:
        """Of the bar at this point of the chart, if there is one."""
        if not self._area.contains(point):
            return ""
        row = int(len(self.rows) * (self._area.bottom() - point.y()) / self._area.height())
        x, bars = point.x() - self._area.left(), self.rows[min(row, len(self.rows) - 1)]
        return next((bar.label for bar in bars for a, b in bar.parts if a <= x <= b), "")

    def paint(self, painter: QPainter, *_: object) -> None:
        colours, area = theme.current(), painter.transform().mapRect(self._area)
        period, height = area.width() / self._area.width(), area.height() / len(self.rows)
        painter.resetTransform()  # text must not be stretched with the axes
        font = painter.font()
        font.setPixelSize(max(min(round(height) - 2, painter.fontInfo().pixelSize()), 1))
        painter.setFont(font)
        painter.setPen(QColor(colours.on_accent))
        on_a_break = QColor(colours.best)
        on_a_break.setAlpha(60)
        for place, bars in enumerate(self.rows):
            y = area.top() + place * height
            for bar in bars:
                boxes = [
                    QRectF(area.left() + a * period, y, (b - a) * period, max(height - 1.5, 1))
                    & area  # a night shift runs on past the day
                    for a, b in bar.parts
                ]
                painter.fillRect(boxes[0] | boxes[-1], on_a_break)
                for box in boxes:
                    painter.fillRect(box, QColor(colours.best))
                widest = max(boxes, key=QRectF.width)
                fits = painter.fontMetrics().horizontalAdvance(bar.label) < widest.width()
                if fits and font.pixelSize() >= 8:
                    painter.drawText(widest, Qt.AlignmentFlag.AlignCenter, bar.label)


def _in_rows(bars: Sequence[Bar]) -> list[list[Bar]]:
    """Each bar in the first row where it touches no other, so that several days share rows."""

    def is_clear(one: Bar, other: Bar) -> bool:
        first, second = sorted((one.parts, other.parts), key=min)
        return max(first)[1] < min(second)[0]

    rows: list[list[Bar]] = []
    for bar in (each for each in bars if each.parts):
        free = next((row for row in rows if all(is_clear(bar, other) for other in row)), None)
        if free is None:
            rows.append([bar])
        else:
            free.append(bar)
    return rows


def _around(values: Floats, margin: float) -> tuple[float, float]:
    if not len(values):
        return 0.0, 1.0
    room = margin * (np.ptp(values) or 0.1 * abs(values[0]) or 1)
    return float(values.min() - room), float(values.max() + room)
