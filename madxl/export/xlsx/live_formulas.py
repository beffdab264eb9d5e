"""The formulas of a live export that have to wait until every cell has its place."""

from collections.abc import Mapping, Sequence

from madxl.export.xlsx.cell_writer import Area, Book, Formula
from madxl.export.xlsx.placing.blocks import LIVE_COLUMN, TableBlock
from madxl.reports import wording
from madxl.reports.queues.profile_reports import MOST_LIVE_PERIODS
from madxl.reports.report import Column, Figure, Report
from madxl.sheets.formula import live as written

LIVE = "The Live columns follow the inputs, and need the madxl add-in. The rest is as exported."
#: For a reader who has never heard of madxl. The shipped planners say the same.
NO_ADD_IN = (
    "This workbook calculates with the madxl add-in, which is not running here, so its formulas "
    "show errors. Ask whoever sent it to make your change, or to help you install madxl."
)
_CHANGED = "Inputs have changed since the export: go by the Live columns alone."
_BLANK = "An input is blank or not a number: mend it before you trust the Live columns."


def link(
    book: Book, report: Report, areas: Mapping[str, Area], tables: Sequence[tuple[TableBlock, Area]]
) -> None:
    """`areas` are where each part and each figure has landed."""
    for down, figure in enumerate(report.results, 1):
        if figure.formula:
            cell = areas["results"].part(down, LIVE_COLUMN)
            terms: dict[str, object] = {name: x.seen_from(cell.sheet) for name, x in areas.items()}
            terms["table"] = {
                column.name: block.column(area, column.name).seen_from(cell.sheet)
                for block, area in tables[:1]
                for column in block.table.columns
            }
            formula = Formula(written(figure.formula).format_map(terms), figure.value)
            book.write(cell.first, formula)

    notice = areas["warnings"]
    cells = {areas[x.name].seen_from(notice.sheet): x.value for x in report.inputs}
    if cells and notice.first.value == LIVE:
        same = ",".join(f"ABS({c}-({x!r}))<=1E-12*ABS({c})" for c, x in cells.items())
        checked = f'IF(AND({same}),"{LIVE}","{_CHANGED}")'
        text = f'IF(COUNT({",".join(cells)})<{len(cells)},"{_BLANK}",{checked})'
        book.write(notice.first, Formula(text, LIVE))


def not_live(report: Report) -> list[str]:
    """A warning about the bounds that no formula can follow."""
    figures: list[Figure | Column] = [*report.results]
    figures += [column for table in report.tables for column in table.columns]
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
