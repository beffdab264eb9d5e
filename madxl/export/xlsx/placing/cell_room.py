"""Room for what madxl writes in a template's cells, at the least change to the template.

Text that is too long for its cell runs on over empty cells if those can hold it, or else is merged
with them and wraps, in a taller row. A column grows if it could not show a number or a word, or if
the template left its width alone. Nothing is made smaller.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from openpyxl.styles import Alignment

from madxl.export.xlsx.cell_writer import Area, Book, set_width
from madxl.export.xlsx.merging.cell_xml import LAST_COLUMN, Block
from madxl.export.xlsx.merging.styles import Appearance, Styles
from madxl.export.xlsx.merging.template_sheet import Sheet
from madxl.export.xlsx.placing.text_metrics import TALLEST_ROW, Lettering

#: In characters: a printed page, a comfortable line, and the widest that a column can be.
_PAGE, _LINE, _WIDEST = 82, 40, 255

#: What a format's code holds that takes no room: [Red], a fill such as *-, and the marks _ \ ".
_UNSEEN = re.compile(r'\[[^$\]]*\]|\*.|[_\\"]')


class _Entry(NamedTuple):
    cell: Any
    #: The cell, or the merged range that it begins.
    box: Area
    text: str
    is_text: bool
    appearance: Appearance
    lettering: Lettering


def fit(
    book: Book,
    sheet: Sheet,
    styles: Styles,
    written: Mapping[str, Area],
    places: Mapping[str, Area],
    taken: Sequence[Block],
) -> list[str]:
    """Fit the parts `written` on `sheet`, and return the cells that no room would be enough for."""
    parts = {name: list(_entries(book, sheet, styles, area)) for name, area in written.items()}
    # Merged cells would keep a table from being sorted, so only lines of text spread. They go
    # last, when the widths of the columns are known.
    for name, area in sorted(written.items(), key=lambda part: part[1].width == 1):
        if area.width == 1:
            others = [block for block in taken if block != places[name].block]
            parts[name] = _spread(sheet, parts[name], places[name], others)
        for entry in parts[name]:
            _widen_for(sheet, entry, is_heading=area.width > 1 and entry.box.row == area.row)
    entries = [entry for part in parts.values() for entry in part]
    return [entry.cell.coordinate for entry in entries if not _wrap(sheet, entry)]


def _spread(
    sheet: Sheet, entries: list[_Entry], place: Area, taken: Sequence[Block]
) -> list[_Entry]:
    """Let the lines run on to the right; or, if one cannot, return them all with wider boxes."""
    rooms = [_room(sheet, x.box, place, taken) if _may_spread(x) else x.box for x in entries]
    if all(
        _overflow(entry, room if _runs_on(entry) else entry.box) <= 0
        for entry, room in zip(entries, rooms, strict=True)
    ):
        for entry in entries:
            _heighten(entry, entry.text.count("\n") + 1)
        return [entry for entry in entries if _overflow(entry, entry.box) <= 0]
    return [entry._replace(box=room) for entry, room in zip(entries, rooms, strict=True)]


def _overflow(entry: _Entry, box: Area) -> float:
    return 0 if entry.appearance.shrinks else entry.lettering.width(entry.text) - box.characters


def _entries(book: Book, sheet: Sheet, styles: Styles, area: Area) -> Iterator[_Entry]:
    merges = {(each.top, each.left): each for each in sheet.merges}
    usual = styles.appearance(styles.record(0))
    top, left, bottom, right = area.block
    rows: Any = area.sheet.iter_rows(top, bottom, left, right)
    for row in rows:
        for cell in row:
            value = book.results[area.sheet].get(cell.coordinate, cell.value)
            if value is None or (cell.data_type == "f" and value is cell.value):
                continue
            look = styles.appearance(cell._style)
            box = Area(area.sheet, cell.row, cell.column)
            if merge := merges.get((box.row, box.column)):
                box = box.part(0, 0, merge.bottom - merge.top + 1, merge.right - merge.left + 1)
            if not box.characters:  # the template hides it
                continue
            lettering = Lettering(look.size, look.bold, look.indent, look.font, usual.size)
            is_text = not isinstance(value, int | float)
            text = str(value) if is_text else _like(float(value), look.number_format)
            yield _Entry(cell, box, text, is_text, look, lettering)


def _like(number: float, code: str) -> str:
    """Text about as wide as `number` in the format `code`."""
    shown = max(_UNSEEN.sub("", code).split(";"), key=len)
    if "general" in shown.lower():  # which shows as many decimals as there is room for
        return f"{number:.4g}" + shown[len("general") :]
    whole = f"{number * 100 if '%' in shown else number:,.0f}" if "E+" not in shown else "-0"
    return re.sub(r"[#0?,]+", whole, shown, count=1)


def _room(sheet: Sheet, box: Area, place: Area, taken: Sequence[Block]) -> Area:
    """`box` and the free cells on its right, within its named range if that is wider."""
    others = [*sheet.merges, *sheet.covered, *taken]
    printed = sheet.draft.print_area.rpartition("!")[2]
    edge = Block.of(printed).right if printed else None
    if place.block.right > box.column:
        edge = place.block.right

    def is_within(room: Area) -> bool:
        if edge is not None and edge >= box.column:
            return room.block.right <= edge
        from_margin = room._replace(column=1, width=room.block.right)
        return from_margin.characters <= _PAGE or room.characters <= _LINE

    while box.block.right < LAST_COLUMN:
        wider, beside = box._replace(width=box.width + 1), (box.row, box.block.right + 1)
        if sheet.is_used(*beside) or any(x.holds(*beside) for x in others) or not is_within(wider):
            break
        box = wider
    return box


def _may_spread(entry: _Entry) -> bool:
    """Whether text may use the cells beside it: not if its own is merged, wraps or shrinks."""
    is_set = entry.cell._style.xfId and (entry.appearance.wraps or entry.appearance.shrinks)
    return entry.is_text and entry.box.height == entry.box.width == 1 and not is_set


def _runs_on(entry: _Entry) -> bool:
    """Whether text can overflow to the right. White letters would vanish beyond their fill."""
    look = entry.appearance
    return look.is_left and not (look.wraps or look.is_filled or "\n" in entry.text)


def _widen_for(sheet: Sheet, entry: _Entry, *, is_heading: bool) -> None:
    box, lettering = entry.box, entry.lettering
    if _overflow(entry, box) <= 0:
        return
    needed = lettering.width(entry.text)
    if entry.is_text:
        words = max(map(lettering.width, entry.text.split()), default=0)
        is_free = box.width == 1 and not sheet.has_width(box.column) and not is_heading
        needed = min(needed if is_free else words, _LINE)
    widen(box, needed)


def _wrap(sheet: Sheet, entry: _Entry) -> bool:
    """Merge, wrap and heighten the entry's cell, and say whether all its text shows now."""
    cell, box, lettering = entry.cell, entry.box, entry.lettering
    if box.width > 1 and box.block not in sheet.merges:
        box.sheet.merged_cells.add(str(box.block))
    lines = 1
    if entry.is_text and not (entry.appearance.shrinks and "\n" not in entry.text):
        lines = lettering.lines(entry.text, box.characters)
        if (excess := lettering.height(lines) / (TALLEST_ROW * box.height)) > 1:
            widen(box, 1.2 * excess * box.characters)
            lines = lettering.lines(entry.text, box.characters)
        if lines > 1 and not entry.appearance.wraps:
            cell.alignment = Alignment(wrap_text=True, shrink_to_fit=False)
    _heighten(entry, lines)
    return lettering.height(lines) <= TALLEST_ROW * box.height


def widen(box: Area, characters: float) -> None:
    """Make `box` this wide by widening its last column, unless that column is hidden."""
    last = box.part(0, box.width - 1)
    if characters > box.characters and last.characters > 0:
        set_width(last, min(math.ceil(last.characters + characters - box.characters), _WIDEST))


def _heighten(entry: _Entry, lines: int) -> None:
    """Make the entry's rows, in equal shares, tall enough for so many `lines` and a margin."""
    box, lettering = entry.box, entry.lettering
    rows, usual = box.sheet.row_dimensions, box.sheet.sheet_format.defaultRowHeight or 15
    heights = {
        row: (row in rows and rows[row].height) or usual
        for row in range(box.row, box.row + box.height)
    }
    if (lacking := lettering.height(lines) - sum(heights.values())) > 2:
        lacking += lettering.size / 2 * (lines > 1)
        for row, height in heights.items():
            rows[row].height = min(math.ceil(height + lacking / box.height), TALLEST_ROW)
