"""The words for each measure of a team, and for a goal that is set on it."""

from typing import NamedTuple

from madxl.bounds.teams.question import Question
from madxl.reports.report import Format
from madxl.rounding import Towards, counted, percent, shown


class _Words(NamedTuple):
    label: str
    finding: str
    goal: str


_WORDS = {
    "level": _Words("answered {in_time}", "{} of calls are answered {in_time}", "{} {in_time}"),
    "wait": _Words("mean wait", "the mean wait over all calls is {}", "a mean wait of at most {}"),
    "queued": _Words("queued", "{} of calls find no agent free", "at most {} queued"),
    "abandon": _Words("give up", "{} of callers give up", "at most {} giving up"),
    "blocked": _Words(
        "turned away", "{} of calls are lost if nobody can queue", "at most {} turned away"
    ),
    "occupancy": _Words("occupancy", "the agents are busy for {} of their time", ""),
}


def label(measure: str, question: Question) -> str:
    """Such as "answered within 20 s"."""
    return _WORDS[measure].label.format(in_time=question.in_time)


def finding(measure: str, value: float, question: Question, towards: Towards = "nearest") -> str:
    """Such as "3% of callers give up". A value that is rounded up is an upper limit."""
    number = shown(value, question.unit, towards) if measure == "wait" else percent(value, towards)
    limit = "at most " * (towards == "up")
    return _WORDS[measure].finding.format(limit + number, in_time=question.in_time)


def goal(question: Question) -> str:
    """Such as "80% within 20 s", or "a mean wait of at most 30 s"."""
    return _WORDS[question.measure].goal.format(question.aim, in_time=question.in_time)


def format_of(measure: str) -> Format:
    return "number" if measure == "wait" else "percent"


def model(question: Question) -> str:
    """The name of the estimate for the question's own measure."""
    return "Erlang B" if question.measure == "blocked" else question.erlang


def team_of(agents: float) -> str:
    """Such as "21 agents", or "21.5 agents"."""
    return f"{agents:,.10g} agents" if agents % 1 else counted(agents, "agent")


def needs(agents: int, question: Question) -> str:
    """Such as "21 agents", or with shrinkage "21 agents (30 rostered)"."""
    rostered = f" ({question.to_roster(agents):,} rostered)" if question.shrinkage else ""
    return counted(agents, "agent") + rostered
