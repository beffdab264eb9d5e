"""Fields, each of which shows and edits one key of the document's scenario."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from madxl.bounds.teams.question import read_volume
from madxl.errors import MadxlError
from madxl_gui.document import Editable
from madxl_gui.scenario.entries import read_entry, write_entry
from madxl_gui.scenario.inputs import Entry
from madxl_gui.scenario.phrases import read_rate
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import CheckBox, ComboBox, decimal_mark

#: A figure from a log has 17 digits. All count, and all show while its field is edited.
SHOWN_DIGITS = 6

Choices = Sequence[tuple[object, str]]


class Field:
    """What a form needs of a widget. Its key is also its object name."""

    key: str
    #: The arguments whose errors are about this field.
    arguments: tuple[str, ...]

    def bind(self, document: Editable, key: str) -> None:
        assert isinstance(self, QWidget)
        self._document, self.key = document, key
        self.arguments = (key.rpartition(".")[2],)
        self.setObjectName(key)

    if TYPE_CHECKING:

        def isVisibleTo(self, ancestor: QWidget, /) -> bool: ...

    def refresh(self) -> None:
        raise NotImplementedError

    def mark(self, errors: Sequence[MadxlError]) -> None:
        """Show that these errors are about this field, or that none is."""
        assert isinstance(self, QWidget)
        theme.set_state(self, "invalid", bool(errors))

    def _value(self) -> Any:
        return self._document.scenario.get(self.key)


class NumberField(QLineEdit, Field):
    """A number, with its unit at the right. With a unit of time it takes durations too."""

    def __init__(
        self, document: Editable, key: str, unit: Callable[[], str] = str, placeholder: str = ""
    ) -> None:
        super().__init__(placeholderText=placeholder, maxLength=100)
        self.bind(document, key)
        self._unit = unit
        self.setMinimumWidth(70)
        self.setAcceptDrops(False)  # a file dropped here is meant for the window
        self.textEdited.connect(self._store)
        self.textChanged.connect(self._make_room)
        self.editingFinished.connect(self._settle)

    def refresh(self) -> None:
        if not (self.isModified() and self._typed() == self._value()):
            self._show(15 if self.hasFocus() else SHOWN_DIGITS)
        self._make_room()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self.isModified():
            self._show(15)
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._show(SHOWN_DIGITS)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._unit_shown():
            with QPainter(self) as painter:
                painter.setPen(self.palette().placeholderText().color())
                right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(self.rect().adjusted(0, 0, -8, 0), right, self._unit_shown())

    def _unit_shown(self) -> str:
        """None beside a blank, or beside text that ends in a unit of its own."""
        return self._unit() if self.text().rstrip()[-1:].isdigit() else ""

    def _make_room(self) -> None:
        unit = f" {self._unit_shown()}"
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(unit), 0)

    def _typed(self) -> Entry:
        return read_entry(self.text(), decimal_mark(), self._unit())

    def _store(self) -> None:
        self.setModified(True)
        self._document.type_in(self.key, self._typed())

    def _settle(self) -> None:
        self._show(15)

    def _show(self, digits: int) -> None:
        text = write_entry(self._value(), decimal_mark(), digits, self._unit())
        if text != self.text():
            self.setText(text)
        self.setModified(False)


class RateField(NumberField):
    """A number, for which a rate such as 200/h can stand. `from_rate` takes the number a second."""

    def __init__(
        self,
        document: Editable,
        key: str,
        unit: Callable[[], str],
        from_rate: Callable[[float], float | None],
    ) -> None:
        super().__init__(document, key, unit)
        self._from_rate = from_rate

    def _typed(self) -> Entry:
        rate = read_rate(self.text(), decimal_mark())
        value = None if rate is None else self._from_rate(rate)
        return super()._typed() if value is None else float(f"{value:.15g}")


class FactorField(NumberField):
    """A factor, for which a change such as +10% can stand."""

    def _typed(self) -> Entry:
        if not self.text().rstrip().endswith("%"):
            return super()._typed()
        try:
            return read_volume(self.text().replace(",", "."))
        except MadxlError:
            return self.text()


class ChoiceField(ComboBox, Field):
    """One of `choices`. A stored value that is not among them is shown as it is."""

    def __init__(
        self, document: Editable, key: str, choices: Choices | Callable[[], Choices]
    ) -> None:
        super().__init__()
        self.bind(document, key)
        self._offered = choices if callable(choices) else lambda: choices
        self.activated.connect(self._chosen)

    def refresh(self) -> None:
        choices, value = list(self._offered()), self._value()
        if all(value != each for each, _ in choices):
            choices.append((value, str(value)))
        self.offer(choices, value)

    def _chosen(self, index: int) -> None:
        self._document.set(self.key, self.values[index])


class ListField(ChoiceField):
    """One place in a tuple of choices. Choosing None takes it out."""

    def __init__(
        self, document: Editable, key: str, choices: Callable[[], Choices], place: int
    ) -> None:
        super().__init__(document, key, choices)
        self._place = place
        self.setObjectName(f"{key}.{place}")

    def _value(self) -> object:
        chosen = self._document.scenario.get(self.key)
        return chosen[self._place] if self._place < len(chosen) else None

    def _chosen(self, index: int) -> None:
        chosen = list(self._document.scenario.get(self.key))
        chosen[self._place : self._place + 1] = [self.values[index]]
        self._document.set(self.key, tuple(dict.fromkeys(filter(None, chosen))))
        self.refresh()


class CheckField(CheckBox, Field):
    def __init__(self, document: Editable, key: str, text: str) -> None:
        super().__init__(text)
        self.bind(document, key)
        self.clicked.connect(lambda checked: document.set(key, checked))

    def refresh(self) -> None:
        self.setChecked(self._value())
