"""A chart's legend, which wraps on to more lines where pyqtgraph's would be cut off."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

_SWATCH, _GAP = 22, 16


class Key(NamedTuple):
    text: str
    colour: QColor
    #: The kind of line, or None for dots.
    line: Qt.PenStyle | None


class Legend(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.keys: list[Key] = []
        self._places: list[QPointF] = []
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def arrange(self, left: int, width: int) -> None:
        metrics, x, y = self.fontMetrics(), 0, 0
        self._places = []
        for key in self.keys:
            needed = _SWATCH + 6 + metrics.horizontalAdvance(key.text)
            if x and x + needed > width:
                x, y = 0, y + metrics.height() + 2
            self._places.append(QPointF(x, y))
            x += needed + _GAP
        self.setGeometry(left, 2, width, y + metrics.height() if self.keys else 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        height = self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for key, place in zip(self.keys, self._places, strict=False):
                start = place + QPointF(0, height / 2)
                if key.line is None:
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(key.colour)
                    painter.drawEllipse(start + QPointF(_SWATCH - 5, 0), 4, 4)
                else:
                    painter.setPen(QPen(key.colour, 2, key.line, Qt.PenCapStyle.FlatCap))
                    painter.drawLine(start, start + QPointF(_SWATCH, 0))
                painter.setPen(self.palette().text().color())
                painter.drawText(
                    QRectF(place.x() + _SWATCH + 6, place.y(), self.width(), height), key.text
                )
