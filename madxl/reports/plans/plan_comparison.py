"""The plans side by side: what each takes, what it promises, and how it did."""

from collections.abc import Callable
from typing import NamedTuple

from madxl.planning.evidence.traffic import Trial
from madxl.planning.planned import Planned
from madxl.planning.three_plans import Candidate, PlanName
from madxl.reports.plans.verdict_wording import plan_mention, plan_title
from madxl.reports.report import DOWN, Chart, Column, Table, Value
from madxl.reports.staffing.roster_figures import TIME
from madxl.rounding import listed, percent, shown


class Entrant(NamedTuple):
    """A plan, or the user's roster. `name` begins the names of its figures and columns."""

    name: str
    title: str
    #: Its name within a sentence.
    mention: str
    plan: Candidate
    trial: Trial | None


def entrants(result: Planned, chosen: PlanName = "sure") -> tuple[Entrant, ...]:
    """The `chosen` plan first."""
    trials = result.backtest.trials if result.backtest else {}
    return tuple(
        Entrant(
            "plan" if name == "sure" else name,
            plan_title(result, name),
            plan_mention(result, name),
            result.plans[name],
            trials.get(name),
        )
        for name in sorted(result.plans, key=lambda name: name != chosen)
    )


def is_paid(result: Planned) -> bool:
    """Whether paid hours differ from hours on calls. Then it is they that are compared."""
    return bool(result.question.shrinkage or result.question.shifts)


def hours(result: Planned, plan: Candidate) -> str:
    """Such as "73.5 agent hours"."""
    kind = "paid" if is_paid(result) else "agent"
    return f"{shown(plan.paid_hours, digits=TIME.digits)} {kind} hour{'s' * (plan.paid_hours != 1)}"


def other_plans(result: Planned, others: tuple[Entrant, ...]) -> str:
    """Such as "The tested plan takes 70 agent hours and Erlang C's plan 62.5"."""
    same = ""
    if {"tested", "erlang"} <= {x.name for x in others} and not result.plans["tested"].margin:
        others = tuple(x for x in others if x.name != "tested")
        same = " The tested plan is the same, since it needs no margin this time."
    first, *rest = others
    sentence = listed(
        [
            f"{first.mention} takes {hours(result, first.plan)}",
            *(f"{x.mention} {shown(x.plan.paid_hours, digits=TIME.digits)}" for x in rest),
        ]
    )
    return f"{sentence[0].upper()}{sentence[1:]}.{same}"


def margin_of(result: Planned) -> str:
    if not (plan := result.plans.get("tested")) or plan.margin is None:
        return ""
    if not plan.margin:
        return (
            "The tested plan is Erlang C's own, which met the goal over the past days together. "
            "In the backtest the two can differ, since each replayed plan found its own margin."
        )
    change = f"{percent(abs(plan.margin))} {'more' if plan.margin > 0 else 'fewer'} calls"
    return (
        f"The tested plan is Erlang C's for {change} than are forecast, the least with which "
        "the past days together meet the goal with a little to spare. It is an estimate."
    )


def plans_table(result: Planned, compared: tuple[Entrant, ...], *, is_week: bool) -> Table:
    """A row for each plan. Its chart has hours against the share in time."""
    question, test, usual = result.settled, result.backtest, result.plans["erlang"].paid_hours
    columns: dict[Column, list[Value]] = {}

    def add(column: Column, value: Callable[[Entrant], Value]) -> None:
        columns[column] = list(map(value, compared))

    label = ("Paid hours" if is_paid(result) else "Agent hours") + " a day" * (not is_week)
    add(Column("plan", "Plan", "text"), lambda x: x.title)
    add(Column("hours", label, rounding=TIME), lambda x: x.plan.paid_hours)
    add(
        Column("extra", "Over Erlang C's", "percent"),
        lambda x: round(x.plan.paid_hours / usual - 1, 3) if usual else None,
    )
    if is_paid(result):
        add(Column("on_calls", "Hours on calls", rounding=TIME), lambda x: x.plan.agent_hours)
    if question.rate is not None:
        add(Column("cost", "Cost", rounding=TIME), lambda x: x.plan.cost(question.rate))
    if is_week:
        add(
            Column("fte", "Full-time equivalents", rounding=TIME),
            lambda x: x.plan.paid_hours / question.week_hours,
        )
    if question.shifts:
        add(
            Column("people", "Head count", "count"),
            lambda x: x.plan.rota.people if x.plan.rota else None,
        )
    proved = "at least" if result.verdict.is_sure else "by the model"
    answered = f"Answered {question.in_time}"
    charted = Column("share", f"{answered}, {proved}", "percent", None, "guarantee", DOWN)
    add(charted, lambda x: x.plan.share)
    if test:
        charted = Column(
            "backtest", f"{answered} in the backtest", "percent", None, "estimate", DOWN
        )
        add(charted, lambda x: x.trial.share if x.trial else None)
    if test and len(test.labels) > 1:
        add(
            Column(
                "met", f"Days of {len(test.labels):,} that met the goal", "count", None, "estimate"
            ),
            lambda x: x.trial.days_meeting(question.service_level) if x.trial else None,
        )
        add(
            Column("worst", "Worst day", "percent", None, "estimate", DOWN),
            lambda x: min(x.trial.days) if x.trial else None,
        )
    title = "Hours against calls in time"
    chart = Chart(
        "points", title, label, charted.label, "hours", (charted.name,), None, question.goal
    )
    rows = tuple(zip(*columns.values(), strict=True))
    return Table("Plans", tuple(columns), rows, chart, title="The plans side by side")
