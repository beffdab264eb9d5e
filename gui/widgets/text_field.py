"""A field for text, with suggestions to pick from."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QComboBox

from madxl_gui.document import Editable
from madxl_gui.widgets.basic import ComboBox
from madxl_gui.widgets.fields import Field


class TextField(ComboBox, Field):
    """A blank is None. What is typed counts once it is finished, since half of it means nothing."""

    def __init__(
        self,
        document: Editable,
        key: str,
        suggest: Sequence[str] | Callable[[], Sequence[str]],
        placeholder: str,
        is_whole: Callable[[str], object] | None = None,
    ) -> None:
        """Text that `is_whole` accepts counts at once."""
        super().__init__()
        self.bind(document, key)
        self._suggest = suggest if callable(suggest) else lambda: suggest
        self._shown: tuple[Sequence[str], object] | None = None
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        editor = self.lineEdit()
        assert editor
        editor.setPlaceholderText(placeholder)
        editor.setAcceptDrops(False)  # a file dropped here is meant for the window
        editor.editingFinished.connect(self._store)
        if is_whole:
            editor.textEdited.connect(lambda text: self._store() if is_whole(text) else None)
        self.activated.connect(self._store)

    def refresh(self) -> None:
        now = (self._suggest(), self._value())
        if now != self._shown:
            self._shown = now
            self.clear()
            self.addItems(now[0])
            self.setCurrentIndex(-1)
            self.setEditText(now[1] or "")

    def paintEvent(self, event: QPaintEvent) -> None:
        """With nothing to suggest, it has no arrow."""
        (ComboBox if self.count() else QComboBox).paintEvent(self, event)

    def _store(self) -> None:
        text = self.currentText().strip() or None
        self._shown = self._shown and (self._shown[0], text)  # so that the cursor stays where it is
        if text != self._value():
            self._document.type_in(self.key, text)
