"""A form: labelled rows of fields that come and go with the scenario, and its error marks."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from madxl.errors import MadxlError
from madxl_gui.document import Document
from madxl_gui.scenario.inputs import Scenario
from madxl_gui.widgets.basic import label, tip
from madxl_gui.widgets.fields import ChoiceField, Choices, Field, NumberField
from madxl_gui.widgets.grid import Column, Grid

Condition = Callable[[Scenario], object]


class Form(QWidget):
    """Subclasses add groups and their rows. Field names are keys within `section`."""

    #: The answer must be computed again, although the scenario may be the same.
    outdated = Signal()
    #: A sentence for the status bar.
    said = Signal(str)

    section: str
    #: In widths of the letter x.
    preferred_width = 58

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.groups: list[Group] = []
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(16, 14, 16, 12)
        self._layout.setSpacing(14)
        self._layout.addStretch()

    def group(self, title: str, when: Condition | None = None, *, stretch: int = 0) -> "Group":
        group = Group(title, when)
        self._layout.insertWidget(len(self.groups), group, stretch)
        self.groups.append(group)
        return group

    def number(self, name: str, placeholder: str = "", unit: str = "") -> NumberField:
        return NumberField(self.document, self._key(name), lambda: unit, placeholder)

    def time(self, name: str, placeholder: str = "") -> NumberField:
        return NumberField(self.document, self._key(name), self.unit, placeholder)

    def choice(self, name: str, choices: Choices | Callable[[], Choices]) -> ChoiceField:
        return ChoiceField(self.document, self._key(name), choices)

    def table(self, name: str, title: str, blank: object, columns: Sequence[Column]) -> Grid:
        grid = Grid(self.document, self._key(name), title, blank, columns)
        grid.refused.connect(self.said)
        return grid

    def unit(self) -> str:
        return self.document.scenario.unit

    def invitation(self) -> tuple[str, str] | None:
        """A headline and a sentence to show instead, while there is nothing to answer."""
        return None

    def refresh(self) -> None:
        for group in self.groups:
            group.refresh(self.document.scenario)

    def mark(self, error: MadxlError | None, message: str = "") -> bool:
        """Mark the field that `error` is about, and no other. Whether there is one."""
        found = False
        for group in self.groups:
            if group.mark(None if found or group.isHidden() else error, message):
                found = True
                QTimer.singleShot(0, group, group.reveal_problem)
        return found

    def _key(self, name: str) -> str:
        """A name that starts with a point is a key of the scenario itself."""
        return name[1:] if name.startswith(".") else f"{self.section}.{name}"


class Group(QWidget):
    """Rows of a caption and one or two fields. An error shows beneath the row that it is about."""

    def __init__(self, title: str, when: Condition | None) -> None:
        super().__init__()
        self._when = when
        self._rows = 0
        self._fields: list[tuple[Field, int]] = []
        self._updates: list[Callable[[Scenario], object]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance("x" * 23))
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnStretch(2, 1)
        self._headings: tuple[str, ...] = ()
        self.problem = label(role="error")
        self.problem.setParent(self)
        self.problem.hide()
        if title:
            self.wide(label(title, "heading"))

    def headings(self, *texts: str) -> None:
        """Name the two columns of fields."""
        self._headings = texts
        for column, text in enumerate(texts, 1):
            self._grid.addWidget(label(text, "muted"), self._rows, column)
        self._rows += 2

    def row(
        self, caption: str, *fields: QWidget, help: str = "", when: Condition | None = None
    ) -> None:
        name = label(caption, wrap=False)
        name.setBuddy(fields[0])
        name.setToolTip(tip(help))
        self._grid.addWidget(name, self._rows, 0)
        for i, field in enumerate(fields):
            heading = f"{self._headings[i]}: " if self._headings and len(fields) > 1 else ""
            field.setAccessibleName(field.accessibleName() or heading + caption)
            field.setAccessibleDescription(help)
            field.setToolTip(tip(help))
            self._grid.addWidget(field, self._rows, 1 + i, 1, 2 // len(fields))
        self._close_row((name, *fields), when)

    def wide(self, widget: QWidget, when: Condition | None = None) -> None:
        self._grid.addWidget(widget, self._rows, 0, 1, 3)
        self._close_row((widget,), when)

    def hint(self, text: str | Callable[[Scenario], str], when: Condition | None = None) -> QLabel:
        widget = label(text if isinstance(text, str) else "", "muted")
        if callable(text):
            self.follow(lambda scenario: widget.setText(text(scenario)))
        self.wide(widget, when)
        return widget

    def follow(self, update: Callable[[Scenario], object]) -> None:
        """Call `update` with each new scenario."""
        self._updates.append(update)

    def refresh(self, scenario: Scenario) -> None:
        self.setVisible(self._when is None or bool(self._when(scenario)))
        for update in self._updates:
            update(scenario)
        for field, _ in self._fields:
            field.refresh()

    def mark(self, error: MadxlError | None, message: str) -> bool:
        place = None
        for field, row in self._fields:
            assert isinstance(field, QWidget)
            is_it = error and error.argument in field.arguments and field.isVisibleTo(self)
            field.mark(error if is_it and place is None else None)
            place = row + 1 if is_it and place is None else place
        self._grid.removeWidget(self.problem)
        if place is not None:
            self.problem.setText(message)
            self._grid.addWidget(self.problem, place, 0, 1, 3)
        self.problem.setVisible(place is not None)
        return place is not None

    def asks(self, argument: str | None) -> bool:
        return any(argument in field.arguments for field, _ in self._fields)

    def reveal_problem(self) -> None:
        area = self.parentWidget()
        while area is not None and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area is not None and self.problem.isVisible():
            area.ensureWidgetVisible(self.problem, 0, 12)

    def _close_row(self, widgets: tuple[QWidget, ...], when: Condition | None) -> None:
        """Each row is followed by an empty one, where its error goes."""
        for widget in widgets:
            if isinstance(widget, Field):
                self._fields.append((widget, self._rows))
            if when:
                self.follow(partial(_show_when, widget, when))
        self._rows += 2


def _show_when(widget: QWidget, when: Condition, scenario: Scenario) -> None:
    widget.setVisible(bool(when(scenario)))
