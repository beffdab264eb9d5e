"""A backtest in words, figures and tables. A replay is simulated, so it gives estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from madxl.planning.evidence.backtest import Backtest
from madxl.planning.evidence.traffic import Trial
from madxl.planning.planned import Planned
from madxl.reports.plans.plan_comparison import Entrant
from madxl.reports.report import DOWN, Chart, Column, Figure, Status, Table, Value
from madxl.reports.wording import sentences
from madxl.rounding import counted, listed, percent, shown
from madxl.time_units import WEEKDAYS

_HELD_OUT = {
    "day": "The backtest judges each day by plans made from the other days.",
    "block": "The backtest cuts the days into five blocks, and judges each block by plans made "
    "from the other days.",
    "week": "The backtest judges each week by plans made from the weeks before it alone, the "
    "tested plan's margin included. Holidays are left out.",
    None: "No day could be held out: the backtest uses the calls that the plans were made from, "
    "which flatters them.",
}


@dataclass(frozen=True)
class BacktestWording:
    result: Planned
    backtest: Backtest
    #: With their trials. The one that the report is about comes first.
    entrants: tuple[tuple[Entrant, Trial], ...]

    @classmethod
    def of(cls, result: Planned, compared: Sequence[Entrant]) -> "BacktestWording | None":
        tried = tuple((each, each.trial) for each in compared if each.trial)
        return cls(result, result.backtest, tried) if result.backtest else None

    def summary(self) -> str:
        question, labels = self.result.settled, self.backtest.labels
        (first, trial), *others = self.entrants
        days = "the logged day" if len(labels) == 1 else f"{len(labels):,} past days"
        rest = listed([f"{_share(theirs.share)} for {x.mention}" for x, theirs in others])
        met = counted(trial.days_meeting(question.service_level), "day")
        return sentences(
            f"Replayed on {days}, {first.mention} answers {_share(trial.share)} "
            f"{question.in_time}, against {rest}.",
            f"It meets the goal on {met}." * (len(labels) > 1),
        )

    def figures(self) -> Iterator[Figure]:
        """Those that the table of the plans holds too stand aside."""
        question, labels = self.result.settled, self.backtest.labels
        for each, trial in self.entrants:
            label = f"{each.title}: answered {question.in_time}"
            yield _figure(f"{each.name}_backtest", label, trial.share, "all calls, replayed")
            if len(labels) > 1:
                yield Figure(
                    f"{each.name}_days",
                    f"{each.title}: days that meet the goal",
                    trial.days_meeting(question.service_level),
                    note=f"of {len(labels):,} days, replayed",
                    format="count",
                    status="estimate",
                    aside=True,
                )
        if len(labels) > 1:
            first, trial = self.entrants[0]
            label = f"{first.title}: worst day"
            worst = _figure("worst_day", label, min(trial.days), labels[trial.worst_day])
            yield replace(worst, aside=False)
        yield from self._as_logged()

    def _as_logged(self) -> Iterator[Figure]:
        backtest = self.backtest
        if backtest.observed:
            label = f"As logged: answered {self.result.settled.in_time}"
            if not self.result.past.history.calls:
                label = "As reported: answered within the report's own target"
            note = "with the staff there was" + ", at the logged volume" * (
                self.result.question.volume != 1
            )
            figure = _figure("observed", label, backtest.observed.share, note)
            yield replace(figure, status="observation", aside=False)
        if backtest.observed_hours:
            ours = shown(backtest.hours["sure"], digits=4)
            yield Figure(
                "observed_hours",
                "As reported: agent hours",
                backtest.observed_hours,
                note=f"on the replayed days, where the plan has {ours} on calls",
                status="observation",
            )

    def table(self, *, aside: bool = False) -> Table:
        backtest, question = self.backtest, self.result.settled
        counted_as: Status = "observation" if question.volume == 1 else "estimate"
        columns: dict[Column, Sequence[Value]] = {
            Column("day", "Day", "text"): backtest.labels,
            Column("day_calls", "Calls", "count", status=counted_as): backtest.calls,
        }
        for each, trial in self.entrants:
            columns[_column(each)] = trial.days
        if backtest.observed:
            column = Column("observed", "As logged", "percent", None, "observation", DOWN)
            columns[column] = backtest.observed.days
        columns[Column("verdict", "Goal", "text")] = [
            "met" if share >= question.service_level else "missed"
            for share in self.entrants[0][1].days
        ]
        series = tuple(_column(each).name for each, _ in self.entrants)
        axis = f"Answered {question.in_time}"
        chart = Chart(
            "periods", "Past days, replayed", "Day", axis, "day", series, None, question.goal
        )
        rows = tuple(zip(*columns.values(), strict=True))
        return Table("Backtest", tuple(columns), rows, chart, (1,) * len(rows), aside=aside)

    def by_weekday(self) -> tuple[Table, ...]:
        """Nothing, unless some weekday was replayed more than once."""
        shares = [self.backtest.by_weekday(trial) for _, trial in self.entrants]
        if not 1 < len(shares[0]) < len(self.backtest.labels):
            return ()
        columns = (
            Column("weekday", "Weekday", "text"),
            *(_column(each) for each, _ in self.entrants),
        )
        names = [WEEKDAYS[day].title() for day in shares[0]]
        rows = tuple(zip(names, *(each.values() for each in shares), strict=True))
        title = f"Answered {self.result.settled.in_time} in the backtest, by weekday"
        return (Table("Backtest by weekday", columns, rows, title=title),)

    def method(self) -> str:
        """What was held out, and what was drawn at random."""
        return sentences(_HELD_OUT[self.backtest.held_out], self.backtest.drawn)


def _column(entrant: Entrant) -> Column:
    return Column(f"{entrant.name}_share", entrant.title, "percent", None, "estimate", DOWN)


def _share(share: float) -> str:
    return percent(share, "down")


def _figure(name: str, label: str, share: float, note: str) -> Figure:
    return Figure(name, label, share, "", note, "percent", None, "estimate", DOWN, aside=True)
