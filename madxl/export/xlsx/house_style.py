"""The look of every workbook that madxl writes: colours, cell styles and the printed page."""

from dataclasses import dataclass, replace
from typing import Literal

from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

INK, GREY, RULE, NAVY, WHITE = "1F2933", "5F6B7A", "D9DEE4", "1F3A5F", "FFFFFF"
PALE, SHADE = "E8F0F9", "A9C8E8"

#: Blue and orange stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE = "2A6FB0", "D1600F", "1E7B45", "B3261E", "7B4FA6"


@dataclass(frozen=True)
class Style:
    size: float = 11
    bold: bool = False
    italic: bool = False
    colour: str = INK
    fill: str | None = None
    align: Literal["left", "center", "right"] = "left"
    vertical: Literal["top", "center", "bottom"] = "center"
    wrap: bool = False
    indent: int = 1
    #: The colour of a line under the cell.
    rule: str | None = None
    number_format: str = "General"

    def number(self, number_format: str) -> "Style":
        return replace(self, align="right", wrap=False, number_format=number_format)

    @property
    def right(self) -> "Style":
        return replace(self, align="right")


TITLE = Style(size=20, bold=True, colour=NAVY, wrap=True, indent=0)
SUBTITLE = Style(colour=GREY, wrap=True, indent=0, vertical="top")
ORIGIN = replace(SUBTITLE, size=10)
HEADING = Style(size=13, bold=True, colour=NAVY, indent=0, vertical="bottom")
ANSWER = Style(size=14, bold=True, colour=NAVY, fill=PALE, wrap=True)
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True)
CELL = Style(rule=RULE)
STRONG = replace(CELL, bold=True)
REMARK = replace(CELL, size=10, colour=GREY, wrap=True)
INPUT = replace(CELL, colour="0B4F9E", fill="FFF8DC")
NOTE = Style(size=10, colour=GREY, wrap=True, indent=0, vertical="top")
KEY = replace(NOTE, size=9, indent=1, vertical="center")
WARNING = Style(size=10, colour="7A3E00", fill="FDF0E1", wrap=True, rule=WHITE)

#: The colour of the words that say what a figure is. An estimate's digits also slant.
STATUS_COLOURS = {"guarantee": GREEN, "estimate": PURPLE, "observation": INK, None: GREY}


def set_up_page(sheet: Worksheet, *, landscape: bool = False) -> None:
    """One page wide, with a footer and without gridlines. The paper is the printer's own."""
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_margins = PageMargins(0.6, 0.6, 0.6, 0.75, 0.3, 0.35)
    footer = sheet.oddFooter
    assert footer is not None
    for part, text in ((footer.left, "madxl"), (footer.right, "Page &P of &N")):
        part.text, part.size, part.font = text, 9, "Calibri,Regular"


def sign(sheet: Worksheet, text: str) -> None:
    """Put `text` at the foot of each printed page, where & starts a code and room is short."""
    assert sheet.oddFooter is not None
    sheet.oddFooter.left.text = text[:100].replace("&", "&&")
