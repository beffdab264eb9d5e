"""Reports on a day of periods."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from madxl.bounds.profile import Profile, ProfileBound
from madxl.bounds.sweep import Interval
from madxl.bounds.timetable import Timetable
from madxl.errors import LimitError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.law import Law
from madxl.notices import Notice
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted
from madxl.reports.input_figures import figures_of
from madxl.reports.queues.queue_reports import cases, extent_of, trust
from madxl.reports.report import FINE, Chart, Column, Figure, Format, Report, Table, Value
from madxl.rounding import as_typed, shown

#: Each period's formula reads all the others, so longer days would recalculate too slowly.
MOST_LIVE_PERIODS = 200

Columns = dict[Column, Sequence[Value]]

_CUSTOMERS = Column("customers", "Customers", "count")


def profile_report(
    profile: Profile,
    *,
    labels: Sequence[str] = (),
    unit: str = "",
    result: tuple[ProfileBound | None, ProfileBound | None] | None = None,
    observed: Sequence[float | None] = (),
    target: float | None = None,
) -> Report:
    """The mean wait in each period, and over the day. `result` is (upper, lower)."""
    periods = profile.periods
    names = wording.period_names(labels, len(periods))
    upper, lower = result or (profile.upper(), profile.lower())
    given: Columns = {
        _CUSTOMERS: [period.customers for period in periods],
        **figure_columns("arrival", [period.arrivals for period in periods], unit, "exact"),
        **figure_columns("service", [period.services for period in periods], unit, "exact"),
    }
    is_live = len(periods) <= MOST_LIVE_PERIODS
    terms = {column.name: f"{{group[{column.name}]}}" for column in given} if is_live else {}
    load = Column("load", "Load", "percent", "{service_mean}/{arrival_mean}")
    columns: Columns = {
        Column("period", "Period", "text"): names,
        **given,
        load: [period.load for period in periods],
    }
    found = {side: day for side, day in (("lower", lower), ("upper", upper)) if day}
    likely = profile.likely if upper and lower else None  # one bound alone is a cell's question
    report = _day_report(columns, found, likely, terms, observed, target, unit)
    cells = {column.name: f"{{table[{column.name}]}}" for column in given}
    calls = (
        (f"{wording.CASES[side]} by period", formulas.call("MADPROFILE", cells, bound=side))
        for side in reversed(found)
    )
    sequel = wording.sentences(report.sequel, wording.assumed(periods[0].services, unit))
    return doubted(replace(report, sequel=sequel, calls=tuple(calls)), doubt_of(*periods))


def timetable_report(
    day: Timetable,
    *,
    labels: Sequence[str] = (),
    unit: str = "",
    observed: Sequence[float | None] = (),
    target: float | None = None,
) -> Report:
    """The same for periods of one length. It leads with the worst period.

    The mean over all customers would be a poor headline: more of them in a quiet hour lower it.
    """
    names = wording.period_names(labels, len(day.customers))
    columns: Columns = {
        Column("period", "Period", "text"): names,
        replace(_CUSTOMERS, format="number", rounding=FINE): day.customers,
        **figure_columns("service", day.services, unit, "exact"),
        Column("load", "Load", "percent"): day.loads,
    }
    found = {"lower": day.bound("lower"), "upper": day.bound("upper")}
    report = _day_report(columns, found, day.likely, {}, observed, target, unit)
    table = report.tables[0]
    peak = _peak(table)
    extent = extent_of(Interval(found["upper"].periods[peak], found["lower"].periods[peak]), unit)
    report = replace(
        report,
        headline=f"The wait is longest in period {names[peak]}: on average {extent}.",
        results=tuple(replace(x, label=f"{x.label}, whole day") for x in report.results),
        sequel=wording.sentences(report.headline, wording.assumed(day.services[0], unit)),
        inputs=(
            Figure("length", "Length of a period", day.length, unit, format="exact"),
            *report.inputs,
        ),
        notices=(*wording.odd_spacing(names, day.length, unit, "length"), *report.notices),
        assumptions=("Within each period, people arrive at random.", *report.assumptions),
        caveat="This assumes one server, and people who arrive at random.",
    )
    return doubted(report, doubt_of(*day.services))


def _day_report(
    columns: Columns,
    found: Mapping[str, ProfileBound],
    likely: Callable[[], Sequence[float]] | None,
    terms: formulas.Terms,
    observed: Sequence[float | None],
    target: float | None,
    unit: str,
) -> Report:
    """`columns` start with the periods' names and customers. The waits follow."""
    names, customers, *_ = columns.values()
    counts = [float(count or 0) for count in customers]

    def of_customers(waits: Sequence[float]) -> list[Value]:
        return [wait if count else None for wait, count in zip(waits, counts, strict=True)]

    for side, day in found.items():
        columns[wait_column(side, terms, unit)] = of_customers([x.value for x in day.periods])
    overall_bounds = {side: day.overall for side, day in found.items()}
    whole = Interval(overall_bounds.get("upper"), overall_bounds.get("lower"))
    results = cases(whole, unit, lambda side: overall(side) if terms else None)
    if any(wait is not None for wait in observed):
        seen = Column("observed", wording.with_unit("Observed", unit), status="observation")
        columns[seen] = observed
    estimated: tuple[str, ...] = ()
    with suppress(LimitError):
        if likely:
            waits = likely()
            columns[wait_column("likely", terms, unit)] = of_customers(waits)
            mean = sum(count * wait for count, wait in zip(counts, waits, strict=True)) / sum(
                counts
            )
            results += wording.likely(mean, unit, overall("likely") if terms else None)
            estimated = (wording.LIKELY,)
    missed = []
    if target is not None and "upper" in found:
        worst = found["upper"].periods
        misses = [bool(n) and x.value > target for n, x in zip(counts, worst, strict=True)]
        columns[Column("missed", "Target", "text")] = ["May miss" * miss for miss in misses]
        missed = [str(name) for name, miss in zip(names, misses, strict=True) if miss]
    table = periods_table(columns, unit, target=target)
    aim = as_typed(target or 0, unit)
    words = f"In {wording.periods(missed)} the mean wait can miss the target of {aim}."
    return Report(
        "Mean wait through the day",
        f"Over all periods people wait on average {extent_of(whole, unit)}.",
        results,
        () if target is None else (Figure("target", "Target", target, unit, format="exact"),),
        (table,),
        (*wording.assumptions(wording.BY_PERIOD, unit), *estimated),
        sequel=worst_period(table, unit) if whole.upper else "",
        notices=(Notice("target-missed", words),) if missed else (),
        caveat="This assumes independent times, with steady figures within each period.",
        details=(
            "Each period's mean wait is bounded, with the queue carried over.",
            *trust(whole),
            *estimated,
        ),
    )


def figure_columns(
    side: str, times: Sequence[Ambiguity | Law], unit: str, format: Format
) -> Columns:
    """A column for each of one side's figures that some period has."""
    rows = [figures_of(each) for each in times]
    columns: Columns = {}
    for figure in rows[0]:
        name, values = f"{side}_{figure}", [row[figure] for row in rows]
        if any(value is not None for value in values):
            label = wording.with_unit(wording.name_of(name), unit * (figure != "beta"))
            columns[Column(name, label, format, rounding=FINE, aside=True)] = values
    return columns


def wait_column(side: str, terms: formulas.Terms, unit: str) -> Column:
    """The best, worst or likely wait, with a formula if there are `terms`."""
    day = formulas.call("MADPROFILE", terms, "INDEX(@,{row},1)", bound=side)
    return wording.case_column(side, unit, day if terms else None)


def overall(side: str, others: int = 0) -> str:
    """The mean over the table's customers, and over `others` who do not wait."""
    customers = f"SUM({{table[customers]}}{f',{others}' if others else ''})"
    return f"SUMPRODUCT({{table[customers]}},{{table[{side}]}})/{customers}"


def periods_table(
    columns: Columns, unit: str, groups: tuple[int, ...] = (), target: float | None = None
) -> Table:
    names = {column.name for column in columns}
    series = tuple(
        name for name in ("upper", "lower", "likely", "observed", "replayed") if name in names
    )
    y_label = wording.with_unit("Mean wait", unit)
    chart = Chart(
        "periods", "Mean wait by period", "Period", y_label, "period", series, target=target
    )
    return Table(
        "Periods", tuple(columns), tuple(zip(*columns.values(), strict=True)), chart, groups
    )


def worst_period(table: Table, unit: str) -> str:
    peak = _peak(table)
    name, wait = (table.values(column)[peak] for column in ("period", "upper"))
    if len(table.rows) == 1 or not wait:
        return ""
    return f"Period {name} is the worst, at up to {shown(float(wait), unit, 'up')}."


def _peak(table: Table) -> int:
    waits = [-1 if wait is None else float(wait) for wait in table.values("upper")]
    return waits.index(max(waits))
