"""The self-check: every function beside its known value, under one PASS or FAIL.

None of its formulas brings a stored value, so a PASS can only come from the add-in.
"""

from dataclasses import replace

from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book, Formula
from madxl.laws.argument_checks import label
from madxl_workbooks.known_values import BLANKS, DATA, KNOWN
from madxl_workbooks.sheet_page import Page

_FIRST = 7
_LAST = _FIRST + len(KNOWN) - 1
_VERDICT = replace(house_style.ANSWER, size=26, align="center", wrap=False)


def build() -> Book:
    book = Book()
    page = Page(book, "Self-check", [17, 48, 14, 14, 12, 10])
    ranges = _data(Page(book, "Data", [15] * len(DATA), landscape=True))

    page.across(1, "madxl self-check", house_style.TITLE)
    passed = f'COUNTIF(F{_FIRST}:F{_LAST},"PASS")'
    page.put("A2", Formula(f'IF({passed}={len(KNOWN)},"PASS","FAIL")'), _VERDICT, "verdict")
    mean = f"C{_FIRST + KNOWN.index(BLANKS)}"
    has_zeros = f"IF(ISNUMBER({mean}),{mean}={BLANKS.value / 2},FALSE)"
    advice = (
        f'{passed}&" of {len(KNOWN)} checks pass. "&IF(verdict="PASS","The add-in works.",'
        f'IF({has_zeros},"Empty cells reach madxl as 0 here, so select only filled cells.",'
        '"See the foot of this sheet, or in a terminal run: madxl doctor"))'
    )
    page.put("B2:F2", Formula(advice), replace(house_style.ANSWER, size=13))
    page.heights(50, 2)
    page.across(
        4,
        "Each madxl formula is compared with a value that was found without it. If no verdict "
        "shows, choose Enable Editing, then press Ctrl+Alt+F9 (in Calc, Ctrl+Shift+F9).",
        house_style.SUBTITLE,
    )
    page.heights(6, 3, 5)
    headings = [
        "Function",
        "Where the known value comes from",
        "Result",
        "Known value",
        "Tolerance",
        "Verdict",
    ]
    page.headings(_FIRST - 1, headings, (0, 1, 5))
    number = house_style.CELL.number("0.000000")
    for row, known in enumerate(KNOWN, _FIRST):
        page.put(f"A{row}", known.function, house_style.STRONG)
        page.put(f"B{row}", known.source, house_style.REMARK)
        page.put(f"C{row}", Formula(known.formula.format_map(ranges)), number)
        page.put(f"D{row}", known.value, number)
        page.put(f"E{row}", known.tolerance, house_style.REMARK.number("0E+00"))
        is_close = f"IF(ISNUMBER(C{row}),ABS(C{row}-D{row})<=E{row}*ABS(D{row}),FALSE)"
        page.put(f"F{row}", Formula(f'IF({is_close},"PASS","FAIL")'), house_style.STRONG)
    for cells, first in (("A2:F2", "$A$2"), (f"F{_FIRST}:F{_LAST}", f"F{_FIRST}")):
        page.highlight(cells, f'{first}="PASS"', house_style.GREEN, "E3F4E8")
        page.highlight(cells, f'{first}="FAIL"', house_style.RED, "FCE8E6")
    page.cure(_LAST + 2)
    page.fit_on_one_page()
    return book


def _data(page: Page) -> dict[str, str]:
    """Write the columns, and return their addresses."""
    page.across(1, "The cells that the checks read. The two errors are meant.", house_style.HEADING)
    page.headings(2, [label(name) for name in DATA], ())
    ranges = {}
    for column, (name, values) in enumerate(DATA.items(), 1):
        area = Area(page.sheet, 3, column, len(values))
        style = house_style.CELL.number("h:mm:ss" if name == "duration" else "General")
        for down, value in enumerate(values):
            content = Formula(value) if isinstance(value, str) else value
            page.book.put(area.part(down, 0), content, style)
        with_heading = area.part(-1, 0, area.height + 1)
        ranges[name] = (with_heading if name == "observations" else area).address
        if name == "monday":
            ranges["week"] = Area(page.sheet, 3, column, len(values), 2).address
    return ranges
