"""A team's live exports in a real Calc: each formula follows a changed input."""

import openpyxl
import pytest

from madxl import Ambiguity, Day, Team
from madxl.export import day_report, save, team_report
from tests.export.samples import address, named
from tests.export.test_in_calc import assert_live_cells_show, calc  # noqa: F401

ERROR = {"error_mad": 0.05, "error_max": 0.2}
TERMS = {"target": 20, "shrinkage": 0.3, "unit": "s"}


def team(interval):
    return Team(100, interval, 180, **ERROR)


def day(interval):
    services = Ambiguity(300, 220, 0, 1800)
    return Day([40, 100, 60, 0], interval, services, paces=[1, 1.2, 1, 1], **ERROR)


REPORTS = {
    "goal": lambda x: team_report(team(x), goal=0.8, max_occupancy=0.85, **TERMS),
    "agents": lambda x: team_report(team(x), goal=0.8, agents=16, patience=90, **TERMS),
    "plan": lambda x: day_report(day(x), goal=0.8, max_occupancy=0.85, **TERMS),
    "roster": lambda x: day_report(day(x), goal=0.8, agents=[12, 30, 18, 0], **TERMS),
}


@pytest.mark.parametrize("kind", REPORTS)
def test_a_live_export_follows_its_interval(kind, calc, tmp_path):  # noqa: F811
    make, path = REPORTS[kind], tmp_path / "out.xlsx"
    assert make(1800).results != make(1500).results
    assert save(make(1800), path, live=True) == ()
    workbook = openpyxl.load_workbook(path)
    with calc.open(path) as book:
        book[address(workbook, "madxl_interval")] = 1500
        assert_live_cells_show(make(1500), book, workbook)


def test_a_target_is_typed_in_minutes_and_an_edited_table_is_noticed(calc, tmp_path):  # noqa: F811
    def clinic(minutes):
        visits = Day([4, 9, 6], 3600, Ambiguity(900, 400, 60, 3600))
        return day_report(visits, goal=0.9, target=60 * minutes, unit="s")

    save(clinic(30), tmp_path / "out.xlsx", live=True)
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    target = next(
        row[1] for row in named(workbook, "madxl_inputs") if row[0].value == "Target (min)"
    )
    notice = address(workbook, "madxl_warnings").partition(":")[0]
    with calc.open(tmp_path / "out.xlsx") as book:
        for cell, value, words in (
            ("Periods!B4", 5, "have changed"),
            ("Periods!B4", 4, "as exported"),
            (target.coordinate, None, "is blank"),
            (target.coordinate, 5, "have changed"),
        ):
            book[cell] = value
            assert words in book[notice]
        assert_live_cells_show(clinic(5), book, workbook)
