"""Opening and saving the scenario, so that no change is lost unasked."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from madxl.errors import MadxlError
from madxl_gui.document import Document
from madxl_gui.widgets import dialogs
from madxl_gui.widgets.dialogs import Button

_SUFFIX = ".json"


def is_scenario(path: Path) -> bool:
    if path.suffix.lower() == _SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            return file.read(1) == b"{"
    except OSError:
        return False


class Files:
    def __init__(self, window: QWidget, document: Document) -> None:
        self._window, self._document = window, document

    def folder(self) -> Path:
        """Beside the scenario, or else the log, or else among the user's documents."""
        places, place = QStandardPaths.writableLocation, QStandardPaths.StandardLocation
        near = self._document.path or self._document.scenario.log.path
        if near and Path(near).parent != Path(places(place.CacheLocation)):
            return Path(near).parent
        return Path(places(place.DocumentsLocation))

    def new(self) -> None:
        if self.may_discard():
            self._document.open(None)

    def choose(self) -> None:
        kinds = f"Scenarios (*{_SUFFIX});;All files (*)"
        folder = str(self.folder())
        if name := QFileDialog.getOpenFileName(self._window, "Open a scenario", folder, kinds)[0]:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        try:
            if self.may_discard():
                self._document.open(path.absolute())
        except MadxlError as error:
            dialogs.message(self._window, f"{error} Nothing was changed.")

    def save(self) -> bool:
        return self._write(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        name = self._document.path.stem if self._document.path else "scenario"
        suggestion = self.folder() / f"{name}{_SUFFIX}"
        path = dialogs.ask_where(self._window, "Save the scenario", suggestion, "Scenario")
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        if not self._document.modified:
            return True
        pressed = dialogs.message(
            self._window,
            "Save the changes to this scenario?",
            Button.Save | Button.Discard | Button.Cancel,
            QMessageBox.Icon.Question,
        )
        return self.save() if pressed == Button.Save else pressed == Button.Discard

    def _write(self, path: Path) -> bool:
        try:
            self._document.save(path)
        except MadxlError as error:
            dialogs.message(self._window, str(error))
            return False
        return True
