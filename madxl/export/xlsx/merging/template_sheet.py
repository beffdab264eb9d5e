"""A template's sheet that madxl writes in: what it holds, and merging the draft into it."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from madxl.export.xlsx.merging import drawings, markup
from madxl.export.xlsx.merging.cell_xml import Block, Place, cells_of, rows_of, strip
from madxl.export.xlsx.merging.parts import Parts

#: A worksheet's children in the schema's order, as far as the last that madxl may add.
ORDER = (
    *("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr"),
    *("sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState"),
    *("dataConsolidate", "customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting"),
    *("dataValidations", "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter"),
    *("rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags"),
    "drawing",
)


class Sheet:
    def __init__(self, parts: Parts, part: str, draft: Worksheet) -> None:
        self.part, self.draft, self.root = part, draft, parts.edit(part)
        self._parts = parts
        self._rows, self._cells = dict(rows_of(self.root)), cells_of(self.root)
        self._columns = [
            (range(int(each.attrib["min"]), int(each.attrib["max"]) + 1), each)
            for each in self.root.iterfind("cols/col")
        ]
        self.merges = [
            Block.of(x.attrib["ref"]) for x in self.root.iterfind("mergeCells/mergeCell")
        ]
        shown = [markup.link_of(each) for each in self.root.iterfind("drawing")]
        self.drawing = next((x.part for x in parts.links(part, "drawing") if x.id in shown), None)
        self._tables = list(self._find_tables())
        #: The cells that pictures, shapes and charts lie over.
        self.covered = drawings.covered(parts.read(self.drawing)) if self.drawing else []
        #: What madxl has emptied or written.
        self.changed: list[Block] = []
        #: The cells that madxl has written. Its own formulas come with their values.
        self.written: set[Element] = set()
        self._measure_draft()

    def style_at(self, row: int, column: int) -> int:
        """The number of a cell's style. A cell that is not stored has its row's or column's."""
        if (row, column) in self._cells:
            return int(self._cells[row, column].get("s") or 0)
        if row in self._rows and markup.is_on(self._rows[row].get("customFormat")):
            return int(self._rows[row].get("s", 0))
        return next((int(x.get("style", 0)) for run, x in self._columns if column in run), 0)

    def is_used(self, row: int, column: int) -> bool:
        cell = self._cells.get((row, column), ())
        return any(each.tag in ("f", "is") or (each.tag == "v" and each.text) for each in cell)

    def stored(self, block: Block) -> list[Place]:
        """The cells of `block` that the file holds, be it only for their style."""
        return [place for place in self._cells if block.holds(*place)]

    def has_width(self, column: int) -> bool:
        """Whether the template's author chose it."""
        return any(column in run and markup.is_on(x.get("customWidth")) for run, x in self._columns)

    def managed_ranges(self) -> Iterator[tuple[str, Block]]:
        """Tables, pivot tables and array formulas. Excel calls a file damaged if these change."""
        yield from self._tables
        for formula in self.root.iter("f"):
            if formula.get("t") in ("array", "dataTable") and "ref" in formula.attrib:
                yield "an array formula", Block.of(formula.attrib["ref"])

    def clear(self, block: Block) -> None:
        """Sample content goes; the style stays. So does a table, which must keep its headings."""
        self.changed.append(block)
        for place in self.stored(block):
            if any(table.holds(*place) for _, table in self._tables):
                continue
            cell = self._cells[place]
            for formula in cell.iterfind("f[@t='shared'][@ref]"):
                self._unshare(cell.attrib["r"], formula)
            strip(cell, "f")
            cell.attrib.pop("cm", None)

    def merge(self, drafted: Element) -> None:
        """Take the cells and the layout from the draft, whose XML is `drafted`."""
        self._spare_rows_in_use()
        self._take_cells(cells_of(drafted))
        rows, columns = self._take_heights(), self._take_widths()
        if self.drawing:
            drawings.keep_sizes(self._parts, self.drawing, rows, columns)
        self._extend("mergeCells", drafted.findall("mergeCells/mergeCell"))
        self._extend("rowBreaks", drafted.findall("rowBreaks/brk")[self._breaks :])
        for breaks in self.root.iterfind("rowBreaks"):
            breaks[:] = sorted(breaks, key=lambda each: int(each.get("id", 0)))
        if self.draft.page_setup.fitToHeight != self._pages_down:
            setup = markup.child(self.root, "pageSetup", ORDER)
            setup.set("fitToHeight", str(self.draft.page_setup.fitToHeight))
        markup.child(self.root, "sheetData", ORDER)[:] = [x for _, x in sorted(self._rows.items())]
        if self._cells:
            numbers, letters = zip(*self._cells, strict=True)
            whole = Block(min(numbers), min(letters), max(numbers), max(letters))
            markup.child(self.root, "dimension", ORDER).set("ref", str(whole))

    def _find_tables(self) -> Iterator[tuple[str, Block]]:
        for link in self._parts.links(self.part):
            if link.kind == "table":
                table = self._parts.read(link.part)
                yield f"the table {table.get('displayName')}", Block.of(table.attrib["ref"])
            elif link.kind == "pivotTable":
                pivot = self._parts.read(link.part)
                for location in pivot.iterfind("location"):
                    yield f"the pivot table {pivot.get('name')}", Block.of(location.attrib["ref"])

    def _measure_draft(self) -> None:
        """Give the draft this sheet's widths, heights and pages, which madxl's layout reads."""
        draft: Any = self.draft
        usual = self._attributes("sheetFormatPr")
        draft.sheet_format.defaultRowHeight = float(usual.get("defaultRowHeight", 15))
        width = float(usual.get("defaultColWidth", 0)) or float(usual.get("baseColWidth", 8)) + 0.43
        draft.sheet_format.defaultColWidth = width
        for run, column in self._columns:
            dimension = draft.column_dimensions[get_column_letter(run[0])]
            dimension.min, dimension.max = run[0], run[-1]
            dimension.width = (
                0 if markup.is_on(column.get("hidden")) else column.get("width", width)
            )
        for number, row in self._rows.items():
            if "ht" in row.attrib:
                draft.row_dimensions[number].height = float(row.attrib["ht"])
        self._widths = self._draft_widths()
        self._pages_down = int(self._attributes("pageSetup").get("fitToHeight", 1))
        draft.page_setup.fitToHeight = self._pages_down
        for each in self.root.iterfind("rowBreaks/brk"):
            draft.row_breaks.append(Break(int(each.get("id", 0))))
        self._breaks = len(draft.row_breaks)

    def _attributes(self, tag: str) -> dict[str, str]:
        return next((each.attrib for each in self.root.iterfind(tag)), {})

    def _draft_widths(self) -> dict[int, float]:
        return {
            column: each.width
            for each in self.draft.column_dimensions.values()
            for column in range(each.min or 0, (each.max or 0) + 1)
        }

    def _row(self, number: int) -> Element:
        return self._rows.setdefault(number, Element("row", r=str(number)))

    def _spare_rows_in_use(self) -> None:
        """A row that holds something of the template's may grow, but not shrink."""
        heights, usual = self.draft.row_dimensions, self.draft.sheet_format.defaultRowHeight or 0
        for number in {row for row, column in self._cells if self.is_used(row, column)}:
            least = float(self._rows[number].get("ht", usual))
            if number in heights and (heights[number].height or least) < least:
                heights[number].height = None

    def _take_cells(self, cells: dict[Place, Element]) -> None:
        self._cells.update(cells)
        self.written.update(cells.values())
        rows: dict[int, list[Element]] = defaultdict(list)
        for (row, _), cell in sorted(self._cells.items()):
            rows[row].append(cell)
        for number in {row for row, _ in cells}:
            element = self._row(number)
            element[:] = [*rows[number], *element.findall("extLst")]
            element.attrib.pop("spans", None)
        if cells:
            self.changed += _columns_of(cells)

    def _take_heights(self) -> set[int]:
        merged = {
            row for x in self.merges + self._new_merges() for row in range(x.top, x.bottom + 1)
        }
        resized = set()
        for number, dimension in self.draft.row_dimensions.items():
            if dimension.height and dimension.height != float(self._row(number).get("ht", 0)):
                resized.add(number)
                self._row(number).set("ht", f"{dimension.height:g}")
                # Left to fit itself, a row would overlook merged cells, and shut if it is empty.
                if number in merged or len(self._row(number)) == 0:
                    self._row(number).set("customHeight", "1")
        return resized

    def _new_merges(self) -> list[Block]:
        return [Block.of(each.coord) for each in self.draft.merged_cells.ranges]

    def _take_widths(self) -> set[int]:
        widths = {c: w for c, w in self._draft_widths().items() if w != self._widths.get(c)}
        for column, width in widths.items():
            columns = markup.child(self.root, "cols", ORDER)
            own = _split(columns, column)
            own.attrib.update(width=f"{width:g}", customWidth="1")
            columns[:] = sorted(columns, key=lambda each: int(each.attrib["min"]))
        return set(widths)

    def _extend(self, tag: str, entries: list[Element]) -> None:
        if entries:
            listing = markup.child(self.root, tag, ORDER)
            listing.extend(entries)
            for count in {"count", "manualBreakCount" if tag == "rowBreaks" else "count"}:
                listing.set(count, str(len(listing)))

    def _unshare(self, origin: str, source: Element) -> None:
        """Spell out each formula that is stored as "the same as in `origin`"."""
        translator, group = Translator(f"={source.text}", origin), source.get("si")
        for cell in self._cells.values():
            for formula in cell.iterfind("f[@t='shared']"):
                if formula.get("si") == group:
                    formula.text = translator.translate_formula(cell.attrib["r"])[1:]
                    formula.attrib.clear()


def _split(columns: Element, column: int) -> Element:
    """An entry for `column` alone, cut out of the run that it was in."""
    for each in list(columns):
        first, last = int(each.attrib["min"]), int(each.attrib["max"])
        if first <= column <= last:
            for low, high in ((first, column - 1), (column + 1, last)):
                if low <= high:
                    SubElement(columns, "col", copy(each.attrib), min=str(low), max=str(high))
            each.attrib.update(min=str(column), max=str(column))
            return each
    return SubElement(columns, "col", min=str(column), max=str(column))


def _columns_of(cells: dict[Place, Element]) -> list[Block]:
    """The cells as unbroken runs down each column."""
    runs: list[Block] = []
    for column, row in sorted((column, row) for row, column in cells):
        if runs and (runs[-1].bottom, runs[-1].left) == (row - 1, column):
            runs[-1] = runs[-1]._replace(bottom=row)
        else:
            runs.append(Block(row, column, row, column))
    return runs
