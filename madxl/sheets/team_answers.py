"""What each worksheet function for teams computes, from arguments already read."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from madxl.bounds.teams.day import Day
from madxl.bounds.teams.erlang import Erlang
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.bounds.teams.team_inputs import whole_agents
from madxl.errors import ArgumentError, MadxlError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import each_named, label
from madxl.reports.report import Report
from madxl.reports.staffing.call_capacity import calls_report, erlang_calls_report
from madxl.reports.staffing.day_reports import day_report
from madxl.reports.staffing.erlang_reports import erlang_report, erlang_staffing_report
from madxl.reports.staffing.team_reports import interval_report, team_report
from madxl.reports.staffing.team_wording import part_of_an_agent
from madxl.reports.staffing.wait_figures import wait_report
from madxl.sheets.declaration import Answer

_SPREAD = ("service_mad", "service_min", "service_max")


def team_share(calls: float, agents: float, target: float = 0.0, **given: Any) -> Answer:
    team = Team(calls, **_traffic(given))
    share = team.share(agents, target)
    report = partial(team_report, team, agents=agents, target=target, result=share)
    return Answer(share.value, report)


def team_staff(**given: Any) -> Answer:
    return _staffed(given, {})


def team_staff_together(argument_sets: list[dict[str, Any]]) -> Iterator[Answer | None]:
    """Each search starts between the agents of the loads beside it, and so takes fewer steps."""
    found: dict[Question, list[tuple[float, int]]] = {}
    for given in argument_sets:
        try:
            yield _staffed(given, found)
        except MadxlError:
            yield None


def _staffed(given: dict[str, Any], found: dict[Question, list[tuple[float, int]]]) -> Answer:
    """`found` holds the loads so far, in order, with their agents."""
    team, question = Team(given["calls"], **_traffic(given)), Question(**asked_of(given))
    known, near = found.setdefault(question, []), None
    if 0 < (place := bisect(known, (team.load, 0))) < len(known):
        near = round(float(np.interp(team.load, *np.transpose(known[place - 1 : place + 1]))))
    agents = team.agents_for(question, near)
    known.insert(place, (team.load, agents))
    return Answer(float(question.to_roster(agents)), partial(interval_report, team, question))


def team_calls(agents: float, **given: Any) -> Answer:
    team, asked = Team(0, **_traffic(given)), asked_of(given)
    calls = team.most_calls(agents, **asked)
    return Answer(float(calls), lambda: calls_report(team, Question(agents=agents, **asked)))


def team_wait(agents: float, **given: Any) -> Answer:
    team = Team(given["calls"], **_traffic(given))
    bound = team.wait(agents)
    return Answer(bound.value, partial(wait_report, team, agents, bound))


def day_share(agents: Sequence[float], **given: Any) -> Answer:
    day, whole = _day(given), each_named("Period", whole_agents, agents)
    share = day.share(whole)

    def report() -> Report:
        found = day_report(day, agents=whole, result=share)
        return replace(found, notices=(*found.notices, *part_of_an_agent(agents)))

    return Answer(share.value, report)


def day_staff(**given: Any) -> Answer:
    day, asked = _day(given), asked_of(given)
    plan = day.staff(**asked)
    rows = tuple((float(count),) for count in plan.rostered)
    return Answer(rows, partial(day_report, day, result=plan, **asked))


def erlang(agents: float, measure: str = "level", target: float = 0.0, **given: Any) -> Answer:
    model = Erlang(**given)
    value = model.estimate(agents, measure, target)
    return Answer(value, partial(erlang_report, model, agents, measure, target, value))


def erlang_staff(
    calls: float, interval: float, service_mean: float, patience: float | None = None, **asked: Any
) -> Answer:
    model = Erlang(calls, interval, service_mean, patience)
    found = model.staff(**asked)
    question = partial(Question, patience=patience, **asked)
    return Answer(float(found.rostered), lambda: erlang_staffing_report(model, question(), found))


def erlang_calls(
    agents: float, interval: float, service_mean: float, patience: float | None = None, **asked: Any
) -> Answer:
    team = Team(0, interval, service_mean)
    calls = team.erlang(patience).most_calls(agents, **asked)
    question = partial(Question, agents=agents, patience=patience, **asked)
    return Answer(float(calls), lambda: erlang_calls_report(team, question()))


def _day(given: dict[str, Any]) -> Day:
    paces = [1.0 if pace is None else pace for pace in given["paces"]]
    return Day(given["calls"], **_traffic(given), paces=paces)


def _traffic(given: dict[str, Any]) -> dict[str, Any]:
    services = given["service_mean"]
    if spread := spread_of(given):
        services = Ambiguity(services, *spread, name="service")
    error = {name: given.get(name) for name in ("error_mad", "error_max")}
    return {"interval": given["interval"], "services": services, **error}


def spread_of(given: dict[str, Any]) -> tuple[float, float, float] | None:
    """The service MAD, min and max, which come together or not at all."""
    missing = [name for name in _SPREAD if name not in given]
    if not missing:
        return given["service_mad"], given["service_min"], given["service_max"]
    if len(missing) == len(_SPREAD):
        return None
    raise ArgumentError(
        f"{label(missing[0])} is blank, but another part of the spread is given. Give the "
        "service MAD, min and max, or none of them.",
        argument=missing[0],
    )


def asked_of(given: dict[str, Any]) -> dict[str, Any]:
    names = ("goal", "target", "shrinkage", "max_occupancy", "measure")
    return {name: given[name] for name in names if name in given}
