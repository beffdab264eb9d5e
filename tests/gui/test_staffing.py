"""How many people do I need? From two averages, a forecast, a log or a report to a workbook."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QDesktopServices

from madxl import udfs
from madxl.bounds.teams.question import Question
from madxl.data.columns.preview import preview
from madxl.planning.day_plan import staff
from tests.gui.user import Key
from tests.needs import shared

TYPICAL = 225, 0, 3000


def test_it_opens_on_a_team_beside_erlangs(planner):
    assert planner.answer.startswith("With 23 agents")
    assert planner.results["erlang_agents"] == 21
    assert "assumed to be typical" in planner.detail
    assert not planner.window.isWindowModified()


def test_from_two_averages_to_a_workbook_that_opens(planner, tmp_path, monkeypatch):
    planner.fill(
        "staffing", calls="100 per 30 min", service_mean="3 min", goal="80/20", shrinkage=30
    )
    assert (planner.results["agents"], planner.results["erlang_agents"]) == (15, 14)
    assert (planner.results["rostered"], planner.results["erlang_rostered"]) == (22, 20)
    assert "Roster 22" in planner.export(tmp_path / "plan.xlsx")
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not opened.append(url))
    planner.click("Open it")
    assert [url.toLocalFile() for url in opened] == [(tmp_path / "plan.xlsx").as_posix()]


def test_every_bad_field_is_marked_at_once_and_none_moves(planner):
    keys = [f"staffing.{name}" for name in ("calls", "service_mean", "goal", "shrinkage", "agents")]

    def places():
        assert planner.page
        return [planner.field(key).mapTo(planner.window, QPoint()) for key in keys]

    before = places()
    planner.fill("staffing", calls=-1, service_mean="", goal="soon", shrinkage=0.3, agents=2.5)
    assert list(planner.marked) == keys
    assert "For 30%, type 30" in planner.detail
    assert places() == before


def test_a_pasted_forecast_is_planned_and_the_guarantee_follows_a_change(planner):
    planner.go("A forecast")
    planner.click("Clear table")
    planner.paste(
        0, 0, "Time\tCalls\tAHT\n09:00\t60\t\n09:30\t120\t0:06:00\n10:00\t30\t\n10:30\t0\t\n"
    )
    day, paces = ([[60], [120], [30], [0]], 1800, 300, *TYPICAL), [[1], [1.2], [1], [1]]
    plan = udfs.MADDAYSTAFF(*day, 0.8, paces=paces)
    assert [[n] for n in planner.page.plot.values("agents")] == plan
    assert "erlang_agents" in planner.page.plot.chart.series

    planner.click("Change the agents")
    assert planner.results["share"] == udfs.MADDAY(*day, plan, paces=paces)
    planner.type_cell(1, 3, "25")
    planner.press(Key.Key_Return)
    plan[1] = [25]
    assert planner.results["share"] == udfs.MADDAY(*day, plan, paces=paces) < 0.8
    planner.click("Back to the plan")
    assert planner.results["share"] >= 0.8


def test_nothing_of_the_example_is_planned_with_a_pasted_column(planner):
    planner.go("A forecast")
    planner.paste(0, 0, "Calls\n60\n120\n30\n")
    assert planner.page.plot.values("calls") == (60, 120, 30)


def test_periods_that_are_not_as_long_as_their_names_say_are_pointed_out(planner):
    planner.go("A forecast")
    planner.paste(0, 0, "Mon 23:30\t60\nMon 23:45\t50\nTue 0:00\t40\n")
    assert "15 min apart" in planner.page.view.banner.text()
    planner.type("staffing.interval", 15)
    assert not planner.page.result.report.notices


def test_from_the_banks_log_to_an_exported_plan_in_eight_clicks(planner, tmp_path):
    log = shared("logs/bank_calls_2weeks.tsv")
    planner.drop(log)
    assert "no guarantee" in planner.answer
    planner.click("Keep only sun-thu")
    assert planner.page.view.panel.choice.count() > 1  # the plan, and its backtest
    agents = planner.page.plot.values("agents")
    assert "1999-02-" in planner.export(tmp_path / "plan.xlsx")
    assert planner.clicks <= 8

    options = replace(preview(log).guess, days=("sun-thu",))
    assert agents == staff(log, options, Question(0.8, 20)).plan.agents


def test_the_canteens_roster_can_be_changed_without_reading_the_log_again(
    planner, tmp_path, monkeypatch
):
    planner.drop(shared("logs/canteen_cashier.csv"))
    planned, before = planner.page.plot.values("agents"), planner.results["share"]
    monkeypatch.setattr("madxl.planning.day_plan.read_log", None)
    planner.page.view.offers[len(planner.page.result.offers) - 1].click()
    assert planner.answer.startswith("Your roster")
    planner.type_cell(0, 2, "1")
    planner.press(Key.Key_Return)
    assert planner.page.plot.values("agents")[0] == 1 < planned[0]
    assert planner.results["share"] < before
    assert "Your roster" in planner.export(tmp_path / "plan.xlsx")

    monkeypatch.undo()
    planner.type("staffing.period", 7.5)
    assert "other periods" in planner.detail
    planner.click("Clear your roster")
    assert planner.results


def test_an_interval_report_finds_its_way_from_the_log_page_to_a_plan(planner, tmp_path):
    planner.go("The wait in a log")
    planner.drop(shared("awkward/interval-report.csv"))
    assert not planner.page.result
    planner.click("Plan the staff")
    assert sum(planner.page.plot.values("calls")) == pytest.approx(791)
    assert "replay" in planner.export(tmp_path / "plan.xlsx")
