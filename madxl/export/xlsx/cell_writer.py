"""Writing cells: text stays text, and a formula can bring the value it will show."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

from madxl.export.xlsx.house_style import Style, set_up_page
from madxl.export.xlsx.merging.cell_xml import Block
from madxl.export.xlsx.placing.text_metrics import ROW_POINTS, TALLEST_ROW, Lettering
from madxl.reports.report import Value

NOT_AVAILABLE = "#N/A"

_USUAL_WIDTH = 8.43

#: What XML cannot hold, and text that a spreadsheet would read as one of its own escapes.
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Formula(NamedTuple):
    """A formula without its "=". `value` shows wherever it is not calculated, as in a preview."""

    text: str
    value: Value = None
    #: The rows and columns that it fills as an array formula. The other cells hold their values.
    fills: tuple[int, int] | None = None


Content = Value | Formula


class Area(NamedTuple):
    sheet: Worksheet
    row: int
    column: int
    height: int = 1
    width: int = 1

    def part(self, down: int, right: int, height: int = 1, width: int = 1) -> "Area":
        return Area(self.sheet, self.row + down, self.column + right, height, width)

    @property
    def first(self) -> Any:
        """Its top left cell."""
        return self.sheet.cell(self.row, self.column)

    @property
    def block(self) -> Block:
        return Block(
            self.row, self.column, self.row + self.height - 1, self.column + self.width - 1
        )

    @property
    def cells(self) -> str:
        """Such as $B$2:$C$9."""
        first = f"${get_column_letter(self.column)}${self.row}"
        last = f"${get_column_letter(self.column + self.width - 1)}${self.row + self.height - 1}"
        return first if first == last else f"{first}:{last}"

    @property
    def address(self) -> str:
        return f"{quote_sheetname(self.sheet.title)}!{self.cells}"

    def seen_from(self, sheet: Worksheet) -> str:
        return self.cells if sheet is self.sheet else self.address

    @property
    def characters(self) -> float:
        """Its width, in the unit of column widths."""
        # One dimension can stand for a run of columns.
        widths = {
            column: each.width
            for each in self.sheet.column_dimensions.values()
            for column in range(
                max(each.min or 0, self.column), min((each.max or 0) + 1, self.column + self.width)
            )
        }
        usual = self.sheet.sheet_format.defaultColWidth or _USUAL_WIDTH
        return sum(widths.values()) + usual * (self.width - len(widths))


class Book:
    def __init__(self, workbook: Workbook | None = None) -> None:
        if workbook is None:
            workbook = Workbook()
            workbook.remove(workbook.worksheets[0])
        self.workbook = workbook
        #: The values of formulas, by sheet and cell. openpyxl has no place for them.
        self.results: dict[Worksheet, dict[str, float | str]] = defaultdict(dict)
        self._styles: dict[Style, Any] = {}
        self._hidden_columns = itertools.count(1)

    def add_sheet(self, name: str, widths: list[float], *, landscape: bool = False) -> Worksheet:
        sheet: Worksheet = self.workbook.create_sheet(name)
        for column, width in enumerate(widths, 1):
            set_width(Area(sheet, 1, column), width)
        set_up_page(sheet, landscape=landscape)
        return sheet

    def out_of_sight(self, contents: Sequence[Content]) -> Area:
        """A new column on a hidden sheet, for numbers that only a chart or a formula needs."""
        area = Area(self._hidden_sheet, 1, next(self._hidden_columns), len(contents))
        for row, content in enumerate(contents, 1):
            self.write(area.sheet.cell(row, area.column), content)
        return area

    @cached_property
    def _hidden_sheet(self) -> Worksheet:
        sheet = self.add_sheet("Chart data", [])
        sheet.sheet_state = "hidden"
        return sheet

    def put(self, area: Area, content: Content, style: Style) -> None:
        """Fill `area` as one merged cell, in a row tall enough for its text."""
        if area.width > 1:
            area.sheet.merge_cells(area.cells.replace("$", ""))
        for right in range(area.width):
            cell: Any = area.sheet.cell(area.row, area.column + right)
            cell._style = copy(self.style(cell, style))
        self.write(area.first, content)
        text = content.value if isinstance(content, Formula) else content
        fit_row(area, text if isinstance(text, str) and style.wrap else "", style.size, style.bold)

    def write(self, cell: Any, content: Content) -> None:
        if isinstance(content, str):
            cell.value = _escaped(content)
            cell.data_type = "s"
            if content.lstrip()[:1] in ("=", "+", "-", "@"):
                cell.quotePrefix = True  # it stays text when the cell is edited, too
        elif isinstance(content, Formula):
            cell.value = f"={content.text}"
            if content.fills:
                filled = Area(cell.parent, cell.row, cell.column, *content.fills)
                cell.value = ArrayFormula(filled.cells.replace("$", ""), cell.value)
            if content.value is not None:
                self.results[cell.parent][cell.coordinate] = content.value
        else:
            cell.value = content

    def lighten(self, cell: Any, start: str, font: InlineFont) -> None:
        """Set what follows `start`, in a cell of text, in `font`."""
        lead = _escaped(start)
        if cell.data_type == "s" and cell.value.startswith(lead) and cell.value != lead:
            cell.value = CellRichText(lead, TextBlock(font, cell.value[len(lead) :]))

    def style(self, cell: Cell, style: Style) -> Any:
        """openpyxl's record of `style`. Copying that is ten times as fast as setting a font."""
        if style not in self._styles:
            model: Any = Cell(cell.parent, 1, 1)
            model.font = Font(
                "Calibri",
                style.size,
                b=style.bold,
                i=style.italic,
                color=f"FF{style.colour}",
                family=2,
            )
            model.alignment = Alignment(
                style.align,
                style.vertical,
                wrap_text=style.wrap,
                indent=style.indent * (style.align == "left"),
            )
            model.number_format = style.number_format
            if style.fill:
                model.fill = PatternFill("solid", f"FF{style.fill}")
            if style.rule:
                model.border = Border(Side(), Side(), Side(), Side("thin", f"FF{style.rule}"))
            self._styles[style] = model._style
        return self._styles[style]


def writable(text: str) -> str:
    return _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def _escaped(text: str) -> str:
    return _LIKE_AN_ESCAPE.sub("_x005F_", writable(text))


def set_width(cell: Area, characters: float) -> None:
    dimension = cell.sheet.column_dimensions[get_column_letter(cell.column)]
    dimension.width, dimension.min, dimension.max = characters, cell.column, cell.column


def fit_row(area: Area, text: str, size: float, bold: bool = False) -> None:
    """Make the row of `area` tall enough for `text`, with some air."""
    lettering, row = Lettering(size, bold, indent=1), area.sheet.row_dimensions[area.row]
    points = lettering.height(lettering.lines(text, area.characters)) + (9 if size > 13 else 3)
    row.height = max(row.height or 0, min(max(math.floor(points), ROW_POINTS), TALLEST_ROW))
