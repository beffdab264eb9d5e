"""From a file to a plan: simulated logs whose truth is known, and the real ones."""

import datetime
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from madxl import ArgumentError, Day, InfeasibleError, LimitError, MadxlError
from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.planning.day_plan import staff
from madxl.reports.plans.staff_reports import staff_report
from tests.needs import shared
from tests.planning.days import COLUMNS, RUSH, answer, write_log

EIGHTY_TWENTY = Question(0.8, 20)
REPORT = Options(arrival="time", count="calls", service="AHT (s)")


def codes(result):
    return [notice.code for notice in result.warnings]


def remedy(result, code):
    return dict(next(each for each in result.warnings if each.code == code).remedy.changes)


def promises(result):
    """Whether anything in the report is called sure, or a guarantee."""
    report = staff_report(result)
    parts = (*report.results, *(column for table in report.tables for column in table.columns))
    words = " ".join((report.answer, *report.details, *report.assumptions, *report.warnings))
    return bool(re.search(r"\bsure\b", words)) or any(x.status == "guarantee" for x in parts)


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "week.csv"
    return path, write_log(path, np.outer([0.9, 1.1, 1, 0.95, 1.05], RUSH))


@pytest.fixture(scope="module")
def planned(week):
    return staff(week[0], COLUMNS, EIGHTY_TWENTY)


def test_the_plan_is_the_day_plan_for_the_figures_that_the_json_gives(week, planned):
    document = json.loads(json.dumps(planned.as_dict(), allow_nan=False))
    periods = {name: [p[name] for p in document["periods"]] for name in document["periods"][0]}
    counts = [np.bincount((times // 1800).astype(int)) for times, _ in week[1]]
    assert periods["label"][:3] == ["09:00", "09:30", "10:00"]
    assert periods["calls"] == pytest.approx(np.mean(counts, axis=0))
    assert document["services"]["mean"] == pytest.approx(np.hstack([s for _, s in week[1]]).mean())

    error = {f"error_{name}": document["error"][name] for name in ("mad", "max")}
    error["period_error"] = document["error"]["period"]
    day = Day(periods["calls"], 1800, planned.day.services, paces=periods["pace"], **error)
    assert list(day.staff(0.8, 20).agents) == periods["agents"]
    assert list(day.erlang_staff(0.8, 20).agents) == periods["erlang_agents"]
    assert document["share"] == day.share(periods["agents"], 20).value >= 0.8
    assert document["erlang_share"] == day.erlang_share(periods["agents"], 20)
    assert (document["guaranteed"], document["warnings"]) == (True, [])
    assert promises(planned)


def test_a_roster_is_replayed_as_a_plain_simulation_would(week, planned):
    waits = [answer(times, services, 6)[0] for times, services in week[1]]
    trial = planned.what_if(6).roster.trial
    assert trial.days == pytest.approx([np.mean(each <= 20) for each in waits])
    assert trial.share == pytest.approx(np.mean(np.hstack(waits) <= 20))
    assert planned.what_if(8).roster.trial == planned.backtest.observed  # the log's own team
    assert "misses the goal" in staff_report(planned.what_if(6)).headline
    assert "is sure" in staff_report(planned.what_if(12)).headline


def test_each_day_is_judged_by_the_plan_from_a_log_without_it(week, planned):
    others = staff(week[0], replace(COLUMNS, days=("mon", "wed-fri")), EIGHTY_TWENTY)
    assert others.plan.agents != planned.plan.agents
    for agents, trial in (
        (others.plan.agents, planned.backtest.plan),
        (others.erlang.agents, planned.backtest.erlang),
    ):
        assert planned.what_if(agents).roster.trial.days[1] == trial.days[1]


def test_a_surge_cannot_staff_itself_and_is_shown(tmp_path):
    days = np.outer(np.ones(10), RUSH)
    days[3, 6:8] *= 6
    write_log(path := tmp_path / "log.csv", days)
    result = staff(path, COLUMNS, EIGHTY_TWENTY)
    assert result.backtest.plan.worst_day == 3
    assert result.backtest.plan.days[3] < result.what_if(result.plan.agents).roster.trial.days[3]
    assert staff_report(result).result("worst_day").note == "2025-03-06"
    assert "surge" in codes(result)


def test_a_long_log_is_judged_in_blocks_with_progress_that_can_cancel(tmp_path):
    write_log(path := tmp_path / "log.csv", [RUSH / 4] * 30)
    shares = []
    result = staff(path, COLUMNS, EIGHTY_TWENTY, lambda stage, share: shares.append(share))
    assert (result.backtest.held_out, len(result.backtest.plan.days)) == ("block", 30)
    assert shares == sorted(shares)
    assert shares[-1] == 1

    def cancel(stage, share):
        if share > 0.7:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        staff(path, COLUMNS, EIGHTY_TWENTY, cancel)


def test_volume_shrinkage_and_the_cap_change_the_plan(week, planned):
    busier = staff(week[0], COLUMNS, replace(EIGHTY_TWENTY, volume=1.5, shrinkage=0.25))
    assert busier.day.calls == pytest.approx(1.5 * np.array(planned.day.calls))
    assert sum(busier.plan.agents) > 1.3 * sum(planned.plan.agents)
    assert busier.plan.rostered == tuple(-(-4 * agents // 3) for agents in busier.plan.agents)
    capped = staff(week[0], COLUMNS, replace(EIGHTY_TWENTY, max_occupancy=0.4))
    assert max(np.divide(capped.day.loads, capped.erlang.agents)) <= 0.4


def test_those_who_gave_up_are_planned_for_and_replayed_the_same_each_time(week, planned, tmp_path):
    rows = week[0].read_text().splitlines()
    rows[4::4] = [row.split(",")[0] + ",,," for row in rows[4::4]]
    (path := tmp_path / "log.csv").write_text("\n".join(rows))
    result = staff(path, COLUMNS, EIGHTY_TWENTY)
    assert result.day.calls == planned.day.calls
    assert result.backtest.plan.share == pytest.approx(planned.backtest.plan.share, abs=0.03)
    assert "without a service got one" in result.backtest.drawn
    assert result.backtest == staff(path, COLUMNS, EIGHTY_TWENTY).backtest
    assert result.backtest.observed.share <= 0.75


def test_the_order_of_the_rows_changes_nothing(week, planned, tmp_path):
    header, *rows = week[0].read_text().splitlines()
    (path := tmp_path / "log.csv").write_text("\n".join([header, *sorted(rows, key=hash)]))
    result = staff(path, COLUMNS, EIGHTY_TWENTY)
    assert (result.plan.agents, result.backtest) == (planned.plan.agents, planned.backtest)


def test_a_night_shift_is_one_day(planned, tmp_path):
    write_log(path := tmp_path / "log.csv", np.outer([0.9, 1.1, 1, 0.95, 1.05], RUSH), opens=21)
    result = staff(path, COLUMNS, EIGHTY_TWENTY)
    assert (result.labels[0], result.labels[-1]) == ("21:00", "02:30")
    assert (result.plan, result.backtest) == (planned.plan, planned.backtest)


def test_an_export_that_starts_and_ends_in_mid_day_has_no_unlike_days(tmp_path):
    days = np.outer(np.ones(5), 3 * RUSH)
    days[0, :11] = days[-1, 4:] = 0
    write_log(path := tmp_path / "log.csv", days, team=24)
    result = staff(path, COLUMNS, EIGHTY_TWENTY)
    assert (codes(result), result.error.max < 0.1) == (["part-days"], True)
    assert sum(result.day.calls) == pytest.approx(3 * RUSH.sum(), rel=0.04)


def test_a_holiday_is_named(tmp_path):
    write_log(path := tmp_path / "log.csv", [RUSH] * 9 + [RUSH / 5] + [RUSH] * 11)
    [odd] = (x for x in staff(path, COLUMNS, EIGHTY_TWENTY).warnings if x.code == "odd-days")
    assert re.search(r"there were \d\d on 2025-03-12\.", odd.finding)


def test_round_the_clock_the_line_carries_over_midnight(tmp_path):
    days = write_log(path := tmp_path / "log.csv", [[20] * 48] * 2, opens=0)
    result = staff(path, COLUMNS, replace(EIGHTY_TWENTY, agents=2))
    times = np.hstack([days[0][0], days[1][0] + 86400])
    waits, _ = answer(times, np.hstack([days[0][1], days[1][1]]), 2)
    assert result.roster.trial.share == pytest.approx(np.mean(waits <= 20))
    assert (result.day.opening, "round-the-clock" in codes(result)) == ("running", True)
    fresh = staff(path, COLUMNS, replace(EIGHTY_TWENTY, opening="empty"))
    assert remedy(fresh, "round-the-clock") == {"opening": "running"}


def test_a_clock_of_whole_minutes_makes_no_bursts_and_no_waits(tmp_path):
    shares = []
    for tick in (1, 60):
        write_log(path := tmp_path / "log.csv", [5 * RUSH] * 3, team=40, tick=tick, mean=60)
        result = staff(
            path, Options(arrival="arrival", service="talk (s)"), Question(0.8, agents=12)
        )
        assert not result.bursts.found
        shares.append(result.roster.trial.share)
    assert shares[1] == pytest.approx(shares[0], abs=0.04)


def test_weekends_get_a_warning_and_the_plan_that_its_remedy_gives(tmp_path):
    write_log(path := tmp_path / "log.csv", ([RUSH] * 5 + [RUSH / 3] * 2) * 2)
    mixed = staff(path, COLUMNS, EIGHTY_TWENTY)
    assert [(kind.name, kind.days) for kind in mixed.kinds] == [("Mon to Fri", 10), ("Sat, Sun", 4)]
    assert "unlike days" in staff_report(mixed).headline
    assert mixed.failed[0].code == "unlike-days"
    assert not promises(mixed)
    for kind in mixed.kinds:
        alone = staff(path, COLUMNS.remedied(kind.remedy), EIGHTY_TWENTY)
        assert (alone.plan.agents, alone.failed) == (kind.plan.agents, ())


def test_bursts_and_a_missed_goal_lead_and_the_roster_offered_is_the_least_that_works(tmp_path):
    write_log(path := tmp_path / "log.csv", [RUSH / 8] * 6, together=8)
    result = staff(path, COLUMNS, EIGHTY_TWENTY)
    assert {"bursts", "backtest"} <= {notice.code for notice in result.failed}
    assert re.search("no guarantee.*bursts.*misses the goal", staff_report(result).headline)
    assert result.day.services.doubt
    agents = np.array(remedy(result, "backtest")["agents"])
    enough, fewer = (result.what_if(x.tolist()) for x in (agents, np.maximum(agents - 1, 0)))
    assert fewer.roster.trial.share < 0.8 <= enough.roster.trial.share
    assert not promises(result)
    assert not promises(enough)


def test_wrap_up_joins_the_service_and_breaks_are_offered_as_shrinkage(tmp_path):
    def pauses(random, count):
        return np.where(random.random(count) < 0.06, 900, 30)

    write_log(path := tmp_path / "log.csv", [RUSH] * 5, pauses=pauses)
    options = replace(COLUMNS, agent="agent")
    result, bare = (staff(path, each, EIGHTY_TWENTY) for each in (options, COLUMNS))
    assert result.day.services.mean - bare.day.services.mean == pytest.approx(30, abs=1)
    assert "not always available" in staff_report(result).headline
    assert not promises(result)
    offered = remedy(result, "availability")
    assert 0.15 < offered["shrinkage"] < 0.4  # a fifth of the time, and more while people wait
    assert not staff(path, options, replace(EIGHTY_TWENTY, **offered)).failed


def test_one_server_who_loses_time_between_customers_is_told_how_to_count_it(tmp_path):
    write_log(path := tmp_path / "log.csv", [RUSH / 9] * 5, team=1, pauses=lambda _, n: [50] * n)
    result = staff(path, COLUMNS, EIGHTY_TWENTY)
    counted = staff(path, replace(COLUMNS, **remedy(result, "changeover")), EIGHTY_TWENTY)
    assert counted.day.services.mean > result.day.services.mean + 25
    assert "changeover" not in codes(counted)


def test_lines_that_run_side_by_side_get_no_guarantee_as_one(week):
    assert codes(staff(week[0], replace(COLUMNS, groups=("agent",)), EIGHTY_TWENTY))[0] == "pooled"


def test_an_interval_report_is_planned_with_its_assumptions_stated(tmp_path):
    (path := tmp_path / "report.csv").write_text(
        "time,calls,AHT (s)\n9:15,30,100\n9:30,0,0\n9:45,90,200\n10:00,40,150\n"
    )
    result = staff(path, REPORT, EIGHTY_TWENTY)
    assert (result.labels[0], result.day.calls) == ("09:15", (30, 0, 90, 40))
    assert result.day.loads == pytest.approx(np.array([3000, 0, 18000, 6000]) / 900)
    assert result.backtest.calls == (160,)
    assert "placed at random" in " ".join(staff_report(result).details)
    assert {"assumed-error", "assumed-spread"} <= set(codes(result))
    assert "how far the forecast misses or how services vary" in staff_report(result).sequel
    assert (result.what_if(0).roster.trial.share, result.what_if(90).roster.trial.share) == (0, 1)
    halves = staff(path, replace(REPORT, period=30), EIGHTY_TWENTY)
    assert halves.day.loads == pytest.approx(np.array([3000, 24000]) / 1800)
    assert remedy(halves, "long-periods") == {"period": 15}
    assert not promises(halves)
    with pytest.raises(ArgumentError, match="do not make up periods of 20"):
        staff(path, replace(REPORT, period=20), EIGHTY_TWENTY)


def test_a_report_of_several_days_measures_their_error_and_passes_over_a_closed_one(tmp_path):
    rows = [
        f"{datetime.date(2025, 3, day)} {hour}:00,{calls},120"
        for day, calls in ((3, 90), (4, 110), (5, 0), (6, 100))
        for hour in (10, 11)
    ]
    (path := tmp_path / "report.csv").write_text("\n".join(["time,calls,AHT (s)", *rows]))
    result = staff(path, REPORT, EIGHTY_TWENTY)
    assert (result.days, result.day.calls) == (3, (100, 100))
    assert not staff(path, replace(REPORT, period=120), EIGHTY_TWENTY).failed
    missed, by_chance = (30 + 30 + 0) / 600, np.sqrt(2 / np.pi / 200)
    assert result.error.mad == pytest.approx(np.sqrt(missed**2 - by_chance**2), 0.01)


@pytest.mark.parametrize(
    ("changes", "argument"),
    [
        ({"goal": 80}, "goal"),
        ({"goal": 1}, "goal"),
        ({"target": -1}, "target"),
        ({"shrinkage": 1}, "shrinkage"),
        ({"volume": 110}, "volume"),
        ({"volume": 0}, "volume"),
        ({"error_max": 0.2}, "error_mad"),
        ({"spread": "wild"}, "spread"),
        ({"agents": [3, 2.5]}, "agents"),
    ],
)
def test_a_bad_question_is_refused_before_any_file_is_read(changes, argument):
    with pytest.raises(MadxlError) as refused:
        replace(EIGHTY_TWENTY, **changes)
    assert refused.value.argument == argument


def test_a_roster_or_a_period_that_does_not_fit_is_refused(week, planned):
    with pytest.raises(ArgumentError, match="12 periods, from 09:00 to 15:00"):
        planned.what_if([3, 4])
    with pytest.raises(LimitError, match="too short"):
        staff(week[0], replace(COLUMNS, period=1e-9), EIGHTY_TWENTY)
    with pytest.raises(ArgumentError, match="longer than a day"):
        staff(week[0], replace(COLUMNS, period=1800), EIGHTY_TWENTY)


def test_plain_numbers_need_a_unit_and_services_must_take_time(tmp_path):
    (path := tmp_path / "log.csv").write_text("gap,talk\n" + "3,2\n1,4\n" * 30)
    options = Options(gap="gap", service="talk")
    with pytest.raises(ArgumentError, match="plain numbers"):
        staff(path, options, EIGHTY_TWENTY)
    options = replace(options, arrival_unit="min", service_unit="min")
    result = staff(path, options, EIGHTY_TWENTY)
    assert (sum(result.day.calls), result.day.services.mean) == pytest.approx((60, 180))
    path.write_text("gap,talk\n" + "3,0\n1,0\n" * 30)
    with pytest.raises(InfeasibleError, match="no service that takes any time"):
        staff(path, options, EIGHTY_TWENTY)


def test_the_banks_plan_meets_its_goal_on_most_days():
    options = Options(
        **{"date": "date", "arrival": "vru_exit", "start": "ser_start", "end": "ser_exit"},
        **{"outcome": "outcome", "served": "AGENT", "where": "outcome!=PHANTOM"},
        **{"days": "sun-thu", "between": ("07:00", "23:00")},
    )
    result = staff(shared("logs/bank_calls_2weeks.tsv"), options, EIGHTY_TWENTY)
    assert (result.days, result.backtest.held_out, result.failed) == (10, "day", ())
    assert result.backtest.plan.days_meeting(0.8) >= 8 > result.backtest.erlang.days_meeting(0.8)
    # Its periods miss by a further fifth. The day's error alone costs little.
    daily = Day(
        result.day.calls,
        1800,
        result.day.services,
        paces=result.day.paces,
        error_mad=result.error.mad,
        error_max=result.error.max,
    )
    assert sum(daily.staff(0.8, 20).agents) <= 1.25 * sum(result.erlang.agents)
    assert sum(result.plans["tested"].agents[0]) <= 1.15 * sum(result.erlang.agents)
    assert staff_report(result).result("worst_day").note == "1999-02-03"


def test_the_canteen_is_told_how_many_cashiers_and_when():
    options = Options(arrival="wk", start="wmd", end="wsd")
    result = staff(shared("logs/canteen_cashier.csv"), options, Question(0.8, 60))
    assert result.labels == ("12:00", "12:15", "12:30", "12:45")
    assert result.plan.agents[1] > result.plan.agents[3] > 0
    assert re.search(r"agents from 12:00, .* to 13:00", staff_report(result).headline)
    assert result.backtest.held_out is None
    assert "assumed-error" in codes(result)


def test_bursty_requests_are_told_that_they_have_no_guarantee():
    options = Options(arrival="TIMESTAMP", services=(2, 1, 0.1, 20), service_unit="s")
    result = staff(shared("logs/azure_llm_code.csv"), options, Question(0.8, 1))
    assert "no guarantee, since calls come in bursts" in staff_report(result).headline
    assert not promises(result)
