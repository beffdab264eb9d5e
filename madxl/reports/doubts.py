"""What becomes of a report whose figures come from a log that failed a check."""

from collections.abc import Iterable
from dataclasses import replace

from madxl.laws.ambiguity import Ambiguity
from madxl.notices import Notice, Remedy
from madxl.reports.report import Figure, Report, Table

_ADVICE = Notice(
    "doubt",
    "These numbers would hold for steady, independent times, which the log does not show.",
    Remedy("Plan from the log itself, period by period, with {STAFF}."),
)


def doubt_of(*models: object) -> str:
    """The first doubt about the figures of these queues, periods or sides; else nothing."""
    sides = (getattr(model, name, model) for model in models for name in ("arrivals", "services"))
    return next((side.doubt for side in sides if isinstance(side, Ambiguity) and side.doubt), "")


def doubted(report: Report, doubt: str) -> Report:
    """`report` with nothing left in it that promises, if there is a doubt."""
    if not doubt:
        return report
    return replace(
        report,
        headline="These figures give no guarantee: their log does not bear them out.",
        sequel=doubt,
        results=as_estimates(report.results),
        tables=tuple(doubted_table(table, doubt) for table in report.tables),
        notices=tuple(dict.fromkeys((_ADVICE, *report.notices))),
        caveat="",
        details=(),
    )


def as_estimates(
    figures: Iterable[Figure], note: str = "the log does not bear it out"
) -> tuple[Figure, ...]:
    return tuple(
        replace(each, status="estimate", note=note) if each.status == "guarantee" else each
        for each in figures
    )


def doubted_table(table: Table, doubt: str) -> Table:
    if not doubt or all(column.status != "guarantee" for column in table.columns):
        return table
    columns = (
        replace(c, status="estimate") if c.status == "guarantee" else c for c in table.columns
    )
    chart = table.chart and replace(table.chart, title=f"{table.chart.title} (no guarantee)")
    title = table.title and f"{table.title} (no guarantee)"
    return replace(table, columns=tuple(columns), chart=chart, title=title)
