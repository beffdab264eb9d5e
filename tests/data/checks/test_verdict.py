"""Following madxl's own advice, on logs whose cause is known."""

import datetime

import numpy as np
import pytest

from madxl.data.fit import fit
from madxl.data.options import Options
from madxl.reports.logs.fit_reports import fit_report
from tests.data.logs import MORNING, TIMED, as_text, fit_times, rush, save


def log_of(folder, seed, servers, changeover, count=300):
    random, free, rows = np.random.default_rng(seed), [0] * servers, []
    for arrival in np.cumsum(random.exponential(130 / servers, count).round()).tolist():
        server = free.index(min(free))
        start = max(arrival, free[server]) + changeover
        free[server] = start + int(random.integers(20, 140))
        rows.append(
            [MORNING + datetime.timedelta(seconds=s) for s in (arrival, start, free[server])]
        )
    return save(folder, as_text(rows))


@pytest.mark.parametrize("changeover", [0, 25])
@pytest.mark.parametrize(("servers", "given"), [(1, 1), (1, 3), (2, 1), (5, 1), (5, 3), (3, 4)])
def test_the_advice_ends_at_a_worst_case_above_the_log(tmp_path, servers, given, changeover):
    path = log_of(tmp_path, servers, servers, changeover)
    result = fit(path, Options(**TIMED, servers=given))
    for _ in range(3):
        if result.upper and result.upper.value < result.observed_wait:
            assert result.holds is None
        if not (
            result.warnings and result.warnings[0].remedy and result.warnings[0].remedy.changes
        ):
            break
        result = fit(path, result.options.remedied(result.warnings[0].remedy))
    assert result.upper.value > result.observed_wait
    assert result.replayed_wait == pytest.approx(result.observed_wait, rel=0.5)
    assert changeover or result.options.servers == servers


def test_no_number_of_servers_is_claimed_when_none_matches(tmp_path):
    first = fit(log_of(tmp_path, 1, 2, 40), Options(**TIMED)).warnings[0]
    assert "No number of servers matches" in first.finding
    assert dict(first.remedy.changes) == {"servers": 2, "occupied": True}


def test_chance_explains_the_misses_of_steady_logs(tmp_path):
    random, misses = np.random.default_rng(4), []
    for _ in range(25):
        gaps, services = random.choice([40, 160], 59), random.choice([50, 110], 60)
        warnings = {n.code: n.finding for n in fit_times(tmp_path, gaps, services).warnings}
        if "outside" in warnings and "dependence" not in warnings:
            misses.append("Chance explains" in warnings["outside"])
    assert len(misses) > 15  # two values a side, so the best case is the worst
    assert np.mean(misses) > 0.85


def test_the_headline_is_the_answer_that_holds(tmp_path):
    day = rush(np.random.default_rng(1))
    plain = fit_times(tmp_path, *day)
    report = fit_report(plain)
    assert report.headline == f"The mean wait in the log was {report.result('observed').text}."
    assert "guarantee" not in {figure.status for figure in report.results}
    report = fit_report(fit_times(tmp_path, *day, period=plain.suggested_period))
    assert report.result("profile_upper").text in report.headline
    assert report.result("observed").text in report.sequel
    assert report.result("upper").status == "estimate"


def test_the_periods_of_several_days_are_dated_and_apart(tmp_path):
    rows = [(f"2025-03-{day} 09:{7 * k:02}", 60 + k) for day in (13, 14) for k in range(8)]
    path = save(tmp_path, as_text(rows, header=("t", "seconds")))
    table = fit_report(fit(path, Options(arrival="t", service="seconds", period=30))).tables[0]
    assert table.values("period")[1:3] == ("2025-03-13 09:30", "2025-03-14 09:00")
    assert table.groups == (2, 2)


def test_the_likely_wait_is_that_of_the_logs_own_times_drawn_at_random(tmp_path):
    random = np.random.default_rng(1)
    gaps, services = random.exponential(100, 199).round(), random.uniform(10, 110, 200).round()
    walk = np.cumsum(random.choice(services, 10**6) - random.choice(gaps, 10**6))
    simulated = np.mean(walk - np.minimum.accumulate(walk))
    assert fit_times(tmp_path, gaps, services).likely == pytest.approx(simulated, rel=0.03)
