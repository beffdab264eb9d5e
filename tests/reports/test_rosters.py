"""Reports on a day or a week: the target, people on calls and rostered, and who gives up."""

import pytest

from madxl import Ambiguity, ArgumentError, Day, udfs
from madxl.bounds.teams.week import Week
from madxl.reports import formulas
from madxl.reports.staffing.day_reports import day_report, grid_plan_report
from madxl.sheets.formula import typed
from tests.formulas import evaluate

CALLS = [40, 100, 60]
DAY, WEEK = Day(CALLS, 1800, 300), Week([CALLS, [20, 0, 10]], 1800, 300)


def codes(report):
    return [notice.code for notice in report.notices]


def test_the_guarantee_uses_the_target():
    report = day_report(DAY, goal=0.8, target=300, unit="s")
    assert report.tables[0].values("agents") == DAY.staff(0.8, 300).agents
    assert report.result("agents_time").value < sum(DAY.staff(0.8).agents) / 2
    assert "sure to be answered within 5 min" in report.headline
    assert "in the order in which they came" in report.caveat


@pytest.mark.parametrize("target", [1, 20, 600])
def test_a_target_never_lowers_the_guarantee_for_an_exact_mad(target):
    day = Day(CALLS, 1800, Ambiguity(300, 220, 0, 1800))
    plan = day.staff(0.8)
    assert (
        day_report(day, agents=plan.agents, target=target).result("share").value >= plan.share.value
    )
    assert day_report(day, goal=0.8, target=target).result("agents_time").value <= sum(plan.agents)


@pytest.mark.parametrize(
    "day",
    [
        Day(CALLS, 1800, 300, paces=[1, 1.3, 0.9], period_error=0.05, opening="running"),
        Day(CALLS, 1800, 300, error_mad=0.05),
        Day(CALLS, 1800, Ambiguity(300, 220, 0, 1800), paces=[1, 1.3, 0.9]),
        Day(CALLS, 1800, Ambiguity(300, 220, 0, 1800), period_error=0.05),
    ],
)
@pytest.mark.parametrize("target", [1, 200])
def test_the_formulas_to_copy_give_the_reports_numbers(day, target):
    report = day_report(day, goal=0.8, target=target, shrinkage=0.2)
    share, plan = (evaluate(typed(call)) for _, call in formulas.to_copy(report))
    assert share == pytest.approx(report.result("share").value, rel=1e-9)
    assert tuple(row[0] for row in plan) == report.tables[0].values("rostered")


def test_people_rostered_are_compared_with_people_rostered():
    plan = DAY.staff(0.8, 20, shrinkage=0.3)
    report = day_report(DAY, goal=0.8, target=20, shrinkage=0.3, rostered=plan.agents)
    table = report.tables[0]
    assert table.values("agents") == tuple(count * 7 // 10 for count in plan.agents)
    assert report.result("share").value == DAY.share(table.values("agents"), 20).value
    assert report.headline.startswith(f"With {sum(plan.agents)} agent periods rostered")
    assert f"takes {sum(plan.rostered)} agent periods rostered" in report.sequel
    assert table.chart.series == ("rostered", "needed_rostered", "erlang_rostered")
    assert day_report(DAY, goal=0.8, shrinkage=0.3).tables[0].chart.series[0] == "rostered"


def test_people_on_calls_are_compared_with_people_on_calls():
    plan = DAY.staff(0.8, 20)
    report = day_report(DAY, goal=0.8, target=20, shrinkage=0.3, agents=30)
    assert f"takes {sum(plan.agents)} agent periods on calls" in report.sequel
    assert report.tables[0].chart.series == ("agents", "needed", "erlang_agents")


def test_a_patience_shows_who_gives_up():
    report = day_report(DAY, agents=[8, 18, 12], target=20, patience=120)
    lost = [
        udfs.MADERLANG(n, 1800, 300, c, "abandon", 0, 120)
        for n, c in ((40, 8), (100, 18), (60, 12))
    ]
    expected = (40 * lost[0] + 100 * lost[1] + 60 * lost[2]) / 200
    assert report.result("erlang_abandon").value == pytest.approx(expected)
    assert f"{expected:.2%} of callers give up" in report.sequel
    assert codes(report) == ["early-leavers"]
    assert codes(day_report(DAY, agents=[8, 18, 12], patience=120)) == []


def test_a_week_has_a_grid_for_each_roster():
    plan = WEEK.staff(0.8, 20, shrinkage=0.3)
    report = grid_plan_report(WEEK, goal=0.8, target=20, shrinkage=0.3, unit="s")
    tables = {table.name: table for table in report.tables}
    assert tables["Agents on calls"].values("day_2") == plan.agents[1]
    assert tables["Agents rostered"].total == ("Hours", *(sum(x) / 2 for x in plan.rostered))
    assert report.result("share").value == plan.share.value


def test_a_weeks_warnings_name_the_day():
    agents = [[12, 10, 16], [7, 4, 5]]
    report = grid_plan_report(WEEK, agents=agents, labels="abc", day_names=["Mon", "Tue"])
    assert codes(report) == ["overloaded-periods"]
    assert report.warnings[0].startswith("In period b of Mon ")
    agents = [[30, 30, 30], [7, 0, 5]]
    [warning] = grid_plan_report(WEEK, agents=agents, labels="abc").warnings
    assert warning.startswith("In period b of Day 2 nobody is on duty")


@pytest.mark.parametrize(
    ("given", "argument"),
    [
        ({"agents": 5, "rostered": 7}, "rostered"),
        ({"goal": 0.8, "day_names": ["Mon"]}, "day_names"),
    ],
)
def test_what_cannot_be_meant_is_refused(given, argument):
    with pytest.raises(ArgumentError) as caught:
        grid_plan_report(WEEK, **given)
    assert caught.value.argument == argument
