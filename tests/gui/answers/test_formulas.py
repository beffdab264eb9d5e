"""Every worksheet function can be reached, and its copied formula gives the window's number."""

import random
from dataclasses import fields
from typing import get_args

import pytest

from madxl import MadxlError
from madxl.data.options import Options
from madxl.reports.formulas import to_copy
from madxl.sheets.formula import typed
from madxl.sheets.functions import FUNCTIONS
from madxl_gui.answers.outcome import draw
from madxl_gui.pages import PAGES
from madxl_gui.scenario.inputs import (
    ChartChoice,
    LogInputs,
    ObservationRow,
    Scenario,
    Stat,
    StepRow,
)
from tests.formulas import evaluate
from tests.gui.user import DESK

ANSWERS = {kind.name: kind.load()[1] for kind in PAGES}
_DRAW = random.Random(1).uniform
SAMPLE = tuple(ObservationRow(_DRAW(0, 10), _DRAW(1, 3)) for _ in range(60))
CASES = [
    ("period", {"staffing.shrinkage": 30.0, "staffing.patience": 200.0}),
    ("period", {"staffing.agents": 20.0, "staffing.error_mad": 5.0, "staffing.error_max": 20.0}),
    ("period", {"staffing.agents": 20.0}),
    ("period", {"staffing.find": "calls", "staffing.agents": 10.0}),
    ("period", {"staffing.measure": "wait", "staffing.service_mean": 1800.0}),
    ("period", {"staffing.measure": "blocked"}),
    ("forecast", {}),
    ("forecast", {"staffing.shrinkage": 20.0, "staffing.period_error": 5.0}),
    ("queue", {"queue.arrival_beta": 0.4, "queue.service_beta": 0.5}),
    ("queue", {"queue.servers": 3.0, "queue.stat": "sojourn"}),
    ("queue", {"queue.exponential": "arrival", "queue.n": 7.0}),
    ("queue", {"queue.exponential": "service", "queue.stat": "cvar", "queue.level": 97.5}),
    ("planning", {}),
    ("planning", {"planning.solve_for": "service_mean", "queue.servers": 2.0}),
    ("planning", {"planning.solve_for": "service_level", "planning.target": 30.0, "queue.n": 5.0}),
    ("day", {"day.service_beta": 0.5}),
    ("walk", {"walk.beta": 0.5, "walk.stat": "var"}),
    ("walk", {"walk.steps_differ": True, "walk.steps": (StepRow(0.0, 1.0, -2.0, 2.0),) * 3}),
    (
        "walk",
        {
            "walk.steps_differ": True,
            "walk.steps": (StepRow(0.0, 1.0, -2.0, 2.0, 0.4), StepRow(1.0, 1.0, -2.0, 3.0)),
        },
    ),
    ("converters", {"converters.observations": SAMPLE, "converters.confidence": 0.9}),
    *(("converters", {"converters.source": s}) for s in ("sd", "distribution", "range", "classic")),
]


def result_of(page, changes):
    scenario = DESK
    for key, value in changes.items():
        scenario = scenario.set(key, value)
    return ANSWERS[page](scenario, lambda *_: None)


def numbers_in(result):
    charts = (view.draw((), None) for view in result.views if view.reach is None)
    tables = [*charts, *filter(None, [result.report.fitted])]
    cells = [cell for table in tables for row in table.rows for cell in row]
    return [figure.value for figure in result.report.results] + cells


def test_every_worksheet_function_is_reached_but_the_superseded_ones_and_one_on_patterns():
    reached = {call.function for case in CASES for _, call in to_copy(result_of(*case).report)}
    others = "MADSLA", "MADDAY", "MADDAYSTAFF", "MADSHIFTS", "MADWHY"
    assert {*reached, *others} == {function.name for function in FUNCTIONS}


@pytest.mark.parametrize(("page", "changes"), CASES)
def test_each_copied_formula_gives_numbers_that_the_window_shows(page, changes):
    result = result_of(page, changes)
    by_label = {figure.label: figure.value for figure in result.report.results}
    calls = list(to_copy(result.report))
    assert calls
    for label, call in calls:
        value, label = evaluate(typed(call)), label.removesuffix(", from the data")
        if label in by_label:
            assert value == pytest.approx(by_label[label], rel=1e-9)
        else:
            shown = numbers_in(result)
            assert all(pytest.approx(x, rel=1e-9) in shown for row in value for x in row)
        assert "Please report" not in evaluate(typed(call, explained=True))


def test_the_log_form_has_every_option_of_a_fit():
    names = {field.name for field in fields(LogInputs)}
    options = {field.name for field in fields(Options)} - {"services", "arrivals"}
    assert all(name in names or {f"{name}_min", f"{name}_from"} & names for name in options)


def test_odd_entries_give_an_answer_or_an_error_of_ours():
    choose = random.Random(2).choice
    odd = [None, "x", 0.0, -1.0, 1.0, 2.0, 1e-300, 1e300]
    answered = 0
    for _ in range(150):
        page, changes = choose(CASES)
        section = {"planning": "queue", "period": "staffing", "forecast": "staffing"}.get(
            page, page
        )
        inputs = getattr(Scenario(), section)
        names = [f.name for f in fields(inputs) if float in get_args(f.type)]
        changes = {**changes, f"{section}.{choose(names)}": choose(odd)}
        if page in ("queue", "walk"):
            changes[f"{page}.stat"] = choose(get_args(Stat))
        try:
            result = result_of(page, changes)
            if result.views:
                draw(choose(result.views), ChartChoice(points=2.0), lambda *_: None)
            answered += 1
        except MadxlError:
            pass
    assert answered > 30
