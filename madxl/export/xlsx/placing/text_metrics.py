"""An overestimate of the room that text needs. A spreadsheet does not fit rows to merged cells."""

import unicodedata
from typing import NamedTuple

ROW_POINTS, TALLEST_ROW = 17.0, 409.0

#: Letters in widths of a digit, which is the unit of a column's width. All others count as one.
_WIDTHS = {
    **dict.fromkeys(" .,:;'|!ijlI", 0.52),
    **dict.fromkeys("frt()-/[]", 0.7),
    **dict.fromkeys("abdeghnopqu", 1.04),
    **dict.fromkeys("ABCDGHKNOQRUVX&", 1.3),
    **dict.fromkeys("mwMW%@—…", 1.7),
}

#: Typefaces no wider than Calibri. The widest usual ones, such as Verdana, are a quarter wider.
_NARROW = ("calibri", "carlito", "aptos narrow", "arial narrow", "times")
_MIDDLING = ("arial", "liberation sans", "helvetica", "aptos", "cambria", "segoe")

#: For a printer's other measures, and a typeface that stands in for a missing one.
_MARGIN = 1.05


class Lettering(NamedTuple):
    size: float = 11
    bold: bool = False
    indent: float = 0
    font: str = "Calibri"
    #: The size of the workbook's usual font, by which columns are measured.
    usual: float = 11

    def width(self, text: str) -> float:
        """The width of a column that shows each line of `text` whole."""
        return max(map(_digits, text.split("\n"))) * self._scale + self._padding

    def lines(self, text: str, width: float) -> int:
        """How many lines `text` takes, wrapped in a column of that width."""
        room, count = max((width - self._padding) / self._scale, 1), 0
        for paragraph in text.split("\n"):
            count, used = count + 1, 0.0
            for word in map(_digits, paragraph.split(" ")):
                if used and used + word > room + 1e-9:
                    count, used = count + 1, 0
                broken = int(max(word - 1e-9, 0) // room)
                count, used = count + broken, used + word - broken * room + _WIDTHS[" "]
        return count

    def height(self, lines: int) -> float:
        """The height of so many lines, in points."""
        return lines * self.size * (1.25 if self.font.lower().startswith(_NARROW) else 1.3) + 1

    @property
    def _scale(self) -> float:
        font = self.font.lower()
        face = 1.0 if font.startswith(_NARROW) else 1.12 if font.startswith(_MIDDLING) else 1.28
        return self.size / self.usual * face * (1.05 if self.bold else 1) * _MARGIN

    @property
    def _padding(self) -> float:
        return 0.8 + 1.4 * self.indent


def _digits(text: str) -> float:
    if text.isascii():
        return sum(_WIDTHS.get(letter, 1.0) for letter in text)
    return sum(
        2.1 if unicodedata.east_asian_width(letter) in "WF" else _WIDTHS.get(letter, 1.1)
        for letter in text
    )
