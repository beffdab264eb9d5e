"""What a plan's report gains from a rota: sentences, figures, a page to pin up, and charts."""

from collections.abc import Sequence

from madxl.bounds.teams.shifts.shift_kind import ShiftKind
from madxl.planning.rota import Rota, Shift
from madxl.reports import wording
from madxl.reports.report import UP, Bar, Chart, Column, Figure, Rounding, Table, Value
from madxl.reports.staffing.shift_reports import SURPLUS, nearness
from madxl.rounding import as_typed, shown

#: Half hours add up to figures such as 312.5.
_HOURS = Rounding(digits=5)

ROTA_ASSUMPTIONS = (
    SURPLUS,
    "Breaks are unpaid, and shrinkage comes off the people who are not on a break.",
    "The head count has each person on one kind of shift, on at most five days. It leaves out rest "
    "between shifts, and who works which.",
)


def rota_sentences(rota: Rota) -> str:
    """The people that it takes, and how near the cheapest it is."""
    if not rota.people:
        return ""
    people = "1 person" if rota.people == 1 else f"{rota.people:,} people"
    if len(rota.shifts) == 1:
        first = f"The day's shifts take {people}."
    else:
        first = f"The shifts take {people}, or {shown(rota.fte, digits=4)} full-time equivalents."
    last = "The rota was changed by hand." if rota.gap is None else nearness(rota.gap)
    return wording.sentences(first, last)


def rota_figures(rota: Rota) -> tuple[Figure, ...]:
    """A single day has no full-time equivalents."""
    hours = Figure(
        "paid_hours", "Paid hours", rota.paid_hours, "", "Without breaks", rounding=_HOURS
    )
    figures, note = [hours], "One shift each"
    if len(rota.shifts) > 1:
        week = f"Of {as_typed(rota.question.week_hours)} hours a week"
        figures.append(
            Figure("fte", "Full-time equivalents", rota.fte, "", week, rounding=Rounding(digits=4))
        )
        note = "Each on one kind of shift, on at most five days"
    figures.append(Figure("people", "Head count", rota.people, "", note, "count"))
    if len(kinds := rota.head_counts) > 1:
        figures += [
            Figure(f"people_{n}", f"Head count, kind {n}", people, "", _in_words(kind), "count")
            for n, (kind, people) in enumerate(kinds.items(), start=1)
        ]
    if rota.gap is not None:
        label, note = "Room for a cheaper rota", "At most, as the search estimates it"
        figures.append(Figure("gap", label, rota.gap, "", note, "percent", None, None, UP, True))
    return tuple(figures)


def rota_table(rota: Rota, days: Sequence[str], title: str = "Rota") -> Table:
    """A row for each shift, in the order of `rota.shifts`, under the names of the `days`."""
    columns = (
        Column("day", "Day", "text"),
        Column("start", "Start", "text"),
        Column("end", "End", "text"),
        Column("breaks", "Breaks", "text"),
        Column("people", "People", "count"),
        Column("paid_hours", "Paid hours", rounding=_HOURS),
    )
    rows = tuple(
        (day, shift.start, shift.end, _breaks(rota, shift), shift.people, shift.paid_hours)
        for day, shifts in zip(days, rota.shifts, strict=True)
        for shift in shifts
    )
    return Table(
        "Rota",
        columns,
        rows,
        groups=tuple(len(shifts) for shifts in rota.shifts if shifts),
        pinned=True,
        title=title,
        total=("All shifts", None, None, None, None, rota.paid_hours),
    )


def cover_tables(
    rota: Rota, days: Sequence[str], need: str = "Plan by period"
) -> tuple[Table, ...]:
    """For each day with shifts, its agents against the `need`, with the shifts as bars."""
    return tuple(_cover(rota, day, name, need) for day, name in enumerate(days) if rota.shifts[day])


def _cover(rota: Rota, day: int, name: str, need: str) -> Table:
    columns: dict[Column, Sequence[Value]] = {
        Column("period", "Period", "text"): rota.timetable.periods.edges[:-1],
        Column("calls", "Calls"): rota.week.days[day].calls,
        Column("needed", f"{need}, on calls", "count"): rota.needs[day],
        Column("agents", "Shifts, on calls", "count"): rota.agents[day],
    }
    if rota.question.shrinkage:
        columns[Column("rostered", "Shifts, rostered", "count")] = rota.rostered[day]
    chart = Chart(
        "periods",
        f"Shifts, {name}",
        "Period",
        "Agents taking calls",
        "period",
        ("agents", "needed"),
        bars=tuple(
            Bar(f"{shift.people:,} × {shift.start}–{shift.end}", shift.pattern.spells)
            for shift in rota.shifts[day]
        ),
    )
    rows = tuple(zip(*columns.values(), strict=True))
    return Table(f"Shifts, {name}", tuple(columns), rows, chart, aside=True)


def _in_words(kind: ShiftKind) -> str:
    """Such as "Shifts of 8.5 h, with 30 min unpaid", for a reader who did not type the kind."""
    unpaid = sum(each.minutes for each in kind.breaks)
    parts = [f"Shifts of {as_typed(kind.hours)} h"]
    parts += [f"with {as_typed(unpaid)} min unpaid"] * bool(unpaid)
    if kind.starts:
        parts.append(f"starting {kind.start_window}")
    return ", ".join(parts)


def _breaks(rota: Rota, shift: Shift) -> str:
    clock = rota.timetable.clock
    return ", ".join(f"{clock(start)}–{clock(end)}" for start, end in shift.pattern.breaks)
