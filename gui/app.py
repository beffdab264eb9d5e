"""Starting the window."""

from __future__ import annotations

import gc
import logging
import os
import sys
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from madxl_gui.widgets import theme

if TYPE_CHECKING:
    from madxl_gui.window import Window

_SMALLEST_POINTS = 9.5
_PARTING_SECONDS = 1.0


def run(scenario: str | None = None) -> int:
    """Show the window, on a saved scenario or the worked example, until it is closed."""
    window = open_window()
    if scenario:
        QTimer.singleShot(0, window, lambda: window.open(Path(scenario)))

    def report(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
        """Started from a menu, the program has no console on which a fault would show."""
        if issubclass(kind, KeyboardInterrupt):
            QApplication.exit(130)
            return
        logging.getLogger(__name__).error("The window failed", exc_info=error)
        window.status.say(f"madxl failed ({kind.__name__}: {error}). Save, and please report it.")

    sys.excepthook = report
    from madxl_gui.background import wait_for_jobs

    code = QApplication.exec()
    if not wait_for_jobs(_PARTING_SECONDS):
        # Nothing is left to save, and a thread inside a file reader can crash Python's shutdown.
        QSettings().sync()
        os._exit(code)
    return code


def open_window() -> Window:
    is_first = QApplication.instance() is None
    gc.disable()  # loading makes no garbage, and looking for it takes a tenth of the time
    from madxl_gui.window import Window

    if is_first:
        gc.freeze()
        set_up(QApplication(["madxl"]))
    gc.enable()
    window = Window()
    window.show()
    return window


def set_up(application: QApplication) -> None:
    application.setOrganizationName("madxl")
    application.setApplicationName("madxl")
    application.setWindowIcon(theme.icon())
    application.setStyle("Fusion")
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), _SMALLEST_POINTS))
    application.setFont(font)
    _apply_theme()
    application.styleHints().colorSchemeChanged.connect(
        _apply_theme, Qt.ConnectionType.QueuedConnection
    )


def _apply_theme() -> None:
    theme.apply(str(QSettings().value("theme", "system")))
