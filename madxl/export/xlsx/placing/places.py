"""Where a part goes that the template has no name for: the page's flow, or a new sheet."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl.worksheet.pagebreak import Break

from madxl import progress
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book, Content, set_width
from madxl.export.xlsx.house_style import Style
from madxl.export.xlsx.merging.template_sheet import Sheet
from madxl.export.xlsx.placing.blocks import Row, TableBlock
from madxl.export.xlsx.placing.cell_room import widen
from madxl.export.xlsx.placing.free_cells import Space, stretch_print_area
from madxl.export.xlsx.placing.text_metrics import ROW_POINTS

#: The columns of a page that is written as a flow: label, value, live value, note.
PAGE_WIDTHS: list[float] = [40, 16, 16, 40]

#: The same in a template: the least that shows them, and what fills a page that is not scaled.
_LEAST_WIDTHS, _UNSCALED_WIDTHS = (14, 10, 10, 8), (30, 11, 11, 28)

#: A narrower flow is printed at its own size, as one of this width would be.
_UNSCALED = 95

#: The height of a printed page, for each character of its width. It suits A4 and Letter.
_PAGE_POINTS_PER_CHARACTER = 7.1

#: A report up to this many pages long is shrunk to one, rather than leave a scrap on a second.
_MOST_SQUEEZED = 1.2

_GAP_POINTS = 10

#: A table's printed page.
_ROWS_A_PAGE, _MOST_ACROSS_A_PAGE = {"portrait": 45, "landscape": 32}, 25

_BESIDE_ROWS, _BESIDE_WIDTH = 20, 76


class Flow:
    """Parts written one under another, none of them split over two printed pages."""

    def __init__(self, space: Space, start: Area) -> None:
        self._space, self._book = space, space.book
        self._start = start._replace(width=max(start.width, len(PAGE_WIDTHS)))
        self._row, self._page_tops = start.row, [1]
        self._turn = 0
        if sheet := space.sheets.get(start.sheet):
            self._widen_columns(sheet)
        self._page_points = max(self._start.characters, _UNSCALED) * _PAGE_POINTS_PER_CHARACTER

    def add(self, rows: Sequence[Row], *, is_list: bool = False) -> Area:
        """The last cell of each row stretches to the right edge. A list may run over a page."""
        area = self._take(len(rows))
        for down, row in enumerate(rows):
            for right, (content, style) in enumerate(row):
                width = area.width - right if right == len(row) - 1 else 1
                self._book.put(area.part(down, right, 1, width), content, style)
        # A list's heading stays with two of its rows, and its last row does not go over alone.
        cuts = range(3, area.height - 1) if is_list else ()
        for first, end in itertools.pairwise((0, *cuts, area.height)):
            self._keep_whole(area.part(first, 0, end - first))
        return area

    def reserve(self, height: int) -> Area:
        area = self._take(height)
        for row in range(area.row, area.row + height):
            area.sheet.row_dimensions[row].height = ROW_POINTS
        self._keep_whole(area)
        return area

    def suggest_break(self) -> None:
        """If there are to be two pages, here is the best place to turn."""
        self._turn = self._row

    def finish(self) -> None:
        """Fit the printing to the report, whose length the template could not know."""
        sheet, end = self._start.sheet, self._row - 1
        if end > self._start.row:
            stretch_print_area(self._start._replace(height=end - self._start.row))
        is_short = self._points(1, max(end, sheet.max_row)) <= _MOST_SQUEEZED * self._page_points
        if is_short and sheet.page_setup.fitToHeight == 0 and not sheet.row_breaks.brk:
            sheet.page_setup.fitToHeight = 1
        else:
            is_near = (
                len(self._page_tops) == 2 and self._start.row < self._turn < self._page_tops[1]
            )
            if is_near and self._points(self._turn, end) <= self._page_points:
                self._page_tops[1] = self._turn
            own = {each.id for each in sheet.row_breaks.brk}
            for row in sorted({top - 1 for top in self._page_tops[1:]} - own):
                sheet.row_breaks.append(Break(id=row))

    def _widen_columns(self, sheet: Sheet) -> None:
        """A template's column gets the width that it needs; if its width is not set, more."""
        start = self._start
        last = start.part(0, 3, 1, start.width - 3)
        boxes = (*(start.part(0, right) for right in range(3)), last)
        for box, needs, wants in zip(boxes, _LEAST_WIDTHS, _UNSCALED_WIDTHS, strict=True):
            widen(box, needs if sheet.has_width(box.block.right) else wants)

    def _take(self, height: int) -> Area:
        area = self._space.claim("rest", self._start._replace(row=self._row, height=height))
        area.sheet.row_dimensions[self._row + height].height = _GAP_POINTS
        self._row += height + 1
        return area

    def _keep_whole(self, area: Area) -> None:
        is_over = self._points(self._page_tops[-1], area.row + area.height) > self._page_points
        if is_over and area.row > self._start.row:
            self._page_tops.append(area.row)

    def _points(self, first: int, end: int) -> float:
        rows = self._start.sheet.row_dimensions
        return sum((row in rows and rows[row].height) or 15 for row in range(first, end))


def report_page(book: Book, name: str) -> Area:
    """The first row of a new sheet, made for a flow."""
    top = Area(book.add_sheet(name, PAGE_WIDTHS), 1, 1, 1, len(PAGE_WIDTHS))
    top.sheet.print_area = top.cells
    top.sheet.print_options.horizontalCentered = True
    return top


def table_sheet(book: Book, block: TableBlock) -> Area:
    """A new sheet for the table, whose headings stay in view and print on every page."""
    table, widths = block.table, block.widths
    sheet = book.add_sheet(table.name, widths, landscape=sum(widths) > 1.2 * sum(PAGE_WIDTHS))
    book.put(Area(sheet, 1, 1), block.title, house_style.HEADING)
    area = Area(sheet, 3, 1, len(table.rows) + 1, len(widths))
    for right, (heading, style) in enumerate(block.head):
        book.put(area.part(0, right), heading, style)
    for right, column in enumerate(block.columns):
        if column.status:
            colour = house_style.STATUS_COLOURS[column.status]
            style = Style(size=9, colour=colour, align="right", vertical="bottom")
            book.put(area.part(-1, right), column.status.title(), style)
    sheet.row_dimensions[2].height = sheet.row_dimensions[2].height or 6
    sheet.freeze_panes, sheet.print_title_rows = "B4", "2:3"
    if table.chart and table.chart.kind == "histogram":  # the chart says all that its bins do
        sheet.sheet_state = "hidden"
    sheet.page_setup.fitToWidth = 1 + len(widths) // _MOST_ACROSS_A_PAGE
    if sheet.page_setup.fitToWidth > 1:
        sheet.print_title_cols = "A:A"
    elif area.height + 2 <= _MOST_SQUEEZED * _ROWS_A_PAGE[sheet.page_setup.orientation or ""]:
        sheet.page_setup.fitToHeight = 1
    return area


def beside(table: Area) -> Area:
    """The place of a chart on its table's own sheet."""
    place = table.part(1, table.width + 1, _BESIDE_ROWS)
    set_width(place.part(0, -1), 2)
    set_width(place, _BESIDE_WIDTH)
    if table.height < _ROWS_A_PAGE["landscape"]:
        table.sheet.page_setup.orientation = "landscape"
    return place


def pour_fast(
    book: Book,
    area: Area,
    rows: Iterable[Sequence[Content]],
    styles: Iterable[Sequence[Style]],
    done: progress.Meter,
) -> None:
    """Write many rows where no cell has a style yet."""
    sheet: Any = area.sheet
    last, records = None, []
    for down, (row, own) in enumerate(zip(rows, styles, strict=True)):
        if own is not last:
            last, records = own, [book.style(area.first, x) for x in own]
        for column, (content, record) in enumerate(zip(row, records, strict=True), area.column):
            cell = sheet.cell(area.row + down, column)
            cell._style = record.__copy__()
            book.write(cell, content)
        if down % 200 == 0:
            done(down / area.height)
