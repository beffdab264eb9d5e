"""The last result of a slow calculation, kept so that a change of what is shown costs nothing."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from madxl.progress import Progress

_Value = TypeVar("_Value")

_LOOK_SECONDS = 0.05


class LastResult(Generic[_Value]):
    """Whoever asks for what another thread is calculating waits for it, and can be cancelled."""

    def __init__(self) -> None:
        self._kept: tuple[object, _Value] | None = None
        self._under_way: tuple[object, threading.Event] | None = None

    def find(self, key: object) -> _Value | None:
        kept = self._kept
        return kept[1] if kept and kept[0] == key else None

    def get(self, key: object, make: Callable[[Progress], _Value], progress: Progress) -> _Value:
        other = self._under_way
        while other and other[0] == key and not other[1].wait(_LOOK_SECONDS):
            progress("Calculating", 0)
        if (value := self.find(key)) is None:
            ended = threading.Event()
            self._under_way = key, ended
            try:
                value = make(progress)
                self._kept = key, value
            finally:
                ended.set()
        return value
