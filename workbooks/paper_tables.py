"""The paper's tables as live formulas, each beside the figure that the paper prints."""

from dataclasses import replace
from itertools import groupby

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from madxl.bounds import paper_results
from madxl.bounds.queue import Queue
from madxl.bounds.walk import Walk
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Book, Formula
from madxl.laws.ambiguity import Ambiguity
from madxl.reports import formulas
from madxl.sheets.formula import live
from madxl_workbooks import sheet_page as shared
from madxl_workbooks.sheet_page import Page

_FIRST = 5
_FIVE_DECIMALS = "0.00000"
_PRINTED = replace(house_style.CELL, colour=house_style.GREY).number(_FIVE_DECIMALS)
_LOAD: shared.Allowed = ("decimal", 0, 1, "Type a load between 0 and 1.")


def build() -> Book:
    book = Book()
    contents = Page(book, "Contents", [14, 72, 22])
    contents.across(1, "The paper's tables, recomputed", house_style.TITLE)
    contents.across(
        2,
        'Van Eekelen, den Hertog and van Leeuwaarden, "MAD dispersion measure makes extremal queue '
        'analysis simple". Each entry is a madxl formula, with the printed figure in grey beside '
        "it. Change a yellow cell to try other figures.",
        house_style.SUBTITLE,
    )
    contents.headings(4, ["Table", "What it holds", "Largest difference"], (0, 1))
    tables = paper_results.tables()
    for row, table in enumerate(tables, _FIRST):
        name = f"Table {table.number}"
        difference = _table(book, name, table)
        contents.put(f"A{row}", name, replace(house_style.CELL, colour=house_style.BLUE))
        contents.sheet[f"A{row}"].hyperlink = Hyperlink(f"A{row}", location=f"'{name}'!A1")
        contents.put(f"B{row}", table.title, house_style.CELL)
        contents.put(f"C{row}", difference, house_style.CELL.number(_FIVE_DECIMALS))
    contents.notes(
        _FIRST + len(tables) + 1,
        (
            "E[W] is the mean wait in the long run. The printed tight bounds are off from the "
            "fourth or fifth decimal on.",
            "The classic bounds take the variance of the worst-case law, which is MAD × range ÷ 2. "
            "Chen–Whitt rests on a conjecture.",
            "The range mean ± k·MAD of Table 1 is a modelling choice, not a guarantee.",
        ),
    )
    return book


def _table(book: Book, name: str, table: paper_results.Table) -> Formula:
    """Write one table's sheet, and return its largest difference from the printed figures."""
    rows = [list(entries) for _, entries in groupby(table.entries, lambda entry: entry.load)]
    is_walk = isinstance(rows[0][0].model, Walk)
    inputs = (
        ["Load", "Step mean", "Step MAD"]
        if is_walk
        else ["Load", "Arrival MAD", "Service MAD", "Max"]
    )
    headings = [text for entry in rows[0] for text in (_heading(entry.column), "printed")]
    page = Page(book, name, [13] * (len(inputs) + len(headings)), landscape=True)
    page.across(1, name, house_style.TITLE)
    note = (
        "" if is_walk else " Times run from 0 to the max, and the mean time between arrivals is 1."
    )
    page.across(2, f"{table.title}.{note}", house_style.SUBTITLE)
    page.heights(6, 3)
    page.headings(4, [*inputs, *headings], ())

    letters = [get_column_letter(len(inputs) + 1 + i) for i in range(len(headings))]
    pairs = list(zip(letters[::2], letters[1::2], strict=True))
    for row, entries in enumerate(rows, _FIRST):
        page.input(f"A{row}", entries[0].load, _LOAD)
        found = (
            _walk_row(page, row, entries)
            if is_walk
            else _queue_row(page, row, entries, table.scaled)
        )
        for entry, formula, (ours, printed) in zip(entries, found, pairs, strict=True):
            page.put(
                f"{ours}{row}",
                Formula(formula, entry.ours),
                house_style.CELL.number(_FIVE_DECIMALS),
            )
            page.put(f"{printed}{row}", entry.printed, _PRINTED)

    def column(letter: str) -> str:
        return page.area(f"{letter}{_FIRST}:{letter}{_FIRST + len(rows) - 1}").address

    largest = (f"SUMPRODUCT(MAX(ABS({column(ours)}-{column(printed)})))" for ours, printed in pairs)
    return Formula(f"MAX({','.join(largest)})", max(abs(e.ours - e.printed) for e in table.entries))


def _heading(column: str) -> str:
    return column if column.startswith("k =") else column.title().replace("-", "–")


def _walk_row(page: Page, row: int, entries: list[paper_results.Entry]) -> list[str]:
    walk, load, mean, mad = entries[0].model, f"$A{row}", f"$B{row}", f"$C{row}"
    assert isinstance(walk, Walk)
    style = house_style.CELL.number("0.0000")
    page.put(f"B{row}", Formula(f"{load}-1", walk.step.mean), style)
    page.put(f"C{row}", Formula(f"2*EXP({load}-1)/({load}+1)", walk.step.mad), style)
    return [
        shared.guarded(
            f"MADUPPER({mean},{mad},{mean}-{k}*{mad},{mean}+{k}*{mad})", f"ISNUMBER({load})"
        )
        for k in paper_results.RANGE_RULE_WIDTHS
    ]


def _queue_row(page: Page, row: int, entries: list[paper_results.Entry], scaled: bool) -> list[str]:
    queue, load = entries[0].model, f"$A{row}"
    assert isinstance(queue, Queue)
    terms = {"arrival_mean": "1", "service_mean": load}
    for column, side in (("B", "arrival"), ("C", "service")):
        times: Ambiguity = getattr(queue, f"{side}s")
        page.input(f"{column}{row}", round(times.mad, 12), shared.TIME)
        terms |= {f"{side}_mad": f"${column}{row}", f"{side}_min": "0", f"{side}_max": f"$D{row}"}
    page.input(f"D{row}", times.max, shared.TIME)
    calls = (
        formulas.call("MADGG1", terms)
        if entry.column == "tight"
        else formulas.classic(queue, entry.column, terms)
        for entry in entries
    )
    factor = f"*(1-{load})/{load}" * scaled
    return [shared.guarded(live(call) + factor, f"COUNT($A{row}:$D{row})=4") for call in calls]
