"""Taking a result out of the window: formulas, cells, an image or a workbook."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from madxl import atomic_files
from madxl.errors import MadxlError
from madxl.progress import Progress
from madxl.reports.formulas import to_copy
from madxl.reports.report import Call
from madxl_gui.background import Worker
from madxl_gui.captions import as_field
from madxl_gui.export_dialog import ExportDialog
from madxl_gui.page import Page
from madxl_gui.widgets import dialogs
from madxl_gui.widgets.basic import decimal_mark

#: The most characters that Excel takes in a formula.
_LONGEST_FORMULA = 8192


class Sharing(QObject):
    #: A sentence for the status bar.
    said = Signal(str)
    #: The same, with the file that it is about.
    wrote = Signal(str, object)

    def __init__(
        self, window: QWidget, page: Callable[[], Page], folder: Callable[[], Path]
    ) -> None:
        super().__init__(window)
        self._window, self._page, self._folder = window, page, folder
        self.worker = Worker(self)
        self._dialog: ExportDialog | None = None
        self.menu = QMenu("&Copy", window)
        self.formulas = self.menu.addMenu("Copy as &formula")
        self.formulas.aboutToShow.connect(self._list_formulas)
        self.results = self.menu.addAction("Copy the &results", self._copy_results)
        self.results.setShortcut(QKeySequence("Ctrl+Shift+C"))
        self.numbers = self.menu.addAction("Copy the chart's &numbers", self._copy_numbers)
        self.menu.addSeparator()
        self.image = self.menu.addAction("Save the chart as an &image…", self._save_image)

    def refresh(self) -> None:
        page = self._page()
        self.formulas.setEnabled(bool(page.result and any(to_copy(page.result.report))))
        self.results.setEnabled(page.result is not None)
        self.numbers.setEnabled(page.plot is not None)
        self.image.setEnabled(bool(page.plot and page.plot.chart))

    def export(self) -> None:
        from madxl.export import save  # this and the formulas would slow the window's start

        page = self._page()
        if not page.result or self.worker.busy:
            return
        make = page.report_maker()
        self._dialog = dialog = self._dialog or ExportDialog(self._window)
        if not dialog.ask(page.result.report.title):
            return
        path = dialogs.ask_where(
            self._window, "Export", self._folder() / page.kind.file, "Workbook"
        )
        if path is None:
            return
        title, live, template = dialog.title.text(), dialog.live.isChecked(), dialog.template

        def work(progress: Progress) -> tuple[str, ...]:
            report = make(progress)
            return save(report, path, title=title, live=live, template=template, progress=progress)

        self.worker.start(work, partial(self._exported, path))

    def _exported(self, path: Path, outcome: tuple[str, ...] | MadxlError | None) -> None:
        if outcome is None:
            self.said.emit(f"The export was cancelled. {path.name} was not changed.")
        elif isinstance(outcome, MadxlError):
            dialogs.message(self._window, outcome.worded(as_field))
        else:
            self.wrote.emit(f"Exported to {path}", path)
            if outcome:
                dialogs.message(self._window, "\n\n".join([f"{path.name} was saved.", *outcome]))

    def _list_formulas(self) -> None:
        self.formulas.clear()
        result = self._page().result
        calls = list(to_copy(result.report)) if result else []
        for label, call in calls:
            self.formulas.addAction(f"{label}\t{call.function}", partial(self._copy, call, False))
        for _, call in calls[:1]:
            self.formulas.addAction("Explanation in words\tMADWHY", partial(self._copy, call, True))

    def _copy(self, call: Call, explained: bool) -> None:
        from madxl.sheets.formula import typed

        text = typed(call, explained=explained, decimal_comma=decimal_mark() == ",")
        if len(text) > _LONGEST_FORMULA:
            dialogs.message(
                self._window,
                f"These figures are too many for one formula. Put them in cells, and give "
                f"{call.function} their ranges.",
            )
            return
        QGuiApplication.clipboard().setText(text)
        self.said.emit(f"Copied. Paste it in a spreadsheet that has the madxl add-in: {text[:200]}")

    def _copy_results(self) -> None:
        if self._page().result:
            self._page().view.figures.copy_all()
            self.said.emit("Copied the results. They paste as cells.")

    def _copy_numbers(self) -> None:
        if self._page().plot:
            self._page().view.panel.numbers.copy_all()
            self.said.emit("Copied the chart's numbers. They paste as cells.")

    def _save_image(self) -> None:
        from madxl_gui.widgets.chart import image_of

        plot = self._page().plot
        if not (plot and plot.chart):
            return
        suggestion = self._folder() / "chart.png"
        if path := dialogs.ask_where(self._window, "Save the chart", suggestion, "Image"):
            try:
                atomic_files.replace(path, image_of(plot), folders=False)
            except MadxlError as error:
                dialogs.message(self._window, str(error))
            else:
                self.wrote.emit(f"Saved the chart as {path}", path)
