"""Programs go by a warning's code. Each comes with its cause, and not without it."""

import datetime

import numpy as np
import pytest

from madxl import Ambiguity, Day, Options, Period, Profile, Queue, fit
from madxl.data.fit import fit_services
from madxl.export import bounds_report, day_report, profile_report
from madxl.reports.queues.conversion_reports import range_report
from tests.data.logs import MORNING, fit_times

GAPS, SERVICES = Ambiguity(4, 2.5, 0, 15), Ambiguity(3, 1, 1, 8)


def codes(notices):
    return {notice.code for notice in notices}


@pytest.mark.parametrize(("second", "is_odd"), [("09:15", True), ("09:30", False)])
def test_labels_that_do_not_lie_an_interval_apart(second, is_odd):
    report = day_report(Day([40, 60], 1800, 300), goal=0.8, labels=["09:00", second], unit="s")
    assert ("odd-spacing" in codes(report.notices)) == is_odd


@pytest.mark.parametrize(("target", "is_missed"), [(0.5, True), (50, False)])
def test_a_target_that_a_period_can_miss(target, is_missed):
    report = profile_report(Profile([Period(20, GAPS, SERVICES)]), target=target)
    assert ("target-missed" in codes(report.notices)) == is_missed


def test_a_range_by_rule_is_no_guarantee():
    assert codes(range_report(mean=10, mad=2, k=3).notices) == {"range-rule"}


def test_figures_from_a_log_that_failed_a_check(tmp_path):
    random = np.random.default_rng(1)
    gaps = np.repeat([30, 300] * 3, 100) + random.integers(0, 20, 600)
    result = fit_times(tmp_path, gaps, random.integers(40, 100, 601))
    assert "doubt" in codes(bounds_report(result.queue).notices)
    assert "doubt" not in codes(bounds_report(Queue(GAPS, SERVICES)).notices)


def test_a_miss_of_the_periods_bounds_that_chance_explains(tmp_path):
    random, found = np.random.default_rng(4), 0
    for _ in range(6):  # two values a side, so the best case is the worst
        gaps, services = random.choice([40, 160], 59), random.choice([50, 110], 60)
        result = fit_times(tmp_path, gaps, services, period=60)
        if "chance" in codes(result.warnings):
            found += 1
            assert not result.profile.lower <= result.replayed_wait <= result.profile.upper
    assert found


def test_a_log_of_services_alone(tmp_path):
    (path := tmp_path / "log.csv").write_text("service\n30\n45\n80\n62\n")
    assert "no-arrivals" in codes(fit_services(path, Options(service="service")).warnings)


def test_rows_that_may_be_the_legs_of_one_call(tmp_path):
    random, rows = np.random.default_rng(2), ["call id,arrival,service"]
    for call in range(100):
        clock = MORNING + datetime.timedelta(seconds=300 * call + int(random.integers(100)))
        for length in random.integers(20, 80, 2).tolist():
            rows.append(f"C{call},{clock},{length}")
            clock += datetime.timedelta(seconds=length)
    (path := tmp_path / "log.csv").write_text("\n".join(rows))
    result = fit(path, Options(arrival="arrival", service="service", service_unit="s"))
    [notice] = [notice for notice in result.warnings if notice.code == "same-id"]
    assert "same-id" not in codes(fit(path, result.options.remedied(notice.remedy)).warnings)
