"""A form: labelled rows of fields that come and go with the scenario, and its error marks."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QGridLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from madxl.errors import MadxlError
from madxl_gui.document import Document
from madxl_gui.scenario.inputs import Scenario
from madxl_gui.widgets.basic import button, label, row, tip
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
        self.shows_more = False
        self._further: list[Group] = []
        self._set_further: set[str] = set()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(16, 14, 16, 12)
        self._layout.setSpacing(14)
        self._layout.addStretch()

    def group(self, title: str, when: Condition | None = None, *, stretch: int = 0) -> "Group":
        group = Group(title, when)
        self._layout.insertWidget(len(self.groups), group, stretch)
        self.groups.append(group)
        return group

    def further(self, title: str, when: Condition = bool) -> "Group":
        """A group behind "More options". They open by themselves if one is set or at fault."""
        if not self._further:
            self._more = button("More options", self._show_more, "link")
            self.group("", when).wide(row(self._more, None))
        self._further.append(self.group(title, lambda now: self.shows_more and when(now)))
        return self._further[-1]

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

    def show_reading(self, how: str) -> None:
        """For a form with a file: how the answer read it."""

    def shown(self) -> Scenario:
        """The scenario that decides which rows are on show."""
        return self.document.scenario

    def refresh(self) -> None:
        now, usual = self.document.scenario, Scenario()
        keys = (field.key for group in self._further for field in group.fields)
        before = self._set_further
        self._set_further = {key for key in keys if now.get(key) != usual.get(key)}
        if self._set_further - before:
            self._show_more(True)
        now = self.shown()
        for group in self.groups:
            group.refresh(now)

    def mark(self, errors: Sequence[MadxlError]) -> bool:
        """Mark the fields that `errors` are about, and no others. Whether there are any.

        Nothing moves: the messages go where the results were.
        """
        fields = [field for group in self.groups for field in group.fields]
        for error in errors if self._further else ():
            visible = [x.isVisibleTo(self) for x in fields if error.argument in x.arguments]
            if visible and not any(visible):
                self._show_more(True)
        left, marked = list(errors), []
        for field in fields:
            own = [e for e in left if e.argument in field.arguments and field.isVisibleTo(self)]
            left = [error for error in left if error not in own]
            field.mark(own)
            marked += [field] * bool(own)
        if marked and not self.isAncestorOf(QApplication.focusWidget() or self.window()):
            QTimer.singleShot(0, self, partial(self._scroll_to, cast(QWidget, marked[0])))
        return bool(marked)

    def _scroll_to(self, field: QWidget) -> None:
        viewport = self.parentWidget()
        if isinstance(area := viewport and viewport.parentWidget(), QScrollArea):
            area.ensureWidgetVisible(field, 0, 12)

    def _show_more(self, shown: bool | None = None) -> None:
        """Open the further options, close them, or with None switch."""
        self.shows_more = not self.shows_more if shown is None else shown
        self._more.setText("Fewer options" if self.shows_more else "More options")
        Form.refresh(self)

    def _key(self, name: str) -> str:
        """A name that starts with a point is a key of the scenario itself."""
        return name[1:] if name.startswith(".") else f"{self.section}.{name}"


class Group(QWidget):
    """Rows of a caption and one or two fields."""

    def __init__(self, title: str, when: Condition | None) -> None:
        super().__init__()
        self._when = when
        self._rows = 0
        self.fields: list[Field] = []
        self._updates: list[Callable[[Scenario], object]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance("x" * 24))
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnStretch(2, 1)
        self._headings: tuple[str, ...] = ()
        if title:
            self.wide(label(title, "heading"))

    def headings(self, *texts: str, when: Condition | None = None) -> None:
        """Name the two columns of fields."""
        self._headings = texts
        labels = tuple(label(text, "muted") for text in texts)
        for column, widget in enumerate(labels, 1):
            self._grid.addWidget(widget, self._rows, column)
        self._close_row(labels, when)

    def row(
        self, caption: str, *fields: QWidget, help: str = "", when: Condition | None = None
    ) -> QLabel:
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
        return name

    def wide(self, widget: QWidget, when: Condition | None = None) -> None:
        self._grid.addWidget(widget, self._rows, 0, 1, 3)
        self._close_row((widget,), when)

    def hint(self, text: str | Callable[[Scenario], str], when: Condition | None = None) -> QLabel:
        widget = label(text if isinstance(text, str) else "", "muted")
        if callable(text):  # it keeps its height, so that the fields below it stay in place
            widget.setFixedHeight(2 * widget.fontMetrics().lineSpacing() + 2)
            widget.setAlignment(Qt.AlignmentFlag.AlignTop)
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
        for field in self.fields:
            field.refresh()

    def _close_row(self, widgets: tuple[QWidget, ...], when: Condition | None) -> None:
        for widget in widgets:
            if isinstance(widget, Field):
                self.fields.append(widget)
            if when:
                self.follow(partial(_show_when, widget, when))
        self._rows += 1


def _show_when(widget: QWidget, when: Condition, scenario: Scenario) -> None:
    widget.setVisible(bool(when(scenario)))
