"""A day's and a week's live exports in a real Calc: MADPLAN and MADROSTER follow an input."""

import openpyxl
import pytest

from madxl import Day
from madxl.bounds.teams.week import Week
from madxl.export import save
from madxl.reports.staffing.day_reports import day_report, grid_plan_report
from tests.export.samples import address
from tests.export.test_in_calc import assert_live_cells_show, calc  # noqa: F401

CALLS, PACES = [[40, 100, 60], [20, 30, 0]], [[1, 1.2, 1], [0.9, 1, 1]]
ERRORS = {"error_mad": 0.05, "error_max": 0.2, "period_error": 0.04}
TERMS = {"goal": 0.8, "target": 60, "shrinkage": 0.3, "patience": 200, "unit": "s"}

REPORTS = {
    "day": lambda x: day_report(
        Day(CALLS[0], x, 300, paces=PACES[0], **ERRORS), rostered=[15, 40, 25], **TERMS
    ),
    "week": lambda x: grid_plan_report(
        Week(CALLS, x, 300, paces=PACES, opening="running", **ERRORS), **TERMS
    ),
}


@pytest.mark.parametrize("kind", REPORTS)
def test_a_live_export_follows_its_interval(kind, calc, tmp_path):  # noqa: F811
    make, path = REPORTS[kind], tmp_path / "out.xlsx"
    assert save(make(1800), path, live=True) == ()
    workbook = openpyxl.load_workbook(path)
    with calc.open(path) as book:
        book[address(workbook, "madxl_interval")] = 1500
        assert_live_cells_show(make(1500), book, workbook)
