"""The main window: a tab a question, whose pages are built when they are first shown."""

from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QMainWindow,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from madxl_gui.document import Document
from madxl_gui.menus import Menus
from madxl_gui.page import Page
from madxl_gui.pages import PAGES, QUESTIONS
from madxl_gui.scenario_files import Files, is_scenario
from madxl_gui.sharing import Sharing
from madxl_gui.widgets.basic import MenuButton, button
from madxl_gui.widgets.dialogs import Button, message
from madxl_gui.widgets.status import StatusBar

if TYPE_CHECKING:
    from madxl_gui.forms.log_file import LogFileForm

_SIZE = 1280, 800


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.document = Document(self)
        self.files = Files(self, self.document)
        self.status = StatusBar(self.cancel)
        self.setStatusBar(self.status)
        self.sharing = Sharing(self, lambda: self.page, self.files.folder)
        self.sharing.said.connect(self.status.say)
        self.sharing.wrote.connect(self.status.say)
        self.status.watch(self.sharing.worker)
        self.menus = Menus(self)
        self._pages: dict[str, Page] = {}
        #: The page that each question was left on.
        self._last = {kind.question: kind.name for kind in reversed(PAGES)}
        self._stack = QStackedWidget()

        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._header())
        layout.addWidget(self._stack, 1)
        self.setCentralWidget(centre)
        room = self.screen().availableGeometry()
        self.resize(min(_SIZE[0], room.width() - 40), min(_SIZE[1], room.height() - 60))
        self.document.changed.connect(self._refresh)
        self._refresh()

    @property
    def page(self) -> Page:
        return self._pages[self.document.scenario.view.form]

    def log_form(self) -> "LogFileForm":
        """A form that reads a log, brought into view: to plan from, if that is the question."""
        kind = self.page.kind
        if "log" not in kind.reads:
            self.document.set("view.form", "week" if kind.question == QUESTIONS[0] else "log")
        return cast("LogFileForm", self.page.form)

    def open(self, path: Path) -> None:
        """A scenario or a log, whichever it is."""
        if is_scenario(path):
            self.files.open(path)
        else:
            self.log_form().open(path)

    def cancel(self) -> None:
        self.sharing.worker.interrupt()
        for page in self._pages.values():
            page.cancel()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            # Later, because a question asked now would hold up the program that it came from.
            QTimer.singleShot(0, self, lambda: self.open(path))
            event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        question = "An export is still running. Cancel it and close?"
        is_exporting = self.sharing.worker.busy
        if is_exporting and message(self, question, Button.Yes | Button.No) != Button.Yes:
            event.ignore()
        elif self.files.may_discard():
            self.cancel()
            self.sharing.worker.finish()
        else:
            event.ignore()

    def _header(self) -> QWidget:
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setObjectName("questions")
        self.tabs.setAccessibleName("Questions")
        for question in QUESTIONS:
            self.tabs.addTab(question)
        self.tabs.currentChanged.connect(
            lambda i: self.document.set("view.form", self._last[QUESTIONS[i]])
        )
        self.copy_button = MenuButton("Copy", self.sharing.menu)
        self.export_button = button("Export to a workbook…", self.sharing.export, "primary")
        header = QFrame()
        header.setObjectName("header")
        layout = QHBoxLayout(header)
        layout.setContentsMargins(4, 0, 20, 0)
        layout.addWidget(self.tabs, 1, Qt.AlignmentFlag.AlignBottom)
        layout.addWidget(self.copy_button)
        layout.addWidget(self.export_button)
        return header

    def _refresh(self) -> None:
        document, name = self.document, self.document.scenario.view.form
        kind = next(each for each in PAGES if each.name == name)
        self._last[kind.question] = name
        if name not in self._pages:
            siblings = [each for each in PAGES if each.question == kind.question]
            page = self._pages[name] = Page(document, kind, siblings)
            page.shown.connect(self._enable_actions)
            page.said.connect(self.status.say)
            for worker in page.workers:
                self.status.watch(worker)
            self._stack.addWidget(page)
        self.status.say("")
        self.page.refresh()
        if self._stack.currentWidget() is not self.page:
            self.page.wipe_outdated()
            was_in_tabs = any(page.tabs.hasFocus() for page in self._pages.values())
            self._stack.setCurrentWidget(self.page)
            if was_in_tabs:
                self.page.tabs.setFocus()
            self._enable_actions()
        self.tabs.setCurrentIndex(QUESTIONS.index(kind.question))
        self.menus.undo.setEnabled(document.can_undo)
        self.menus.redo.setEnabled(document.can_redo)
        self.setWindowTitle(f"{document.path.name if document.path else 'Untitled'}[*] – madxl")
        self.setWindowModified(document.modified)

    def _enable_actions(self) -> None:
        self.sharing.refresh()
        for each in (self.copy_button, self.export_button, self.menus.export):
            each.setEnabled(self.page.result is not None)


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
