"""A backtest in words, figures and a table. A replay is simulated, so it gives estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from madxl.bounds.teams.question import Question
from madxl.planning.evidence.backtest import Backtest, Trial
from madxl.planning.staff_plan import StaffPlan
from madxl.reports.report import DOWN, Chart, Column, Figure, Table, Value
from madxl.reports.wording import sentences
from madxl.rounding import counted, percent, shown

_HELD_OUT = {
    "day": "The backtest judges each day by plans made from the other days.",
    "block": "The backtest cuts the days into five blocks, and judges each block by plans made "
    "from the other four.",
    None: "No day could be held out: the backtest uses the calls that the plans were made from, "
    "which flatters them.",
}


class _Entrant(NamedTuple):
    name: str
    label: str
    trial: Trial


@dataclass(frozen=True)
class Tested:
    result: StaffPlan
    backtest: Backtest
    question: Question
    entrants: tuple[_Entrant, ...]  # the one that the report is about, first

    @classmethod
    def of(cls, result: StaffPlan, question: Question) -> "Tested | None":
        backtest, roster = result.backtest, result.roster
        if backtest is None:
            return None
        entrants = (
            *([_Entrant("roster", "Your roster", roster.trial)] if roster and roster.trial else ()),
            _Entrant("plan", "The plan", backtest.plan),
            _Entrant("erlang", "Erlang C", backtest.erlang),
        )
        return cls(result, backtest, question, entrants)

    def summary(self) -> str:
        goal, labels = self.result.question.service_level, self.backtest.labels
        first, *others = self.entrants
        subject, in_time = first.label.lower(), self.question.in_time
        if len(labels) == 1:
            return (
                f"Replayed on the logged day, {subject} answers {_share(first.trial.share)} "
                f"{in_time}, and Erlang C's {_share(others[-1].trial.share)}."
            )
        worst = first.trial.worst_day
        return (
            f"Replayed on the {len(labels):,} logged days, {subject} meets {self.question.aim} "
            f"{in_time} on {first.trial.days_meeting(goal):,}, and Erlang C's on "
            f"{others[-1].trial.days_meeting(goal):,}. Its worst day is {labels[worst]}, with "
            f"{_share(first.trial.days[worst])} (Erlang C: {_share(others[-1].trial.days[worst])})."
        )

    def figures(self) -> Iterator[Figure]:
        goal, labels = self.result.question.service_level, self.backtest.labels
        for name, label, trial in self.entrants if len(labels) > 1 else ():
            yield Figure(
                f"{name}_days",
                f"{label}: days that meet the goal",
                trial.days_meeting(goal),
                note=f"of {len(labels):,} logged days, replayed",
                format="count",
                status="estimate",
            )
        for name, label, trial in self.entrants:
            label = f"{label}: answered {self.question.in_time}"
            yield _figure(f"{name}_backtest", label, trial.share, "all logged calls, replayed")
        if len(labels) > 1:
            _, label, trial = self.entrants[0]
            yield _figure(
                "worst_day", f"{label}: worst day", min(trial.days), labels[trial.worst_day]
            )
        if observed := self.backtest.observed:
            label = f"As logged: answered {self.question.in_time}"
            note = "with the staff there was"
            yield replace(_figure("observed", label, observed.share, note), status="observation")

    def table(self) -> Table:
        backtest, goal = self.backtest, self.result.question.service_level
        columns: dict[Column, Sequence[Value]] = {
            Column("day", "Day", "text"): backtest.labels,
            Column("day_calls", "Calls", "count", status="observation"): backtest.calls,
        }
        for name, label, trial in self.entrants:
            columns[Column(f"{name}_share", label, "percent", None, "estimate", DOWN)] = trial.days
        if backtest.observed:
            column = Column("observed", "As logged", "percent", None, "observation", DOWN)
            columns[column] = backtest.observed.days
        columns[Column("verdict", "Goal", "text")] = [
            "met" if share >= goal else "missed" for share in self.entrants[0].trial.days
        ]
        axis = f"Answered {self.question.in_time}"
        series = tuple(f"{each.name}_share" for each in self.entrants)
        chart = Chart(
            "periods", "The logged days, replayed", "Day", axis, "day", series, None, goal
        )
        rows = tuple(zip(*columns.values(), strict=True))
        return Table("Backtest", tuple(columns), rows, chart, groups=(1,) * len(rows))

    def method(self) -> tuple[str]:
        result, traffic = self.result, self.result.traffic
        assert traffic
        drawn = (
            f"Nobody gives up in it: {counted(traffic.drawn, 'call')} without a service got one "
            "drawn at random from the others."
        )
        if result.options.services:
            drawn = "Its services are drawn at random from the typed figures' three-point law."
        tick = shown(traffic.spread_over, "s")
        return (
            sentences(
                _HELD_OUT[self.backtest.held_out],
                drawn if traffic.drawn else "",
                f"Arrivals are spread at random over the clock's steps of {tick}."
                if traffic.spread_over
                else "",
                "It replays the logged volume, under plans for that volume."
                if result.question.volume != 1
                else "",
            ),
        )


def _share(share: float) -> str:
    return percent(share, "down")


def _figure(name: str, label: str, share: float, note: str) -> Figure:
    return Figure(name, label, share, "", note, "percent", None, "estimate", DOWN)
