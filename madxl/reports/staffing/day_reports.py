"""The report on a team's day or week: agents by period and their guarantee, beside Erlang's."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from madxl.bounds.teams.day import Day, Plan
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.week import Grid, GridPlan, Week
from madxl.errors import ArgumentError
from madxl.laws.spreads import MadAtMost, at_most
from madxl.notices import Notice
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted
from madxl.reports.report import Report
from madxl.reports.staffing import team_wording, wait_figures
from madxl.reports.staffing.roster_answer import RosterAnswer
from madxl.reports.staffing.roster_figures import TIME, RosterFigures
from madxl.rounding import percent, shown

#: What each opening assumes.
OPENINGS = {
    "empty": "Each day starts with nobody waiting, and the last period's agents stay until the "
    "line is empty.",
    "running": "The desk never closes: these periods repeat, and the line carries over.",
}
_BY_PERIOD = (
    "An agent whose shift ends finishes the call. Handling times have one shape throughout, and "
    "only their average changes. The guarantee is for all the calls together, and not for each "
    "period's."
)

#: A gain in the guarantee that is worth a warning.
_NOTICEABLE = 0.02


def day_report(
    day: Day,
    *,
    goal: float | None = None,
    agents: Iterable[int] | int | None = None,
    target: float = 0.0,
    shrinkage: float = 0.0,
    max_occupancy: float = 1.0,
    patience: float | None = None,
    labels: Sequence[str] = (),
    unit: str = "",
    result: Plan | Share | None = None,
    rostered: Iterable[int] | int | None = None,
) -> Report:
    """The plan for a `goal`, or the share for a roster, or that roster judged against the goal.

    A roster is the `agents` on calls, or those `rostered` before shrinkage. Only Erlang's estimate
    uses `patience`. `result` is the plan or the roster's share, if that is known already. The
    numbers are those of `MADPLAN`, or of `MADDAYSTAFF` if the MAD is exact and those are better.
    """
    question = Question(
        goal,
        target,
        shrinkage=shrinkage,
        max_occupancy=max_occupancy,
        agents=None if agents is None else day.roster(agents),
        rostered=None if rostered is None else day.roster(rostered, "rostered"),
        patience=patience,
        unit=unit,
    )
    return day_answer(day, question, labels, result)


def day_answer(
    day: Day, question: Question, labels: Sequence[str] = (), result: Plan | Share | None = None
) -> Report:
    """`day_report` for a whole `Question`. The errors and the opening are the day's own."""
    week = Week.of(day)
    answer = RosterAnswer(week, question, result, question.agents, question.rostered)
    has_new_model = day.period_error or day.opening == "running"
    if not isinstance(day.services, MadAtMost) and (question.target or has_new_model):
        # A live export must give the same numbers, and only MADDAY takes a MAD as exact.
        answer = replace(answer, known=None)
        wider = replace(answer, week=_with_mad_at_most(week))
        answer = wider if has_new_model else min(wider, answer, key=_dearness)
    return _report(answer, labels, ())


def _dearness(answer: RosterAnswer) -> tuple[int, float]:
    return sum(answer.chosen.agents), -answer.chosen.share.value


def grid_plan_report(
    week: Week,
    *,
    goal: float | None = None,
    agents: Grid | None = None,
    rostered: Grid | None = None,
    target: float = 0.0,
    shrinkage: float = 0.0,
    max_occupancy: float = 1.0,
    patience: float | None = None,
    labels: Sequence[str] = (),
    day_names: Sequence[str] = (),
    unit: str = "",
    result: GridPlan | Share | None = None,
) -> Report:
    """`day_report` for a `Week`, with a grid for each roster. The MAD is read as "at most"."""
    question = Question(
        goal, target, shrinkage=shrinkage, max_occupancy=max_occupancy, patience=patience, unit=unit
    )
    return grid_answer(week, question, labels, day_names, result, agents=agents, rostered=rostered)


def grid_answer(
    week: Week,
    question: Question,
    labels: Sequence[str] = (),
    day_names: Sequence[str] = (),
    result: GridPlan | Share | None = None,
    *,
    agents: Grid | None = None,
    rostered: Grid | None = None,
) -> Report:
    """`grid_plan_report` for a whole `Question`. A roster in that stands for every day's."""
    if day_names and len(day_names) != len(week.days):
        raise ArgumentError(
            f"There are {len(day_names)} names for {len(week.days)} days: give one for each.",
            argument="day_names",
        )
    if not isinstance(week.days[0].services, MadAtMost):
        week, result = _with_mad_at_most(week), None
    on_calls = question.agents if agents is None else agents
    gross = question.rostered if rostered is None else rostered
    names = day_names or [f"Day {number + 1}" for number in range(len(week.days))]
    return _report(RosterAnswer(week, question, result, on_calls, gross), labels, names)


def _with_mad_at_most(week: Week) -> Week:
    day = week.days[0]
    return Week(
        [each.calls for each in week.days],
        day.interval,
        at_most(day.services),
        paces=[each.paces for each in week.days],
        error_mad=day.error_mad,
        error_max=day.error_max,
        period_error=day.period_error,
        opening=day.opening,
    )


def _report(answer: RosterAnswer, labels: Sequence[str], day_names: Sequence[str]) -> Report:
    day, question, share = answer.day, answer.question, answer.chosen.share
    unit, names = question.unit, wording.period_names(labels, len(day.calls))
    inputs = (*team_wording.traffic_inputs(day, question), *team_wording.question_inputs(question))
    figures = RosterFigures(answer, formulas.terms_of(inputs), names, day_names)
    places = [f"{name} of {each}" for each in day_names for name in names]
    places = places if len(day_names) > 1 else names
    rests_on = wait_figures.assumed(share)
    report = Report(
        "A roster's service level" if answer.has_roster else "Agents by period",
        _headline(answer),
        tuple(figures.results()),
        inputs,
        figures.tables(),
        (*team_wording.assumptions(day, unit), *rests_on, OPENINGS[day.opening], _BY_PERIOD),
        sequel=wording.sentences(*_sequel(answer), wording.assumed(day.services, unit)),
        notices=(
            *wording.odd_spacing(names, day.interval, unit, "interval"),
            *wait_figures.early_leavers(share, question),
            *_shortfalls(answer, places),
            *_short_breaks(answer, places),
        ),
        caveat=wording.sentences(team_wording.caveat(day), *rests_on),
        details=(wait_figures.details(share), OPENINGS[day.opening]),
        calls=tuple(figures.calls()),
    )
    return doubted(report, doubt_of(day))


def _headline(answer: RosterAnswer) -> str:
    if not answer.has_calls:
        return "There are no calls, so no agents are needed and nobody waits."
    chosen = answer.chosen
    promise = team_wording.promise(chosen.share, answer.question.in_time)
    if not answer.counts_rostered:
        return f"With {_time(answer, chosen.agents)} on calls, {promise}."
    if answer.has_roster:
        return f"With {_time(answer, chosen.rostered)} rostered, {promise}."
    return f"Roster {_time(answer, chosen.rostered)}, and {promise}."


def _sequel(answer: RosterAnswer) -> Iterator[str]:
    question, plan, usual, chosen = answer.question, answer.plan, answer.usual, answer.chosen
    if not answer.has_calls:
        return
    basis = (" rostered" if answer.counts_rostered else " on calls") * bool(question.shrinkage)
    if not (plan and usual):
        estimate = percent(answer.estimate(chosen.agents))
        yield f"{question.erlang} estimates {estimate} {question.in_time}."
    elif answer.has_roster:
        yield team_wording.against_goal(chosen.share.value, question)
        yield (
            f"The guarantee takes {_time(answer, answer.people(plan))}{basis}, and "
            f"{question.erlang} estimates {_time(answer, answer.people(usual))}{basis}."
        )
    else:
        extra = sum(plan.rostered) / max(sum(usual.rostered), 1) - 1
        yield (
            f"For {question.aim} {question.in_time}, {question.erlang} estimates "
            f"{_time(answer, usual.rostered)}{basis}, so the guarantee costs "
            f"{f'{percent(extra)} more' if extra > 0 else 'no more'}."
        )
    if question.patience is not None:
        ours = percent(answer.estimate(chosen.agents, "abandon"))
        theirs = usual and f", and {percent(answer.estimate(usual.agents, 'abandon'))} with its own"
        yield f"By Erlang A, {ours} of callers give up with this roster{theirs or ''}."


def _time(answer: RosterAnswer, agents: Sequence[int]) -> str:
    """Such as "86.5 agent hours"."""
    time = answer.time(agents)
    return f"{shown(time, digits=TIME.digits)} agent {answer.time_noun}{'s' * (time != 1)}"


def _shortfalls(answer: RosterAnswer, names: Sequence[str]) -> Iterator[Notice]:
    """The periods in which a given roster cannot keep up, or breaks the cap."""
    if not answer.has_roster:
        return
    rows = list(zip(names, answer.of_periods("loads"), answer.chosen.agents, strict=True))
    if behind := [name for name, load, agents in rows if load and agents <= load]:
        words = "the calls bring more work than the agents can do."
        yield Notice("overloaded-periods", f"In {wording.periods(behind)} {words}")
    question = answer.question
    if over := [name for name, load, count in rows if load < count < question.within_cap(load)]:
        most = team_wording.typed_share(question.max_occupancy)
        words = f"the agents would be busy for more than {most} of the time."
        yield Notice("over-cap", f"In {wording.periods(over)} {words}")


def _short_breaks(answer: RosterAnswer, names: Sequence[str]) -> Iterator[Notice]:
    """Breaks with nobody on duty, if staying on through them would promise more."""
    agents, parts = answer.chosen.agents, answer.week.parts
    length = len(parts[0].calls)
    breaks = (number * length + i for number, part in enumerate(parts) for i in part.breaks)
    closed = [i for i in breaks if not agents[i]]
    if not closed:
        return
    staying = list(agents)
    for i in closed:
        staying[i] = staying[i - 1]
    if answer.share(staying).value > answer.chosen.share.value + _NOTICEABLE:
        yield Notice(
            "short-break",
            f"In {wording.periods([names[i] for i in closed])} nobody is on duty to finish "
            "the calls from before, and that makes the whole day's guarantee dearer. Keep some "
            "agents on, or, if the queue is cleared before the break, plan each part alone.",
        )
