"""The report on a log: its figures, its bounds, and what it showed."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.sweep import Interval
from madxl.data.fitting.fit_result import Fit, ServiceFit
from madxl.reports import wording
from madxl.reports.input_figures import model_inputs
from madxl.reports.logs import fitted_periods
from madxl.reports.queues import profile_reports
from madxl.reports.queues.conversion_reports import fitted_table, limit_figures
from madxl.reports.queues.queue_reports import bounds_report, headline
from madxl.reports.queues.several_servers import looseness
from madxl.reports.report import Call, Chart, Column, Figure, Report, Table
from madxl.rounding import counted, round_step, shown, span

_MOST_BINS = 20
_NO_RUSH = '"No rush" means that the figures of the whole log hold all day.'
_OCCUPIED = (
    "A service counts from when it could have started, and the mean changeover is added to each "
    "wait worked out from that."
)


def fit_report(fit: Fit, *, source: str | PathLike[str] | None = None) -> Report:
    """`source` is the log's path. The headline is the answer that the log bears out."""
    unit, stat, n = fit.unit or "", fit.options.stat, fit.options.n
    steady = bounds_report(
        fit.queue, stat=stat, n=n, unit=unit, result=Interval(fit.upper, fit.lower)
    )
    inputs = model_inputs(fit.queue, n, unit, "number")
    results, assumptions = _steady_results(fit, steady, unit), steady.assumptions
    samples = (
        ("Arrivals", "Time between arrivals", fit.gaps),
        ("Services", "Service time", fit.service_times),
    )
    tables = [
        _histogram(name, label, sample, unit) for name, label, sample in samples if len(sample)
    ]
    if fit.profile:
        tables.insert(0, fitted_periods.table(fit, fit.profile, inputs, unit))
        if day := fitted_periods.results(fit, fit.profile, tables[0], unit):
            whole = ("lower", "upper", "likely")
            results = day + [
                replace(x, label=f"{x.label}, no rush", aside=True) if x.name in whole else x
                for x in results
            ]
            assumptions = (wording.BY_PERIOD, _NO_RUSH, *assumptions[1:])
    if not fit.best_case_holds:
        why = "people who give up shorten the wait" if fit.abandoned else "the log lay below it"
        results = [
            replace(x, status="estimate", note=why)
            if x.name.endswith("lower") and x.status == "guarantee"
            else x
            for x in results
        ]
    if fit.options.occupied:
        inputs += (Figure("added_wait", "Mean changeover", fit.added_wait, unit),)
        assumptions += (_OCCUPIED,)
    seen = _seen(fit, unit)
    answer, *sequel = _answer(fit, seen[0], tables, unit)

    path = None if source is None else Path(source).absolute()
    sessions = f" in {fit.sessions:,} sessions" if fit.sessions > 1 else ""
    customers = f"{counted(fit.customers, 'customer')}{sessions}"
    origin = (
        f"The figures are estimates from {counted(fit.rows, 'row')} of "
        f"{path.name if path else 'a log'} ({customers})"
        + ("." if fit.options.arrivals else f", with arrivals read as {fit.reading}.")
    )
    sides = {"arrival": fit.arrivals, "service": fit.services}
    counts = {"arrival": len(fit.gaps), "service": len(fit.service_times)}
    return Report(
        f"{steady.title}: {path.name}" if path else steady.title,
        answer,
        (*results, *seen) if fit.holds else (*seen, *results),
        inputs,
        tuple(tables),
        (f"{origin} {fit.caveat.finding}", *assumptions),
        sequel=" ".join(filter(None, sequel)),
        notices=(*fit.warnings, *(looseness(fit.queue) if fit.upper else ())),
        caveat=fit.caveat.finding,
        details=(origin, *[_OCCUPIED] * fit.options.occupied),
        source=path,
        fitted=fitted_table(sides, counts, unit),
    )


def services_report(fit: ServiceFit, *, source: str | PathLike[str] | None = None) -> Report:
    """For a log of service times alone."""
    unit, path = fit.unit or "", None if source is None else Path(source).absolute()
    return Report(
        f"Service times: {path.name}" if path else "Service times",
        fit.summary,
        tables=(_histogram("Services", "Service time", fit.service_times, unit),),
        assumptions=(wording.SAMPLE_RANGE,),
        notices=fit.warnings,
        caveat=wording.SAMPLE_RANGE,
        source=path,
        fitted=fitted_table({"service": fit.services}, {"service": len(fit.service_times)}, unit),
    )


def without_changeover(fit: Fit) -> str:
    """The doubt about any other result from occupied times, which has no changeover to add."""
    if not fit.added_wait:
        return ""
    return (
        "These service times count from when a service could have started. People wait on average "
        f"{shown(fit.added_wait, fit.unit or '')} longer than any wait worked out from them."
    )


def _answer(fit: Fit, seen: Figure, tables: list[Table], unit: str) -> list[str]:
    """The headline, and the sentences that follow it."""
    who = " of those who were served" if fit.abandoned else ""
    in_log = (
        f"Replaying the log gives a mean wait of {seen.text}."
        if fit.observed_wait is None
        else f"The mean wait{who} in the log was {seen.text}."
    )
    profile = fit.profile
    if fit.holds == "profile" and profile and profile.upper is not None:
        extent = span(profile.lower if fit.best_case_holds else None, profile.upper, unit)
        worst = profile_reports.worst_period(tables[0], unit)
        return [f"Over all periods people wait on average {extent}.", in_log, worst]
    if fit.holds == "steady":
        bounds = Interval(fit.upper, fit.lower if fit.best_case_holds else None)
        return [headline(fit.queue, bounds, fit.options.stat, fit.options.n, unit), in_log]
    if fit.upper or (profile and profile.upper is not None):
        return [in_log, "The bounds do not describe this log, so they are no guarantee."]
    return [in_log, "These figures give no bound on it."]


def _steady_results(fit: Fit, steady: Report, unit: str) -> list[Figure]:
    """The bounds for the whole log, with the estimate, the load and the confidence limits."""
    stat_unit = wording.unit_of(fit.options.stat, unit)
    results = [each for each in steady.results if each.name in wording.CASES]
    if fit.options.occupied:
        results = [
            replace(x, formula=replace(x.formula, within="@+{added_wait}"))
            if isinstance(x.formula, Call)
            else x
            for x in results
        ]
    results += [
        *wording.likely(fit.likely, stat_unit, note=wording.OWN_TIMES),
        steady.result("load"),
    ]
    if limits := fit.confidence:
        ends = {"upper": limits.upper, "lower": limits.lower}
        results += limit_figures(limits.level, ends, stat_unit)
    return results


def _seen(fit: Fit, unit: str) -> list[Figure]:
    """What the log shows, the most direct wait first."""
    how = "the log's own times, served in turn"
    if fit.options.services or fit.options.arrivals:
        how = f"every {'service' if fit.options.services else 'gap'} at its mean"
    elif fit.abandoned:
        how = "had nobody given up"
    who = "of those who were served" if fit.abandoned else "in the log"
    has_servers = all(notice.code != "overlap" for notice in fit.warnings)
    changeover = fit.changeover if has_servers else None
    lost = "from when a service could have started until it did"
    seen = [
        Figure(
            "observed", "Observed mean wait", fit.observed_wait, unit, who, status="observation"
        ),
        Figure("replayed", "Replayed mean wait", fit.replayed_wait, unit, how, status="estimate"),
        Figure("changeover", "Changeover", changeover or None, unit, lost, status="observation"),
        Figure(
            "abandoned",
            "Gave up",
            fit.abandoned or None,
            note=f"of {counted(fit.customers, 'customer')}",
            format="count",
            status="observation",
        ),
    ]
    return [figure for figure in seen if figure.value is not None]


def _histogram(name: str, label: str, sample: Floats, unit: str) -> Table:
    """Bins of a round width. Each holds its lower edge, and not its upper."""
    low, high = float(sample.min()), float(sample.max())
    width = round_step(max(high - low, high / 1000) / _MOST_BINS or 1.0)
    bins = np.floor(sample / width + 1e-9).astype(int)
    first = int(bins.min())
    counts = np.bincount(bins - first).tolist()
    edges = [float(f"{(first + i) * width:.12g}") for i in range(len(counts) + 1)]
    rows = tuple(
        (f"{start:g}–{end:g}", start, end, count)
        for start, end, count in zip(edges, edges[1:], counts, strict=False)
    )
    axis = wording.with_unit(label, unit)
    columns = (
        Column("bin", axis, "text"),
        Column("from", "From", "exact"),
        Column("to", "Up to", "exact"),
        Column("count", "Count", "count"),
    )
    return Table(name, columns, rows, Chart("histogram", label, axis, "Count", "bin", ("count",)))
