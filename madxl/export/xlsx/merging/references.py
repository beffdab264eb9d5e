"""The cells that a formula can read. Where that is in doubt, the answer errs towards more."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from madxl.export.xlsx.merging.cell_xml import LAST_COLUMN, LAST_ROW, Block

#: A sheet's number in the workbook, and a block of its cells.
SheetBlock = tuple[int, Block]

_WHOLE_SHEET = Block(1, 1, LAST_ROW, LAST_COLUMN)

_COLUMN, _ROW = r"\$?[A-Z]{1,3}", r"\$?\d{1,7}"
_TERM = re.compile(
    rf"""
      "(?:[^"]|"")*"
    | (?: '(?P<quoted>(?:[^']|'')+)'! | (?P<bare>(?:\[\d+\])?[\w.]*(?::[\w.]+)?)! )?
      (?: (?P<cells> {_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})? | {_COLUMN}:{_COLUMN} | {_ROW}:{_ROW} )
          (?![\w.(\[])
        | (?P<name> [\w.\\?]+ ) (?P<call> \( )? )
    | \[ (?: '. | [^\]\['] | \[ (?: '. | [^\]\['] )* \] )* \]
    | (?P<colon> : )
    """,
    re.VERBOSE,
)

#: These read cells that their arguments do not name. The last is a spilled range, A1#.
_INDIRECT = {"indirect", "offset", "_xlfn.anchorarray"}


class References:
    def __init__(
        self,
        titles: Sequence[str],
        names: Iterable[tuple[str, str]],
        tables: Iterable[tuple[str, SheetBlock]],
        prefix: str,
    ) -> None:
        """A name that starts with `prefix` is madxl's, and can come to stand for any cell."""
        self._sheets = {title.lower(): number for number, title in enumerate(titles)}
        self.everything = [(number, _WHOLE_SHEET) for number in range(len(titles))]
        self._prefix = prefix
        self._known = {name.lower(): [cells] for name, cells in tables}
        #: One name can have a meaning on each sheet. All of them count.
        self._meanings: dict[str, list[str]] = defaultdict(list)
        for name, formula in names:
            self._meanings[name.lower()].append(formula)

    def of(
        self, formula: str, sheet: int | None, down: int = 0, across: int = 0
    ) -> list[SheetBlock]:
        """What `formula` reads on `sheet`, when filled so many cells down and across.

        A name's formula has no sheet, and its relative references can lead anywhere.
        """
        found: list[SheetBlock] = []
        for term in _TERM.finditer(formula):
            name = (term["name"] or "").lower()
            if term["colon"] or (term["call"] and name in _INDIRECT):
                return self.everything
            if term["cells"]:
                block = _filled(term["cells"], down, across, is_anywhere=sheet is None)
                found += [(each, block) for each in self._sheets_of(term, sheet)]
            elif name:
                found += self.named(name)
        return found

    def named(self, name: str) -> list[SheetBlock]:
        name = name.lower()
        if name.startswith(self._prefix):
            return self.everything
        if name in self._meanings and name not in self._known:
            self._known[name] = self.everything  # for a name that leads back to itself
            self._known[name] = [x for each in self._meanings[name] for x in self.of(each, None)]
        return self._known.get(name, [])

    def _sheets_of(self, term: re.Match[str], sheet: int | None) -> Iterator[int]:
        """None, if the cells are in another workbook."""
        title = (term["quoted"] or term["bare"] or "").replace("''", "'").lower()
        if not title:
            yield from self._sheets.values() if sheet is None else (sheet,)
        elif not title.startswith("["):
            ends = [self._sheets[each] for each in title.split(":") if each in self._sheets]
            is_understood = len(ends) == title.count(":") + 1
            yield from range(min(ends), max(ends) + 1) if is_understood else self._sheets.values()


def _filled(cells: str, down: int, across: int, *, is_anywhere: bool) -> Block:
    try:
        top, left, bottom, right = Block.of(cells)
    except ValueError:  # no cell, though it looks like one
        return _WHOLE_SHEET
    if re.search(r"(?<![$\d])\d", cells):
        top, bottom = (1, LAST_ROW) if is_anywhere else (top, bottom + down)
    if re.search(r"(?<![$A-Z])[A-Z]", cells):
        left, right = (1, LAST_COLUMN) if is_anywhere else (left, right + across)
    return Block(top, left, bottom, right)
