"""What the shipped workbooks share: a page written by address, and their common formulas."""

import math
from collections.abc import Sequence
from dataclasses import replace

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from madxl.export.xlsx import house_style, live_formulas
from madxl.export.xlsx.cell_writer import Area, Book, Content, Formula
from madxl.export.xlsx.house_style import Style
from madxl.solvers.estimate import MOMENT_TOLERANCE

NO_ADD_IN = f"{live_formulas.NO_ADD_IN} If you have it, see the foot of this sheet."

#: Plain text, so that it shows when no formula works.
CURE = (
    "Without the madxl add-in, this workbook cannot follow your changes. Ask whoever sent it for "
    "the add-in, or for portable.xlsx, a simpler staffing calculator that needs none.",
    "With the add-in, choose Enable Editing, if Excel offers it. Then press Ctrl+H and replace = "
    "with = , choosing Options > Within: Workbook and Replace All. That enters each formula again. "
    "If a path or _xldudf_ stands before a function's name, replace that with nothing.",
    "If #NAME? stays, the madxl add-in is not loaded. If every formula shows #N/A, its Python does "
    "not start. For the cause of either, run this in a terminal: madxl doctor",
)

#: It has room for three lines, as MADWHY's reasons need.
ANSWER, ANSWER_POINTS = replace(house_style.ANSWER, size=13), 56

#: What an input may be: the kind of check, its limits, and what to say to anything else.
Allowed = tuple[str, float, float, str]
TIME: Allowed = ("decimal", 0, 1e12, "Type a number, 0 or more.")
SHARE: Allowed = ("decimal", 0, 1, "Type a share between 0% and 100%, or leave it blank.")
COUNT: Allowed = ("whole", 1, 10_000, "Type a whole number from 1 to 10,000.")
HEADS: Allowed = ("whole", 0, 1e6, "Type a whole number, 0 or more.")

#: The colours of text and fill, for what is wrong and for what falls short.
FAULT, CAUTION = (house_style.RED, "FCE8E6"), ("7A3E00", "FDE3C8")

#: The format of a share that `promised` has rounded.
PROMISE = "0.0###%"


class Page:
    def __init__(
        self, book: Book, name: str, widths: list[float], *, landscape: bool = False
    ) -> None:
        self.book, self.sheet = book, book.add_sheet(name, widths, landscape=landscape)
        self._width = len(widths)
        self._checks: dict[Allowed, DataValidation] = {}

    def area(self, cells: str) -> Area:
        left, top, right, bottom = (edge or 0 for edge in range_boundaries(cells))
        return Area(self.sheet, top, left, bottom - top + 1, right - left + 1)

    def put(self, cells: str, content: Content, style: Style, name: str = "") -> None:
        area = self.area(cells)
        self.book.put(area, content, style)
        if name:
            self.define(name, area.part(0, 0).address)

    def across(self, row: int, content: Content, style: Style) -> None:
        self.book.put(Area(self.sheet, row, 1, 1, self._width), content, style)

    def headings(
        self, row: int, texts: Sequence[str], left: Sequence[int] = (0,), first: int = 1
    ) -> None:
        """A row of headings, aligned right like the numbers under them, except those in `left`."""
        for place, text in enumerate(texts):
            style = house_style.HEADER if place in left else house_style.HEADER.right
            self.book.put(Area(self.sheet, row, first + place), text, style)

    def input(
        self,
        cell: str,
        value: float | None,
        allowed: Allowed,
        name: str = "",
        shown: str = "General",
    ) -> None:
        self.put(cell, value, house_style.INPUT.number(shown), name)
        if allowed not in self._checks:
            kind, least, most, message = allowed
            check = DataValidation(kind, f"{least:g}", f"{most:.0f}", operator="between")  # type: ignore[arg-type]
            check.allowBlank, check.showErrorMessage, check.error = True, True, message
            self.sheet.add_data_validation(check)
            self._checks[allowed] = check
        self._checks[allowed].add(cell)

    def answer(self, content: Content, name: str, is_fault: str, points: float = 46) -> None:
        """The sentence under the sheet's title, which is red while `is_fault` holds."""
        self.put(f"A3:{get_column_letter(self._width)}3", content, ANSWER, name)
        self.heights(points, 3)
        self.highlight("A3", is_fault, *FAULT)

    def notes(self, row: int, lines: Sequence[str]) -> None:
        """The foot of a workbook's first sheet: its assumptions, and then the cure."""
        self.section(row, "Assumptions", lines)
        self.cure(row + len(lines) + 2)

    def cure(self, row: int) -> None:
        self.section(row, "If the formulas do not work", CURE)
        self.heights(10, row - 1)

    def section(self, row: int, heading: str, lines: Sequence[str]) -> None:
        self.across(row, heading, house_style.HEADING)
        for down, line in enumerate(lines, 1):
            self.across(row + down, line, house_style.NOTE)

    def heights(self, points: float, *rows: int) -> None:
        for row in rows:
            self.sheet.row_dimensions[row].height = points

    def define(self, name: str, target: str) -> None:
        self.book.workbook.defined_names[name] = DefinedName(name, attr_text=target)

    def highlight(self, cells: str, condition: str, colour: str, fill: str) -> None:
        style = DifferentialStyle(Font(color=f"FF{colour}"), fill=PatternFill(bgColor=f"FF{fill}"))
        self.sheet.conditional_formatting.add(
            cells, Rule("expression", dxf=style, formula=[condition])
        )

    def fit_on_one_page(self) -> None:
        self.sheet.print_area = self.sheet.dimensions
        self.sheet.page_setup.fitToHeight = 1
        self.sheet.print_options.horizontalCentered = True


def guarded(formula: str | None, condition: str = "inputs_given") -> str:
    """Calc hands a function an empty cell as 0, which would pass for a figure."""
    return f"IF({condition},{formula},NA())"


def optional(cell: str) -> str:
    return f'IF({cell}="","",{cell})'


def if_add_in(answer: str, inputs: str) -> str:
    """`answer`, unless the add-in is missing. It names all `inputs`, so that any edit tells."""
    return f'IF(ISERROR(MADWHY(""&COUNT({inputs}))),"{NO_ADD_IN}",{answer})'


def on_calls(rostered: str) -> str:
    """The whole agents that shrinkage leaves: 90 less 30% is 63, and not a hair under."""
    return f"ROUNDDOWN(ROUND({rostered}*(1-N(shrinkage)),8),0)"


def promised(share: str) -> str:
    """A guaranteed share, rounded down so that no cell's format can round it up."""
    return f"ROUNDDOWN({share}+1E-13,IF(ROUND(goal,3)=goal,3,6))"


def rounded_down(share: float) -> float:
    """What `promised` gives, for a goal of at most three digits."""
    return math.floor(1000 * share) / 1000


def sentence(words: str, *numbers: Formula) -> Formula:
    """The formula that fills each {} with a number, and what it shows. TEXT would need a decimal
    mark, which varies by language."""
    text = words.format(*(f'"&ROUND({each.text},4)&"' for each in numbers))
    return Formula(f'"{text}"', words.format(*(f"{each.value:.9g}" for each in numbers)))


def why(call: str | None) -> str:
    """The MADWHY formula that explains `call`."""
    assert call is not None
    return 'MADWHY("{}",{}'.format(*call.split("(", 1))


def rounded(cell: str, *, up: bool) -> str:
    """Three digits, to the safe side, of a bound less its noise. TEXT would need a decimal mark."""
    digits = f"MAX(0,2-INT(LOG10(MAX({cell},1E-9))))"
    if up:
        return f"ROUNDUP({cell}*{1 - MOMENT_TOLERANCE},{digits})"
    return f"ROUNDDOWN({cell}*{1 + MOMENT_TOLERANCE},{digits})"


def between(lower: str, upper: str, unit: str) -> str:
    """A formula for "between 1.2 min and 3.4 min"."""
    least, most = rounded(lower, up=False), rounded(upper, up=True)
    return f'"between "&{least}&" "&{unit}&" and "&{most}&" "&{unit}'
