"""A report's results and inputs as rows of cells, before they have a place in a workbook."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from madxl.export.number_formats import figure_format, number_format, safe_formats
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Content
from madxl.export.xlsx.house_style import Style
from madxl.reports import wording
from madxl.reports.report import Column, Figure, Status, Table, Value
from madxl.rounding import shown

Row = Sequence[tuple[Content, Style]]

VALUE_COLUMN, LIVE_COLUMN = 1, 2

#: A live cell cannot be rounded to its safe side, so it shows enough digits to do without.
_LIVE_DIGITS = 5

_MEANINGS: dict[Status, str] = {
    "guarantee": "A guarantee is proved, given the assumptions.",
    "estimate": "An estimate rests on an assumed distribution or a simulation.",
    "observation": "An observation comes from the log.",
}


def figure_rows(
    heading: str,
    figures: Sequence[Figure],
    headline: str = "",
    *,
    live: bool = False,
    editable: bool = False,
) -> list[Row]:
    """Label, value and note. With `live`, an empty column for the formulas follows the value.

    The figures that `headline` gives are set in bold.
    """
    headings = ("Value", "Live") if live else ("Value",)
    rows: list[Row] = [
        [
            (heading, house_style.HEADER),
            *((h, house_style.HEADER.right) for h in headings),
            ("Note", house_style.HEADER),
        ]
    ]
    stressed = _stressed(figures, headline)
    for figure in figures:
        style = replace(house_style.STRONG if figure in stressed else house_style.CELL, wrap=True)
        digits = replace(
            house_style.INPUT if editable else style, italic=figure.status == "estimate"
        )
        changing = digits.number(live_format(figure))
        rows.append(
            [
                (wording.with_unit(figure.label, figure.unit), style),
                (figure.value, changing if editable else digits.number(figure_format(figure))),
                *([(None, changing)] if live else []),
                (_note(figure), _remark(figure.status)),
            ]
        )
    return rows


def live_format(figure: Figure) -> str:
    """For a cell whose value may change, to one with more decimals than it has now."""
    return number_format(figure.format, [figure.value], _LIVE_DIGITS, trimmed=False)


def key_to(figures: Iterable[Figure | Column]) -> str:
    """A line that explains the statuses of `figures`, if they have more than one."""
    statuses = {figure.status for figure in figures}
    meanings = [meaning for status, meaning in _MEANINGS.items() if status in statuses]
    return " ".join(meanings) if len(meanings) > 1 else ""


def _stressed(figures: Sequence[Figure], headline: str) -> list[Figure]:
    """The figures that `headline` quotes. If it quotes a guarantee, estimates are left out."""
    found = []
    for figure in figures:
        mention = rf"(?<![\d.,:-]){re.escape(figure.text)}(?![\d%]|[.,:-]\d)"
        if figure.text and re.search(mention, headline):
            found.append(figure)
            headline = re.sub(mention, "", headline, count=1)
    is_sure = any(figure.status == "guarantee" for figure in found)
    return [figure for figure in found if not (is_sure and figure.status == "estimate")]


def _note(figure: Figure) -> str | None:
    """A cell keeps the unit in its label, so a time that reads as "3 h 17 min" says so here."""
    spoken = figure.text
    if figure.format == "exact" and isinstance(figure.value, int | float):
        spoken = shown(figure.value, figure.unit)
    if spoken.partition(" ")[2] in ("", figure.unit):
        return figure.remark or None
    return f"{figure.remark} ({spoken})" if figure.remark else spoken


def side_by_side(table: Table, title: str) -> list[Row]:
    """A table of a few plans, turned so that each plan is a column and each measure a row.

    This is a copy to be read, so its values are rounded as they are in a sentence.
    """
    names, *measures = (column for column in table.columns if not column.aside)
    rows: list[Row] = [
        [
            (title, house_style.HEADER),
            *((name, house_style.HEADER.right) for name in table.values(names.name)),
            (None, house_style.HEADER),
        ]
    ]
    for column in measures:
        style = replace(house_style.CELL, wrap=True)
        digits = replace(style, italic=column.status == "estimate")
        values = [_as_it_reads(column, value) for value in table.values(column.name)]
        codes = safe_formats(number_format(column.format, values), values, column.rounding)
        cells = (
            (x, style.right if isinstance(x, str) else digits.number(code))
            for x, code in zip(values, codes, strict=True)
        )
        status = (column.status or "").title() or None
        rows.append([(column.label, style), *cells, (status, _remark(column.status))])
    return rows


def _as_it_reads(column: Column, value: Value) -> Value:
    if not isinstance(value, int | float):
        return value
    text = column.text(value).replace(",", "")
    return float(Decimal(text.removesuffix("%")).scaleb(-2 * text.endswith("%")))


def _remark(status: Status | None) -> Style:
    return replace(house_style.REMARK, colour=house_style.STATUS_COLOURS[status])
