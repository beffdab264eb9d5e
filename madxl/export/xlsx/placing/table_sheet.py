"""A table on a sheet of its own, set up to be read on screen and to be printed."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Color
from openpyxl.worksheet.pagebreak import Break

from madxl import progress
from madxl.export.number_formats import number_format
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book, Content, set_width
from madxl.export.xlsx.house_style import Style
from madxl.export.xlsx.placing import paper
from madxl.export.xlsx.placing.table_block import TableBlock
from madxl.export.xlsx.placing.text_metrics import ROW_POINTS

#: In characters. A table up to this wide leaves room for its chart on the right.
_NARROW = 80

#: A wider table is printed across the page.
_WIDEST_UPRIGHT = 135

_MOST_COLUMNS_A_PAGE = 25

#: In pages. Eight working weeks then stay on one page with their chart.
_MOST_SQUEEZED_WITH_CHART = 1.6

_ROWS_ABOVE, _ROWS_BESIDE, _WIDTH_BESIDE = 18, 20, 76


def has_room_beside(block: TableBlock) -> bool:
    """Whether its chart could stand to its right on a printed page."""
    return sum(block.widths) <= _NARROW


class TableSheet:
    """The headings are written at once, and the rows by `fill`."""

    def __init__(self, book: Book, block: TableBlock, *, has_chart_above: bool = False) -> None:
        self._book, self._block = book, block
        table, widths = block.table, block.widths
        if has_chart_above:  # which is as wide as the table
            widths = [width * max(paper.UPRIGHT / sum(widths), 1) for width in widths]
        self._sheet = sheet = book.add_sheet(table.name, widths)
        book.put(Area(sheet, 1, 1), block.title, house_style.HEADING)
        row = 2
        if table.note:
            book.put(Area(sheet, row, 1, 1, len(widths)), table.note, house_style.NOTE)
            row += 1
        self.chart_above = None
        if has_chart_above:
            self.chart_above = Area(sheet, row, 1, _ROWS_ABOVE, len(widths))
            row += _ROWS_ABOVE
        #: The headings and the rows.
        self.area = Area(sheet, row + 1, 1, len(table.rows) + 1, len(widths))
        self._write_headings()
        sheet.print_title_rows = f"{1 if table.pinned else row}:{row + 1}"
        if not has_chart_above:  # or it would stay in view too, and leave no room to scroll
            sheet.freeze_panes = f"B{row + 2}"

    def hide(self) -> None:
        self._sheet.sheet_state = "hidden"

    def chart_beside(self) -> Area:
        place = self.area.part(1, self.area.width + 1, _ROWS_BESIDE)
        set_width(place.part(0, -1), 2)
        set_width(place, _WIDTH_BESIDE)
        return place

    def fill(self, rows: Iterable[Sequence[Content]], done: progress.Meter) -> None:
        """Copies each cell's style from a record, which is far faster than setting its parts."""
        book, area = self._book, self.area
        sheet: Any = self._sheet
        records: dict[int, list[Any]] = {}
        for down, (row, styles) in enumerate(zip(rows, self._block.row_styles(), strict=True), 1):
            if id(styles) not in records:
                records[id(styles)] = [book.style(area.first, style) for style in styles]
            for column, (content, record) in enumerate(
                zip(row, records[id(styles)], strict=True), 1
            ):
                cell = sheet.cell(area.row + down, column)
                cell._style = record.__copy__()
                book.write(cell, content)
            if down % 200 == 0:
                done(down / area.height)
        self._write_total()
        self._shade()

    def set_pages(self) -> None:
        """One page wide if it can be, and one page long if that takes little shrinking."""
        sheet, setup, table = self._sheet, self._sheet.page_setup, self._block.table
        width = Area(sheet, 1, 1, 1, max(x.max or 0 for x in sheet.column_dimensions.values()))
        length = paper.points(sheet, 1, self.area.block.bottom + 1 + bool(table.total))
        whole = length  # what has to stay on one page
        if table.pinned and table.groups:
            top = self.area.row + 1
            whole = paper.points(sheet, 1, top + max(table.groups) + 1)
        squeezed = _MOST_SQUEEZED_WITH_CHART if self.chart_above else paper.MOST_SQUEEZED
        squeezed = 1 if table.pinned else squeezed
        is_short = whole <= squeezed * paper.length(width.characters, landscape=True)
        is_wide = width.characters > (paper.UPRIGHT if table.pinned else _WIDEST_UPRIGHT)
        if is_wide and (is_short or width.characters > 1.5 * _WIDEST_UPRIGHT):
            setup.orientation = "landscape"
        page = paper.length(width.characters, landscape=setup.orientation == "landscape")
        setup.fitToWidth = 1 + self.area.width // _MOST_COLUMNS_A_PAGE
        if setup.fitToWidth > 1:
            sheet.print_title_cols = "A:A"
        elif length <= squeezed * page:
            setup.fitToHeight = 1
        elif table.pinned:
            self._keep_groups_whole(page)

    def _write_headings(self) -> None:
        """Over each heading stands the status of its column."""
        area, block = self.area, self._block
        for right, (heading, style) in enumerate(block.head):
            self._book.put(area.part(0, right), heading, style)
        for right, column in enumerate(block.columns):
            if column.status:
                colour = house_style.STATUS_COLOURS[column.status]
                style = Style(size=9, colour=colour, align="right", vertical="bottom")
                self._book.put(area.part(-1, right), column.status.title(), style)
        statuses = self._sheet.row_dimensions[area.row - 1]
        statuses.height = statuses.height or 6

    def _write_total(self) -> None:
        total, area = self._block.table.total, self.area
        code = number_format("number", total, 3)
        for right, value in enumerate(total):
            style = replace(house_style.STRONG, fill=house_style.PALE)
            if isinstance(value, int | float):
                is_share = self._block.columns[right].format == "percent"
                style = style.number(number_format("percent", [value]) if is_share else code)
            self._book.put(area.part(area.height, right), value, style)

    def _shade(self) -> None:
        """A grid is darker where its numbers are larger, so that the peaks show at a glance."""
        block = self._block
        if block.is_grid and block.table.rows and not block.editable:
            cells = self.area.part(1, 1, self.area.height - 1, self.area.width - 1)
            ends = [FormatObject("min"), FormatObject("max")]
            colours = [Color(f"FF{house_style.WHITE}"), Color(f"FF{house_style.SHADE}")]
            scale = Rule("colorScale", colorScale=ColorScale(ends, colours))
            self._sheet.conditional_formatting.add(cells.cells.replace("$", ""), scale)

    def _keep_groups_whole(self, page: float) -> None:
        """Start a page at each group that would not fit on the page before."""
        sheet, first = self._sheet, self.area.row + 1
        headings = used = paper.points(sheet, 1, first)
        edges = itertools.accumulate(self._block.table.groups, initial=first)
        for start, end in itertools.pairwise(edges):
            needed = paper.points(sheet, start, end) + ROW_POINTS * bool(self._block.table.total)
            if start > first and used + needed > page:
                sheet.row_breaks.append(Break(id=start - 1))
                used = headings
            used += needed
