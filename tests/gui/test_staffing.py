"""How many people do I need? From two averages, a forecast, a log or a report to a workbook."""

import re

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QDesktopServices

from madxl import Options, Question, staff, udfs
from tests.gui.user import Key, never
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


def test_with_shrinkage_the_planners_own_number_is_people_rostered(planner):
    planner.fill("staffing", agents=30)
    on_calls = planner.results["share"]
    planner.fill("staffing", shrinkage=30)
    assert planner.field("staffing.agents").accessibleName() == "People rostered"
    assert planner.results["share"] == udfs.MADTEAM(200, 3600, 300, 21, 20, *TYPICAL)
    planner.choose("staffing.counted", "People on calls")
    assert planner.results["share"] == on_calls


def test_the_questions_of_an_erlang_calculator(planner):
    planner.choose("staffing.measure", "The mean wait (ASA)")
    planner.fill("staffing", service_mean=180, wait_limit="2 min")
    assert planner.results["erlang_agents"] == 12
    planner.choose("staffing.measure", "Calls turned away")
    planner.fill("staffing", calls=1900, service_mean=300, share_limit=3)
    assert planner.results["agents"] == 168
    planner.choose("staffing.measure", "Callers who give up")
    assert list(planner.marked) == ["staffing.patience"]
    planner.fill("staffing", patience=100)
    assert 0.025 < planner.results["erlang_abandon"] <= 0.03

    planner.fill("staffing", patience="")
    planner.choose("staffing.measure", "Calls answered in time")
    planner.choose("staffing.find", "The most calls")
    assert list(planner.marked) == ["staffing.agents"]
    planner.fill("staffing", agents=10)
    assert planner.results["erlang_most_calls"] == 85
    assert planner.answer.endswith("calls an hour.")
    planner.fill("staffing", agents=10.5)
    assert planner.results["erlang_most_calls"] > 85
    assert "whole agents" in planner.page.view.banner.text()


def test_a_clinics_minutes_come_back_as_minutes(planner):
    planner.fill("staffing", calls=6, service_mean="30 min", goal="90% within 30 min")
    assert planner.field("staffing.service_mean").text() == "30 min"
    assert planner.results["agents"] == udfs.MADSTAFF(
        6, 3600, 1800, 0.9, 1800, 0, 1, 1350, 0, 18000
    )
    report = planner.page.result.report
    shown = [report.answer, *(f"{x.label} {x.text}" for x in (*report.inputs, *report.results))]
    assert not re.search(r"\d s\b", " ".join(shown))


def test_a_forecast_is_planned_and_the_guarantee_follows_a_change(planner):
    planner.go("A forecast")
    planner.paste(0, 1, "Time\tCalls\tAHT\n09:00\t60\t\n09:30\t120\t0:06:00\n10:00\t30\t\n")
    assert planner.page
    planner.type_cell(0, 3, "240")
    planner.press(Key.Key_Return)
    planner.click("More options")
    planner.fill("staffing", period_error=8)
    planner.choose("staffing.opening", "With the last day's line")
    day = [[60], [120], [30]], 1800, [[240], [360], [300]]
    model = {"period_error": 0.08, "opening": "running"}
    plan = udfs.MADPLAN(*day, 0.8, 20, **model)
    assert [[n] for n in planner.page.plot.values("agents")] == plan
    assert "erlang_agents" in planner.page.plot.chart.series

    planner.click("Change the agents")
    planner.type_cell(1, 4, "25")
    planner.press(Key.Key_Return)
    plan[1] = [25]
    sure = udfs.MADROSTER(*day, plan, 20, **model)
    assert planner.results["share"] == pytest.approx(sure, abs=1e-4)  # as good as a day's bound is
    assert planner.results["share"] < 0.8
    planner.click("Back to the plan")
    assert planner.results["share"] >= 0.8


def test_periods_that_are_not_as_long_as_their_names_say_are_pointed_out(planner):
    planner.go("A forecast")
    planner.type("staffing.interval", 15)
    assert "30 min apart" in planner.page.view.banner.text()


def test_from_the_banks_log_to_an_exported_plan_in_eight_clicks(planner, tmp_path):
    log = shared("logs/bank_calls_2weeks.tsv")
    planner.go("An average day")
    planner.drop(log)
    assert "no guarantee" in planner.answer
    planner.click("Plan next week")
    assert "1999-02-15" in planner.answer
    assert planner.page.view.panel.choice.count() > 1  # the plan, and its backtest
    assert "1999-02-" in planner.export(tmp_path / "plan.xlsx")
    assert planner.clicks <= 8


def test_an_average_day_of_the_banks_chosen_weekdays_is_the_librarys(planner):
    log = shared("logs/bank_calls_2weeks.tsv")
    planner.go("An average day")
    planner.drop(log)
    planner.type("log.days", "sun-thu")
    planner.press(Key.Key_Return)
    plan = staff(log, Options(days=("sun-thu",)), Question(0.8, 20)).plan
    assert planner.page.plot.values("agents") == plan.agents


def test_the_canteens_roster_can_be_changed_without_reading_the_log_again(
    planner, tmp_path, monkeypatch
):
    planner.go("An average day")
    planner.drop(shared("logs/canteen_cashier.csv"))
    planned, before = planner.page.plot.values("agents"), planner.results["share"]
    monkeypatch.setattr("madxl_gui.answers.history_answers.staff", never)
    planner.click(planner.page.result.offers[0].text)
    assert planner.answer.startswith("Your roster")
    planner.type_cell(0, 2, "1")
    planner.press(Key.Key_Return)
    assert planner.page.plot.values("agents")[0] == 1 < planned[0]
    assert planner.results["share"] < before
    assert "Your roster" in planner.export(tmp_path / "plan.xlsx")

    monkeypatch.undo()
    planner.click("More options")
    planner.type("staffing.period", 7.5)
    assert "other periods" in planner.detail
    planner.click("Clear your roster")
    assert planner.results


def test_an_interval_report_finds_its_way_from_the_log_page_to_a_plan(planner, tmp_path):
    planner.go("The wait in a log")
    planner.drop(shared("awkward/interval-report.csv"))
    assert not planner.page.result
    planner.click("Plan an average day")
    assert sum(planner.page.plot.values("calls")) == pytest.approx(791)
    assert "replay" in planner.export(tmp_path / "plan.xlsx")
