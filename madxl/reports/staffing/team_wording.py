"""What the reports on a team share: the question, its inputs, and what the answer rests on."""

from collections.abc import Iterable

from madxl.bounds.teams.day import Day
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.bounds.teams.team_inputs import agent_count
from madxl.errors import ArgumentError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.spreads import AssumedSpread
from madxl.notices import Notice, Remedy
from madxl.reports import wording
from madxl.reports.formulas import Terms
from madxl.reports.report import DOWN, Figure, Format, Formula
from madxl.reports.staffing import measure_wording
from madxl.rounding import as_typed, percent

#: What each method of a `Share` rests on, and where it is cautious.
METHODS = {
    "idle": "There is no work, so nobody waits.",
    "overload": "The calls bring more work than the agents can do, so the queue grows without end.",
    "at once": "The bound counts only the calls that are answered at once. It holds for every "
    "distribution of service times, whether or not callers give up.",
    "blocked": "Where nobody can queue, Erlang B holds for every distribution of service times.",
    "day": "The bound counts only the calls that are answered at once, and lets work spill from "
    "each period into the next. It holds for the whole day, and not for each period.",
}

#: The code of a warning that a setting has no effect.
UNUSED = "unused-setting"

_ASSUMPTIONS = (
    "Calls arrive at random, and nobody redials.",
    "The agents really are taking calls: breaks, meetings and other work belong in the shrinkage.",
    "The share is over many days, and a single day can fall below it.",
)


def against_goal(share: float, question: Question) -> str:
    """What a roster's guarantee says of the goal, if there is one."""
    if question.goal is None:
        return ""
    if share >= question.goal:
        return f"That meets the goal of {question.aim}."
    return f"That does not secure the goal of {question.aim}."


def question_inputs(question: Question) -> list[Figure]:
    cap = None if question.goal is None else question.max_occupancy
    goal = share_input("goal", "Goal", question.goal, "The share of calls to answer in time")
    if question.measure == "wait":
        goal = time_input(question, "goal", "Goal", question.goal, "The longest mean wait")
    elif question.measure != "level":
        note = f"The largest share: {measure_wording.label(question.measure, question)}"
        goal = share_input("goal", "Goal", question.goal, note)
    inputs = [
        goal,
        time_input(question, "target", "Target", question.target, "The longest acceptable wait"),
        share_input("shrinkage", "Shrinkage", question.shrinkage, "Paid time away from calls"),
        share_input("max_occupancy", "Max occupancy", cap, "The most that agents may be busy"),
        time_input(
            question, "patience", "Patience", question.patience, "Mean wait before giving up"
        ),
    ]
    return [each for each in inputs if each.value is not None]


def team_inputs(question: Question) -> list[Figure]:
    """The question's own team for one interval, as it was given."""
    if isinstance(question.rostered, int):
        note = "With shrinkage still to come off"
        return [Figure("rostered", "Agents rostered", question.rostered, "", note, "count")]
    if not isinstance(question.agents, int | float):
        return []
    form: Format = "exact" if question.agents % 1 else "count"
    return [Figure("agents", "Agents", question.agents, "", "Taking calls", form)]


def on_calls_figure(agents: float) -> Figure:
    note = "What shrinkage leaves of those rostered"
    return Figure(
        "agents", "Agents taking calls", agents, "", note, "count", on_calls("{rostered}")
    )


def part_of_an_agent(agents: Iterable[float]) -> tuple[Notice, ...]:
    """A warning if a guarantee has left out part of any of these `agents`."""
    parts = [each for each in map(agent_count, agents) if each % 1]
    if not parts:
        return ()
    example = f"{as_typed(parts[0])} are taken as {int(parts[0]):,}"
    return (Notice("part-of-an-agent", f"The guarantee counts whole agents only, so {example}."),)


def unused_settings(question: Question) -> tuple[Notice, ...]:
    """A warning for each setting that has no bearing on the question's measure."""
    unused = {
        "target": question.target and question.measure != "level",
        "patience": question.patience and question.measure == "blocked",
    }
    return tuple(
        Notice(
            UNUSED,
            f"The {name} has no bearing on this measure. It is the goal that sets the limit.",
            Remedy(f"Leave out {{{name}}}."),
        )
        for name, is_unused in unused.items()
        if is_unused
    )


def time_input(question: Question, name: str, label: str, value: float | None, note: str) -> Figure:
    return Figure(name, label, value, question.unit, note, "exact")


def nothing_asked() -> ArgumentError:
    remedy = Remedy("Give {goal} to find the agents, or {agents} to find their share.")
    return ArgumentError("There is neither a goal nor a roster.", argument="goal", remedy=remedy)


def typed_share(share: float) -> str:
    return f"{as_typed(100 * share)}%"


def share_input(name: str, label: str, value: float | None, note: str) -> Figure:
    return Figure(name, label, value, "", note, "percent")


def traffic_inputs(model: Team | Day, question: Question) -> list[Figure]:
    """All that describes the calls but their number."""
    services = model.services
    mean = services.mean if isinstance(services, Ambiguity) else services
    inputs = [
        time_input(
            question, "interval", "Interval", model.interval, "The time that calls are counted in"
        ),
        time_input(
            question, "service_mean", "Service mean", mean, "Average handling time, with wrap-up"
        ),
    ]
    if isinstance(services, Ambiguity):
        for figure, note in (
            ("mad", "Its mean absolute deviation"),
            ("min", "The shortest possible"),
            ("max", "The longest possible"),
        ):
            name = f"service_{figure}"
            if isinstance(services, AssumedSpread):
                note = f"Assumed: a {services.word} spread"
            inputs.append(
                time_input(question, name, wording.name_of(name), getattr(services, figure), note)
            )
    inputs += [
        share_input("error_mad", "Forecast error", model.error_mad, "Its mean absolute size"),
        share_input("error_max", "Largest error", model.error_max, "Too high or too low"),
        share_input("period_error", "Error by period", _period_error(model), "On top of the day's"),
    ]
    return [each for each in inputs if each.value is not None]


def without_shrinkage(terms: Terms) -> Terms:
    """For the agents who are taking calls."""
    return {name: term for name, term in terms.items() if name != "shrinkage"}


def rostered(agents: str, shrinkage: str = "{shrinkage}") -> str:
    """The formula that grosses `agents` up, in which 14/0.7 is 20 and not a hair more."""
    return f"ROUNDUP(ROUND({agents}/(1-{shrinkage}),8),0)"


def on_calls(rostered: str) -> str:
    """The formula for the whole agents that shrinkage leaves of those `rostered`."""
    return f"ROUNDDOWN(ROUND({rostered}*(1-{{shrinkage}}),8),0)"


def share_figure(share: Share, in_time: str, formula: Formula) -> Figure:
    note = "tight, so it can be reached" if share.tight else "not tight, so it may be cautious"
    label = f"Answered {in_time}, at least"
    return Figure("share", label, share.value, "", note, "percent", formula, "guarantee", DOWN)


def estimate_figure(share: float, question: Question, formula: Formula) -> Figure:
    label = f"{question.erlang}: answered {question.in_time}"
    note = "for the same agents, with exponential services and an exact forecast"
    return Figure("erlang_share", label, share, "", note, "percent", formula, "estimate")


def promise(share: Share, in_time: str) -> str:
    """Such as "at least 81.9% of calls are sure to be answered at once"."""
    if not share.value:
        return f"no share of calls is sure to be answered {in_time}"
    return f"at least {percent(share.value, 'down')} of calls are sure to be answered {in_time}"


def assumptions(model: Team | Day, unit: str) -> tuple[str, ...]:
    first = wording.assumed(model.services, unit)
    erlang = "Erlang's figures are estimates: they assume exponential services and no error."
    return (*filter(None, [first]), *_ASSUMPTIONS, _forecast(model), erlang)


def caveat(model: Team | Day) -> str:
    first = "This assumes random arrivals, no redials, and agents who really are taking calls."
    return wording.sentences(first, _ASSUMPTIONS[-1], _forecast(model))


def _forecast(model: Team | Day) -> str:
    by_period = typed_share(error) if (error := _period_error(model)) else ""
    if model.volume is None:
        if by_period:
            return (
                f"The day's forecast is exact, but each period's is off by {by_period} on average."
            )
        return "The forecast is taken as exact, which real ones are not."
    limit = (
        "with no limit"
        if model.error_max is None
        else f"and {typed_share(model.error_max)} at most"
    )
    return wording.sentences(
        f"The forecast is off by {typed_share(model.volume.mad)} on average, {limit}.",
        by_period and f"On top of that, each period is off by {by_period} on average.",
    )


def _period_error(model: Team | Day) -> float | None:
    return model.period_error if isinstance(model, Day) else None
