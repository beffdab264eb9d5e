"""Reports on Erlang's estimates, which say what the guarantee would be."""

from collections.abc import Sequence
from dataclasses import replace

from madxl.bounds.teams.erlang import Erlang
from madxl.bounds.teams.head_counts import Staffing
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.errors import MadxlError
from madxl.reports import wording
from madxl.reports.report import Report
from madxl.reports.staffing import measure_wording, team_wording
from madxl.rounding import percent

_ASSUMED = (
    "It is an estimate, and no guarantee: it assumes random arrivals at a steady and known rate, "
    "exponential service times, and {}."
)
_LOSS = "It is an estimate: it assumes random arrivals at a known rate, and no redials."
_BETWEEN = "For part of an agent, it lies on the straight line between the two whole teams."


def erlang_report(
    model: Erlang, agents: float, measure: str, target: float, value: float
) -> Report:
    question = Question(target=target, patience=model.patience)
    if measure == "blocked":
        question = replace(question, measure=measure)
    name, finding = (
        measure_wording.model(question),
        measure_wording.finding(measure, value, question),
    )
    promise = team_wording.promise(_team(model).share(agents, target), question.in_time)
    return Report(
        name,
        f"With {measure_wording.team_of(agents)}, {name} estimates that {finding}.",
        sequel=wording.sentences(
            who_gives_up(model, question, [agents] * (measure != "abandon")),
            f"Whatever the distribution of service times, {promise}." * (measure != "blocked"),
        ),
        notices=team_wording.unused_settings(question),
        caveat=caveat(question),
        details=(_BETWEEN,) * bool(agents % 1),
    )


def erlang_staffing_report(model: Erlang, question: Question, found: Staffing) -> Report:
    name, needs = measure_wording.model(question), measure_wording.needs(found.agents, question)
    return Report(
        name,
        f"For {measure_wording.goal(question)}, {name} estimates {needs}.",
        sequel=wording.sentences(
            who_gives_up(model, question, [found.agents]), sure_instead(_team(model), question)
        ),
        notices=team_wording.unused_settings(question),
        caveat=caveat(question),
    )


def who_gives_up(model: Erlang, question: Question, teams: Sequence[float]) -> str:
    """The share that abandons with each of these teams, if callers have a patience."""
    if model.patience is None or question.measure == "blocked" or not (teams and model.calls):
        return ""
    first, *rest = (
        (percent(model.estimate(agents, "abandon")), measure_wording.team_of(agents))
        for agents in dict.fromkeys(teams)
    )
    others = "".join(f", and {share} with {team}" for share, team in rest)
    return f"By Erlang A, {first[0]} of callers give up with {first[1]}{others}."


def sure_instead(team: Team, question: Question) -> str:
    """What a guarantee would take, beside an estimate for the question."""
    goal, measure, target = question.goal, question.measure, question.target
    if measure == "wait":
        lacking = "an exact forecast" if team.spread else "the spread of service times"
        return f"A guarantee on the mean wait takes {lacking}."
    if goal is None:
        return ""
    if measure in ("queued", "abandon"):  # only a caller who is queued can give up
        goal, measure, target = 1 - goal, "level", 0.0
    try:
        sure = team.staff(goal, target, measure=measure, **question.limits)
    except MadxlError as error:
        return error.cause
    needs = measure_wording.needs(sure.agents, question)
    return f"To be sure of it, for any distribution of service times, takes {needs}."


def caveat(question: Question) -> str:
    if question.measure == "blocked":
        return _LOSS
    callers = "that nobody gives up" if question.patience is None else "exponential patience"
    return _ASSUMED.format(callers)


def _team(model: Erlang) -> Team:
    return Team(model.calls, model.interval, model.service_mean)
