"""A plot of a report's table, whose values show under the mouse or the arrow keys."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QBuffer, QEvent, QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QFrame, QVBoxLayout

from madxl.arrays import Floats
from madxl.reports.report import Chart, Table
from madxl_gui.captions import localised
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import decimal_mark, label
from madxl_gui.widgets.legend import Key, Legend

_Line = Qt.PenStyle

_LEGEND_INDENT = 44
_IMAGE_SIZE, _IMAGE_SHARPNESS = QSize(900, 500), 2
#: A series this short has a dot at each value, so that a lone one shows.
_FEW_POINTS = 16
#: A longer series is drawn thin and solid: Qt takes seconds over wide or dashed zigzags.
_MANY_POINTS = 300

#: A series' colour in the theme, and its line, which tells it apart without the colour. Any other
#: series gets a shade.
_LOOKS = {
    **dict.fromkeys(("upper", "worst_law"), ("worst", _Line.SolidLine)),
    **dict.fromkeys(("lower", "best_law"), ("best", _Line.DashLine)),
    **dict.fromkeys(("share", "agents", "plan_share"), ("best", _Line.SolidLine)),
    **dict.fromkeys(("erlang_share", "erlang_agents"), ("worst", _Line.DashLine)),
    **dict.fromkeys(("likely", "needed", "roster_share", "erlangs"), ("likely", _Line.DotLine)),
    **dict.fromkeys(("observed", "replayed"), ("text", None)),
}


class _Axis(pg.AxisItem):  # type: ignore[misc]
    is_percent = False

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        texts = (f"{100 * v:.10g}%" if self.is_percent else f"{v + 0.0:,.10g}" for v in values)
        return [localised(text, decimal_mark()) for text in texts]


class ChartView(pg.PlotWidget):  # type: ignore[misc]
    shown: Table | None = None

    def __init__(self, sharpness: float | None = None) -> None:
        """`sharpness` is the number of pixels to a point, if it is not the screen's."""
        axes = {side: _Axis(side) for side in ("left", "bottom")}
        super().__init__(axisItems=axes, enableMenu=False)
        self._sharpness = sharpness
        self._x: Floats = np.empty(0)
        self._row = -1
        self.setAccessibleName("Chart")
        self.setAntialiasing(True)
        self.setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        item = self.getPlotItem()
        item.setMouseEnabled(False, False)
        item.hideButtons()
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, tickTextOffset=6, tickLength=0)
            axis.setTickDensity(1.6)
            axis.setZValue(-1000)
        axes["left"].setGrid(255)
        self._legend = Legend(self)
        self._cursor = pg.InfiniteLine()
        self.readout = label(wrap=False)
        self.readout.setParent(self)
        self.readout.setObjectName("readout")
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.draw(None)

    def draw(self, table: Table | None) -> None:
        colours, item = theme.current(), self.getPlotItem()
        self.shown = table
        self.setBackground(colours.surface)
        self._point_at(-1)
        item.clear()
        self._legend.keys = []
        self._place_legend()
        item.setVisible(table is not None)
        if table is None:
            return
        chart = _chart(table)
        if chart.kind in ("curve", "stems"):
            self._x = _floats(table.values(chart.x))
        elif chart.kind == "histogram":
            self._x = (_floats(table.values("from")) + _floats(table.values("to"))) / 2
        else:
            self._x = np.arange(len(table.rows), dtype=float)
        series = {name: _floats(table.values(name)) for name in chart.series}
        series = {name: y for name, y in series.items() if np.isfinite(y).any()}
        self._label_axes(table)
        if chart.kind == "histogram":
            self._draw_bars(table, series)
        else:
            self._draw_series(table, series)
        self._draw_guides(table)
        self._place_legend()
        self._cursor.setPen(self._pen(colours.outline))
        item.addItem(self._cursor, ignoreBounds=True)
        top = max([chart.target or 0.0, *(float(np.nanmax(y)) for y in series.values())])
        item.setYRange(-0.04 * (top or 1), 1.06 * (top or 1), padding=0)
        if chart.kind == "periods":
            item.setXRange(-0.6, len(table.rows) - 0.4, padding=0)
        else:
            item.enableAutoRange(axis="x")
        self.setAccessibleDescription(f"{chart.title}. The arrow keys read out its values.")

    def resizeEvent(self, event: QEvent) -> None:
        super().resizeEvent(event)
        if self.shown:
            self._place_legend()
            self._name_ticks(self.shown)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.shown:
            place = self.mapToScene(event.position().toPoint())
            x = self.getViewBox().mapSceneToView(place).x()
            self._point_at(int(np.abs(self._x - x).argmin()))

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(-1)

    def focusOutEvent(self, event: QEvent) -> None:
        self._point_at(-1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left.value: -1, Qt.Key.Key_Right.value: 1}.get(event.key())
        if self.shown and step:
            self._point_at(min(max(self._row + step, 0), len(self._x) - 1))
            self.setAccessibleDescription(self.readout.text())
        else:
            event.ignore()

    def _label_axes(self, table: Table) -> None:
        colours, chart = theme.current(), _chart(table)
        for side, text, column in (
            ("bottom", chart.x_label, chart.x),
            ("left", chart.y_label, chart.series[0]),
        ):
            axis = self.getAxis(side)
            axis.is_percent = table.column(column).format == "percent"
            axis.setPen(self._pen(colours.line))
            axis.setStyle(hideOverlappingLabels=side == "bottom")
            axis.setTextPen(colours.muted)
            axis.setLabel(html.escape(text), color=colours.muted)
        self._name_ticks(table)

    def _name_ticks(self, table: Table) -> None:
        """Periods and small counts get ticks of their own, as many as there is room for."""
        column, ticks = table.column(_chart(table).x), None
        is_count = column.format == "count" and np.ptp(self._x) <= _FEW_POINTS
        if _chart(table).kind == "periods" or is_count:
            texts = [column.text(x)[:18] for x in table.values(column.name)]
            widest = self.fontMetrics().horizontalAdvance(max(texts, key=len) + "xx")
            most = max((self.width() - 2 * _LEGEND_INDENT) // widest, 1)
            ticks = [list(zip(self._x, texts, strict=True))[:: math.ceil(len(texts) / most)]]
        self.getAxis("bottom").setTicks(ticks)

    def _draw_bars(self, table: Table, series: dict[str, Floats]) -> None:
        colours = theme.current()
        low, high = (_floats(table.values(edge)) for edge in ("from", "to"))
        for heights in series.values():
            style = {"brush": colours.best, "pen": colours.surface}
            self.addItem(pg.BarGraphItem(x0=low, x1=high, height=heights, **style))

    def _draw_series(self, table: Table, series: dict[str, Floats]) -> None:
        colours, x, chart = theme.current(), self._x, _chart(table)
        # No line joins the end of one day to the start of the next.
        joined = np.ones(len(x), bool)
        joined[np.cumsum(table.groups or len(x)) - 1] = False
        if {"upper", "lower"} <= series.keys():
            self._draw_band(series["lower"], series["upper"], joined)
        ramp = pg.ColorMap([0, 1], [QColor(colours.best), QColor(colours.worst)])
        for i, (name, y) in enumerate(series.items()):
            column, shade = table.column(name), ramp.map(i / max(len(series) - 1, 1), "qcolor")
            role, line = _LOOKS.get(name, ("", _Line.SolidLine))
            colour = getattr(colours, role) if role else shade
            if line and len(x) > _MANY_POINTS:
                line = _Line.SolidLine
            pen = self._pen(colour, 2 if len(x) <= _MANY_POINTS else 0, line) if line else None
            is_steps = chart.kind == "periods" and column.format == "count"
            self._add_key(column.label, colour, line if is_steps or joined.any() else None)
            if is_steps:
                # People are on duty for a whole period, so their number is drawn as steps.
                edges = np.column_stack([x - 0.5, x + 0.5]).ravel()
                links = np.column_stack([np.ones_like(joined), joined]).ravel()
                self.addItem(pg.PlotDataItem(edges, y.repeat(2), connect=links, pen=pen))
                continue
            if chart.kind == "stems":
                ends = np.column_stack([0 * y, y]).ravel()
                self.addItem(pg.PlotCurveItem(x.repeat(2), ends, connect="pairs", pen=pen))
                pen = None
            links = joined & np.isfinite(y) & np.isfinite(np.roll(y, -1))
            is_lone = np.isfinite(y) & ~links & ~np.roll(links, 1)
            has_dots = pen is None or is_lone.any() or np.isfinite(y).sum() <= _FEW_POINTS
            dots = {
                "symbolSize": 6 if pen and joined.any() else 9,
                "symbolBrush": colour,
                "symbolPen": None,
            }
            style = {"pen": pen, "symbol": "o" if has_dots else None, **dots}
            self.addItem(pg.PlotDataItem(x, y, connect=links, antialias=True, **style))

    def _draw_band(self, lower: Floats, upper: Floats, joined: NDArray[np.bool_]) -> None:
        """One polygon for each stretch in which both bounds exist."""
        colour = QColor(theme.current().best)
        colour.setAlpha(36)
        exists = np.isfinite(lower + upper)
        ends = np.flatnonzero(np.diff(exists) | ~joined[:-1]) + 1
        for stretch in np.split(np.arange(len(exists)), ends):
            if exists[stretch[0]]:
                edges = (pg.PlotCurveItem(self._x[stretch], y[stretch]) for y in (lower, upper))
                self.addItem(pg.FillBetweenItem(*edges, brush=colour))

    def _draw_guides(self, table: Table) -> None:
        colours, chart = theme.current(), _chart(table)
        if chart.marker and self._x.min() <= chart.marker[0] <= self._x.max():
            pen = self._pen(colours.muted, 1.2, _Line.DotLine)
            self.addItem(pg.InfiniteLine(chart.marker[0], 90, pen), ignoreBounds=True)
            self._add_key(chart.marker[1], colours.muted, _Line.DotLine)
        if chart.target is not None:
            self.addItem(
                pg.InfiniteLine(chart.target, 0, self._pen(colours.text)), ignoreBounds=True
            )
            self._add_key("Target", colours.text, _Line.SolidLine)

    def _pen(self, colour: str, width: float = 1, line: _Line = _Line.SolidLine) -> Any:
        """pyqtgraph's widths count the screen's own pixels, however small those are."""
        return pg.mkPen(
            colour, width=width * (self._sharpness or self.devicePixelRatioF()), style=line
        )

    def _add_key(self, text: str, colour: str, line: _Line | None) -> None:
        self._legend.keys.append(Key(localised(text, decimal_mark()), QColor(colour), line))

    def _place_legend(self) -> None:
        self._legend.arrange(_LEGEND_INDENT, self.width() - _LEGEND_INDENT)
        self.getPlotItem().layout.setContentsMargins(0, self._legend.height() + 10, 14, 4)

    def _point_at(self, row: int) -> None:
        self._row = row
        self._cursor.setVisible(row >= 0)
        self.readout.setVisible(row >= 0)
        if row < 0 or not self.shown:
            return
        table, chart, mark = self.shown, _chart(self.shown), decimal_mark()
        cells = ((table.column(name), table.values(name)[row]) for name in (chart.x, *chart.series))
        lines = (
            f"{localised(column.label, mark)}: {localised(column.text(value), mark) or '–'}"
            for column, value in cells
        )
        self.readout.setText("\n".join(lines))
        self.readout.adjustSize()
        self._cursor.setPos(self._x[row])
        x = self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(self._x[row], 0))).x()
        beside = x + 10 if x < self.width() / 2 else x - 10 - self.readout.width()
        self.readout.move(QPoint(beside, self._legend.height() + 14))


def image_of(table: Table) -> bytes:
    """The chart under its title as a PNG file, of one size however large the window is."""
    sheet, chart = QFrame(), ChartView(_IMAGE_SHARPNESS)
    sheet.setObjectName("results")
    sheet.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    layout = QVBoxLayout(sheet)
    layout.addWidget(label(_chart(table).title, "heading"))
    layout.addWidget(chart, 1)
    sheet.setFixedSize(_IMAGE_SIZE)
    sheet.show()
    chart.draw(table)
    image = QImage(_IMAGE_SIZE * _IMAGE_SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_IMAGE_SHARPNESS)
    for _ in range(2):  # the axes find out how much room their numbers need by being painted
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        sheet.render(image)
    sheet.hide()
    sheet.deleteLater()
    file = QBuffer()
    image.save(file, "PNG")  # type: ignore[call-overload]
    return bytes(file.data().data())


def _chart(table: Table) -> Chart:
    assert table.chart
    return table.chart


def _floats(values: Sequence[object]) -> Floats:
    return np.array([v if isinstance(v, int | float) else np.nan for v in values], dtype=float)
