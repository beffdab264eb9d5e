"""The results and tables of a report on a day or a week, each with the formula that gives it.

A day has one table, with a column for each quantity. A week has a grid for each quantity.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from madxl.laws.spreads import MadAtMost
from madxl.reports import formulas
from madxl.reports.report import Call, Chart, Column, Figure, Rounding, Status, Table, Value
from madxl.reports.staffing import team_wording
from madxl.reports.staffing.roster_answer import RosterAnswer
from madxl.time_units import SECONDS

#: Half hours add up to figures such as 312.5.
TIME = Rounding(digits=4)

_SPREAD = ("service_mad", "service_min", "service_max")

#: The function for a MAD that is exact, and the one for a MAD that is an upper limit.
_SHARE, _PLAN = ("MADDAY", "MADROSTER"), ("MADDAYSTAFF", "MADPLAN")

#: The name of each quantity's grid, which is its sheet's.
_GRIDS = {
    "agents": "Agents on calls",
    "rostered": "Agents rostered",
    "needed": "Needed on calls",
    "needed_rostered": "Needed on the roster",
    "erlang_agents": "Erlang on calls",
    "erlang_rostered": "Erlang on the roster",
    "calls": "Calls",
    "paces": "Paces",
    "handling": "Handling times",
}


@dataclass(frozen=True)
class RosterFigures:
    """`terms` name the report's inputs. With `day_names`, the layout is a week's."""

    answer: RosterAnswer
    terms: formulas.Terms
    labels: Sequence[str]
    day_names: Sequence[str] = ()

    def results(self) -> Iterator[Figure]:
        answer, question = self.answer, self.answer.question
        chosen, agents = answer.chosen, {"agents": self._whole("agents")}
        yield team_wording.share_figure(
            chosen.share, question.in_time, self._engine(_SHARE, agents)
        )
        estimate = answer.estimate(chosen.agents)
        yield team_wording.estimate_figure(estimate, question, self._over_all_calls("level"))
        if question.patience is not None:
            yield Figure(
                "erlang_abandon",
                "Erlang A: give up",
                answer.estimate(chosen.agents, "abandon"),
                note="for the same agents",
                format="percent",
                formula=self._over_all_calls("abandon"),
                status="estimate",
            )
        yield from self._totals()
        if self._scales_spread:
            calls, paces = self._whole("calls"), self._whole("paces")
            yield Figure(
                "mean_pace",
                "Mean pace",
                self._mean_pace,
                note="Over all the calls",
                formula=f"SUMPRODUCT({calls},{paces})/SUM({calls})",
                aside=True,
            )

    def calls(self) -> Iterator[tuple[str, Call]]:
        """A day's formulas that can be copied, beside those of its results."""
        answer, question = self.answer, self.answer.question
        if self.day_names:
            return
        if not self._scales_spread:
            if answer.plan:
                yield "Agents to roster", self._engine(_PLAN, {}, gross=True)
            return
        day, services = answer.day, answer.day.services.scaled(self._mean_pace)
        values = {
            **dict(zip(_SPREAD, (services.mad, services.min, services.max), strict=True)),
            **{
                name: getattr(day, name) for name in ("calls", "interval", "error_mad", "error_max")
            },
            "service_mean": tuple(self._handling),
            "period_error": day.period_error,
            "opening": day.opening if day.opening == "running" else None,
            "target": question.target,
        }
        roster = {**values, "agents": answer.chosen.agents}
        yield f"Answered {question.in_time}, at least", formulas.with_values("MADROSTER", roster)
        if answer.plan:
            goal = {**values, "goal": question.goal, **question.limits}
            yield "Agents to roster", formulas.with_values("MADPLAN", goal)

    def tables(self) -> tuple[Table, ...]:
        if self.day_names:
            by_name = {column.name: (column, values) for column, values in self._columns.items()}
            return tuple(self._grid(*by_name[name]) for name in _GRIDS if name in by_name)
        columns = {Column("period", "Period", "text"): self.labels, **self._columns}
        rows = tuple(zip(*columns.values(), strict=True))
        return (Table("Periods", tuple(columns), rows, self._chart()),)

    def _totals(self) -> Iterator[Figure]:
        answer = self.answer
        what, erlang = f"agent {answer.time_noun}s", answer.question.erlang
        labels = {
            "agents": f"{what.capitalize()} on calls",
            "rostered": f"{what.capitalize()} {'rostered' if self._is_rostered else 'to roster'}",
            "needed": f"{what.capitalize()} needed on calls",
            "needed_rostered": f"{what.capitalize()} needed on the roster",
            "erlang_agents": f"{erlang}: {what} on calls",
            "erlang_rostered": f"{erlang}: {what} to roster",
        }
        for name, (people, status) in self._rosters.items():
            formula = f"SUM({self._whole(name)})"
            if answer.time_noun == "hour":
                formula += f"*{{interval}}*{SECONDS[answer.question.unit]:g}/3600"
            time = answer.time(people)
            yield Figure(
                f"{name}_time", labels[name], time, formula=formula, status=status, rounding=TIME
            )
        if answer.usual and not answer.has_roster and answer.has_calls and any(answer.usual.agents):
            ours = "rostered" if answer.counts_rostered else "agents"
            yield Figure(
                "extra",
                "Cost of the guarantee",
                sum(answer.chosen.rostered) / sum(answer.usual.rostered) - 1,
                note=f"Agent time on top of {erlang}'s",
                format="percent",
                formula=f"{{{ours}_time}}/{{erlang_{ours}_time}}-1",
            )

    @cached_property
    def _rosters(self) -> dict[str, tuple[Sequence[int], Status | None]]:
        """Each roster to show: on calls, and with shrinkage also rostered."""
        answer, rosters = self.answer, {}
        plans: tuple[tuple[str, str, Status | None], ...] = (
            ("agents", "rostered", None),
            ("needed", "needed_rostered", "guarantee"),
            ("erlang_agents", "erlang_rostered", "estimate"),
        )
        needed = answer.plan if answer.has_roster else None
        for (net, gross, status), plan in zip(
            plans, (answer.chosen, needed, answer.usual), strict=True
        ):
            if plan:
                rosters[net] = plan.agents, status
            if plan and answer.question.shrinkage:
                rosters[gross] = plan.rostered, status
        return dict(rosters)

    @cached_property
    def _columns(self) -> dict[Column, Sequence[Value]]:
        answer, erlang = self.answer, self.answer.question.erlang
        columns: dict[Column, Sequence[Value]] = {}
        columns[Column("calls", "Calls")] = answer.of_periods("calls")
        if self._has_paces:
            columns[Column("paces", "Pace")] = answer.of_periods("paces")
        if self._scales_spread:
            mean = f"{{service_mean}}*{self._own('paces')}"
            columns[Column("handling", "Handling time", formula=mean, aside=True)] = self._handling
        period = self._period_terms()
        load = f"{period['calls']}*{period['service_mean']}/{{interval}}"
        columns[Column("erlangs", "Load (erlangs)", formula=load)] = answer.of_periods("loads")

        def gross(name: str) -> str:
            return team_wording.rostered(self._own(name))

        net, planned = ", on calls" * bool(answer.question.shrinkage), self._engine(_PLAN, {})
        own = team_wording.on_calls(self._own("rostered")) if self._is_rostered else None
        described = {
            "agents": ("On calls" if net else "Agents", own if answer.has_roster else planned),
            "rostered": ("Rostered", None) if own else ("To roster", gross("agents")),
            "needed": (f"Needed{net}", planned),
            "needed_rostered": ("Needed, to roster", gross("needed")),
            "erlang_agents": (erlang + net, formulas.call("MADERLANGSTAFF", period)),
            "erlang_rostered": (f"{erlang}, to roster", gross("erlang_agents")),
        }
        for name, (people, status) in self._rosters.items():
            label, formula = described[name]
            status = "guarantee" if formula == planned else status
            columns[Column(name, label, "count", formula, status)] = people

        measures = {"erlang_share": ("level", "in time")}
        if answer.question.patience is not None:
            measures["erlang_abandon"] = "abandon", "give up"
        for name, (measure, words) in measures.items():
            live = formulas.call("MADERLANG", period, measure=measure)
            column = Column(name, f"{erlang}: {words}", "percent", live, "estimate")
            columns[column] = answer.estimates(answer.chosen.agents, measure)
        return columns

    def _chart(self) -> Chart:
        if self.answer.counts_rostered:
            names, axis = ("rostered", "needed_rostered", "erlang_rostered"), "Agents rostered"
        else:
            names, axis = ("agents", "needed", "erlang_agents"), "Agents taking calls"
        series = [name for name in names if name in self._rosters]
        if not self.answer.usual and not self.answer.counts_rostered:
            series.append("erlangs")
        return Chart("periods", "Agents by period", "Period", axis, "period", tuple(series))

    def _grid(self, column: Column, values: Sequence[Value]) -> Table:
        days = (
            replace(column, name=f"day_{number}", label=name, aside=False)
            for number, name in enumerate(self.day_names, start=1)
        )
        rows = tuple(zip(self.labels, *self.answer.week.by_day([values]), strict=True))
        columns = (Column("period", "Period", "text"), *days)
        table = Table(_GRIDS[column.name], columns, rows, aside=column.aside)
        if column.name not in self._rosters:
            return table
        answer, (people, _) = self.answer, self._rosters[column.name]
        totals = map(answer.time, answer.week.by_day([people]))
        return replace(table, total=(f"{answer.time_noun.capitalize()}s", *totals))

    def _engine(
        self, functions: tuple[str, str], more: formulas.Terms, *, gross: bool = False
    ) -> Call:
        day = self.answer.day
        terms = {**self.terms, "calls": self._whole("calls"), **more}
        if not gross:
            terms = {**team_wording.without_shrinkage(terms)}
        if not isinstance(day.services, MadAtMost):
            paces = {"paces": self._whole("paces")} if self._has_paces else {}
            return formulas.call(functions[0], {**terms, **paces})
        if self._scales_spread:
            terms["service_mean"] = self._whole("handling")
            terms |= {name: f"{terms[name]}*{{mean_pace}}" for name in _SPREAD}
        opening = {"opening": day.opening} if day.opening == "running" else {}
        return formulas.call(functions[1], terms, **opening)

    def _over_all_calls(self, measure: str) -> Call | str:
        if not self.answer.has_calls:
            return "1" if measure == "level" else "0"
        calls = self._whole("calls")
        within = f"SUMPRODUCT({calls},@)/SUM({calls})"
        if not self.day_names:
            column = "erlang_share" if measure == "level" else "erlang_abandon"
            return within.replace("@", self._whole(column))
        return formulas.call("MADERLANG", self._period_terms(), within, measure=measure)

    def _period_terms(self) -> formulas.Terms:
        """For a function of one interval."""
        terms = {**team_wording.without_shrinkage(self.terms)}
        terms |= {name: self._own(name) for name in ("calls", "agents")}
        if self._scales_spread:
            terms["service_mean"] = self._own("handling")
        elif self._has_paces:
            terms["service_mean"] = f"{{service_mean}}*{self._own('paces')}"
        return terms

    def _whole(self, name: str) -> str:
        """The cells of a quantity in every period."""
        if self.day_names:
            return f"{{{_GRIDS[name]}[day_1:day_{len(self.day_names)}]}}"
        return f"{{table[{name}]}}"

    def _own(self, name: str) -> str:
        """Its cell in the same period, for a column's formula. A grid is computed as one array."""
        return self._whole(name) if self.day_names else f"{{{name}}}"

    @property
    def _is_rostered(self) -> bool:
        return self.answer.rostered is not None and bool(self.answer.question.shrinkage)

    @cached_property
    def _has_paces(self) -> bool:
        return any(pace != 1 for pace in self.answer.of_periods("paces"))

    @property
    def _scales_spread(self) -> bool:
        """MADPLAN takes each period's handling time, and the spread of a call of their mean."""
        is_at_most = isinstance(self.answer.day.services, MadAtMost)
        return self._has_paces and is_at_most and self.answer.has_calls

    @property
    def _handling(self) -> list[float]:
        return [self.answer.day.services.mean * pace for pace in self.answer.of_periods("paces")]

    @property
    def _mean_pace(self) -> float:
        paces, calls = map(self.answer.of_periods, ("paces", "calls"))
        return float(np.average(paces, weights=calls))
