"""The one scenario that the window keeps, with its file and the changes that can be undone."""

from collections import deque
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QObject, Signal

from madxl_gui.scenario import storage
from madxl_gui.scenario.inputs import Scenario

_UNDO_STEPS = 100


class Editable(Protocol):
    """What a field needs of a document."""

    @property
    def scenario(self) -> Scenario: ...
    def set(self, key: str, value: object) -> None: ...
    def type_in(self, key: str, value: object) -> None: ...


class Document(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.scenario = self._saved = Scenario()
        self.path: Path | None = None
        self._past: deque[Scenario] = deque(maxlen=_UNDO_STEPS)
        self._future: deque[Scenario] = deque()
        self._typing_in = ""

    @property
    def modified(self) -> bool:
        return self.scenario != self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def set(self, key: str, value: object) -> None:
        if self.scenario.get(key) != value:
            self.update(self.scenario.set(key, value))

    def type_in(self, key: str, value: object) -> None:
        """Like `set`, but keystrokes in one field are undone together."""
        if self.scenario.get(key) != value:
            self.update(self.scenario.set(key, value), key)

    def update(self, scenario: Scenario, typing_in: str = "") -> None:
        if scenario != self.scenario:
            if not typing_in or typing_in != self._typing_in:
                self._past.append(self.scenario)
            self._future.clear()
        self._show(scenario, typing_in)

    def undo(self) -> None:
        self._step(self._past, self._future)

    def redo(self) -> None:
        self._step(self._future, self._past)

    def open(self, path: Path | None) -> None:
        """Open a file, or without one the worked example. An error changes nothing."""
        self._saved = storage.load(path) if path else Scenario()
        self.path = path
        self._past.clear()
        self._future.clear()
        self._show(self._saved)

    def save(self, path: Path) -> None:
        storage.save(self.scenario, path)
        self._saved, self.path = self.scenario, path
        self._show(self.scenario)

    def _step(self, source: deque[Scenario], target: deque[Scenario]) -> None:
        if source:
            target.append(self.scenario)
            self._show(replace(source.pop(), view=self.scenario.view))

    def _show(self, scenario: Scenario, typing_in: str = "") -> None:
        self.scenario, self._typing_in = scenario, typing_in
        self.changed.emit()
