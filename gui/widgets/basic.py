"""Labels, buttons and boxes, set up the same way everywhere."""

import html
from collections.abc import Callable, Sequence

from PySide6.QtCore import QLocale, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QScrollArea,
    QWidget,
)

from madxl_gui.widgets import theme


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """A label that never reads its text as markup."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("role", role)
    if wrap:
        widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        widget.setMinimumWidth(1)  # a long word, such as a file's name, must not widen the window
    return widget


def tip(text: str) -> str:
    """A tooltip that wraps, and shows its text as it is."""
    return f"<p>{html.escape(text)}</p>" if text else ""


def button(text: str, action: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("role", role)
    widget.clicked.connect(lambda: action())
    return widget


def row(*widgets: QWidget | None) -> QWidget:
    """Widgets side by side. None is the space that stretches."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return holder


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


class ComboBox(QComboBox):
    """A list of values with a text each, which the wheel does not change in passing."""

    def __init__(self) -> None:
        super().__init__()
        self.values: list[object] = []
        self._choices: Sequence[tuple[object, str]] = ()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(20)

    def offer(self, choices: Sequence[tuple[object, str]], chosen: object) -> None:
        if choices != self._choices:
            self._choices, self.values = choices, [value for value, _ in choices]
            self.clear()
            self.addItems([text for _, text in choices])
        self.setCurrentIndex(self.values.index(chosen) if chosen in self.values else -1)

    def showPopup(self) -> None:
        view = self.view()
        view.setMinimumWidth(min(view.sizeHintForColumn(0) + 24, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        _draw_chevron(self)


class CheckBox(QCheckBox):
    """A style sheet that colours the box also takes away its tick, so it is drawn here."""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.isChecked():
            _draw_stroke(self, theme.current().on_accent, 8, ((-4, 0), (-1, 3), (4, -3)))


class MenuButton(QPushButton):
    def __init__(self, text: str, menu: QMenu, role: str = "") -> None:
        super().__init__(text)
        self.setMenu(menu)
        self.setProperty("menu", True)
        self.setProperty("role", role)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        _draw_chevron(self)


def _draw_chevron(widget: QWidget) -> None:
    colours = theme.current()
    colour = colours.on_accent if widget.property("role") == "primary" else colours.muted
    colour = colour if widget.isEnabled() else colours.outline
    _draw_stroke(widget, colour, widget.width() - 13, ((-4, -2), (0, 2), (4, -2)))


def _draw_stroke(widget: QWidget, colour: str, x: int, points: Sequence[tuple[int, int]]) -> None:
    with QPainter(widget) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colour), 1.6))
        painter.translate(x, widget.height() / 2)
        painter.drawPolyline([QPointF(*point) for point in points])
