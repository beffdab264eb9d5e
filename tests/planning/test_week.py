"""From a history to next week's plans, and their trial on the weeks before."""

import datetime
import json
from dataclasses import replace

import numpy as np
import pytest

from madxl import ArgumentError, Options, Pasted, Question, Week, week
from madxl.cli import main
from madxl.export import week_report
from madxl.planning.week_plan import plan_week
from tests.needs import shared
from tests.planning.days import RUSH
from tests.planning.test_verdict import SURE, codes, write_counts

QUESTION = Question(0.8, 20)
WEEKDAYS = np.array([1.3, 1, 1, 1, 0.9, 0, 0])
GRID = "Time\tMon\tTue\n9:00\t40\t30\n9:30\t80\t60\n10:00\t60\t45\n"
TYPED = Options(services=(180, 130, 0, 1800), service_unit="s")


def counts(weeks, seed=1):
    random = np.random.default_rng(seed)
    volumes = np.tile(WEEKDAYS, weeks) * random.uniform(0.9, 1.1, 7 * weeks)
    return random.poisson(np.outer(volumes, 2 * RUSH[:6]))


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    write_counts(path := tmp_path_factory.mktemp("reports") / "weeks.csv", counts(5))
    return path


@pytest.fixture(scope="module")
def planned(report):
    return week(report, Options(), QUESTION)


def test_the_json_gives_the_figures_of_which_each_plans_share_is_the_guarantee(planned):
    document = json.loads(json.dumps(planned.as_dict(), allow_nan=False))
    days, error = document["days"], document["error"]
    assert [(day["date"], day["weekday"]) for day in days[::4]] == [
        ("2025-04-07", "mon"),
        ("2025-04-11", "fri"),
    ]
    assert sum(days[0]["calls"]) == pytest.approx(1.3 * 2 * RUSH[:6].sum(), rel=0.1)
    model = Week(
        [day["calls"] for day in days],
        60 * document["period"],
        planned.forecast.services,
        paces=[day["paces"] for day in days],
        error_mad=error["mad"],
        error_max=error["max"],
        period_error=error["period"],
    )
    plans = document["plans"]
    assert plans["sure"].keys() == plans["tested"].keys() == plans["erlang"].keys()
    assert plans["erlang"]["agents"] == list(map(list, model.erlang_staff(0.8, 20).agents))
    for plan in plans.values():
        assert plan["share"] == pytest.approx(model.share(plan["agents"], 20).value)
        assert plan["agent_hours"] == np.sum(plan["agents"]) / 2
        assert (plan["shifts"], plan["people"], plan["backtest"]["days"]) == (None, None, 20)
    assert plans["sure"]["backtest"]["share"] > plans["sure"]["share"] >= 0.8
    assert document["guaranteed"]


def test_each_week_is_judged_by_the_plans_that_a_planner_would_have_had(report, planned):
    then = plan_week(report, Options(to_date="2025-03-30"), replace(QUESTION, week_of="2025-03-31"))
    days = np.array(planned.backtest.rows[-5:])
    for name, plan in then.plans.items():
        trial = planned.traffic.trial(days, np.array(plan.agents), 20)
        assert trial.days == planned.backtest.trials[name].days[-5:]


def test_a_later_week_changes_nothing_in_the_backtest_of_earlier_ones(planned, tmp_path):
    days = counts(5)
    days[-7:] = 3 * days[-7:] // 2
    write_counts(path := tmp_path / "weeks.csv", days)
    surprised = week(path, Options(), QUESTION).backtest
    for name, trial in planned.backtest.trials.items():
        assert surprised.trials[name].days[:-5] == trial.days[:-5]
        assert np.mean(surprised.trials[name].days[-5:]) < np.mean(trial.days[-5:]) - 0.2


def test_the_plan_comes_before_its_backtest_and_is_not_sure_until_then(report, planned):
    first = plan_week(report, Options(), QUESTION)
    assert first.plans["sure"].agents == planned.plans["sure"].agents
    early = week_report(first)
    assert (SURE.search(early.answer), early.result("share").status) == (None, "estimate")
    shares = []
    assert first.backtested(lambda stage, share: shares.append(share)).backtest == planned.backtest
    assert (shares == sorted(shares), shares[-1]) == (True, 1)


@pytest.mark.parametrize("plan", ["tested", "erlang"])
def test_another_plan_can_be_picked_and_is_never_called_sure(planned, plan):
    report = week_report(planned, plan)
    assert not SURE.search(report.answer)
    grid = next(table for table in report.tables if table.name == "Agents on calls")
    assert [row[1] for row in grid.rows] == list(planned.plans[plan].agents[0])
    assert report.result("agents_time").status == "estimate"


def test_a_holiday_is_left_out_of_the_backtest(tmp_path):
    days = counts(4)
    days[21] //= 8
    write_counts(path := tmp_path / "weeks.csv", days)
    labels = week(path, Options(), QUESTION).backtest.labels
    assert (len(labels), "2025-03-24" in labels) == (14, False)


def test_one_week_of_history_has_no_backtest_and_no_tested_plan(tmp_path):
    write_counts(path := tmp_path / "weeks.csv", counts(1))
    result = week(path, Options(), QUESTION)
    assert ("no-backtest" in codes(result.remarks), result.as_dict()["plans"]["tested"]) == (
        True,
        None,
    )
    with pytest.raises(ArgumentError, match="no tested plan"):
        week_report(result, "tested")


def test_a_grid_of_weekdays_is_the_forecast_itself():
    result = week(Pasted(GRID), TYPED, replace(QUESTION, volume=1.1))
    document = result.as_dict()
    assert [day["calls"] for day in document["days"]] == pytest.approx(
        np.array([[44, 88, 66], [33, 66, 49.5]])
    )
    assert (document["days"][1]["date"], document["days"][1]["weekday"]) == (None, "tue")
    assert (document["plans"]["tested"], document["plans"]["sure"]["backtest"]) == (None, None)
    assert "Mon, Tue, 09:00 to 10:30" in week_report(result).headline


def test_pasted_counts_with_no_times_or_headings_are_days_if_they_are_called_a_grid():
    options = replace(TYPED, layout="grid", period=30)
    result = week(Pasted("40\t30\n80\t60\n60\t45\n"), options, QUESTION, is_forecast=True)
    assert result.calls == [[40, 80, 60], [30, 60, 45]]


def test_a_spread_in_words_is_used_with_a_typed_mean_and_is_unused_beside_four_figures():
    steady = replace(QUESTION, spread="steady")
    assert "unused-setting" in codes(week(Pasted(GRID), TYPED, steady).remarks)
    result = week(Pasted(GRID), Options(services=(180,)), steady)
    assert result.forecast.services.mad < 0.75 * 180  # the typical one
    assert "unused-setting" not in codes(result.remarks)


def test_a_day_without_a_date_is_refused_unless_it_is_the_forecast():
    day = Pasted("Time\tCalls\n9:00\t40\n9:30\t80\n10:00\t60\n")
    with pytest.raises(ArgumentError, match="no dates"):
        week(day, TYPED, QUESTION)
    assert week(day, TYPED, QUESTION, is_forecast=True).calls == [[40, 80, 60]]


def test_shifts_add_up_to_the_plan_and_fewer_people_end_the_guarantee(report, capsys):
    flags = "--goal 0.8 --target 20 --shift 3 --shift 1.5,cost=1.2 --shrinkage 0.2 --rate 20 --json"
    assert main(["week", str(report), "--from", "2025-03-17", *flags.split()]) == 0
    document = json.loads(capsys.readouterr().out)
    labels = document["days"][0]["labels"]
    for plan in document["plans"].values():
        for shifts, rostered, agents in zip(
            plan["shifts"], plan["rostered"], plan["agents"], strict=True
        ):
            at_work = [
                sum(x["people"] for x in shifts if x["start"] <= at < x["end"]) for at in labels
            ]
            assert (rostered, agents) == (at_work, [4 * people // 5 for people in at_work])
        prices = {"3": 60, "1.5,cost=1.2": 36}
        cost = sum(x["people"] * prices[x["kind"]] for day in plan["shifts"] for x in day)
        assert plan["cost"] == pytest.approx(cost)
        assert plan["fte"] == plan["paid_hours"] / 40 == np.sum(plan["rostered"]) / 80

    result = week(Pasted(GRID), TYPED, replace(QUESTION, shifts="1.5"))
    thinned = result.with_people("sure", 0, 0, result.plans["sure"].rota.shifts[0][0].people - 4)
    assert SURE.search(week_report(result).headline)
    assert "does not guarantee 80%" in week_report(thinned).headline
    assert "own-shifts" in codes(thinned.remarks)


def test_a_report_of_the_staff_there_was_stands_beside_the_plans(report, tmp_path):
    header, *rows = report.read_text().splitlines()[: 1 + 6 * 14]
    rows = [f"{row},9,{int(row.split(',')[2]) * 3 // 4}" for row in rows]
    (path := tmp_path / "report.csv").write_text(
        "\n".join([f"{header},Agents staffed,Answered in time", *rows])
    )
    shown = week_report(week(path, Options(), QUESTION))
    assert shown.result("observed").value == pytest.approx(0.745, abs=0.005)
    assert shown.result("observed_hours").value == 9 * 3 * 5


def test_growth_and_busy_mondays_get_their_own_agents():
    grown = plan_week(shared("awkward/growth.csv"), Options(), QUESTION)
    assert min(map(sum, grown.calls)) >= 1800
    mondays = plan_week(shared("awkward/mondays.csv"), Options(), QUESTION)
    hours = dict(
        zip(mondays.forecast.weekdays, map(sum, mondays.plans["sure"].agents), strict=True)
    )
    assert hours[0] > 1.12 * hours[2]


def test_a_desk_that_never_closes_has_about_the_same_agents_all_night():
    options = Options(services=(150, 90, 10, 900), service_unit="min")
    result = week(shared("awkward/round-the-clock.csv"), options, Question(0.8, 600))
    agents = np.array(result.plans["sure"].agents)
    assert result.as_dict()["opening"] == "running"
    assert np.abs(agents[:, 0] - np.roll(agents[:, -1], 1)).max() <= 3
    assert result.forecast.dates[0] > datetime.date(2025, 3, 3)
