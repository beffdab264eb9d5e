"""The report on a team's day: agents by period and their guarantee, with Erlang's beside them."""

from collections.abc import Iterable, Sequence

from madxl.bounds.teams.day import Day, Plan
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.notices import Notice
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted
from madxl.reports.report import Chart, Column, Figure, Report, Rounding, Status, Table, Value
from madxl.reports.staffing import team_wording
from madxl.rounding import percent, shown
from madxl.time_units import SECONDS

_STARTS_EMPTY = (
    "Each day starts with nobody waiting, and an agent whose shift ends finishes the call. The "
    "guarantee is for all the calls together, and not for each period's."
)

#: Half hours add up to figures such as 312.5.
_TIME = Rounding(digits=4)

#: A gain in the guarantee that is worth a warning.
_NOTICEABLE = 0.02


def day_report(
    day: Day,
    *,
    goal: float | None = None,
    agents: Iterable[int] | int | None = None,
    target: float = 0.0,
    shrinkage: float = 0.0,
    max_occupancy: float = 1.0,
    patience: float | None = None,
    labels: Sequence[str] = (),
    unit: str = "",
    result: Plan | Share | None = None,
) -> Report:
    """The plan for a `goal`, or the share for given `agents`, or those judged against the goal.

    Only Erlang's estimate uses `target` and `patience`. `result` is the plan for the goal or the
    share for the agents, if that is known already.
    """
    question = Question(
        goal, target, shrinkage=shrinkage, max_occupancy=max_occupancy, patience=patience, unit=unit
    )
    names = wording.period_names(labels, len(day.calls))
    plan, usual = result if isinstance(result, Plan) else None, None
    if goal is not None:
        plan = plan or day.staff(goal, **question.limits)
        usual = day.erlang_staff(goal, target, patience=patience, **question.limits)
    if agents is not None:
        roster = day.roster(agents)
        share = result if isinstance(result, Share) else day.share(roster)
        chosen = Plan(roster, tuple(map(question.to_roster, roster)), share)
    elif plan:
        chosen = plan
    else:
        raise team_wording.nothing_asked()

    inputs = (*team_wording.traffic_inputs(day, question), *team_wording.question_inputs(question))
    terms = formulas.terms_of(inputs)
    periods = _Periods(day, question, terms, chosen, plan, usual)
    whole = periods.whole("table")
    estimate = day.erlang_share(chosen.agents, target, patience=patience)
    per_call = "SUMPRODUCT({table[calls]},{table[erlang_share]})/SUM({table[calls]})"
    live = formulas.call("MADDAY", {**whole, "agents": "{table[agents]}"})
    report = Report(
        "Agents by period" if chosen is plan else "A roster's service level",
        periods.headline(),
        (
            team_wording.share_figure(chosen.share, "at once", live),
            team_wording.estimate_figure(estimate, question, per_call if any(day.calls) else "1"),
            *periods.totals(),
        ),
        inputs,
        (periods.table(names),),
        (*team_wording.assumptions(day, unit), _STARTS_EMPTY),
        sequel=wording.sentences(periods.sequel(estimate), wording.assumed(day.services, unit)),
        notices=(
            *wording.odd_spacing(names, day.interval, unit, "interval"),
            *periods.shortfalls(names),
            *periods.breaks(names),
        ),
        caveat=team_wording.caveat(day),
        details=(team_wording.METHODS[chosen.share.method],),
        calls=(("Agents to roster", formulas.call("MADDAYSTAFF", whole)),) if plan else (),
    )
    return doubted(report, doubt_of(day))


class _Periods:
    """The roster that was `chosen`, the `plan` for the goal (often the same), and Erlang's."""

    def __init__(
        self,
        day: Day,
        question: Question,
        terms: formulas.Terms,
        chosen: Plan,
        plan: Plan | None,
        usual: Plan | None,
    ) -> None:
        self.day, self.question, self.terms = day, question, terms
        self.chosen, self.plan, self.usual = chosen, plan, usual
        self.has_paces = any(pace != 1 for pace in day.paces)
        #: What agent time is counted in, and how many of those one period holds.
        self.noun, self.length = "period", 1.0
        if question.unit in SECONDS:
            self.noun, self.length = "hour", day.interval * SECONDS[question.unit] / 3600

    def whole(self, rows: str) -> formulas.Terms:
        """The terms of a call on the whole day, from a result ("table") or a row ("group")."""
        columns = ("calls", "paces") if self.has_paces else ("calls",)
        return {**self.terms, **{name: f"{{{rows}[{name}]}}" for name in columns}}

    def headline(self) -> str:
        if not any(self.day.calls):
            return "There are no calls, so no agents are needed and nobody waits."
        promise = team_wording.promise(self.chosen.share, "at once")
        taking_calls = self._time(self.chosen.agents)
        if self.chosen is not self.plan or not self.question.shrinkage:
            return f"With {taking_calls} on calls, {promise}."
        return f"Roster {self._time(self.chosen.rostered)}, and {promise}."

    def sequel(self, estimate: float) -> str:
        question, plan, usual = self.question, self.plan, self.usual
        if not any(self.day.calls):
            return ""
        if not (plan and usual):
            return f"{question.erlang} estimates {percent(estimate)} {question.in_time}."
        if self.chosen is not plan:
            return wording.sentences(
                team_wording.against_goal(self.chosen.share.value, question),
                f"The guarantee takes {self._time(plan.agents)}, and {question.erlang} estimates "
                f"{self._time(usual.agents)}.",
            )
        extra = sum(plan.rostered) / sum(usual.rostered) - 1
        return (
            f"For {question.aim} {question.in_time}, {question.erlang} estimates "
            f"{self._time(usual.rostered)}, so the guarantee costs "
            f"{f'{percent(extra)} more' if extra > 0 else 'no more'}."
        )

    def totals(self) -> Iterable[Figure]:
        question, plan, usual = self.question, self.plan, self.usual
        what = f"agent {self.noun}s"
        yield self._total("agents", f"{what.capitalize()} on calls", self.chosen.agents)
        if question.shrinkage:
            yield self._total("rostered", f"{what.capitalize()} to roster", self.chosen.rostered)
        if not (plan and usual):
            return
        if self.chosen is not plan:
            yield self._total("needed", f"{what.capitalize()} needed", plan.agents, "guarantee")
        label = f"{question.erlang}: {what}"
        yield self._total("erlang_agents", f"{label} on calls", usual.agents, "estimate")
        if question.shrinkage:
            yield self._total("erlang_rostered", f"{label} to roster", usual.rostered, "estimate")
        if self.chosen is plan and any(usual.rostered):
            ours = "rostered" if question.shrinkage else "agents"
            yield Figure(
                "extra",
                "Cost of the guarantee",
                sum(plan.rostered) / sum(usual.rostered) - 1,
                note=f"Agent time on top of {question.erlang}'s",
                format="percent",
                formula=f"{{{ours}_time}}/{{erlang_{ours}_time}}-1",
            )

    def table(self, names: Sequence[str]) -> Table:
        day, question, chosen = self.day, self.question, self.chosen
        mean = "{service_mean}*{paces}" if self.has_paces else "{service_mean}"
        net = team_wording.without_shrinkage
        row = {**net(self.terms), "calls": "{calls}", "service_mean": mean, "agents": "{agents}"}
        planned = formulas.call("MADDAYSTAFF", net(self.whole("group")), "INDEX(@,{row},1)")
        columns: dict[Column, Sequence[Value]] = {
            Column("period", "Period", "text"): names,
            Column("calls", "Calls"): day.calls,
        }

        if self.has_paces:
            columns[Column("paces", "Pace")] = day.paces
        load = f"{{calls}}*{mean}/{{interval}}"
        columns[Column("erlangs", "Load (erlangs)", formula=load)] = day.loads
        if chosen is self.plan:
            columns[Column("agents", "Agents", "count", planned, "guarantee")] = chosen.agents
        else:
            columns[Column("agents", "Agents", "count")] = chosen.agents
        if question.shrinkage:
            gross = team_wording.rostered("{agents}")
            columns[Column("rostered", "To roster", "count", gross)] = chosen.rostered
        if self.plan and chosen is not self.plan:
            columns[Column("needed", "Needed", "count", planned, "guarantee")] = self.plan.agents
        if self.usual:
            erlang, live = question.erlang, formulas.call("MADERLANGSTAFF", row)
            columns[Column("erlang_agents", erlang, "count", live, "estimate")] = self.usual.agents
            if question.shrinkage:
                label, gross = f"{erlang}, to roster", team_wording.rostered("{erlang_agents}")
                column = Column("erlang_rostered", label, "count", gross, "estimate")
                columns[column] = self.usual.rostered
        label, level = f"{question.erlang}: in time", formulas.call("MADERLANG", row)
        columns[Column("erlang_share", label, "percent", level, "estimate")] = [
            each.estimate(count, "level", question.target)
            for each, count in zip(day.erlangs(question.patience), chosen.agents, strict=True)
        ]
        series = ["agents", *["needed"] * bool(self.plan and chosen is not self.plan)]
        series.append("erlang_agents" if self.usual else "erlangs")
        chart = Chart(
            "periods", "Agents by period", "Period", "Agents taking calls", "period", tuple(series)
        )
        return Table("Periods", tuple(columns), tuple(zip(*columns.values(), strict=True)), chart)

    def shortfalls(self, names: Sequence[str]) -> Iterable[Notice]:
        """The periods in which a given roster cannot keep up, or breaks the cap."""
        if self.chosen is self.plan:
            return
        rows = list(zip(names, self.day.loads, self.chosen.agents, strict=True))
        if behind := [name for name, load, agents in rows if load and agents <= load]:
            words = "the calls bring more work than the agents can do."
            yield Notice("overloaded-periods", f"In {wording.periods(behind)} {words}")
        question, cap = self.question, self.question.max_occupancy
        if over := [name for name, load, count in rows if load < count < question.within_cap(load)]:
            most = team_wording.typed_share(cap)
            words = f"the agents would be busy for more than {most} of the time."
            yield Notice("over-cap", f"In {wording.periods(over)} {words}")

    def breaks(self, names: Sequence[str]) -> Iterable[Notice]:
        """Short breaks with nobody on duty, if staying on through them would promise more."""
        agents = self.chosen.agents
        closed = [i for i in self.day.breaks if not agents[i]]
        if not closed:
            return
        staying = list(agents)
        for i in closed:
            staying[i] = staying[i - 1]
        if self.day.share(staying).value > self.chosen.share.value + _NOTICEABLE:
            yield Notice(
                "short-break",
                f"In {wording.periods([names[i] for i in closed])} nobody is on duty to finish "
                "the calls from before, and that makes the whole day's guarantee dearer. Keep some "
                "agents on, or, if the queue is cleared before the break, plan each part alone.",
            )

    def _time(self, agents: Sequence[int]) -> str:
        """Such as "86.5 agent hours"."""
        time = sum(agents) * self.length
        return f"{shown(time, digits=_TIME.digits)} agent {self.noun}{'s' * (time != 1)}"

    def _total(
        self, column: str, label: str, agents: Sequence[int], status: Status | None = None
    ) -> Figure:
        formula = f"SUM({{table[{column}]}})"
        if self.noun == "hour":
            formula += f"*{{interval}}*{SECONDS[self.question.unit]:g}/3600"
        time = sum(agents) * self.length
        return Figure(f"{column}_time", label, time, formula=formula, status=status, rounding=_TIME)
