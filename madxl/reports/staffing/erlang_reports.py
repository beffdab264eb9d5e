"""Reports on Erlang's estimates, which say what the guarantee would be."""

from madxl.bounds.teams.erlang import Erlang
from madxl.bounds.teams.head_counts import Staffing
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.reports.report import Report
from madxl.reports.staffing import team_wording
from madxl.rounding import counted, percent, shown

#: What each measure says, given the number.
_MEASURES = {
    "level": "{} of calls are answered {in_time}",
    "queued": "{} of calls find no agent free",
    "wait": "the mean wait over all calls is {}",
    "abandon": "{} of callers give up",
    "occupancy": "the agents are busy for {} of their time",
    "blocked": "{} of calls are lost if nobody can queue",
}

_ASSUMED = (
    "It is an estimate, and no guarantee: it assumes random arrivals at a steady and known rate, "
    "exponential service times, and {}."
)


def erlang_report(model: Erlang, agents: int, measure: str, target: float, value: float) -> Report:
    question = Question(target=target, patience=model.patience)
    number = shown(value) if measure == "wait" else percent(value)
    finding = _MEASURES[measure].format(number, in_time=question.in_time)
    team = counted(agents, "agent")
    if measure == "blocked":
        caveat = "It is an estimate: it assumes random arrivals at a known rate, and no redials."
        return Report("Erlang B", f"With {team}, Erlang B estimates that {finding}.", caveat=caveat)
    promise = team_wording.promise(_team(model).share(agents, target), question.in_time)
    return Report(
        question.erlang,
        f"With {team}, {question.erlang} estimates that {finding}.",
        sequel=f"Whatever the distribution of service times, {promise}.",
        caveat=_caveat(model),
    )


def erlang_staffing_report(model: Erlang, question: Question, found: Staffing) -> Report:
    sure = _team(model).staff(question.service_level, question.target, **question.limits)

    def needs(staff: Staffing) -> str:
        rostered = f" ({staff.rostered:,} rostered)" if question.shrinkage else ""
        return f"{counted(staff.agents, 'agent')}{rostered}"

    return Report(
        question.erlang,
        f"For {question.aim} {question.in_time}, {question.erlang} estimates {needs(found)}.",
        sequel=f"To be sure of it, for any distribution of service times, takes {needs(sure)}.",
        caveat=_caveat(model),
    )


def _team(model: Erlang) -> Team:
    return Team(model.calls, model.interval, model.service_mean)


def _caveat(model: Erlang) -> str:
    callers = "that nobody gives up" if model.patience is None else "exponential patience"
    return _ASSUMED.format(callers)
