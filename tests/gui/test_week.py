"""From a dropped history to next week's plans, its shifts and their export."""

import datetime
import json

import numpy as np
import openpyxl
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from madxl import udfs
from madxl.cli import main
from madxl.planning import three_plans, week_plan
from madxl_gui.background import wait_for_jobs
from madxl_gui.widgets.chart_marks import Bars
from tests.gui.user import PATIENCE, Key, held, never

HOURS = range(8, 18)
RATES = 12, 30, 42, 40, 28, 30, 36, 30, 22, 10


def write_report(path, *, has_handling=True):
    """Three weeks of a desk that opens on Monday and Tuesday, by the hour."""
    draw, lines = np.random.default_rng(1), ["Date,Time,Calls" + ",AHT (s)" * has_handling]
    for week, weekday in np.ndindex(3, 2):
        date = datetime.date(2025, 3, 3) + datetime.timedelta(7 * week + weekday)
        for hour, rate in zip(HOURS, RATES, strict=True):
            lines.append(f"{date},{hour:02}:00,{draw.poisson(rate)}" + ",240" * has_handling)
    path.write_text("\n".join(lines))
    return path


@pytest.fixture
def report(tmp_path):
    return write_report(tmp_path / "calls.csv")


def printed(capsys, *arguments):
    assert not main([*map(str, arguments), "--goal", "0.8", "--target", "20", "--json"])
    return json.loads(capsys.readouterr().out)


def by_day(table):
    return [list(table.values(column.name)) for column in table.columns[1:]]


def drawn(user, kind):
    assert user.page.plot
    return [x for x in user.page.view.panel.chart.getPlotItem().items if type(x) is kind]


def test_a_dropped_report_gives_the_commands_three_plans(planner, report, capsys, tmp_path):
    planner.drop(report)
    assert planner.page.kind.title == "Next week"
    assert "calls.csv was read as" in planner.page.form.name.text()
    assert "was read as" not in planner.page.view.panel.notes.text()
    plans = printed(capsys, "week", report)["plans"]
    hours, shares = drawn(planner, pg.ScatterPlotItem)[0].getData()
    expected = [(plan["agent_hours"], plan["backtest"]["share"]) for plan in plans.values()]
    assert sorted(zip(hours, shares, strict=True)) == sorted(expected)
    assert len(drawn(planner, pg.TextItem)) == 3

    planner.show("Agents on calls")
    assert by_day(planner.page.plot) == plans["sure"]["agents"]
    assert planner.page.view.panel.numbers.isVisible()
    planner.choose("staffing.plan", "Erlang C")
    assert by_day(planner.page.plot) == plans["erlang"]["agents"] != plans["sure"]["agents"]
    assert planner.answer in planner.export(tmp_path / "week.xlsx")


def test_the_plan_appears_before_its_backtest_and_the_export_waits_for_that(
    planner, report, monkeypatch, tmp_path
):
    window = planner.window
    with held(monkeypatch, week_plan, "backtest") as begun:
        planner.drop(report)
        planner.until(begun.is_set)
        first = window.page.view.headline.text()
        assert "agent hours" in first
        assert "are sure" not in first
        planner.will_reply(lambda dialog: planner.click("Export", dialog))
        planner.will_pick(tmp_path / "week.xlsx")
        planner.click("Export to a workbook")
        assert window.sharing.worker.busy
    planner.until(lambda: "Exported" in window.status.words.text())
    assert "Backtest" in openpyxl.load_workbook(tmp_path / "week.xlsx").sheetnames
    assert "are sure" in planner.answer


def test_a_cancelled_backtest_leaves_the_plan(planner, report, monkeypatch):
    with held(monkeypatch, week_plan, "backtest") as begun:
        planner.drop(report)
        planner.until(begun.is_set)
        planner.press(Key.Key_Escape)
    assert "not complete" in planner.window.status.words.text()
    assert "agent hours" in planner.answer
    assert "are sure" not in planner.answer
    planner.press(Key.Key_F5)
    assert "are sure" in planner.answer


def test_the_week_a_days_calls_and_a_rate_are_the_planners(planner, report, monkeypatch):
    planner.drop(report)
    planner.type("staffing.week_of", "2025-03-31")
    planner.press(Key.Key_Return)
    assert "2025-03-31" in planner.answer
    planner.click("Change a day's calls")
    planner.type_cell(1, 2, "500")
    planner.press(Key.Key_Return)
    planner.show("Calls")
    assert sum(by_day(planner.page.plot)[1]) == pytest.approx(500)

    monkeypatch.setattr("madxl_gui.answers.history_answers.plan_week", never)
    planner.type("staffing.rate", 2)
    planner.show("Agents on calls")
    assert f"cost of {2 * np.sum(by_day(planner.page.plot))}" in planner.answer
    monkeypatch.undo()
    planner.type("staffing.week_of", "2025-04-07")
    planner.press(Key.Key_Return)
    assert list(planner.marked) == ["staffing.day_calls"]
    planner.click("Go back to the forecast")
    assert "2025-04-07" in planner.answer


def test_a_volume_is_a_change_in_percent_and_is_not_kept_for_the_next_log(
    planner, report, tmp_path
):
    planner.drop(report)
    calls = planner.results["week_calls"]
    planner.type("staffing.volume", "+10%")
    assert planner.results["week_calls"] == pytest.approx(1.1 * calls)
    planner.drop(write_report(tmp_path / "other.csv"))
    assert planner.results["week_calls"] == calls
    assert planner.field("staffing.volume").text() == ""


def test_from_a_dropped_report_to_an_exported_rota_in_eight_clicks(planner, tmp_path, capsys):
    report = write_report(tmp_path / "counts.csv", has_handling=False)
    planner.drop(report)
    assert "no handling times" in planner.marked["log.service_mean"]
    planner.clicks += 1  # into its field
    planner.type("log.service_mean", "4 min")
    assert planner.results
    planner.click("Plan the shifts")
    assert "paid hours" in planner.answer
    planner.export(tmp_path / "week.xlsx")
    assert planner.clicks <= 8

    # The half-hour break that the window starts with was made to fit these hours.
    kinds = "--shift", "9,break=60@3-5", "--shift", "4"
    shifts = printed(capsys, "week", report, "--services", 240, *kinds)["plans"]["sure"]["shifts"]
    rows = openpyxl.load_workbook(tmp_path / "week.xlsx")["Rota"].iter_rows(values_only=True)
    listed = [row[1:5] for row in rows if str(row[0]).startswith(("Mon", "Tue"))]
    assert [(start, end, (rest or "")[:5], people) for start, end, rest, people in listed] == [
        (x["start"], x["end"], "".join(x["breaks"]), x["people"]) for day in shifts for x in day
    ]


@pytest.mark.parametrize("page", ["Next week", "An average day"])
def test_a_shifts_people_move_the_guarantee(planner, report, monkeypatch, page):
    planner.go(page)
    planner.drop(report)
    assert planner.results
    planner.click("Plan the shifts")
    before, cover = planner.results["share"], planner.page.plot.values("agents")
    [bars] = drawn(planner, Bars)
    assert sorted(bar for row in bars.rows for bar in row) == sorted(planner.page.plot.chart.bars)
    chart, (start, end) = planner.page.view.panel.chart, bars.rows[0][0].parts[0]
    assert not chart.grab().isNull()
    top = bars.boundingRect().bottom() - bars.boundingRect().height() / len(bars.rows) / 2
    place = chart.getViewBox().mapViewToScene(QPointF((start + end - 1) / 2, top))
    QTest.mouseMove(chart.viewport(), chart.mapFromScene(place))
    assert chart.readout.text().startswith(bars.rows[0][0].label)

    monkeypatch.setattr(three_plans, "guaranteed_rota", never)
    planner.click("Change the shifts")
    first = planner.page.plot.chart.bars[0].parts
    people = planner.grid.model().index(0, 2).data()
    planner.type_cell(0, 2, "0")
    planner.press(Key.Key_Return)
    on_it = [any(start <= k < end for start, end in first) for k in range(len(HOURS))]
    assert list(planner.page.plot.values("agents")) == list(cover - int(people) * np.array(on_it))
    assert planner.results["share"] < 0.8 <= before
    if page == "Next week":
        planner.select_cell(planner.grid.model().rowCount() - 1, 2)
        assert "Tue" in planner.page.plot.name
    planner.click("Back to the planned shifts")
    assert planner.results["share"] == before


def test_a_solve_is_cancelled_and_a_bad_kind_is_marked_and_mended(planner, report, monkeypatch):
    planner.drop(report)
    assert planner.results
    with held(monkeypatch, three_plans, "guaranteed_rota") as begun:
        planner.click("Plan the shifts")
        planner.until(lambda: begun.is_set() and planner.window.status.bar.isVisible())
        planner.click("Cancel")
    assert wait_for_jobs(PATIENCE)
    assert planner.answer == "Cancelled."

    planner.type_cell(0, 3, "noon")
    planner.press(Key.Key_Return)
    assert planner.marked["staffing.shifts"].startswith("Row 1:")
    planner.type_cell(0, 3, "08:00")
    planner.press(Key.Key_Return)
    planner.type_cell(1, 0, "4.5")
    planner.press(Key.Key_Return)
    assert list(planner.marked) == ["staffing.shifts"]
    planner.click("Use those shifts")
    assert "paid hours" in planner.answer
    assert planner.window.document.scenario.staffing.shifts[0].starts == "08:00"


def test_the_days_to_learn_from_are_the_commands(planner, report, capsys):
    planner.drop(report)
    dates = {"from_date": "2025-03-04", "to_date": "2025-03-17", "skip": "2025-03-10"}
    for name, date in dates.items():
        planner.type(f"log.{name}", date)
        planner.press(Key.Key_Return)
    flags = "--from", "2025-03-04", "--to", "2025-03-17", "--skip", "2025-03-10"
    days = printed(capsys, "week", report, *flags)["days"]
    assert planner.results["week_calls"] == pytest.approx(sum(sum(x["calls"]) for x in days))
    assert "on 3 days" in planner.page.form.name.text()


def test_a_planners_own_roster_starts_from_the_plan_on_show(planner, report, capsys):
    planner.go("An average day")
    planner.drop(report)
    planner.choose("staffing.plan", "Erlang C")
    assert planner.results
    planner.click("Change the agents")
    periods = printed(capsys, "staff", report)["periods"]
    own = list(planner.page.plot.values("agents"))
    assert own == [x["erlang_agents"] for x in periods] != [x["agents"] for x in periods]
    assert not planner.page.findChild(object, "staffing.plan").isEnabled()


def test_daily_totals_lead_to_the_page_that_can_use_them(planner, tmp_path):
    lines = [f"2025-03-{day:02},{290 + day % 7}" for day in range(1, 29)]
    (tmp_path / "days.csv").write_text("\n".join(["Date,Calls", *lines]))
    planner.drop(tmp_path / "days.csv")
    assert "no time of day" in planner.detail
    planner.click("Plan a team")
    assert (planner.page.kind.title, bool(planner.results)) == ("One period", True)


def test_a_history_without_dates_leads_to_an_average_day(planner, tmp_path):
    lines = [f"{hour}:00,{rate},240" for hour, rate in zip(HOURS, RATES, strict=True)]
    (tmp_path / "day.csv").write_text("\n".join(["Time,Calls,AHT (s)", *lines]))
    planner.drop(tmp_path / "day.csv")
    assert not planner.page.result
    planner.click("Plan an average day")
    assert planner.page.plot.values("calls") == RATES
    planner.fill("staffing", shrinkage=25)
    planner.click("More options")
    planner.fill("staffing", log_error_mad=0, log_period_error=0)
    assert planner.results
    planner.click("Change the agents")
    planner.type_cell(2, 2, "8")
    planner.press(Key.Key_Return)
    agents = [[n] for n in planner.page.plot.values("agents")]
    assert agents[2] == [6]
    sure = udfs.MADROSTER([[n] for n in RATES], 3600, 240, agents, 20)
    assert planner.results["share"] == pytest.approx(sure)
