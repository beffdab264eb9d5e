"""Tables to read, and to copy so that they paste as cells."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import replace

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from madxl.reports.report import Table, Value
from madxl_gui.captions import localised
from madxl_gui.scenario.entries import write_entry
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import decimal_mark, tip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

#: The role under which a model gives a cell's unrounded value.
VALUE = Role.UserRole

#: The opacity of a grid's shading, over which text must stay legible.
_DARKEST = 0.4


def copy_cells(rows: Iterable[Sequence[object]]) -> None:
    """Put rows on the clipboard with every digit. Text that would start a formula is escaped."""

    def write(cell: object) -> str:
        if isinstance(cell, int | float):
            return write_entry(cell, decimal_mark())
        text = str(cell or "")
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(write, r) for r in rows)
    QGuiApplication.clipboard().setText(text.getvalue())


class TableView(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(20)
        rows = self.verticalHeader()
        rows.hide()
        rows.setHighlightSections(False)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setMinimumSectionSize(1)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 8)

    def fit_height(self, rows: int) -> None:
        header = self.horizontalHeader()
        above = 0 if header.isHidden() else header.sizeHint().height()
        self.setFixedHeight(above + rows * self.verticalHeader().defaultSectionSize() + 2)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        values = {(cell.row(), cell.column()): cell.data(VALUE) for cell in self.selectedIndexes()}
        rows, columns = (sorted({place[axis] for place in values}) for axis in (0, 1))
        copy_cells([values.get((i, j)) for j in columns] for i in rows)


class ReportTable(TableView):
    """A report's table, rounded outwards."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._model = _Cells(self)
        self.setModel(self._model)
        self.horizontalHeader().setStretchLastSection(True)

    @property
    def table(self) -> Table | None:
        return self._model.table

    def show_table(self, table: Table | None, texts: Sequence[Sequence[str]] = ()) -> None:
        """`texts`, if given, stand in for the formatted cells."""
        self._model.beginResetModel()
        self._model.table, self._model.texts = table, texts
        self._model.rows = (*table.rows, *filter(None, [table.total])) if table else ()
        self._model.fullest = _fullest(table) if table else 0
        self._model.endResetModel()
        if self.isVisible():
            self._fit_columns()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        table = self.table
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        for i in range(header.count()):
            widest = max(self.sizeHintForColumn(i), header.sectionSizeHint(i))
            self.setColumnWidth(i, min(widest + 12, 360))
        header.setStretchLastSection(bool(table and table.columns[-1].format == "text"))

    def copy_all(self) -> None:
        if self.table:
            copy_cells([[column.label for column in self.table.columns], *self._model.rows])


class _Cells(QAbstractTableModel):
    table: Table | None = None
    #: The table's, and then its total.
    rows: Sequence[Sequence[Value]] = ()
    texts: Sequence[Sequence[str]] = ()
    #: The value whose cell is shaded darkest, or 0 for no shading.
    fullest = 0.0

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.table.columns) if self.table and not parent.isValid() else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation == Qt.Orientation.Vertical or section >= self.columnCount():
            return None
        assert self.table
        column = self.table.columns[section]
        if role == Role.TextAlignmentRole:
            return LEFT if column.format == "text" else RIGHT
        if role != Role.DisplayRole:
            return None
        return column.label if column.format == "text" else localised(column.label, decimal_mark())

    def data(self, index: Index, role: int = 0) -> object:
        assert self.table
        i, j = index.row(), index.column()
        value, column = self.rows[i][j], self.table.columns[j]
        is_total = i == len(self.table.rows)
        if role == Role.DisplayRole:
            spelled = replace(column, format="exact") if is_total else column  # such as 12.5 hours
            text = self.texts[i][j] if self.texts else spelled.text(value)
            is_users = column.format == "text" and not self.texts
            return text if is_users else localised(text, decimal_mark())
        if role == Role.TextAlignmentRole:
            return LEFT if column.format == "text" else RIGHT
        if role == Role.ToolTipRole:
            is_number = isinstance(value, int | float)
            return tip(write_entry(value, decimal_mark(), 10) if is_number else index.data())
        if role == Role.ForegroundRole and column.name in ("note", "status"):
            return QGuiApplication.palette().placeholderText()
        is_shaded = self.fullest and not is_total
        if role == Role.BackgroundRole and is_shaded and isinstance(value, int | float):
            shade = QColor(theme.current().best)
            shade.setAlphaF(_DARKEST * value / self.fullest)
            return shade
        return value if role == VALUE else None


def _fullest(table: Table) -> float:
    """The largest cell of a grid, such as agents by period and day. Any other table has 0."""
    first, *rest = table.columns
    is_grid = first.format == "text" and all(column.format == "count" for column in rest)
    if table.chart or not (is_grid and rest[1:]):
        return 0
    return max((x for row in table.rows for x in row if isinstance(x, int | float)), default=0)
