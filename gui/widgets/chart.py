"""A plot of a report's table, whose values show under the mouse or the arrow keys."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QFrame, QVBoxLayout

from madxl.arrays import Floats
from madxl.reports.report import Chart, Table
from madxl_gui.captions import localised
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import decimal_mark, label
from madxl_gui.widgets.chart_marks import FEW_POINTS, Bars, Marks, pen
from madxl_gui.widgets.legend import Legend

_LEGEND_INDENT = 44
_OVERHANG = 30
_IMAGE_SIZE, _IMAGE_SHARPNESS = QSize(900, 500), 2


class _Axis(pg.AxisItem):  # type: ignore[misc]
    is_percent = False
    #: The values that have ticks. Bars lie below 0, and no share lies above 100%.
    reach = -math.inf, math.inf

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        levels = super().tickValues(low, high, size)
        least, most = self.reach
        return [(step, [x for x in ticks if least <= x <= most]) for step, ticks in levels]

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
        marks = Marks(table, self._sharpness or self.devicePixelRatioF())
        chart, self._x, self._legend.keys = marks.chart, marks.x, marks.keys
        self._place_legend()
        self._label_axes(table)
        self._cursor.setPen(self._pen(colours.outline))
        for mark in (*marks.items, self._cursor):
            item.addItem(mark, ignoreBounds=isinstance(mark, pg.InfiniteLine))
        item.setYRange(*marks.y_range, padding=0)
        if marks.x_range:
            item.setXRange(*marks.x_range, padding=0)
        else:
            item.enableAutoRange(axis="x")
        self.setAccessibleDescription(f"{chart.title}. The arrow keys read out its values.")

    def resizeEvent(self, event: QEvent) -> None:
        super().resizeEvent(event)
        if self.shown:
            self._place_legend()
            self._label_axes(self.shown)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.shown:
            place = self.mapToScene(event.position().toPoint())
            point = self.getViewBox().mapSceneToView(place)
            row = int(np.nan_to_num(np.abs(self._x - point.x()), nan=np.inf).argmin())
            bars = (x.label_at(point) for x in self.getPlotItem().items if isinstance(x, Bars))
            self._point_at(row, next(bars, ""))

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
        room = self.height() - self._legend.height() - _LEGEND_INDENT
        upright = self.fontMetrics().elidedText(chart.y_label, Qt.TextElideMode.ElideRight, room)
        for side, text, column in (
            ("bottom", chart.x_label, chart.x),
            ("left", upright, chart.series[0]),
        ):
            axis = self.getAxis(side)
            axis.is_percent = table.column(column).format == "percent"
            axis.setPen(self._pen(colours.line))
            axis.setStyle(hideOverlappingLabels=side == "bottom")
            axis.setTextPen(colours.muted)
            axis.setLabel(html.escape(text), color=colours.muted)
        left = self.getAxis("left")
        left.reach = 0 if chart.bars else -math.inf, 1.001 if left.is_percent else math.inf
        self._name_ticks(table)

    def _name_ticks(self, table: Table) -> None:
        """Periods and small counts get ticks of their own, as many as there is room for."""
        column, ticks = table.column(_chart(table).x), None
        is_count = column.format == "count" and np.ptp(self._x) <= FEW_POINTS
        if _chart(table).kind == "periods" or (is_count and _chart(table).kind != "points"):
            texts = [column.text(x)[:18] for x in table.values(column.name)]
            widest = self.fontMetrics().horizontalAdvance(max(texts, key=len) + "xx")
            most = max((self.width() - 2 * _LEGEND_INDENT) // widest, 1)
            ticks = [list(zip(self._x, texts, strict=True))[:: math.ceil(len(texts) / most)]]
            # The first name may reach under the left axis, where pyqtgraph would leave it out.
            self.getAxis("bottom").setStyle(hideOverlappingLabels=_OVERHANG)
        self.getAxis("bottom").setTicks(ticks)

    def _pen(self, colour: str) -> Any:
        return pen(colour, self._sharpness or self.devicePixelRatioF())

    def _place_legend(self) -> None:
        self._legend.arrange(_LEGEND_INDENT, self.width() - _LEGEND_INDENT)
        self.getPlotItem().layout.setContentsMargins(0, self._legend.height() + 10, _OVERHANG, 4)

    def _point_at(self, row: int, bar: str = "") -> None:
        self._row = row
        self._cursor.setVisible(row >= 0)
        self.readout.setVisible(row >= 0)
        if row < 0 or not self.shown:
            return
        table, chart, mark = self.shown, _chart(self.shown), decimal_mark()
        names = (table.columns[0].name,) * (chart.kind == "points") + (chart.x, *chart.series)
        cells = ((table.column(name), table.values(name)[row]) for name in names)
        lines = (
            f"{localised(column.label, mark)}: {localised(column.text(value), mark) or '–'}"
            for column, value in cells
        )
        self.readout.setText("\n".join(filter(None, [bar, *lines])))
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
