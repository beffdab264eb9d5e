"""What a team's bound rests on if it counts calls that wait, and the report on a mean wait."""

from madxl.bounds.bound import Bound
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.bounds.teams.team_inputs import whole_agents
from madxl.notices import Notice, Remedy
from madxl.reports import wording
from madxl.reports.report import Report
from madxl.reports.staffing import team_wording
from madxl.rounding import counted, shown

_METHODS = {
    "target": "The bound counts the calls that would still be in progress after the target, if "
    "there were unlimited agents.",
    "day target": "The bound lets work pass from each period into the next, and counts the calls "
    "that are answered within the target. It holds for all the calls together, and not for each "
    "period's.",
    "one agent": "The bound is the worst case for one agent, whose calls last the min, the mean or "
    "the max.",
    "rotation": "The bound is for agents who take the calls in rotation, which is slower than "
    "sharing one line.",
    "always busy": "The bound is for agents who are kept busy with dummy calls, which only "
    "lengthens the waits.",
    "by volume": "The bound takes the best known method at each volume that the forecast's error "
    "allows.",
}
_IN_TURN = "Calls are answered in the order in which they came."
_HURRIED = "A sharper bound may exist, but would have taken too long to find."


def details(result: Share | Bound) -> str:
    """How a share or a mean wait was found."""
    method = _METHODS.get(result.method) or team_wording.METHODS[result.method]
    return wording.sentences(method, _HURRIED * result.hurried)


def assumed(result: Share | Bound) -> tuple[str, ...]:
    """What a share or a mean wait rests on only if it counts calls that wait."""
    if result.method not in _METHODS:
        return ()
    if isinstance(result, Bound):
        return (_IN_TURN,)
    return _IN_TURN, "A caller who gives up before the target is not counted as late."


def early_leavers(share: Share, question: Question) -> tuple[Notice, ...]:
    """Erlang A counts them against the share, so beside it the guarantee would mislead."""
    if question.patience is None or share.method not in _METHODS:
        return ()
    finding = (
        "Callers give up, and this guarantee counts those who do so before the target as in time. "
        "The share that is really answered can be lower."
    )
    return (
        Notice("early-leavers", finding, Remedy("To count them as late, use {target}.", target=0)),
    )


def wait_report(team: Team, agents: float, bound: Bound) -> Report:
    tightness = (
        "It is tight: a distribution with these figures reaches it."
        if bound.tight
        else "It is valid but not tight: the true wait is often several times shorter."
    )
    whole = counted(whole_agents(agents), "agent")
    return Report(
        "A team's mean wait",
        f"With {whole} taking calls, the mean wait is at most {shown(bound.value, '', 'up')}.",
        sequel=f"Erlang C estimates {shown(team.erlang().estimate(agents, 'wait'))}.",
        notices=team_wording.part_of_an_agent([agents]),
        caveat="This assumes random arrivals at a steady and known rate, no redials, and agents "
        f"who really are taking calls. {_IN_TURN}",
        details=(details(bound), tightness),
    )
