"""What `staff` and `week` both find: three plans for a forecast, their backtest, a verdict."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.errors import ArgumentError
from madxl.laws.argument_checks import keyword
from madxl.notices import Notice, Remedy
from madxl.planning.evidence.backtest import Backtest
from madxl.planning.evidence.traffic import Traffic
from madxl.planning.evidence.verdict import Promise, Verdict, judge
from madxl.planning.examination import Past
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.forecasting.forecast_errors import ForecastError
from madxl.planning.past.history import Periods
from madxl.planning.three_plans import PLAN_NAMES, PLAN_TITLES, Candidate, PlanName
from madxl.rounding import counted, percent
from madxl.time_units import WEEKDAYS

#: Times Erlang's agent hours: more than the guarantee costs on an ordinary day.
_DEAR = 1.25


@dataclass(frozen=True, eq=False, kw_only=True)
class Planned:
    """Times are in seconds. `plans` are "sure", "erlang", and with a history "tested"."""

    question: Question
    past: Past = field(repr=False)
    forecast: Forecast = field(repr=False)
    plans: Mapping[PlanName, Candidate] = field(repr=False)
    backtest: Backtest | None = field(default=None, repr=False)
    traffic: Traffic | None = field(default=None, repr=False)
    #: What the forecast's own checks found: against the guarantee, and beside it.
    doubts: tuple[Notice, ...] = field(default=(), repr=False)
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    #: Whether a backtest is still to come.
    is_pending: bool = field(default=False, repr=False)

    @cached_property
    def settled(self) -> Question:
        return self.past.settled(self.question)

    @property
    def options(self) -> Options:
        """With the columns that were guessed."""
        return self.past.options

    @property
    def periods(self) -> Periods:
        return self.forecast.periods

    @property
    def labels(self) -> tuple[str, ...]:
        """The clock at the start of each period."""
        return self.periods.edges[:-1]

    @property
    def error(self) -> ForecastError:
        return self.forecast.error

    @property
    def open_days(self) -> list[int]:
        """The rows with calls or shifts. Only a running week has others, to keep its days apart."""
        rotas = [plan.rota for plan in self.plans.values() if plan.rota]
        calls = enumerate(self.forecast.calls)
        return [day for day, row in calls if row.any() or any(x.shifts[day] for x in rotas)]

    @cached_property
    def verdict(self) -> Verdict:
        broken = self.past.failed_checks(self.forecast, self.settled)
        failed = (*self.past.reading.failed, *self.doubts, *broken)
        return judge(failed, self._promises(), self.settled, is_pending=self.is_pending)

    @property
    def failed(self) -> tuple[Notice, ...]:
        """The checks after which nothing is sure."""
        return self.verdict.failed

    @property
    def is_contradicted(self) -> bool:
        """Whether the backtest is among them."""
        return any(notice.code in ("backtest", "contradicted") for notice in self.failed)

    @property
    def doubt(self) -> str:
        """Why nothing is sure, or else nothing."""
        return self.failed[0].finding if self.failed else ""

    @cached_property
    def remarks(self) -> tuple[Notice, ...]:
        """What a planner should know, though it leaves the guarantee standing."""
        rota, read = self.plans["sure"].rota, self.past.reading.notices
        remarks = (
            *self.verdict.remarks,
            *self.notices,
            *self._cautious(),
            *self.forecast.notices,
            *(rota.notices if rota else ()),
            *self._passed_caps(),
            *self.past.remarks(self.question),
            *read,
        )
        return tuple(dict.fromkeys(remarks))

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The weightiest first."""
        return (*self.failed, *self.remarks)

    def chosen(self, plan: str) -> PlanName:
        name: Any = keyword(plan, "plan", PLAN_NAMES)
        if name not in self.plans:
            raise ArgumentError("There is no tested plan without a backtest.", argument="plan")
        return name  # type: ignore[no-any-return]

    def with_people(self, plan: str, day: int, shift: int, people: int) -> Self:
        """With so many `people` on one shift of a plan's rota. The backtest stays as it was."""
        name = self.chosen(plan)
        if not (rota := self.plans[name].rota):
            raise ArgumentError("The plan has no shifts.", remedy=Remedy("Give {shifts}."))
        changed = self.plans[name].on(rota.with_people(day, shift, people))
        finding = "The shifts were changed by hand. The backtest is of the shifts that madxl chose."
        notices = tuple(dict.fromkeys((Notice("own-shifts", finding), *self.notices)))
        return replace(self, plans={**self.plans, name: changed}, notices=notices)

    def _promises(self) -> Iterator[Promise]:
        if test := self.backtest:
            share = self.plans["sure"].share
            yield Promise("The plan", share, test.plan, test.calls, test.promised)

    def _passed_caps(self) -> Iterator[Notice]:
        """Other plans and earlier days are only for comparison, which a passed cap makes unfair."""
        if self.backtest and (days := self.backtest.unrestricted):
            yield Notice(
                "unrestricted-backtest",
                f"For {counted(days, 'day')} of the backtest the shifts' caps or starts allowed no "
                "sure rota, so all the plans were replayed without those limits there.",
            )
        for name, plan in self.plans.items():
            for notice in plan.rota.notices if plan.rota and name != "sure" else ():
                if notice.code in ("over-most", "thin-periods"):
                    yield replace(notice, finding=f"{PLAN_TITLES[name]}: {notice.finding}")

    def _cautious(self) -> Iterator[Notice]:
        test, ours, erlang = self.backtest, self.plans["sure"], self.plans["erlang"]
        extra = ours.paid_hours / (erlang.paid_hours or 1) - 1
        if test and extra > _DEAR - 1 and min(test.erlang.days) >= self.question.service_level:
            yield Notice(
                "cautious",
                f"The guarantee is cautious here. It takes {percent(extra)} more hours than Erlang "
                "C's plan, which met the goal on every day of the backtest. To do without a "
                "guarantee, take the tested plan.",
            )

    def _shared_json(self) -> dict[str, Any]:
        error, services = self.error, self.forecast.services
        return {
            "guaranteed": self.verdict.is_sure,
            "period": self.periods.length / 60,
            "opening": self.settled.opening,
            "volume": self.question.volume,
            "services": {x: getattr(services, x) for x in ("mean", "mad", "min", "max")},
            "error": {x: getattr(error, x) for x in ("mad", "max", "period", "source")},
            "plans": {x: self._plan_json(x) if x in self.plans else None for x in PLAN_NAMES},
            "warnings": [notice.as_dict() for notice in self.warnings],
        }

    def _plan_json(self, name: PlanName) -> dict[str, Any]:
        plan, question, days = self.plans[name], self.question, self.open_days
        rota = plan.rota
        return {
            "share": plan.share,
            "margin": plan.margin,
            "agent_hours": plan.agent_hours,
            "agents": [list(plan.agents[day]) for day in days],
            "rostered": [list(plan.rostered[day]) for day in days],
            "backtest": self._trial_json(name),
            "shifts": rota and [[shift.as_dict() for shift in rota.shifts[day]] for day in days],
            "gap": rota and rota.gap,
            "paid_hours": plan.paid_hours,
            "cost": plan.cost(question.rate),
            "people": rota and rota.people,
            "fte": plan.paid_hours / question.week_hours,
        }

    def _trial_json(self, name: PlanName) -> dict[str, Any] | None:
        if not (test := self.backtest) or name not in test.trials:
            return None
        trial = test.trials[name]
        return {
            "share": trial.share,
            "days": len(trial.days),
            "met": trial.days_meeting(self.question.service_level),
            "agent_hours": test.hours[name],
            "weekdays": {WEEKDAYS[k][:3]: x for k, x in test.by_weekday(trial).items()},
            "worst": {"label": test.labels[trial.worst_day], "share": min(trial.days)},
        }

    def _backtest_json(self, **more: Any) -> dict[str, Any] | None:
        """Each replayed day under each plan. `more` are further trials, by their keys."""
        if not (test := self.backtest):
            return None
        named = {
            "share": test.plan,
            "tested_share": test.trials.get("tested"),
            "erlang_share": test.erlang,
            "observed_share": test.observed,
        }
        trials = {name: trial for name, trial in (named | more).items() if trial}
        days = {"label": test.labels, "calls": test.calls}
        return {
            "tested_share": None,
            **{name: trial.share for name, trial in trials.items()},
            "observed_hours": test.observed_hours,
            "held_out": test.held_out,
            "drawn": test.drawn,
            "days": records(days | {name: trial.days for name, trial in trials.items()}),
        }


def records(columns: Mapping[str, Any]) -> list[dict[str, object]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
