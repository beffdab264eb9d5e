"""A template's cells, handed out so that nothing of the user's is written over."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from madxl.export.xlsx.cell_writer import Area
from madxl.export.xlsx.merging.cell_xml import LAST_COLUMN, LAST_ROW, Block, address
from madxl.export.xlsx.placing.cell_room import fit
from madxl.export.xlsx.placing.figure_rows import Row
from madxl.export.xlsx.template import PREFIX, NoRoomError, Template


class Space:
    def __init__(self, template: Template) -> None:
        self.template, self.book = template, template.book
        self.sheets, self._styles = template.original.sheets, template.original.styles
        #: What each name stands for, and what has been written under it.
        self._taken = list(template.places.items())
        for name, area in template.places.items():
            self._check_apart(name, area)
            self.sheets[area.sheet].clear(area.block)

    def claim(self, name: str, area: Area) -> Area:
        """`area`, for the part `name`, if it is free."""
        self._check_free(name, area)
        self._taken.append((name, area))
        return area

    def rows_free(self, name: str, height: int, width: int) -> int:
        """The most rows, up to `height`, that fit at the named range. Two is the least."""
        for rows in range(height, 2, -1):
            with suppress(NoRoomError):
                self._check_free(name, self.template.places[name].part(0, 0, rows, width))
                return rows
        return min(height, 2)

    def _check_free(self, name: str, area: Area) -> None:
        if area.row + area.height > LAST_ROW or area.column + area.width > LAST_COLUMN:
            raise self.template.no_room(name, "runs off the sheet. Move it up.")
        self._check_apart(name, area)
        if obstacle := self._obstacle(area, is_merged_anew=name == "rest"):
            raise self._no_room(name, area, obstacle)

    def fill(self, name: str, rows: Sequence[Row]) -> Area:
        """Write a few rows at the named range."""
        place = self.template.places[name]
        area = place.part(0, 0, max(len(rows), 1), len(rows[0]) if rows else 1)
        self.write_rows(self.claim(name, area), rows, place)
        return area

    def write_rows(self, area: Area, rows: Iterable[Row], place: Area) -> None:
        """A cell keeps the template's style. Rows past `place` repeat that of its last row."""
        sheet, last_row = self.sheets[area.sheet], place.block.bottom
        # A range of one row may be a row of headings, whose style is not the body's.
        repeats = place.height > 1 or area.width == 1
        for number, row in enumerate(rows, area.row):
            for column, (content, style) in enumerate(row, area.column):
                cell: Any = area.sheet.cell(number, column)
                own = sheet.style_at(number, column)
                if not own and repeats and number > last_row:
                    own = sheet.style_at(last_row, column)
                record = self._styles.record(own) if own else self.book.style(cell, style)
                cell._style = record.__copy__()
                if self._styles.appearance(record).number_format == "General":
                    cell.number_format = style.number_format
                self.book.write(cell, content)

    def bold_only(self, area: Area, start: str, size: float | None = None) -> None:
        """If the cell's text is bold, let only its `start` be. The rest may get another `size`."""
        cell = area.first
        if self._styles.appearance(cell._style).bold:
            font = self._styles.regular(cell._style)
            font.sz = size or font.sz
            self.book.lighten(cell, start, font)

    def is_box(self, name: str) -> bool:
        """Whether the named range begins with a merged cell of several rows."""
        place = self.template.places[name]
        return any(
            merge.holds(place.row, place.column) and merge.bottom > place.row
            for merge in self.sheets[place.sheet].merges
        )

    def finish(self) -> list[str]:
        """Make room for all that the named ranges now hold, and warn where there cannot be any."""
        warnings = []
        for draft, sheet in self.sheets.items():
            taken = [area.block for _, area in self._taken if area.sheet is draft]
            written = {
                name: area
                for name, area in self._taken[len(self.template.places) :]
                if area.sheet is draft and name != "rest"
            }
            for area in written.values():
                if draft.print_area and _print_area(area).holds(area.row, area.column):
                    stretch_print_area(area)
            warnings += [
                f"The text in {draft.title}!{cell} is too long for a cell to show whole."
                for cell in fit(
                    self.book, sheet, self._styles, written, self.template.places, taken
                )
            ]
        return warnings

    def _obstacle(self, area: Area, *, is_merged_anew: bool) -> str | None:
        sheet, block = self.sheets.get(area.sheet), area.block
        if sheet is None:  # one of madxl's own
            return None
        for what, managed in sheet.managed_ranges():
            if managed.meets(block):
                return f"{what} lies there"
        for merge in sheet.merges:
            # Only the first cell of a merged range shows.
            hidden = (merge._replace(left=merge.left + 1), merge._replace(top=merge.top + 1))
            for part in (merge,) if is_merged_anew else hidden:
                if cell := part.meets(block):
                    return f"{address(*cell)} is merged"
        used = (cell for cell in sheet.stored(block) if sheet.is_used(*cell))
        return next((f"{address(*cell)} is not empty" for cell in used), None)

    def _check_apart(self, name: str, area: Area) -> None:
        for other, taken in self._taken:
            cell = area.block.meets(taken.block)
            if cell and other != name and taken.sheet is area.sheet:
                raise self._no_room(name, area, f"{address(*cell)} belongs to {PREFIX}{other}")

    def _no_room(self, name: str, area: Area, obstacle: str) -> Exception:
        return self.template.no_room(
            name,
            f"needs {area.address.replace('$', '')}, but {obstacle}. Make room "
            "there, or move the name.",
        )


def stretch_print_area(area: Area) -> None:
    """If the sheet prints only a part of itself, let that take in `area`."""
    if area.sheet.print_area:
        tops, lefts, bottoms, rights = zip(_print_area(area), area.block, strict=True)
        area.sheet.print_area = str(Block(min(tops), min(lefts), max(bottoms), max(rights)))


def _print_area(area: Area) -> Block:
    return Block.of(area.sheet.print_area.rpartition("!")[2])
