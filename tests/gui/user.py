"""Using the window as a person does: by keys, clicks and what is on show."""

import threading
import warnings
from contextlib import contextmanager

import openpyxl
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from madxl_gui.pages import PAGES
from madxl_gui.scenario.inputs import DayInputs, PeriodRow, QueueInputs, Scenario, View
from madxl_gui.widgets.grid import Grid
from tests.export.samples import texts

#: Seconds. Only a failing test waits this long.
PATIENCE = 120

Key, Button = Qt.Key, QMessageBox.StandardButton
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
LEFT = Qt.MouseButton.LeftButton

_SERVICES = {"service_spread": "own", "service_mad": 1.5, "service_min": 1.0, "service_max": 10.0}
_HOURS = (
    (8, 4, 25),
    (10, 3, 20),
    (15, 2, 15),
    (20, 1.5, 10),
    (12, 2.5, 18),
    (8, 4, 25),
    (6, 5, 30),
)
DESK = Scenario(
    queue=QueueInputs(
        arrival_spread="own", arrival_mad=3.0, arrival_min=0.0, arrival_max=20.0, **_SERVICES
    ),
    day=DayInputs(
        tuple(
            PeriodRow(f"{hour:02}:00", float(count), 60 / count, float(mad), 0.0, float(longest))
            for hour, (count, mad, longest) in enumerate(_HOURS, 9)
        ),
        by_clock=False,
        target=None,
        **_SERVICES,
    ),
    view=View("queue"),
)


class User:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self._qtbot, self._monkeypatch = window, qtbot, monkeypatch
        self.messages, self.unexpected, self._replies = [], [], []
        self.clicks = 0
        self._watch = QTimer(interval=5)
        self._watch.timeout.connect(self._reply)
        self._watch.start()
        window.resize(1280, 708)  # as on a screen of 1366 × 768
        self._activate()

    def leave(self):
        self._watch.stop()
        self.window.cancel()

    @property
    def page(self):
        self.until(lambda: not self.window.page.busy)
        return self.window.page

    @property
    def answer(self):
        return self.page.view.headline.text()

    @property
    def detail(self):
        return self.page.view.detail.text()

    @property
    def results(self):
        return {figure.name: figure.value for figure in self.page.result.report.results}

    @property
    def marked(self):
        """Each marked field's key, with what the page says of the errors."""
        fields = self.page.form.findChildren(QWidget)
        return {each.objectName(): self.detail for each in fields if each.property("invalid")}

    @property
    def grid(self):
        """The first table on show."""
        return next(each for each in self.window.page.findChildren(Grid) if each.isVisible())

    @property
    def clipboard(self):
        return QApplication.clipboard().text()

    def until(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=1000 * PATIENCE)

    def go(self, title):
        question = next(kind.question for kind in PAGES if kind.title == title)
        for text in (question, title):
            tabs = self.window.tabs if text == question else self.window.page.tabs
            place = [tabs.tabText(i) for i in range(tabs.count())].index(text)
            if place != tabs.currentIndex():
                self.clicks += 1
                QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(place).center())

    def field(self, key):
        field = self.window.page.findChild(QWidget, key)
        assert field.isVisible(), f"{key} is not on show"
        assert field.isEnabled()
        return field

    def type(self, key, text):
        field = self.field(key)
        field.setFocus()
        field = field.findChild(QLineEdit) or field
        QTest.keyClick(field, Key.Key_A, CTRL)
        QTest.keyClick(field, Key.Key_Backspace)
        QTest.keyClicks(field, str(text))

    def fill(self, section, **texts):
        for name, text in texts.items():
            self.type(f"{section}.{name}", text)

    def choose(self, box, text):
        box = self.field(box) if isinstance(box, str) else box
        place = box.findText(text)
        assert place >= 0, [box.itemText(i) for i in range(box.count())]
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(place, 0))
        QTest.keyClick(box.view(), Key.Key_Return)
        self._activate()

    def show(self, chart):
        self.choose(self.page.view.panel.choice, chart)

    def click(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        (button,) = [b for b in buttons if b.isVisible() and b.text().startswith(text)]
        self.clicks += 1
        QTest.mouseClick(button, LEFT, pos=QPointF(8, button.height() / 2).toPoint())

    def press(self, key, modifiers=Qt.KeyboardModifier.NoModifier):
        self._activate()
        QTest.keyClick(QApplication.focusWidget() or self.window, key, modifiers)

    def select_cell(self, row, column):
        self.grid.setFocus()
        self.grid.setCurrentIndex(self.grid.model().index(row, column))

    def type_cell(self, row, column, text):
        """Typing opens the cell's editor, and leaves it open."""
        self.select_cell(row, column)
        for letter in text:
            QTest.keyClicks(QApplication.focusWidget(), letter)

    def paste(self, row, column, text):
        QApplication.clipboard().setText(text)
        self.select_cell(row, column)
        self.press(Key.Key_V, CTRL)

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
        place = QPointF(600, 300)
        # The constructor changed from whole to fractional pixels in the course of Qt 6.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            entering = QDragEnterEvent(place.toPoint(), *rest)
        QApplication.sendEvent(self.window, entering)
        QApplication.sendEvent(self.window, QDropEvent(place, *rest))
        QApplication.processEvents()

    def copy_formula(self, label):
        assert self.page.result
        menu = self.window.sharing.formulas
        menu.aboutToShow.emit()
        (action,) = [each for each in menu.actions() if each.text().startswith(f"{label}\t")]
        action.trigger()
        return self.clipboard

    def export(self, path):
        """Every text in the workbook that comes of it."""
        assert self.page.result, self.detail
        self.will_reply(lambda dialog: self.click("Export", dialog))
        self.will_pick(path)
        self.clicks += 1  # Save, in the system's dialog
        self.click("Export to a workbook")
        self.until(lambda: "Exported" in self.window.status.words.text())
        return " ".join(texts(openpyxl.load_workbook(path)))

    def will_pick(self, path):
        """The answer to file dialogs, which belong to the system."""
        for dialog in ("getOpenFileName", "getSaveFileName"):
            self._monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))

    def will_reply(self, *replies):
        """For each coming dialog, a message's button or a function of the dialog."""
        self._replies += replies

    def _activate(self):
        self.window.activateWindow()
        self.until(lambda: QApplication.activeWindow() is self.window)

    def _reply(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None:
            return
        if isinstance(dialog, QMessageBox):
            self.messages.append(dialog.text())
        if not self._replies:
            self.unexpected.append(self.messages[-1:] or dialog.windowTitle())
            dialog.reject()
        elif isinstance(reply := self._replies.pop(0), Button):
            QTest.mouseClick(dialog.button(reply), LEFT)
        else:
            reply(dialog)


def never(*_, **__):
    raise AssertionError("This was calculated again.")


@contextmanager
def held(monkeypatch, owner, name):
    """Within the block, calls of `owner.name` wait. It gives an event that says one has begun."""
    real, begun, release = getattr(owner, name), threading.Event(), threading.Event()

    def waiting(*arguments, **named):
        begun.set()
        assert release.wait(PATIENCE)
        return real(*arguments, **named)

    with monkeypatch.context() as patch:
        patch.setattr(owner, name, waiting)
        try:
            yield begun
        finally:
            release.set()
