"""What each worksheet function for teams computes, from arguments already read."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from madxl.bounds.teams.day import Day
from madxl.bounds.teams.erlang import Erlang
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.errors import ArgumentError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import label
from madxl.reports.staffing.call_capacity import calls_report, erlang_calls_report
from madxl.reports.staffing.day_reports import day_report
from madxl.reports.staffing.erlang_reports import erlang_report, erlang_staffing_report
from madxl.reports.staffing.team_reports import interval_report, team_report
from madxl.reports.staffing.wait_figures import wait_report
from madxl.sheets.declaration import Answer

_SPREAD = ("service_mad", "service_min", "service_max")


def team_share(calls: float, agents: float, target: float = 0.0, **given: Any) -> Answer:
    team = Team(calls, **_traffic(given))
    share = team.share(agents, target)
    report = partial(team_report, team, agents=agents, target=target, result=share)
    return Answer(share.value, report)


def team_staff(calls: float, **given: Any) -> Answer:
    team, question = Team(calls, **_traffic(given)), Question(**asked_of(given))
    rostered = question.to_roster(team.agents_for(question))
    return Answer(float(rostered), partial(interval_report, team, question))


def team_calls(agents: float, **given: Any) -> Answer:
    team, asked = Team(0, **_traffic(given)), asked_of(given)
    calls = team.most_calls(agents, **asked)
    return Answer(float(calls), lambda: calls_report(team, Question(agents=agents, **asked)))


def team_wait(agents: float, **given: Any) -> Answer:
    team = Team(given["calls"], **_traffic(given))
    bound = team.wait(agents)
    return Answer(bound.value, partial(wait_report, team, agents, bound))


def day_share(agents: Sequence[int], **given: Any) -> Answer:
    day = _day(given)
    share = day.share(agents)
    return Answer(share.value, partial(day_report, day, agents=agents, result=share))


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
