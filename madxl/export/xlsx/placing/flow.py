"""The flow of a page: where the parts go that the template has no names for."""

import itertools
from collections.abc import Sequence

from openpyxl.worksheet.pagebreak import Break

from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book
from madxl.export.xlsx.house_style import Style
from madxl.export.xlsx.merging.template_sheet import Sheet
from madxl.export.xlsx.placing import paper
from madxl.export.xlsx.placing.cell_room import widen
from madxl.export.xlsx.placing.figure_rows import Row
from madxl.export.xlsx.placing.free_cells import Space, stretch_print_area
from madxl.export.xlsx.placing.text_metrics import ROW_POINTS

#: The columns of madxl's own page: a label, up to four values, and the end of a note.
PAGE_WIDTHS: list[float] = [40, 18, 14, 14, 14, 12]

#: Label, value, live value and note in a template: the least widths, and those that fill a page.
_LEAST_WIDTHS, _UNSCALED_WIDTHS = (14, 10, 10, 8), (30, 11, 11, 28)

_GAP_POINTS = 10


class Flow:
    """Parts written one under another, none of them split over two printed pages."""

    def __init__(self, space: Space, start: Area) -> None:
        self._space, self._book = space, space.book
        self._start = start._replace(width=max(start.width, len(_LEAST_WIDTHS)))
        self.sheet, self.width = start.sheet, self._start.width
        self._row, self._page_tops = start.row, [1]
        self._turn = 0
        if sheet := space.sheets.get(start.sheet):
            self._widen_columns(sheet)
        self.characters = self._start.characters
        self._page_points = paper.length(self.characters)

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

    def add_lines(self, lines: Sequence[str], style: Style, heading: str = "") -> Area:
        """Returns the cells of the lines, without their heading."""
        top: list[Row] = [[(heading, house_style.HEADING)]] if heading else []
        area = self.add([*top, *([(line, style)] for line in lines)], is_list=True)
        return area.part(len(top), 0, len(lines))

    def reserve(self, height: int) -> Area:
        area = self._take(height)
        for row in range(area.row, area.row + height):
            area.sheet.row_dimensions[row].height = ROW_POINTS
        self._keep_whole(area)
        return area

    def suggest_break(self) -> None:
        """If there are to be two pages, here is the best place to turn."""
        self._turn = self._row

    def finish(self, *, on_one_page: bool = False) -> None:
        """Fit the printing to the report, whose length the template could not know."""
        sheet, end = self._start.sheet, self._row - 1
        if end > self._start.row:
            stretch_print_area(self._start._replace(height=end - self._start.row))
        length = self._points(1, max(end, sheet.max_row))
        is_short = on_one_page or length <= paper.MOST_SQUEEZED * self._page_points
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
        return paper.points(self.sheet, first, end)


def report_page(book: Book, name: str) -> Area:
    """The first row of a new sheet, made for a flow."""
    top = Area(book.add_sheet(name, PAGE_WIDTHS), 1, 1, 1, len(PAGE_WIDTHS))
    top.sheet.print_area = top.cells
    top.sheet.print_options.horizontalCentered = True
    return top
