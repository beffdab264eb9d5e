"""One verdict: the headline, the statuses, the JSON and the export never disagree."""

import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from madxl import ArgumentError, Options, Question, staff, week
from madxl.export import save, staff_report, week_report
from madxl.planning.evidence.traffic import Trial
from madxl.planning.evidence.verdict import Promise, is_chance, judge
from tests.export.samples import texts
from tests.planning.days import COLUMNS, RUSH, write_log

EIGHTY_TWENTY = Question(0.8, 20)
SURE = re.compile(r"\bsure\b")


def codes(notices):
    return [notice.code for notice in notices]


def verdict_on(promised, days, then=1.0, calls=1000):
    trial = Trial(float(np.mean(days)), tuple(days))
    promise = Promise("The plan", promised, trial, [calls] * len(days), then)
    return judge((), [promise], EIGHTY_TWENTY, is_pending=False)


@pytest.mark.parametrize(
    ("promised", "days", "failed", "remarks"),
    [
        (0.85, [0.9, 0.8, 0.95], [], []),
        (0.87, [0.854, 0.835, 0.909], [], ["near-miss"]),
        (0.95, [0.85, 0.86, 0.84, 0.85], ["contradicted"], []),
        (0.99, [0.995] * 9 + [0.64], ["contradicted"], []),  # a disaster is no excuse for itself
        (0.81, [0.7, 0.9, 0.79], ["backtest"], []),
        (0.6, [0.7, 0.72, 0.71], [], []),  # short of the goal, but as promised
        (0.7, [0.4, 0.42, 0.41], ["contradicted"], []),
    ],
)
def test_a_miss_fails_unless_chance_explains_it_and_the_goal_is_met(
    promised, days, failed, remarks
):
    verdict = verdict_on(promised, days)
    assert (codes(verdict.failed), codes(verdict.remarks)) == (failed, remarks)
    assert verdict.is_sure == (not failed)


def test_a_missed_goal_says_whether_chance_could_have_done_it():
    assert "Chance alone could" in verdict_on(0.81, [0.7, 0.9, 0.79]).failed[0].finding
    assert "more than chance" in verdict_on(0.81, [0.6, 0.62, 0.61]).failed[0].finding


def test_a_plan_is_held_to_what_it_promised_at_the_time():
    verdict = verdict_on(0.95, [0.85, 0.86, 0.84, 0.85], then=0.82)
    assert verdict.is_sure
    assert "promised only 82%" in verdict.remarks[0].finding


def test_days_that_keep_their_promise_on_average_are_seldom_blamed():
    random, calls = np.random.default_rng(1), np.full(10, 800)
    days = random.beta(8.5, 1.5, (2000, 10))
    blamed = [not is_chance(0.85, Trial(row.mean(), tuple(row)), calls) for row in days]
    assert 0 < np.mean(blamed) < 0.08


def test_a_surge_contradicts_a_roster_though_it_meets_the_goal(tmp_path):
    days = np.outer(np.ones(10), RUSH / 2)
    days[3, 0] *= 70
    write_log(path := tmp_path / "log.csv", days)
    exact = replace(EIGHTY_TWENTY, error_mad=0, period_error=0, agents=14)
    result = staff(path, COLUMNS, exact)
    assert result.roster.share > 0.99 > result.roster.trial.share > 0.8
    assert "contradicted" in codes(result.failed)
    assert re.search("no guarantee.* the backtest contradicts", staff_report(result).headline)
    assert (result.is_contradicted, result.as_dict()["guaranteed"]) == (True, False)


def write_counts(path, days):
    rows = [
        f"{np.datetime64('2025-03-03') + day},{9 + period // 2}:{period % 2 * 3}0,{count},180"
        for day, counts in enumerate(days)
        for period, count in enumerate(counts)
    ]
    path.write_text("\n".join(["date,time,calls,AHT (s)", *rows]))


def random_case(seed, path):
    """A log or a report that may break the model, and a question with some options combined."""
    random = np.random.default_rng(seed)
    is_week = seed % 3 == 0
    count = 15 if is_week else random.choice([1, 2, 5])
    days = np.outer(random.uniform(0.85, 1.15, count), RUSH[:6] * random.choice([0.3, 1]))
    if random.random() < 0.4:
        days[-1, random.integers(6)] *= random.choice([3, 12])
    if random.random() < 0.5:
        write_counts(path, random.poisson(days))
    else:
        together = random.choice([1, 1, 5])
        write_log(path, days / together, together=together)
    choices = {
        "shrinkage": [0.3],
        "max_occupancy": [0.7],
        "volume": [0.6, 1.5],
        "error_mad": [0.0],
        "period_error": [0.0, 0.1],
        "shifts": ["2"],
    }
    if not is_week:
        choices[random.choice(["agents", "rostered"])] = [3, 7, 10, 16]
    given = {name: random.choice(x).item() for name, x in choices.items() if random.random() < 0.4}
    goal, target = random.choice([0.6, 0.8, 0.9]).item(), random.choice([0, 20, 300]).item()
    return is_week, Question(goal, target, **given)


@pytest.mark.parametrize("seed", range(36))
def test_no_report_disagrees_with_itself(seed, tmp_path):
    is_week, question = random_case(seed, path := tmp_path / "history.csv")
    options = Options(period=30)
    if seed % 4 == 0 and "AHT" in path.read_text()[:30]:
        options = replace(options, services=(180, 100, 0, 900), service_unit="s")
    result = (week if is_week else staff)(path, options, question)
    report = (week_report if is_week else staff_report)(result)
    document = json.loads(json.dumps(result.as_dict(), allow_nan=False))
    has_roster = "roster_share" in document
    promised = document["roster_share"] if has_roster else document["plans"]["sure"]["share"]
    replayed = document["backtest"]["roster_share" if has_roster else "share"]

    is_sure = document["guaranteed"] and promised >= question.goal
    assert bool(SURE.search(report.headline)) == is_sure
    assert ("no guarantee" in report.headline) == (not document["guaranteed"])
    assert replayed >= question.goal or not is_sure
    assert report.result("share").value == pytest.approx(promised)
    if not has_roster:
        assert report.result("agents_time").value == document["plans"]["sure"]["agent_hours"]
    parts = (*report.results, *(column for table in report.tables for column in table.columns))
    assert (report.result("share").status == "guarantee") == document["guaranteed"]
    assert any(each.status == "guarantee" for each in parts) == document["guaranteed"]
    warned = [each["code"] for each in document["warnings"]]
    assert set(warned) <= set(codes(report.notices))
    if replayed < promised and document["guaranteed"]:
        assert "near-miss" in warned
    if question.volume != 1:
        assert f"{question.volume} times the calls" in report.headline
    if not document["guaranteed"] and seed % 2:
        save(report, tmp_path / "plan.xlsx")
        words = " ".join(texts(openpyxl.load_workbook(tmp_path / "plan.xlsx")))
        assert not SURE.search(words)
        assert "Guarantee" not in words


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    write_log(path := tmp_path_factory.mktemp("logs") / "log.csv", [RUSH[:6] / 2] * 3, team=30)
    return path


def test_with_shrinkage_people_rostered_are_compared_with_people_rostered(log):
    planned = staff(log, replace(COLUMNS, period=30), replace(EIGHTY_TWENTY, shrinkage=0.3))
    result = planned.what_if(rostered=10)
    assert result.roster.share == planned.what_if(7).roster.share
    for each, people in ((planned, planned.plan.rostered), (result, (10,) * 6)):
        report = staff_report(each)
        periods = report.tables[0]
        assert all(name.endswith("rostered") for name in periods.chart.series)
        assert periods.values(periods.chart.series[0]) == people
        assert f"{sum(people) / 2:g} paid hours" in report.headline
        assert f"{sum(each.erlang.rostered) / 2:g}" in report.sequel


def test_the_headline_names_the_weekdays_the_hours_and_a_long_target_in_minutes(log):
    headline = staff_report(staff(log, COLUMNS, Question(0.9, 1800))).headline
    for words in ("09:00", "to 12:00", "on Mon to Wed", "within 30 min"):
        assert words in headline


@pytest.mark.parametrize(
    ("code", "options", "question"),
    [
        ("few-days", {}, {}),
        ("no-availability", {"agent": "agent"}, {}),  # with 30 agents, nobody waited
        ("cautious", {}, {"error_mad": 0.3, "error_max": 0.9, "goal": 0.5, "target": 120}),
        ("unused-setting", {}, {"spread": "steady"}),
        ("unused-setting", {"servers": 3}, {}),
    ],
)
def test_a_remark_is_made_and_leaves_the_guarantee_standing(log, code, options, question):
    result = staff(log, replace(COLUMNS, **options), replace(EIGHTY_TWENTY, **question))
    assert (code in codes(result.remarks), result.verdict.is_sure) == (True, True)
    plain = staff(log, COLUMNS, replace(EIGHTY_TWENTY, error_mad=0.05, error_max=0.1))
    assert code not in codes(plain.remarks)


@pytest.mark.parametrize(
    ("plan", "setting"),
    [
        (staff, {"patience": 60}),
        (staff, {"week_of": "2025-03-10"}),
        (staff, {"rate": 20}),
        (week, {"agents": 5}),
        (week, {"measure": "abandon"}),
    ],
)
def test_a_setting_that_a_plan_cannot_use_is_refused(log, plan, setting):
    with pytest.raises(ArgumentError) as refused:
        plan(log, COLUMNS, replace(EIGHTY_TWENTY, **setting))
    assert [refused.value.argument] == list(setting)
