"""Reports on a day of periods."""

from collections.abc import Sequence

from madxl.bounds.profile import Profile, ProfileBound
from madxl.bounds.sweep import Interval
from madxl.errors import ArgumentError
from madxl.export import formulas, wording
from madxl.export.bounds import cases
from madxl.export.inputs import describe_law, figures_of
from madxl.export.report import Chart, Column, Format, Report, Table, Value
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.law import Law

#: Each period's formula reads all the others, so longer days would recalculate too slowly.
MOST_LIVE_PERIODS = 200


def profile_report(
    profile: Profile,
    *,
    labels: Sequence[str] = (),
    unit: str = "",
    result: tuple[ProfileBound, ProfileBound] | None = None,
) -> Report:
    """The mean wait in each period, and over the day. `result` is (upper, lower)."""
    periods = profile.periods
    if labels and len(labels) != len(periods):
        raise ArgumentError(
            f"There are {len(labels):,} labels for {len(periods):,} periods: give one for each.",
            argument="labels",
        )
    upper, lower = result or (profile.upper(), profile.lower())
    names = [str(labels[i]) if labels and labels[i] else str(i + 1) for i in range(len(periods))]
    sides: dict[str, list[Ambiguity | Law]] = {
        "arrival": [p.arrivals for p in periods],
        "service": [p.services for p in periods],
    }
    given = {
        Column("customers", "Customers", "count"): [period.customers for period in periods],
        **figure_columns("arrival", sides["arrival"], unit, "exact"),
        **figure_columns("service", sides["service"], unit, "exact"),
    }
    known = [
        f"In period {name} the {side} law is known: {describe_law(law)}."
        for side, laws in sides.items()
        for name, law in zip(names, laws, strict=True)
        if isinstance(law, Law)
    ]
    is_live = not known and len(periods) <= MOST_LIVE_PERIODS
    terms = {column.name: f"{{group[{column.name}]}}" for column in given} if is_live else {}
    best, worst = wait_columns(terms, unit)
    columns: dict[Column, Sequence[Value]] = {
        Column("period", "Period", "text"): names,
        **given,
        Column("load", "Load", "percent", "{service_mean}/{arrival_mean}"): [
            p.load for p in periods
        ],
        best: [bound.value for bound in lower.periods],
        worst: [bound.value for bound in upper.periods],
    }
    table = periods_table(columns, unit)
    live = {side: overall(side) if is_live else None for side in wording.CASES}
    return Report(
        "Mean wait through the day",
        day_answer(lower.overall.value, upper.overall.value, table, unit),
        cases(Interval(upper.overall, lower.overall), unit, live),
        tables=(table,),
        assumptions=(*wording.assumptions(wording.BY_PERIOD, unit), *known),
    )


def figure_columns(
    side: str, times: Sequence[Ambiguity | Law], unit: str, format: Format
) -> dict[Column, Sequence[Value]]:
    """A column for each of one side's figures that some period has."""
    rows = [figures_of(each) for each in times]
    columns: dict[Column, Sequence[Value]] = {}
    for figure in rows[0]:
        name, values = f"{side}_{figure}", [row[figure] for row in rows]
        if any(value is not None for value in values):
            label = wording.with_unit(wording.name_of(name), unit * (figure != "beta"))
            columns[Column(name, label, format)] = values
    return columns


def wait_columns(terms: formulas.Terms, unit: str) -> list[Column]:
    """The best and the worst case, with formulas if `terms` has all that they need."""
    columns = []
    for side, label in wording.CASES.items():
        day = formulas.call("MADPROFILE", terms, bound=side)
        columns.append(
            Column(side, wording.with_unit(label, unit), formula=day and f"INDEX({day},{{row}},1)")
        )
    return columns


def overall(side: str, others: int = 0) -> str:
    """The mean over the table's customers, and over `others` who do not wait."""
    customers = f"SUM({{table[customers]}}{f',{others}' if others else ''})"
    return f"SUMPRODUCT({{table[customers]}},{{table[{side}]}})/{customers}"


def periods_table(
    columns: dict[Column, Sequence[Value]], unit: str, groups: tuple[int, ...] = ()
) -> Table:
    names = {column.name for column in columns}
    series = tuple(name for name in ("upper", "lower", "observed", "replayed") if name in names)
    y_label = wording.with_unit("Mean wait", unit)
    chart = Chart("periods", "Mean wait by period", "Period", y_label, "period", series)
    return Table(
        "Periods", tuple(columns), tuple(zip(*columns.values(), strict=True)), chart, groups
    )


def day_answer(lower: float, upper: float, table: Table, unit: str) -> str:
    answer = f"Over all periods people wait on average {wording.span(lower, upper, unit)}."
    waits = [float(wait or 0) for wait in table.values("upper")]
    if len(waits) == 1 or not any(waits):
        return answer
    peak = table.values("period")[waits.index(max(waits))]
    longest = wording.worst(max(waits), unit)
    return f"{answer} Period {peak} is the worst, at up to {longest}."
