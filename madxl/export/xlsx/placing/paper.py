"""How much of a sheet fits on a printed page, when it is scaled to be one page wide.

The measures suit both A4 and Letter, since the paper is the printer's own.
"""

from openpyxl.worksheet.worksheet import Worksheet

#: The characters that fit across a page at full size. A narrower sheet is not enlarged.
UPRIGHT, _LANDSCAPE = 95, 140

#: A page's length in points, for each character of its width.
_UPRIGHT_POINTS, _LANDSCAPE_POINTS = 7.1, 3.5

#: A sheet up to this many pages long is shrunk to one, rather than leave a scrap on a second.
MOST_SQUEEZED = 1.25

_USUAL_ROW_POINTS = 15


def length(characters: float, *, landscape: bool = False) -> float:
    """The points of row height on a page, for a sheet that is so many `characters` wide."""
    if landscape:
        return max(characters, _LANDSCAPE) * _LANDSCAPE_POINTS
    return max(characters, UPRIGHT) * _UPRIGHT_POINTS


def points(sheet: Worksheet, first: int, end: int) -> float:
    """The height of the rows from `first` up to, but not including, `end`."""
    rows = sheet.row_dimensions
    return sum((row in rows and rows[row].height) or _USUAL_ROW_POINTS for row in range(first, end))
