"""A report's formulas, with the addresses of cells in place of the names in braces.

`madxl.reports.report` explains those names. A column's formula that reads whole ranges, and no cell
of its own row, is entered once as an array formula: a week's plan is then solved once, and not once
for each of its cells.
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from openpyxl.utils import get_column_letter

from madxl.export.xlsx.cell_writer import NOT_AVAILABLE, Area, Book, Content, Formula
from madxl.export.xlsx.placing.table_block import TableBlock
from madxl.reports import wording
from madxl.reports.queues.profile_reports import MOST_LIVE_PERIODS
from madxl.reports.report import Column, Figure, Report, Table
from madxl.sheets.formula import live as written

#: For a reader who has never heard of madxl. The shipped planners say the same.
NO_ADD_IN = (
    "This workbook calculates with the madxl add-in, which is not running here, so its formulas "
    "show errors. Ask whoever sent it to make your change, or to help you install madxl."
)

_NAME = re.compile(r"\{(?:(?P<table>[^{}\[\]]+)\[(?P<columns>[^{}\[\]]+)]|(?P<cell>(?!\d)\w+))}")

#: A table in its place, headings included.
Placed = tuple[TableBlock, Area]


def table_blocks(report: Report, live: bool, *, is_first_named: bool) -> list[TableBlock]:
    """The report's tables; if `live`, with a second column for each that has a formula."""
    read = set(_columns_read(report)) if live else set()
    return [
        TableBlock(
            table,
            tuple(column for column in table.columns if live and column.formula),
            frozenset(
                x.name for x in table.columns if (table.name, x.name) in read and not x.formula
            ),
            is_first_named and table is report.tables[0],
        )
        for table in report.tables
    ]


def _columns_read(report: Report) -> Iterator[tuple[str, str]]:
    """The name of the table and of the column, for each that a formula reads."""
    owners: list[tuple[Table | None, Figure | Column]] = [(None, x) for x in report.results]
    owners += [(table, column) for table in report.tables for column in table.columns]
    for own, each in owners:
        for name in _NAME.finditer(written(each.formula)):
            if name["cell"] and own:
                yield own.name, name["cell"]
            elif name["table"]:
                table = own if name["table"] == "group" else None
                table = table or report.tables[_number(report.tables, name["table"])]
                names = [column.name for column in table.columns]
                first, last = map(names.index, _ends(name["columns"]))
                yield from ((table.name, column) for column in names[first : last + 1])


def _is_array(column: Column, table: Table) -> bool:
    names = list(_NAME.finditer(written(column.formula)))
    of_own_row = {"row", *(each.name for each in table.columns)}
    return any(x["table"] for x in names) and not any(x["cell"] in of_own_row for x in names)


def _number(tables: Sequence[Table], name: str) -> int:
    return 0 if name == "table" else [table.name for table in tables].index(name)


def _ends(columns: str) -> tuple[str, str]:
    first, _, last = columns.partition(":")
    return first, last or first


class Addresses:
    """Writes formulas, once every figure and every table has its place."""

    def __init__(self, figures: Mapping[str, Area], tables: Sequence[Placed]) -> None:
        self._figures, self._tables = figures, tables
        self._watching = "{}"

    def watch_inputs(self, book: Book, inputs: Iterable[Figure]) -> None:
        """If there are array formulas, let every other formula depend on all the inputs directly.

        After opening an .xlsx file, Calc does not pass the first change on through an array
        formula that it has not yet shown. A sum of its cells would keep its stored value.
        """
        if any(_is_array(x, block.table) for block, _ in self._tables for x in block.live):
            cells = [self._figures[figure.name] for figure in inputs]
            cells += [
                x.column(area, name) for x, area in self._tables for name in sorted(x.editable)
            ]
            touch = Formula(f"0*COUNT({','.join(x.address for x in cells) or 0})", 0)
            self._watching = f"({{}})+{book.out_of_sight([touch]).address}"

    def result(self, figure: Figure, cell: Area) -> Formula:
        text = _NAME.sub(lambda name: self._fixed(name, cell), written(figure.formula))
        return Formula(self._watching.format(text), figure.value)

    def rows(self, block: TableBlock, area: Area) -> Iterator[Sequence[Content]]:
        """The rows under the headings, for a table that lies in `area`."""
        rows = block.table.rows
        runs = itertools.groupby(block.live, lambda column: written(column.formula))
        live = [each for _, run in runs for each in self._columns(block, area, list(run))]
        return (block.arranged((*row, *more)) for row, *more in zip(rows, *live, strict=True))

    def _columns(self, block: TableBlock, area: Area, run: list[Column]) -> list[list[Content]]:
        """The cells of adjacent live columns that have the same formula."""
        table, text = block.table, written(run[0].formula)
        is_array = _is_array(run[0], table)
        is_grouped = table.groups and ("{group[" in text or "{row}" in text)
        pattern = self._pattern(text, block, area)
        # A chart leaves out #N/A, but draws any other error as 0.
        pattern = f"IFERROR({pattern if is_array else self._watching.format(pattern)},NA())"
        values = [table.values(column.name) for column in run]
        columns: list[list[Content]] = [list(each) for each in values]
        start, top = 0, area.row + 1
        for size in table.groups if is_grouped else (len(table.rows),):
            for down in range(start, start + (min(size, 1) if is_array else size)):
                formula = pattern.format(
                    top + down, top + start, top + start + size - 1, down - start + 1
                )
                for cells, own_values in zip(
                    columns, values[:1] if is_array else values, strict=False
                ):
                    shown = NOT_AVAILABLE if own_values[down] is None else own_values[down]
                    cells[down] = Formula(formula, shown, (size, len(run)) if is_array else None)
            start += size
        return columns

    def _pattern(self, text: str, block: TableBlock, area: Area) -> str:
        """For `str.format` with the row, its group's first and last row, and its place there."""
        letters = {
            column.name: get_column_letter(area.column + block.place_of(column.name))
            for column in block.table.columns
        }

        def address(name: re.Match[str]) -> str:
            if name["table"] == "group":
                first, last = (letters[end] for end in _ends(name["columns"]))
                return f"${first}${{1}}:${last}${{2}}"
            if name["cell"] in letters:
                return f"${letters[name['cell']]}{{0}}"
            if name["cell"] == "row":
                return "{3}"
            return self._fixed(name, area).replace("{", "{{").replace("}", "}}")

        return _NAME.sub(address, text)

    def _fixed(self, name: re.Match[str], origin: Area) -> str:
        """The address of a figure or of a block of columns, for a formula that lies at `origin`."""
        if name["cell"]:
            return self._figures[name["cell"]].seen_from(origin.sheet)
        block, area = self._tables[_number([x.table for x, _ in self._tables], name["table"])]
        first, last = (block.column(area, end) for end in _ends(name["columns"]))
        return first._replace(width=last.column - first.column + 1).seen_from(origin.sheet)


def compares_plans(table: Table) -> bool:
    return table.chart is not None and table.chart.kind == "points"


def not_live(report: Report) -> list[str]:
    """A warning about the bounds that no formula can follow."""
    figures: list[Figure | Column] = [*report.results]
    tables = (table for table in report.tables if not compares_plans(table))
    figures += [column for table in tables for column in table.columns]
    labels = {
        wording.CASES.get(kind, each.label).lower()
        for each in figures
        if (kind := each.name.split("_")[0]) in (*wording.CASES, "share", "capacity")
        and not each.formula
    }
    if not labels:
        return []
    return [
        f"The {' and the '.join(sorted(labels))} went in as values only. Formulas cover mean, MAD "
        "and range, or one exponential side with one server; a walk's best case needs beta, and a "
        f"server's day its own arrival figures and at most {MOST_LIVE_PERIODS} periods."
    ]
