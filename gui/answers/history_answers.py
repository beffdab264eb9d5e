"""The answer to "how many people do I need?" from a log."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from madxl import ArgumentError
from madxl.data.options import Options
from madxl.notices import Remedy
from madxl.progress import Progress
from madxl_gui.answers import entry_values, log_answers, staffing_answers
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.scenario.entries import together
from madxl_gui.scenario.inputs import ForecastRow, LogInputs, Scenario
from madxl_gui.scenario.phrases import read_goal

if TYPE_CHECKING:
    from madxl.bounds.teams.question import Question
    from madxl.planning.staff_plan import StaffPlan

#: What the log page asks of a log, and a plan does not.
_FOR_A_FIT = ("servers", "n", "stat", "level", "confidence", "arrival_typed", "services_by_period")


def answer(scenario: Scenario, progress: Progress) -> Result:
    from madxl.bounds.teams.question import Question  # the readers take long to import
    from madxl.reports.plans.staff_reports import staff_report

    inputs, path = scenario.staffing, scenario.log.path
    assert path
    usual = {name: getattr(LogInputs, name) for name in _FOR_A_FIT}
    options, (goal, target), limits, error, volume, yours = together(
        partial(log_answers.read_options, replace(scenario.log, **usual, period=inputs.period)),
        partial(read_goal, inputs.goal),
        partial(staffing_answers.limits, inputs),
        partial(staffing_answers.forecast_error, inputs, "log_"),
        partial(entry_values.given, inputs, "volume"),
        partial(entry_values.each_row, inputs.roster, staffing_answers.own_agents),
    )
    if not (options.complete or options.count):
        log_answers.ask_for_columns(path, options)
    volume = 1.0 if volume is None else volume
    question = Question(goal, target, **limits, **error, volume=volume, spread=inputs.log_spread)
    found = _planned(path, options, question, progress)

    offers: list[Offer] = []
    if tuple(row.label for row in inputs.roster) == found.labels:
        pairs = zip(found.plan.agents, yours, strict=True)
        found = found.what_if([planned if own is None else own for planned, own in pairs])
        offers.append(
            staffing_answers.roster_offer(True, lambda now: now.set("staffing.roster", ()))
        )
    elif inputs.roster:
        raise ArgumentError(
            "Your roster is for other periods than these.",
            remedy=Remedy("Clear it to go on.", roster=()),
        )
    else:
        remedy = found.warnings and found.warnings[0].remedy
        advised: Any = dict(remedy.changes).get("agents") if remedy else None
        rows = zip(found.labels, found.day.calls, advised or found.plan.agents, strict=True)
        roster = tuple(ForecastRow(label, calls, agents=float(n)) for label, calls, n in rows)
        offer = staffing_answers.roster_offer(False, lambda now: now.set("staffing.roster", roster))
        offers.append(replace(offer, text="Try that roster") if advised else offer)
    return Result(staff_report(found, source=path), tuple(offers))


#: The last plan and what it was made from, so that a change of roster does not read the log again.
_last: dict[object, StaffPlan] = {}


def _planned(path: str, options: Options, question: Question, progress: Progress) -> StaffPlan:
    from madxl.planning.day_plan import staff

    try:
        state = Path(path).stat()
    except OSError:  # the reader says why
        return staff(path, options, question, progress)
    key = path, state.st_mtime_ns, state.st_size, options, question
    if (found := _last.get(key)) is None:
        found = staff(path, options, question, progress)
        _last.clear()
        _last[key] = found
    return found
