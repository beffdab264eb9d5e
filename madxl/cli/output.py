"""A report, tables, paragraphs, JSON and a progress bar for a terminal."""

import json
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from madxl.notices import READ_AS, as_flag
from madxl.progress import Progress
from madxl.reports.formulas import to_copy
from madxl.reports.report import Column, Report, Table, Value
from madxl.sheets.formula import typed

_WIDTH, _LONGEST_PARAGRAPH = 96, 900

#: The notice of how a file was read, with which a result begins.

#: A longer formula is no use on a screen.
_LONGEST_FORMULA = 400


def print_report(report: Report) -> None:
    """All but its warnings, and the tables that only a chart makes sense of."""
    for notice in report.notices:
        if notice.code == READ_AS:
            print_paragraph(notice.worded(as_flag))
            print()
    print_paragraph(report.answer)
    # Where plans are compared, their table comes first, and the results set aside only repeat it.
    tables = sorted(report.tables, key=lambda table: not _compares(table))
    if results := [x for x in report.results if not (x.aside and any(map(_compares, tables)))]:
        print()
        print_table([], ((x.label, Right(x.text), x.remark) for x in results))
    for table in filter(None, (report.fitted, *tables)):
        if not (table.aside or (table.chart and table.chart.kind == "histogram")):
            title = table.title or (table.chart and table.chart.title)
            print(f"\n{title}\n" if title else "")
            _print_cells(table)
            if table.note:
                print_paragraph(table.note)
    notes = [*filter(None, (*report.details, report.caveat))]
    for paragraph in notes if len(" ".join(notes)) > _LONGEST_PARAGRAPH else [" ".join(notes)]:
        if paragraph:
            print()
            print_paragraph(paragraph)
    aside = {figure.label for figure in report.results if figure.aside}
    for label, call in [each for each in to_copy(report) if each[0] not in aside][:1]:
        if len(formula := typed(call)) <= _LONGEST_FORMULA:
            print(f"\n{label}, in a spreadsheet:\n{formula}")


def print_warnings(report: Report, *, ranked: bool = True) -> None:
    """If `ranked`, they follow `print_report`: the gravest stands apart, above the rest."""
    messages = [x.worded(as_flag) for x in report.notices if not (ranked and x.code == READ_AS)]
    for message in messages[: 1 if ranked else None]:
        warn(message)
    if ranked and messages[1:]:
        print("Also:", *messages[1:], sep="\n- ", file=sys.stderr)


class Right(str):
    """A number that is already text."""


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of text align left. Any other aligns right, with None as a dash."""
    body = list(rows)
    lines = [*[header] * bool(header), *([_text(cell) for cell in row] for row in body)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    left = [all(type(row[i]) is str for row in body) for i in range(len(widths))]
    for line in lines:
        cells = (
            text.ljust(width) if is_left else text.rjust(width)
            for text, width, is_left in zip(line, widths, left, strict=True)
        )
        print("  ".join(cells).rstrip())


def print_paragraph(text: str) -> None:
    print(textwrap.fill(text, _WIDTH, break_on_hyphens=False, break_long_words=False))


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def warn(message: str) -> None:
    sys.stdout.flush()
    print(f"warning: {message}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal and the job takes a while."""
    from tqdm import tqdm

    layout = "{desc:<22}{percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1, bar_format=layout, delay=0.5, leave=False, disable=None, miniters=0) as bar:

        def progress(stage: str, share: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(share - bar.n)

        yield progress


def _print_cells(table: Table) -> None:
    """Things that are compared, such as plans, stand side by side."""
    shown = [place for place, column in enumerate(table.columns) if not column.aside]
    lines = [[table.columns[place].label for place in shown]]
    for row in filter(None, (*table.rows, table.total)):
        lines.append([_cell(table.columns[place], row[place]) for place in shown])
    if _compares(table):
        lines = [[label, *map(Right, cells)] for label, *cells in zip(*lines, strict=True)]
    print_table(lines[0], lines[1:])


def _compares(table: Table) -> bool:
    return bool(table.chart and table.chart.kind == "points")


def _cell(column: Column, value: Value) -> str:
    return column.text(value) if column.format == "text" else Right(column.text(value) or "-")


def _text(cell: object) -> str:
    return "-" if cell is None else f"{cell:.7g}" if isinstance(cell, float) else str(cell)
