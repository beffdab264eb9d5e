"""What reports have gained since templates were first made for them, such as the likely wait.

A template's formulas may count on the places of the other figures, and it may have room for no
more. So in a named range the additions come last. `fitting` deals with those that do not fit.
"""

from collections.abc import Container
from dataclasses import replace

from madxl.reports import wording
from madxl.reports.report import Column, Figure, Report, Table

#: The order in which the first templates were given a log's results, and a backtest's.
_LOG_ORDER = (
    *("profile_lower", "profile_upper", "lower", "upper", "load"),
    *("confidence_lower", "confidence_upper", "observed", "replayed"),
)
_BACKTEST_ORDER = tuple(
    f"{plan}_{figure}" for figure in ("days", "backtest") for plan in ("roster", "plan", "erlang")
)

_ADDED_WORDS = {"likely", "tested"}
_ADDED_NAMES = {
    *("changeover", "abandoned", "erlang_abandon", "handling", "mean_pace", "period_error"),
    *("needed_rostered", "needed_rostered_time", "rate", "cost"),
}


def is_added(name: str) -> bool:
    return name in _ADDED_NAMES or not _ADDED_WORDS.isdisjoint(name.split("_"))


def with_additions_last(report: Report, named: Container[str] = ("results",)) -> Report:
    """In those of the two lists, "results" and "inputs", that are `named`."""
    if "inputs" in named:
        report = replace(
            report, inputs=tuple(sorted(report.inputs, key=lambda x: is_added(x.name)))
        )
    if "results" not in named:
        return report
    results = {figure.name: figure for figure in report.results}
    first = [name for name in _LOG_ORDER if name in results and "replayed" in results]
    backtest = (name for name in _BACKTEST_ORDER if name in results)
    others = (next(backtest) if name in _BACKTEST_ORDER else name for name in results)
    names = sorted(dict.fromkeys((*first, *others)), key=is_added)
    return replace(
        report,
        results=tuple(results[name] for name in names),
        compared=sum(not is_added(figure.name) for figure in report.results[: report.compared]),
    )


def without_additions(report: Report) -> Report:
    return replace(
        with_additions_last(report),
        results=tuple(figure for figure in report.results if not is_added(figure.name)),
        tables=tuple(table for table in map(narrowed, report.tables) if len(table.columns) > 1),
        assumptions=tuple(line for line in report.assumptions if line != wording.LIKELY),
    )


def added_labels(report: Report) -> list[str]:
    figures: list[Figure | Column] = [*report.results]
    figures += [column for table in report.tables[:1] for column in table.columns]
    return list(dict.fromkeys(each.label for each in figures if is_added(each.name)))


def narrowed(table: Table) -> Table:
    """Without the columns that were added."""
    kept = [place for place, column in enumerate(table.columns) if not is_added(column.name)]
    chart = table.chart and replace(
        table.chart, series=tuple(name for name in table.chart.series if not is_added(name))
    )
    return replace(
        table,
        columns=tuple(table.columns[place] for place in kept),
        rows=tuple(tuple(row[place] for place in kept) for row in table.rows),
        chart=chart,
    )
