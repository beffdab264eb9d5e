"""The report on a team in one interval: its guarantee, with Erlang's estimate beside it."""

import math
from collections.abc import Iterator
from dataclasses import replace

from madxl.bounds.teams.head_counts import Share, Staffing
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.bounds.teams.team_inputs import is_over_cap
from madxl.laws.spreads import DEFAULT_SPREAD, assumed_spread
from madxl.notices import Notice, Remedy
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted
from madxl.reports.report import Figure, Report
from madxl.reports.staffing import interval_figures, measure_wording, team_wording, wait_figures
from madxl.reports.staffing.erlang_reports import caveat, sure_instead, who_gives_up
from madxl.reports.staffing.interval_answer import IntervalAnswer
from madxl.rounding import counted, percent, shown

#: A target is long from this part of the mean service on.
_LONG_TARGET = 0.5

#: A gain in the guarantee that is worth a warning.
_NOTICEABLE = 0.02


def team_report(
    team: Team,
    *,
    goal: float | None = None,
    agents: float | None = None,
    target: float = 0.0,
    shrinkage: float = 0.0,
    max_occupancy: float = 1.0,
    patience: float | None = None,
    unit: str = "",
    result: Staffing | Share | None = None,
    measure: str = "level",
) -> Report:
    """The agents for a `goal`, or the share for given `agents`, or those judged against the goal.

    `result` is the staffing for the goal or the share for the agents, if that is known already.
    For any `measure` but "level", the goal is an upper limit.
    """
    question = Question(
        goal,
        target,
        measure=measure,
        shrinkage=shrinkage,
        max_occupancy=max_occupancy,
        agents=agents,
        patience=patience,
        unit=unit,
    )
    return interval_report(team, question, result)


def interval_report(
    team: Team, question: Question, result: Staffing | Share | None = None
) -> Report:
    """`team_report` for a whole `Question`, whose team may be given as people rostered."""
    answer, unit = IntervalAnswer(team, question, result), question.unit
    inputs = (
        Figure("calls", "Calls", team.calls, "", "Expected in one interval", "exact"),
        *team_wording.team_inputs(question),
        *team_wording.traffic_inputs(team, question),
        *team_wording.question_inputs(question),
    )
    main = (question.measure == "wait" and answer.wait) or answer.share
    terms, rests_on = formulas.terms_of(inputs), wait_figures.assumed(main)
    report = Report(
        "Agents for a goal" if answer.own is None else "A team's service level",
        _headline(answer),
        tuple(interval_figures.results(answer, terms)),
        inputs,
        assumptions=(*rests_on, *team_wording.assumptions(team, unit)),
        sequel=wording.sentences(*_sequel(answer), wording.assumed(team.services, unit)),
        notices=(
            *wait_figures.early_leavers(answer.share, question),
            *_over_cap(answer),
            *team_wording.unused_settings(question),
            *team_wording.part_of_an_agent([answer.agents]),
            *_spread_would_help(answer),
        ),
        caveat=wording.sentences(team_wording.caveat(team), *rests_on),
        details=(wait_figures.details(main),),
        views=(interval_figures.by_agents(answer, terms),) if team.load else (),
    )
    if not answer.is_sure:
        report = replace(report, caveat=caveat(question), details=())
    return doubted(report, doubt_of(team))


def _headline(answer: IntervalAnswer) -> str:
    team, question, measure = answer.team, answer.question, answer.question.measure
    if not team.calls:
        return "There are no calls, so no agents are needed and nobody waits."
    count = math.floor(answer.agents) if answer.is_sure else answer.agents
    agents = measure_wording.team_of(count)
    if question.rostered is not None:
        opening = f"Of {question.rostered:,} rostered, with {agents}"
    elif answer.own is None and question.shrinkage:
        opening = f"Roster {question.to_roster(int(count)):,}: with {agents}"
    else:
        opening = f"With {agents}"
    value = (answer.guarantee if answer.is_sure else answer.estimate)(measure, count)
    if value is None or (answer.is_sure and answer.share.method == "overload"):
        return f"{opening} nothing is sure: the calls alone keep {shown(team.load)} busy."
    if measure == "level":
        outcome = team_wording.promise(answer.share, question.in_time)
    elif answer.is_sure:
        outcome = f"it is sure that {measure_wording.finding(measure, value, question, 'up')}"
    else:
        finding = measure_wording.finding(measure, value, question)
        outcome = f"{question.erlang} estimates that {finding}"
    return f"{opening} taking calls, {outcome}."


def _sequel(answer: IntervalAnswer) -> Iterator[str]:
    question, plan, usual = answer.question, answer.plan, answer.usual
    if not answer.team.calls:
        return
    model, measure = measure_wording.model(question), question.measure
    if answer.own is not None and usual:
        yield _against_goal(answer)
        if plan:
            yield f"The guarantee takes {measure_wording.needs(plan.agents, question)}."
    if usual and (plan or answer.own is not None):
        needs = measure_wording.needs(usual.agents, question)
        extra = plan.agents - usual.agents if plan else 0
        more = f"{counted(extra, 'agent')} more" if extra > 0 else "no more"
        cost = f", so the guarantee costs {more}" if plan else ""
        limit = measure_wording.goal(question) if answer.own is None else "that goal"
        aim = question.aim if measure == "level" else limit
        yield f"For {aim}, {model} estimates {needs}{cost}."
    elif answer.is_sure and (value := answer.estimate(measure, answer.agents)) is not None:
        estimate = shown(value, question.unit) if measure == "wait" else percent(value)
        yield f"{model} estimates {estimate}."
    if measure != "abandon":
        teams = [answer.agents, *([usual.agents] if usual else [])]
        yield who_gives_up(answer.erlang, question, teams)
    if not answer.is_sure:
        yield sure_instead(answer.team, question)


def _against_goal(answer: IntervalAnswer) -> str:
    question = answer.question
    if question.measure == "level":
        return team_wording.against_goal(answer.share.value, question)
    value = (answer.guarantee if answer.is_sure else answer.estimate)(
        question.measure, answer.agents
    )
    if value is not None and value <= question.required_goal:
        verdict = "meets" if answer.is_sure else "would meet"
    else:
        verdict = "does not secure" if answer.is_sure else "would miss"
    return f"That {verdict} the goal of {measure_wording.goal(question)}."


def _over_cap(answer: IntervalAnswer) -> Iterator[Notice]:
    cap = answer.question.max_occupancy
    if answer.own is not None and is_over_cap(interval_figures.carried(answer), answer.own, cap):
        most = team_wording.typed_share(cap)
        yield Notice("over-cap", f"These agents would be busy for more than {most} of their time.")


def _spread_would_help(answer: IntervalAnswer) -> Iterator[Notice]:
    """From the mean service alone, a guarantee cannot use a target, however long."""
    team, question = answer.team, answer.question
    if team.spread or question.measure != "level" or not team.load:
        return
    if question.target < _LONG_TARGET * team.service_mean:
        return
    typical = IntervalAnswer(replace(team, services=assumed_spread(team.service_mean)), question)
    if answer.plan and typical.plan and typical.plan.agents < answer.plan.agents:
        gain = f"would take {measure_wording.needs(typical.plan.agents, question)}"
    elif not answer.plan and typical.share.value > answer.share.value + _NOTICEABLE:
        gain = f"would be {percent(typical.share.value, 'down')}"
    else:
        return
    yield Notice(
        "spread-would-help",
        "From the average handling time alone, the guarantee counts only the calls that are "
        f"answered at once. With a {DEFAULT_SPREAD} spread it could use the target, and {gain}.",
        Remedy("Give the spread of handling times ({service_mad})."),
    )
