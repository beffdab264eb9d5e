"""The menu bar, which also holds every keyboard shortcut."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from madxl import __version__
from madxl_gui.manual_window import ManualWindow
from madxl_gui.pages import PAGES
from madxl_gui.widgets import dialogs, theme

if TYPE_CHECKING:
    from madxl_gui.window import Window

_ABOUT = f"""\
madxl {__version__} tells how many people you need, and how long people can have to wait.

Other calculators assume a distribution, and give an estimate. madxl shows that estimate too, \
beside a guarantee that holds for every distribution that fits your figures.

A guarantee rests on the assumptions under Notes. Give madxl a log, and it checks them.

madxl implements the paper “MAD dispersion measure makes extremal queue analysis simple”, by \
Wouter van Eekelen, Dick den Hertog and Johan S.H. van Leeuwaarden. The guarantees for teams are \
madxl's own, and the manual has their proofs."""


class Menus:
    def __init__(self, window: Window) -> None:
        bar, files, document, key = window.menuBar(), window.files, window.document, QKeySequence
        menu = bar.addMenu("&File")
        _add(menu, "&New, from the example", files.new, "Ctrl+N")
        _add(menu, "&Open a scenario…", files.choose, "Ctrl+O")
        _add(menu, "Open a &log…", lambda: window.log_form().choose_file(), "Ctrl+L")
        menu.addSeparator()
        _add(menu, "&Save", files.save, "Ctrl+S")
        _add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        self.export = _add(menu, "&Export to a workbook…", window.sharing.export, "Ctrl+E")
        menu.addSeparator()
        _add(menu, "&Quit", window.close, "Ctrl+Q")

        menu = bar.addMenu("&Edit")
        self.undo = _add(menu, "&Undo", document.undo, "Ctrl+Z")
        self.redo = _add(menu, "&Redo", document.redo)
        self.redo.setShortcuts(key.StandardKey.Redo)
        menu.addSeparator()
        menu.addActions(window.sharing.menu.actions())

        menu = bar.addMenu("&View")
        for place, page in enumerate(PAGES, 1):
            if place == 1 or page.question != PAGES[place - 2].question:
                menu.addSection(page.question)
            _add(
                menu,
                page.title,
                partial(document.set, "view.form", page.name),
                f"Ctrl+{place % 10}",
            )
        menu.addSeparator()
        _add(menu, "Calculate &again", lambda: window.page.recalculate(), "F5")
        _add(menu, "&Cancel the calculation", window.cancel, "Esc")
        menu.addSeparator()
        themes, chosen = QActionGroup(window), QSettings().value("theme", "system")
        for name in ("system", "light", "dark"):
            action = _add(menu, f"&{name.title()} theme", partial(_choose_theme, name))
            action.setCheckable(True)
            action.setChecked(name == chosen)
            themes.addAction(action)

        about = partial(dialogs.message, window, _ABOUT, icon=QMessageBox.Icon.NoIcon)
        menu = bar.addMenu("&Help")
        _add(menu, "The &manual", partial(self._open_manual, "window.md"), "F1")
        _add(menu, "The &tutorial", partial(self._open_manual, "tutorial.md"))
        _add(menu, "&About madxl, and the paper", about)
        self._window = window

    @cached_property
    def manual(self) -> ManualWindow:
        return ManualWindow(self._window)

    def _open_manual(self, page: str) -> None:
        self.manual.show()
        self.manual.turn_to(page)
        self.manual.raise_()
        self.manual.activateWindow()


def _add(menu: QMenu, text: str, run: Callable[[], object], shortcut: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(shortcut))
    action.triggered.connect(lambda: run())
    return action


def _choose_theme(name: str) -> None:
    QSettings().setValue("theme", name)
    theme.apply(name)
