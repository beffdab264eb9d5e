"""What a backtest replays, against logs that were simulated at the volume in question."""

from dataclasses import replace

import numpy as np
import pytest

from madxl import Ambiguity, Options, Question, staff
from madxl.planning import day_plan
from madxl.planning.evidence.traffic import Traffic
from tests.planning.days import COLUMNS, RUSH, answer, history, write_log
from tests.planning.test_verdict import codes, write_counts

SERVICES = Ambiguity(180, 132, 0, 1800)
DAYS = np.arange(60)


def traffic(days, volume=1.0, seed=1):
    past = history(np.random.default_rng(seed), days)
    return Traffic(past, SERVICES, np.ones(len(days[0])), False, 0.0, volume)


@pytest.mark.parametrize(("volume", "agents"), [(0.5, 4), (1.5, 10), (6, 36)])
def test_another_volume_is_replayed_as_days_with_that_volume_would_be(volume, agents):
    scaled, true = traffic([RUSH] * 60, volume), traffic([volume * RUSH] * 60, seed=2)
    assert scaled.calls(DAYS).sum() == pytest.approx(60 * volume * RUSH.sum(), rel=0.02)
    shares = [each.trial(DAYS, [agents] * 12, 20).share for each in (scaled, true)]
    assert 0.55 < shares[1] < 0.9
    assert shares[0] == pytest.approx(shares[1], abs=0.04)


def test_a_busy_day_stays_busy_at_a_higher_volume():
    calls = traffic([RUSH, 2 * RUSH] * 5, 3).calls(np.arange(10))
    assert calls[1::2].sum() / calls[::2].sum() == pytest.approx(2, rel=0.06)


def test_the_last_agents_finish_the_line_but_take_no_call_after_closing():
    replayed = traffic([RUSH])
    calls = replayed.history.calls
    before = calls.times < 6 * 1800
    waits, _ = answer(calls.times[before], calls.services[before], 3)
    assert (calls.times[before] + waits).max() > 6 * 1800
    in_time = replayed.in_time(np.arange(1), [3] * 6 + [0] * 6, 3600)
    assert in_time == np.count_nonzero(waits <= 3600)


def test_a_report_is_replayed_as_the_log_that_it_counts_would_be(tmp_path):
    question = Question(0.8, 20, agents=7)
    days = write_log(log := tmp_path / "log.csv", [RUSH] * 28)
    counts = [np.bincount((times // 1800).astype(int)) for times, _ in days]
    write_counts(report := tmp_path / "report.csv", counts)
    logged, counted = staff(log, COLUMNS, question), staff(report, Options(), question)
    assert counted.backtest.calls == logged.backtest.calls
    assert counted.roster.trial.share == pytest.approx(logged.roster.trial.share, abs=0.05)
    assert "placed at random" in counted.as_dict()["backtest"]["drawn"]


def test_the_tested_plan_is_the_least_margin_over_erlang_that_meets_the_goal(tmp_path):
    write_log(path := tmp_path / "log.csv", [RUSH[:6]], team=30, together=6)
    question = Question(0.8, 20)
    result = staff(path, replace(COLUMNS, period=30), question)
    margin, shares = result.plans["tested"].margin, []
    for each in (margin - 0.01, margin):
        padded = replace(question, volume=1 + each)
        agents = staff(path, replace(COLUMNS, period=30), padded).erlang.agents
        shares.append(result.what_if(agents).roster.trial.share)
    assert (margin > 0, agents) == (True, result.plans["tested"].agents[0])
    assert shares[0] < 0.8 <= shares[1]


@pytest.mark.parametrize(("most", "days"), [(1000, 2), (100, 0)])
def test_only_so_many_of_a_reports_calls_are_replayed(most, days, tmp_path, monkeypatch):
    monkeypatch.setattr(day_plan, "_MOST_CALLS", most)
    write_counts(path := tmp_path / "report.csv", [RUSH.astype(int)] * 5)
    result = staff(path, Options(), Question(0.8, 20))
    assert ("no-backtest" in codes(result.remarks)) == (not days)
    assert (result.backtest.labels if days else ()) == ("2025-03-06", "2025-03-07")[:days]


def test_days_that_differ_leave_a_standard_error_to_spare(tmp_path):
    write_log(path := tmp_path / "log.csv", np.outer([0.7, 1.3] * 3, 2 * RUSH[:6]), team=30)
    result = staff(path, replace(COLUMNS, period=30), Question(0.8, 20))
    trial = result.what_if(result.plans["tested"].agents[0]).roster.trial
    assert trial.share - np.std(trial.days) / np.sqrt(6) >= 0.8 > result.backtest.erlang.share
