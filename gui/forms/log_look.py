"""A first look at the log, off the interface thread: its top rows, and the guess at its columns."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from madxl.data.options import Options
from madxl.errors import MadxlError
from madxl.progress import Progress
from madxl_gui.answers.log_options import FILE_OPTIONS, changed_entries, guess_options
from madxl_gui.background import Worker
from madxl_gui.document import Document
from madxl_gui.scenario.inputs import Scenario

if TYPE_CHECKING:
    from madxl.data.columns.preview import Preview


class _Look(NamedTuple):
    file: object = None
    preview: Preview | None = None
    guessed: dict[str, Any] | None = None


class LogLook(QObject):
    """The scenario with the guess filled in, for the fields that name columns.

    The answer runs on what the user has named and guesses the rest, just as the command does. A
    change to one of these fields names all the columns as they are shown.
    """

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._worker = document, Worker(self)
        self._look = _Look()
        self._asked: object = None

    @property
    def preview(self) -> Preview | None:
        return self._look.preview

    @property
    def scenario(self) -> Scenario:
        now = self._document.scenario
        return now.set("log", replace(now.log, **self._look.guessed or {}))

    def set(self, key: str, value: object) -> None:
        named = self.scenario.set(key, value)
        self._look = self._look._replace(guessed=None)
        if named == self._document.scenario:  # a guess was cleared, and so comes back
            self._asked = None
        self._document.update(named)

    type_in = set

    def forget(self) -> None:
        """The file may have changed under its name."""
        self._look, self._asked = _Look(), None

    def refresh(self) -> None:
        inputs = self._document.scenario.log
        options = guess_options(inputs)
        if (inputs.path, options) == self._asked:
            return
        self._asked = inputs.path, options
        file = inputs.path, *(options[name] for name in FILE_OPTIONS)
        if file != self._look.file or not self._look.preview:
            self._look = _Look(file)
        self._worker.cancel()
        if inputs.path:
            self._worker.start(partial(_look_at, inputs.path, options, self._look), self._take)

    def _take(self, outcome: _Look | MadxlError) -> None:
        """The answer meets the same error, and reports it."""
        self._look = _Look() if isinstance(outcome, MadxlError) else outcome
        self.changed.emit()


def _look_at(path: str, given: dict[str, Any], last: _Look, progress: Progress) -> _Look:
    from madxl.data.columns.preview import preview, with_guess  # the readers are slow to import

    progress("Opening the log", 0)
    top = last.preview or preview(path, Options(**{name: given[name] for name in FILE_OPTIONS}))
    try:
        options = Options(**given)
        return _Look(last.file, top, changed_entries(options, with_guess(path, options)))
    except MadxlError:
        return _Look(last.file, top)
