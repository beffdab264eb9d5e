"""A log's periods, as a table and as results."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from madxl.data.fitting.fit_result import Fit, FittedPeriod, FittedProfile
from madxl.reports import formulas, wording
from madxl.reports.doubts import as_estimates, doubted_table
from madxl.reports.queues import profile_reports
from madxl.reports.report import Call, Column, Figure, Table, Value


def table(fit: Fit, profile: FittedProfile, inputs: Sequence[Figure], unit: str) -> Table:
    periods = profile.periods
    sessions = tuple(Counter(period.session for period in periods).values())
    given = {
        Column("customers", "Customers", "count"): [period.customers for period in periods],
        **profile_reports.figure_columns("arrival", [p.arrivals for p in periods], unit, "number"),
    }
    if fit.options.services_by_period:
        given |= profile_reports.figure_columns(
            "service", [p.services for p in periods], unit, "number"
        )
    columns: dict[Column, Sequence[Value]] = {
        Column("period", "Period", "text"): list(map(label, periods)),
        **given,
    }
    if profile.upper is not None:
        terms = {**formulas.terms_of(inputs), **{c.name: f"{{group[{c.name}]}}" for c in given}}
        is_live = max(sessions) <= profile_reports.MOST_LIVE_PERIODS
        if fit.options.occupied:
            added = Column("added_wait", wording.with_unit("Changeover", unit))
            columns[added] = [period.added_wait for period in periods]
        for side in wording.CASES:
            column = profile_reports.wait_column(side, terms if is_live else {}, unit)
            if fit.options.occupied and isinstance(call := column.formula, Call):
                column = replace(
                    column, formula=replace(call, within=call.within + "+{added_wait}")
                )
            if side == "lower" and not fit.best_case_holds:
                column = replace(column, status="estimate")
            columns[column] = [getattr(period, side) for period in periods]
    if fit.observed_wait is None or profile.upper is None:
        replayed = Column("replayed", wording.with_unit("Replayed", unit), status="estimate")
        columns[replayed] = [period.replayed_wait for period in periods]
    if fit.observed_wait is not None:
        observed = Column("observed", wording.with_unit("Observed", unit), status="observation")
        columns[observed] = [period.observed_wait for period in periods]
    return doubted_table(profile_reports.periods_table(columns, unit, sessions), profile.doubt)


def label(period: FittedPeriod) -> str:
    """With its day, unless its group names that already."""
    return period.label if period.day in period.label else f"{period.day} {period.label}"


def results(fit: Fit, profile: FittedProfile, periods: Table, unit: str) -> list[Figure]:
    """The bounds over all customers, if there are any."""
    if profile.upper is None:
        return []
    is_live = periods.column("upper").formula
    # A customer who is alone in a session counts in the mean, but has no row.
    alone = fit.sessions - len(periods.groups)
    figures = [
        Figure(
            f"profile_{side}",
            name,
            getattr(profile, side),
            unit,
            f"mean wait, with periods of {profile.minutes:g} minutes",
            formula=profile_reports.overall(side, alone) if is_live else None,
            status="guarantee",
            rounding=wording.OUTWARDS[side],
        )
        for side, name in wording.CASES.items()
    ]
    return list(as_estimates(figures)) if profile.doubt else figures
