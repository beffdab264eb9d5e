"""The report on the people for a planner's own patterns, and the words that any rota shares."""

from collections.abc import Iterable

from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.pattern_staffing import PatternStaffing, staff_patterns
from madxl.bounds.teams.week import Week
from madxl.reports import wording
from madxl.reports.doubts import doubt_of, doubted
from madxl.reports.report import Column, Figure, Report, Table
from madxl.reports.staffing import team_wording
from madxl.rounding import as_typed, counted, percent

SURPLUS = (
    "The guarantee is for all the calls together, so a period can have fewer agents than the plan "
    "by period asks for, where the shifts leave more in others."
)


def nearness(gap: float) -> str:
    """How far a rota can be from the cheapest. That holds at the search's prices: no proof."""
    if not gap:
        return "The search found no room for cheaper shifts."
    return f"The search estimates that other shifts could save at most {percent(gap, 'up')}."


def shifts_report(
    week: Week,
    patterns: Iterable[Iterable[float]],
    costs: Iterable[float] | float | None,
    question: Question,
    result: PatternStaffing | None = None,
) -> Report:
    """`result` is what `staff_patterns` gives for these arguments, if that is known already."""
    found = result or staff_patterns(week, patterns, costs, question)
    day, shifts = week.days[0], sum(map(sum, found.people))
    cost = as_typed(round(found.cost, 6))
    price = f"{cost} periods on calls" if costs is None else f"a cost of {cost}"
    promise = team_wording.promise(found.share, question.in_time)
    headline = f"With {counted(shifts, 'shift')} worked, for {price}, {promise}."
    people = Table(
        "People",
        (
            Column("pattern", "Pattern", "count"),
            *(Column(f"day_{n}", f"Day {n}", "count") for n in range(1, len(week.days) + 1)),
        ),
        tuple(zip(range(1, len(found.people[0]) + 1), *found.people, strict=True)),
    )
    report = Report(
        "People by shift",
        headline if shifts else "There are no calls, so no shifts are needed.",
        (
            team_wording.share_figure(found.share, question.in_time, None),
            Figure("shifts", "Shifts worked", shifts, format="count"),
            Figure("cost", "Cost", round(found.cost, 6), format="exact"),
        ),
        (*team_wording.traffic_inputs(day, question), *team_wording.question_inputs(question)),
        (people,),
        (*team_wording.assumptions(day, question.unit), SURPLUS),
        sequel=wording.sentences(
            nearness(found.gap) if shifts else "", wording.assumed(day.services, question.unit)
        ),
        caveat=team_wording.caveat(day),
        details=(SURPLUS,),
    )
    return doubted(report, doubt_of(day))
