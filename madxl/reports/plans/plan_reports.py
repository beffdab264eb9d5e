"""What the reports on an average day and on a week share: the agents, the backtest, the verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path

from madxl.bounds.teams.day import Plan
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.week import GridPlan
from madxl.planning.planned import Planned
from madxl.reports import wording
from madxl.reports.plans import rota_reports
from madxl.reports.plans.backtest_reports import BacktestWording
from madxl.reports.plans.plan_comparison import Entrant, margin_of, other_plans, plans_table
from madxl.reports.plans.verdict_wording import judged
from madxl.reports.report import FINE, Figure, Report, Status
from madxl.reports.staffing import team_wording
from madxl.reports.staffing.day_reports import day_answer, grid_answer
from madxl.reports.staffing.roster_figures import TIME

#: What each warning says was assumed.
_ASSUMED = {"assumed-error": "how far the forecast misses", "assumed-spread": "how services vary"}

#: The results that stand beside the table of the plans. The others repeat it.
_LEADING = ("agents_time", "rostered_time", "week_calls", "forecast_error")

#: A plan's hours stand or fall with its guarantee. A roster's are an input.
_STATUSES: dict[str, Status | None] = {"roster": None, "plan": "guarantee"}


def agents_report(result: Planned, subject: Entrant, day_names: Sequence[str] = ()) -> Report:
    """The `subject`'s agents by period, with their live formulas. With `day_names`, as grids.

    Only the guaranteed plan by period has a formula of its own. Any other agents are given ones.
    """
    asked, plan, ours = result.settled, subject.plan, result.plans["sure"]
    is_planned = subject.name in ("plan", "roster") and not asked.shifts
    question = Question(
        asked.goal if is_planned else None,
        asked.target,
        shrinkage=asked.shrinkage,
        max_occupancy=asked.max_occupancy,
        unit="s",
    )
    given = {}
    if not is_planned or subject.name == "roster":
        is_net = not asked.shrinkage or (asked.agents is not None and subject.name == "roster")
        given = {"agents": plan.agents} if is_net else {"rostered": plan.rostered}
    known = None
    if is_planned:
        known = GridPlan(ours.agents, ours.rostered, ours.guarantee)
    if day_names:
        report = grid_answer(
            plan.week, question, result.labels, day_names, known or plan.guarantee, **given
        )
    else:
        own = replace(question, **{name: rows[0] for name, rows in given.items()})  # type: ignore[arg-type]
        first = known and Plan(known.agents[0], known.rostered[0], known.share)
        report = day_answer(plan.week.days[0], own, result.labels, first or plan.guarantee)
    if not is_planned:  # a shift's surplus may leave one period short, and the bound allows for it
        inputs = {x.name: x for x in chain(report.inputs, team_wording.question_inputs(asked))}
        kept = report.notices if subject.name == "roster" else ()
        report = replace(report, inputs=tuple(inputs.values()), notices=kept)
    return report


def plan_report(
    result: Planned,
    compared: tuple[Entrant, ...],
    agents: Report,
    *,
    title: str,
    headline: str,
    caption: str,
    origin: Sequence[str],
    day_names: Sequence[str],
    source: str | PathLike[str] | None,
) -> Report:
    """About the first of those `compared`, whose `agents` report it grows from.

    `caption` names it on a page that is pinned up alone, and `origin` says what it was made from.
    """
    rota, tested = compared[0].plan.rota, BacktestWording.of(result, compared)
    is_week = result.forecast.weekdays is not None or len(day_names) > 1
    tables = [*agents.tables]
    if tested:
        tables += [tested.table(aside=is_week), *tested.by_weekday()]
    if rota:
        tables.insert(1, rota_reports.rota_table(rota, day_names, f"Rota: {caption}"))
        tables += rota_reports.cover_tables(rota, day_names)
    details = (*origin, rota_reports.rota_sentences(rota) if rota else "", margin_of(result))
    details = tuple(filter(None, (*details, tested.method() if tested else "")))
    path = None if source is None else Path(source).absolute()
    report = replace(
        agents,
        title=f"{title}: {path.name}" if path else title,
        headline=headline,
        sequel=wording.sentences(
            f"The shifts take a head count of {rota.people:,}." if rota and rota.people else "",
            _shrinkage(result),
            other_plans(result, compared[1:]),
            tested.summary() if tested else "",
            _assumed(result),
        ),
        results=(
            *_results(result, compared[0], agents.results),
            *(tested.figures() if tested else ()),
        ),
        inputs=tuple(_inputs(result, agents.inputs)),
        tables=(*tables, plans_table(result, compared, is_week=is_week)),
        assumptions=(
            *details,
            *(rota_reports.ROTA_ASSUMPTIONS if rota else ()),
            *agents.assumptions,
        ),
        details=details,
        source=path,
    )
    return judged(report, result)


def _results(result: Planned, subject: Entrant, figures: Sequence[Figure]) -> Iterator[Figure]:
    """The guarantee, the hours and the cost, and then the rest."""
    rota, rate = subject.plan.rota, result.question.rate
    status = _STATUSES.get(subject.name, "estimate")
    share, *others = (each for each in figures if each.name != "erlang_share")
    yield share
    if rota:
        yield from rota_reports.rota_figures(rota)
    for each in (x for x in others if x.name.endswith("_time")):
        aside = bool(rota) or each.name not in _LEADING
        yield replace(each, status=each.status or status, aside=aside)
    if rate is not None:
        hours = "rostered_time" if result.question.shrinkage else "agents_time"
        live = None if rota else f"{{{hours}}}*{{rate}}"
        yield Figure("cost", "Cost", subject.plan.cost(rate), formula=live, rounding=TIME)
    for each in (x for x in others if not x.name.endswith("_time")):
        yield replace(each, status=each.status or "estimate", aside=each.name not in _LEADING)


def _shrinkage(result: Planned) -> str:
    shrinkage = result.question.shrinkage
    return f"That allows for {team_wording.typed_share(shrinkage)} shrinkage." if shrinkage else ""


def _assumed(result: Planned) -> str:
    """A sentence for the answer. The figures that were assumed are in the warnings."""
    gaps = [_ASSUMED[notice.code] for notice in result.remarks if notice.code in _ASSUMED]
    return f"The file does not show {' or '.join(gaps)}, so that is assumed." if gaps else ""


def _inputs(result: Planned, inputs: Sequence[Figure]) -> Iterator[Figure]:
    """Those that were measured say so, and are rounded, as they have more digits than mean much."""
    error = result.error
    sources = {
        "error_mad": error.source,
        "error_max": error.source,
        "period_error": error.period_source,
    }
    for figure in inputs:
        if figure.name.startswith("service_") and not result.options.services:
            is_bare = figure.name == "service_mean" and not result.past.availability
            note = "Average handling time, as recorded" if is_bare else figure.note
            yield replace(figure, note=note, format="number", rounding=FINE)
        elif sources.get(figure.name, "given") != "given":
            yield replace(figure, note=f"{figure.note} ({sources[figure.name]})")
        else:
            yield figure
    if result.question.rate is not None:
        yield Figure("rate", "Rate", result.question.rate, "", "The cost of a paid hour", "exact")
