"""Every worksheet function can be reached, and its copied formula gives the window's number."""

import ast
import random
import re
from dataclasses import fields
from typing import get_args

import pytest

from madxl import MadxlError, udfs
from madxl.data.options import Options
from madxl.sheets.functions import FUNCTIONS
from madxl_gui.pages import PAGES
from madxl_gui.scenario.inputs import (
    ChartChoice,
    LogInputs,
    ObservationRow,
    Scenario,
    Stat,
    StepRow,
)

ANSWERS = {kind.name: kind.answer for kind in PAGES}
_DRAW = random.Random(1).uniform
SAMPLE = tuple(ObservationRow(_DRAW(0, 10), _DRAW(1, 3)) for _ in range(60))
CASES = [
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
    scenario = Scenario()
    for key, value in changes.items():
        scenario = scenario.set(key, value)
    return ANSWERS[page](scenario, lambda *_: None)


def evaluate(text):
    """What a spreadsheet makes of the formula's text."""
    name, arguments = text.removeprefix("=").removesuffix(")").split("(", 1)
    as_python = arguments.replace("{", "[[").replace(";", "],[").replace("}", "]]")
    return getattr(udfs, name)(*ast.literal_eval(re.sub(",(?=,)", ",None", f"[{as_python}]")))


def numbers_in(result):
    plots = (option.draw(None, None) for option in result.charts if option.reach is None)
    tables = [*(plot.table for plot in plots), *filter(None, [result.figures])]
    cells = [cell for table in tables for row in table.rows for cell in row]
    return [figure.value for figure in result.report.results] + cells


def test_every_worksheet_function_is_reached():
    formulas = [formula for case in CASES for formula in result_of(*case).formulas]
    reached = {each.function for each in (*formulas, formulas[0].explained())}
    assert reached == {function.name for function in FUNCTIONS}


@pytest.mark.parametrize(("page", "changes"), CASES)
def test_each_copied_formula_gives_numbers_that_the_window_shows(page, changes):
    result = result_of(page, changes)
    by_label = {figure.label: figure.value for figure in result.report.results}
    assert result.formulas
    for formula in result.formulas:
        value = evaluate(formula.text("."))
        if formula.label in by_label:
            assert value == pytest.approx(by_label[formula.label], rel=1e-9)
        else:
            shown = numbers_in(result)
            assert all(pytest.approx(x, rel=1e-9) in shown for row in value for x in row)
    assert "Please report" not in evaluate(result.formulas[0].explained().text("."))


def test_the_log_form_has_every_option_of_a_fit():
    names = {field.name for field in fields(LogInputs)}
    options = {field.name for field in fields(Options)} - {"services"}
    assert all(name in names or f"{name}_min" in names for name in options)


def test_odd_entries_give_an_answer_or_an_error_of_ours():
    choose = random.Random(2).choice
    odd = [None, "x", 0.0, -1.0, 1.0, 2.0, 1e-300, 1e300]
    answered = 0
    for _ in range(150):
        page, changes = choose(CASES)
        section = "queue" if page == "planning" else page
        inputs = getattr(Scenario(), section)
        names = [f.name for f in fields(inputs) if float in get_args(f.type)]
        changes = {**changes, f"{section}.{choose(names)}": choose(odd)}
        if page in ("queue", "walk"):
            changes[f"{page}.stat"] = choose(get_args(Stat))
        try:
            result = result_of(page, changes)
            if result.charts:
                choose(result.charts).draw(ChartChoice(points=2.0), lambda *_: None)
            answered += 1
        except MadxlError:
            pass
    assert answered > 30
