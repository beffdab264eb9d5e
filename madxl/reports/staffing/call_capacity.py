"""The report on the most calls that a team can take in one interval."""

import math
from collections.abc import Iterator
from dataclasses import replace

from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted
from madxl.reports.report import Figure, Report
from madxl.reports.staffing import erlang_reports, measure_wording, team_wording, wait_figures
from madxl.reports.staffing.interval_answer import USABLE, own_team
from madxl.rounding import counted
from madxl.time_units import SECONDS

_TITLE = "The most calls"

#: Under this many calls, dropping part of one loses over a tenth.
_FEW = 10


def calls_report(team: Team, question: Question) -> Report:
    """The most calls with which the question's agents meet its goal. `team.calls` is not used.

    Only a service level has a guarantee. For any other measure, Erlang's estimate stands alone.
    """
    if question.measure != "level":
        return erlang_calls_report(team, question)
    agents, usual = _agents(question), erlang_calls_report(team, question)
    goal, cap = question.service_level, question.max_occupancy
    calls = team.most_calls(agents, goal, question.target, max_occupancy=cap)
    share = replace(team, calls=calls).share(agents, question.target)
    rests_on, label = wait_figures.assumed(share), "Most calls, for sure"
    live = formulas.call("MADCALLS", _terms(usual.inputs))
    most = Figure("most_calls", label, calls, "", "in one interval", "count", live, "guarantee")
    who = _who(math.floor(agents), question)
    report = replace(
        usual,
        headline=f"{who} sure to meet the goal of {measure_wording.goal(question)} with up to "
        f"{_traffic(calls, team, question)}.",
        results=(most, *usual.results),
        sequel=wording.sentences(
            f"{question.erlang} estimates {usual.result('erlang_most_calls').text}.",
            _giving_up(usual),
            wording.assumed(team.services, question.unit),
        ),
        assumptions=(*rests_on, *usual.assumptions),
        notices=(
            *wait_figures.early_leavers(share, question),
            *team_wording.part_of_an_agent([agents]),
            *_coarse(calls),
        ),
        caveat=wording.sentences(team_wording.caveat(team), *rests_on),
        details=(wait_figures.details(share),) if calls else (),
    )
    return doubted(report, doubt_of(team))


def erlang_calls_report(team: Team, question: Question) -> Report:
    """The same, led by Erlang's estimate."""
    question.refuse_all_but(USABLE, _TITLE)
    agents, measure, name = _agents(question), question.measure, measure_wording.model(question)
    model = team.erlang(question.patience)
    calls = model.most_calls(
        agents,
        question.required_goal,
        question.target,
        max_occupancy=question.max_occupancy,
        measure=measure,
    )
    inputs = (
        *team_wording.team_inputs(question),
        *team_wording.traffic_inputs(team, question),
        *team_wording.question_inputs(question),
    )
    terms = _terms(inputs)
    live, label = formulas.call("MADERLANGCALLS", terms, measure=measure), f"{name}: most calls"
    results = [
        Figure("erlang_most_calls", label, calls, "", "in one interval", "count", live, "estimate")
    ]
    if question.patience is not None and measure != "blocked":
        lost = replace(model, calls=calls).estimate(agents, "abandon")
        live = formulas.call(
            "MADERLANG", {**terms, "calls": "{erlang_most_calls}"}, measure="abandon"
        )
        label = f"{name}, with {counted(calls, 'call')}: give up"
        results.append(Figure("erlang_abandon", label, lost, "", "", "percent", live, "estimate"))
    if question.rostered is not None:
        results.append(team_wording.on_calls_figure(agents))
    report = Report(
        _TITLE,
        f"{_who(agents, question)} estimated by {name} to meet the goal of "
        f"{measure_wording.goal(question)} with up to {_traffic(calls, team, question)}.",
        tuple(results),
        inputs,
        assumptions=team_wording.assumptions(team, question.unit),
        notices=(
            *team_wording.unused_settings(question),
            *_coarse(calls),
            *_unused(team, question),
        ),
        caveat=erlang_reports.caveat(question),
    )
    return replace(report, sequel=_giving_up(report))


def _agents(question: Question) -> float:
    agents = own_team(question)
    if agents is None:
        remedy = Remedy("Give {agents}, or to find the agents, {calls}.")
        raise ArgumentError("The most calls depend on the team.", argument="agents", remedy=remedy)
    return agents


def _terms(inputs: tuple[Figure, ...]) -> formulas.Terms:
    return {**formulas.terms_of(inputs), "agents": "{agents}"}


def _who(agents: float, question: Question) -> str:
    """Such as "10 agents taking calls are"."""
    among = "" if question.rostered is None else f", of {question.rostered:,} rostered,"
    return f"{measure_wording.team_of(agents)} taking calls{among} {'is' if agents == 1 else 'are'}"


def _traffic(calls: int, team: Team, question: Question) -> str:
    is_hourly = team.interval * SECONDS.get(question.unit, 0) == SECONDS["h"]
    return f"{counted(calls, 'call')} {'an hour' if is_hourly else 'in an interval'}"


def _giving_up(report: Report) -> str:
    shares = (figure.text for figure in report.results if figure.name == "erlang_abandon")
    return "".join(f"By that estimate, {share} of callers then give up." for share in shares)


def _coarse(calls: int) -> Iterator[Notice]:
    if calls < _FEW:
        finding = "Calls are counted whole, which is coarse for so few."
        yield Notice("few-calls", finding, Remedy("A longer {interval} gives a finer figure."))


def _unused(team: Team, question: Question) -> Iterator[Notice]:
    if question.measure != "level" and (team.spread or team.volume):
        finding = "Erlang's estimate cannot use the spread of handling times or a forecast's error."
        yield Notice(team_wording.UNUSED, finding)
