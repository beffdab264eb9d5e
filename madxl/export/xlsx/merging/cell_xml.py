"""Blocks of cells, and the cells in a worksheet's XML."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.utils import coordinate_to_tuple, get_column_letter, range_boundaries

LAST_ROW, LAST_COLUMN = 2**20, 2**14

#: A row and a column, from 1.
Place = tuple[int, int]


class Block(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, reference: str) -> "Block":
        """From text such as B2, $B$2:$C$9, B:C or 2:9."""
        left, top, right, bottom = range_boundaries(reference)
        rows = sorted((top or 1, bottom or LAST_ROW))
        columns = sorted((left or 1, right or LAST_COLUMN))
        return cls(rows[0], columns[0], rows[1], columns[1])

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def meets(self, other: "Block") -> Place | None:
        """The first cell that the two share."""
        first = max(self.top, other.top), max(self.left, other.left)
        return first if self.holds(*first) and other.holds(*first) else None

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def rows_of(sheet: Element) -> Iterator[tuple[int, Element]]:
    """A row or a cell may leave out its address, and then follows the one before."""
    number = 0
    for row in sheet.iterfind("sheetData/row"):
        number = int(row.get("r") or number + 1)
        row.set("r", str(number))
        yield number, row


def cells_of(sheet: Element) -> dict[Place, Element]:
    cells = {}
    for number, row in rows_of(sheet):
        column = 0
        for cell in row.iterfind("c"):
            if "r" not in cell.attrib:
                cell.set("r", address(number, column + 1))
            column = coordinate_to_tuple(cell.attrib["r"])[1]
            cells[number, column] = cell
    return cells


def strip(cell: Element, *tags: str) -> None:
    """Take away its stored value, and the children `tags`."""
    cell[:] = [each for each in cell if each.tag not in ("v", "is", *tags)]
    for attribute in ("t", "vm"):
        cell.attrib.pop(attribute, None)
