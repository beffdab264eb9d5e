"""A table to type or paste into: a tuple of rows in the scenario, and a blank row to grow by."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPen
from PySide6.QtWidgets import QHeaderView, QLineEdit, QStyledItemDelegate, QWidget

from madxl.errors import MadxlError
from madxl_gui.document import Document
from madxl_gui.scenario.entries import RowError, read_entry, write_entry
from madxl_gui.scenario.inputs import Entry, Scenario
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import button, decimal_mark, row, tip
from madxl_gui.widgets.fields import Field
from madxl_gui.widgets.table_view import LEFT, RIGHT, ROOT, VALUE, Index, Role, TableView

MOST_ROWS = 10_000
_SHOWN_DIGITS = 4

#: The role under which a cell says whether the error on show is about it.
IS_MARKED = VALUE + 1


@dataclass(frozen=True)
class Column:
    name: str
    heading: str
    help: str
    #: The unit in which a duration is read. None is the scenario's.
    unit: str | None = ""
    is_text: bool = False
    #: Whether it only says which row this is. A table with such a column cannot grow.
    is_fixed: bool = False


class Grid(TableView, Field):
    #: Why a paste was not taken.
    refused = Signal(str)

    def __init__(
        self, document: Document, key: str, name: str, blank: object, columns: Sequence[Column]
    ) -> None:
        super().__init__(name)
        self.bind(document, key)
        self._model = _Rows(self, document, key, blank, columns)
        self.setModel(self._model)
        self.setItemDelegate(_LiveEditor(self))
        self.setShowGrid(True)
        self.verticalHeader().show()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for place in (
            i for i, x in enumerate(columns) if x.is_text and (x.is_fixed or x.name == "day")
        ):
            self.horizontalHeader().setSectionResizeMode(
                place, QHeaderView.ResizeMode.ResizeToContents
            )
        words = (word for column in columns for word in column.heading.splitlines())
        widest = max(map(self.fontMetrics().horizontalAdvance, words))
        self.horizontalHeader().setMinimumSectionSize(widest + 14)
        self.setMinimumHeight(7 * self.verticalHeader().defaultSectionSize())
        self.show_columns([column.name for column in columns])
        self._reader: Callable[[str], object] | None = None
        self._filled_in_place: Sequence[str] = ()

    def hand_over_pastes(self, reader: Callable[[str], object], but: Sequence[str]) -> None:
        """`reader` gets what is pasted, `but` for one cell, or one column of these names."""
        self._reader, self._filled_in_place = reader, but

    def buttons(self) -> QWidget:
        return row(
            button("Paste cells", self.paste, "link"),
            button("Insert row", self.insert_row, "link"),
            button("Remove rows", self.remove_rows, "link"),
            button("Clear table", lambda: self._document.set(self.key, ()), "link"),
            None,
        )

    def show_columns(self, names: Sequence[str]) -> None:
        self.arguments = tuple(names)
        for i, column in enumerate(self._model.columns):
            self.setColumnHidden(i, column.name not in names)

    def rename(self, name: str, heading: str) -> None:
        model = self._model
        model.columns = [
            replace(c, heading=heading) if c.name == name else c for c in model.columns
        ]
        model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(model.columns) - 1)

    def refresh(self) -> None:
        self._model.refresh()

    def mark(self, errors: Sequence[MadxlError]) -> None:
        super().mark(errors)
        cell = self._model.mark([error for error in errors if isinstance(error, RowError)])
        if cell.isValid() and self.state() != self.State.EditingState:
            self.scrollTo(cell)

    def paste(self) -> None:
        """Cells from a spreadsheet, from the current cell on. A row of headings is left out.

        Nothing of the worked example stays beside rows that are pasted over its top, and a lone
        column of numbers is not taken for names.
        """
        text = QGuiApplication.clipboard().text()
        top, left = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
        if self._reader and not self._is_for_column(text, self._model.columns[left]):
            self._reader(text)
            return
        try:
            lines = list(csv.reader(io.StringIO(text, newline=""), "excel-tab"))
        except csv.Error:
            self.refused.emit("The clipboard does not hold cells. Copy them in a spreadsheet.")
            return
        while lines and not any(lines[-1]):
            lines.pop()
        columns = [c for c in self._model.columns[left:] if c.name in self.arguments]
        is_numbers = all(
            len(x) == 1 and isinstance(read_entry(x[0], decimal_mark()), float) for x in lines[1:]
        )
        if lines[1:] and is_numbers and columns[1:] and columns[0].is_text:
            del columns[0]
        if top + len(lines) > MOST_ROWS:
            self.refused.emit(f"The table takes {MOST_ROWS:,} rows. Open more as a log instead.")
        elif (width := max(map(len, lines), default=0)) > len(columns):
            self.refused.emit(
                f"The clipboard holds {width} columns, but there is room for {len(columns)} from "
                "the current cell. Nothing was pasted."
            )
        else:
            is_whole = not (top or self._reader) and len(lines) > 1
            self._model.fill(top, columns, lines, is_whole=is_whole)

    def _is_for_column(self, text: str, column: Column) -> bool:
        is_one_row = len(text.strip().splitlines()) < 2
        return "\t" not in text and (is_one_row or column.name in self._filled_in_place)

    def insert_row(self) -> None:
        rows, at = self._model.rows, max(self.currentIndex().row(), 0)
        self._document.set(self.key, (*rows[:at], self._model.blank, *rows[at:]))

    def remove_rows(self) -> None:
        chosen = {index.row() for index in self.selectedIndexes()}
        kept = (each for i, each in enumerate(self._model.rows) if i not in chosen)
        self._document.set(self.key, tuple(kept))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            columns = self._model.columns
            self._model.store(
                [(i.row(), columns[i.column()], None) for i in self.selectedIndexes()]
            )
        else:
            super().keyPressEvent(event)


class _Rows(QAbstractTableModel):
    def __init__(
        self, parent: Grid, document: Document, key: str, blank: Any, columns: Sequence[Column]
    ) -> None:
        super().__init__(parent)
        self._document, self._key, self.blank, self.columns = document, key, blank, columns
        self.rows: tuple[Any, ...] = ()
        self._spare = int(not any(column.is_fixed for column in columns))
        self._marked: set[tuple[int, str | None]] = set()

    def refresh(self) -> None:
        """Catch up with the scenario without a reset, which would close an open editor."""
        rows = self._document.scenario.get(self._key)
        old, new = len(self.rows), len(rows)
        if new > old:
            self.beginInsertRows(ROOT, old + self._spare, new + self._spare - 1)
            self.rows = rows
            self.endInsertRows()
        elif new < old:
            self.beginRemoveRows(ROOT, new + self._spare, old + self._spare - 1)
            self.rows = rows
            self.endRemoveRows()
        self.rows = rows
        self._repaint()

    def mark(self, errors: Sequence[RowError]) -> QModelIndex:
        """The first of the cells that are now marked."""
        self._marked = {(error.row, error.argument) for error in errors}
        self._repaint()
        names = [column.name for column in self.columns]
        return self.index(errors[0].row, names.index(errors[0].argument or "")) if errors else ROOT

    def fill(
        self, top: int, columns: Sequence[Column], lines: list[list[str]], *, is_whole: bool
    ) -> None:
        """Lines that are a whole table replace all of the worked example."""
        cells = [[(c, self._read(c, t)) for c, t in zip(columns, x, strict=False)] for x in lines]
        numbers = [entry for column, entry in cells[0] if not column.is_text] if cells else []
        if len(cells) > 1 and numbers and all(_is_heading(entry) for entry in numbers):
            del cells[0]
        is_example = is_whole and self.rows == Scenario().get(self._key)
        pasted = [(top + i, *cell) for i, line in enumerate(cells) for cell in line]
        self.store(pasted, afresh=is_example)

    def store(
        self,
        cells: Sequence[tuple[int, Column, Entry]],
        *,
        typing: bool = False,
        afresh: bool = False,
    ) -> None:
        rows = [] if afresh else list(self.rows)
        for i, column, entry in cells:
            if column.is_fixed or (i >= len(rows) and not self._spare):
                continue
            rows += [self.blank] * (i + 1 - len(rows))
            rows[i] = replace(rows[i], **{column.name: entry})
        while rows and rows[-1] == self.blank:
            rows.pop()
        place = f"{self._key} {cells[0][0]} {cells[0][1].name}" if typing else ""
        self._document.update(self._document.scenario.set(self._key, tuple(rows)), place)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + self._spare

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if self.columns[index.column()].is_fixed:
            return super().flags(index)
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation == Qt.Orientation.Vertical:
            number = str(section + 1) if section < len(self.rows) else "+"
            return number if role == Role.DisplayRole else None
        column = self.columns[section]
        if role == Role.TextAlignmentRole:
            return LEFT if column.is_text else RIGHT
        if role == Role.ToolTipRole:
            return tip(column.help)
        return column.heading if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> object:
        column, i = self.columns[index.column()], index.row()
        entry = getattr(self.rows[i], column.name) if i < len(self.rows) else None
        if role in (Role.DisplayRole, Role.EditRole):
            return write_entry(
                entry, decimal_mark(), 15 if role == Role.EditRole else _SHOWN_DIGITS
            )
        if role == VALUE:
            return entry
        if role == Role.TextAlignmentRole:
            return LEFT if column.is_text else RIGHT
        return (i, column.name) in self._marked if role == IS_MARKED else None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        column = self.columns[index.column()]
        self.store([(index.row(), column, self._read(column, value))], typing=True)
        return True

    def _read(self, column: Column, text: str) -> Entry:
        if column.is_text:
            return text.strip() or None
        unit = self._document.scenario.unit if column.unit is None else column.unit
        return read_entry(text, decimal_mark(), unit)

    def _repaint(self) -> None:
        self.dataChanged.emit(
            self.index(0, 0), self.index(self.rowCount() - 1, len(self.columns) - 1)
        )


def _is_heading(entry: Entry) -> bool:
    return isinstance(entry, str) and not entry[0].isdigit()


class _LiveEditor(QStyledItemDelegate):
    """Stores each keystroke, so that results follow the typing. Escape puts the old text back."""

    def __init__(self, parent: Grid) -> None:
        super().__init__(parent)
        self._before = ""

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        super().paint(painter, option, index)
        if index.data(IS_MARKED):
            painter.save()
            painter.setPen(QPen(QColor(theme.current().error), 2))
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
            painter.restore()

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        self._before = index.data(Role.EditRole)
        editor = QLineEdit(self._before, parent, maxLength=100)
        editor.setAccessibleName(
            index.model().headerData(index.column(), Qt.Orientation.Horizontal)
        )
        editor.textEdited.connect(self._typed)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor has its text from the start, and the model must not rewrite it."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            model.setData(index, editor.text())

    def eventFilter(self, editor: Any, event: Any) -> bool:
        is_key = event.type() == event.Type.KeyPress
        if is_key and event.key() == Qt.Key.Key_Escape and editor.isModified():
            editor.setText(self._before)
            editor.setModified(True)
            self.commitData.emit(editor)
        return super().eventFilter(editor, event)

    def _typed(self) -> None:
        editor = self.sender()
        assert isinstance(editor, QLineEdit)
        editor.setModified(True)
        self.commitData.emit(editor)
