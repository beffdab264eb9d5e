import subprocess
import sys
from dataclasses import replace

import pytest

from madxl import (
    Ambiguity,
    ArgumentError,
    Bound,
    Exponential,
    LimitError,
    NoBoundError,
    Path,
    Period,
    Profile,
    Queue,
    Walk,
)
from madxl.bounds.sweep import Interval
from madxl.data.fit import fit
from madxl.data.options import Options
from madxl.export import (
    bounds_report,
    capacity_report,
    fit_report,
    grid_report,
    path_report,
    profile_report,
    service_level_report,
    sweep_report,
)
from madxl.export.number_formats import number_format
from tests.export.samples import LATTICE, desk, near, values_of
from tests.needs import shared


def test_reports_load_no_openpyxl():
    code = "import sys, madxl.export; sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_queue_has_its_closed_form_and_the_classic_bounds():
    report = bounds_report(LATTICE, unit="min")
    assert report.answer == "On average people wait 0.5 min."
    expected = {"lower": 0.5, "upper": 0.5, "likely": 0.5, "load": 0.5}
    assert values_of(report.results) == pytest.approx(
        expected | dict.fromkeys(("kingman", "daley", "chen_whitt"), 0.75)
    )


def test_a_result_at_hand_is_used_and_rounded_outwards():
    result = Interval(Bound(79.001, 0, True), Bound(25.299, 0, False))
    report = bounds_report(desk(), unit="s", result=result)
    assert report.answer == "On average people wait between 25.2 s and 79.1 s."
    assert [(x.text, x.remark.split(",")[0]) for x in report.results[:2]] == [
        ("25.2 s", "Guarantee: not tight"),
        ("79.1 s", "Guarantee: tight"),
    ]


@pytest.mark.parametrize(
    ("noise", "wait"), [(4e-7, "0.5 min"), (3e-6, "between 0.499 min and 0.501 min")]
)
def test_only_noise_within_the_accuracy_is_rounded_away(noise, wait):
    result = Interval(Bound(0.5 * (1 + noise), 0, True), Bound(0.5 * (1 - noise), 0, True))
    assert bounds_report(LATTICE, unit="min", result=result).answer.endswith(f"wait {wait}.")


@pytest.mark.parametrize(
    ("stat", "ending"), [("var", " 0.75 s²."), ("queue", " 0.5."), ("sojourn", " 1 s.")]
)
def test_a_statistic_has_its_own_unit(stat, ending):
    bound = Bound(round(LATTICE.upper(stat).value, 6), 0, True)
    result = Interval(bound, bound)
    assert bounds_report(LATTICE, stat=stat, unit="s", result=result).answer.endswith(ending)


def test_a_missing_best_case_is_explained():
    report = bounds_report(LATTICE, stat="p95")
    assert "at most" in report.answer
    assert "lower" not in values_of(report.results)
    assert "no known lower bound" in report.warnings[0]


def test_a_sweep_follows_pollaczek_khinchine_and_says_where_it_ends():
    queue = Queue(Exponential(1), Ambiguity(0.5, 0.1, 0, 10))  # E[V²] = 0.75 at worst
    report = sweep_report(queue, "load", [0.25, 0.8, 1, 1.5])
    waits = [load / 0.5 * 0.75 / (2 * (1 - load)) for load in (0.25, 0.8)]
    assert report.tables[0].values("upper") == near((*waits, None, None), 1e-6)
    assert "no bound at 2 of the table's 4 points. At load 100%" in report.warnings[0]


def test_a_sweep_needs_no_bound_at_the_figures_given():
    overloaded = Queue(Exponential(0.4), Ambiguity(0.5, 0.1, 0, 10))
    report = sweep_report(overloaded, "arrival_mean", [1])
    assert report.answer.startswith("In the table, the worst case is 0.75")
    assert "upper" not in values_of(report.results)


@pytest.mark.parametrize("load_down", [True, False])
def test_a_two_way_table_keeps_the_load_that_it_shows(load_down):
    queue = Queue(Exponential(1), Ambiguity(0.5, 0.1, 0, 10))
    axes = [("load", [0.3, 0.6, 0.9]), ("service_mean", [0.5, 2])]
    worst = grid_report(queue, *(axes if load_down else axes[::-1])).tables[0]
    cells = [row[1:] for row in worst.rows]
    for load, row in zip(axes[0][1], cells if load_down else zip(*cells, strict=True), strict=True):
        expected = [load / m * (0.5 + m * m) / (2 * (1 - load)) for m in axes[1][1]]
        assert row == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: sweep_report(desk(), "load", []), ArgumentError, "at least one"),
        (lambda: sweep_report(desk(), "speed", [1]), ArgumentError, "service_mean"),
        (lambda: sweep_report(desk(), "load", ["high"]), ArgumentError, "must be a number"),
        (lambda: sweep_report(desk(), "n", range(1, 10**12)), LimitError, "10,000"),
        (lambda: sweep_report(desk(), "load", [1, 2]), NoBoundError, "grows without end"),
        (lambda: grid_report(desk(), ("n", [1]), ("n", [2])), ArgumentError, "two different"),
        (
            lambda: grid_report(desk(), ("n", range(1, 200)), ("load", range(1, 200))),
            LimitError,
            "39,601 cells",
        ),
    ],
)
def test_a_table_that_cannot_be_made_says_why(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_a_table_can_be_cancelled_between_points():
    shares = []

    def progress(stage, share):
        shares.append(share)
        if share >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep_report(LATTICE, "n", [1, 2, 3, 4], progress=progress)
    assert shares == [0, 0.25, 0.5]


def test_a_walk_without_a_max_has_no_such_input():
    report = bounds_report(Walk(Ambiguity(-1, 1.5, -3)), n=1)
    assert values_of(report.inputs) == {"mean": -1, "mad": 1.5, "min": -3, "n": 1}
    assert values_of(report.results)["upper"] == pytest.approx(0.75)


def test_a_path_matches_its_enumeration():
    report = path_report(Path([Ambiguity(0, 1, -1, 1), Ambiguity(0, 2, -2, 2)]))
    assert report.answer == "The mean maximum over 2 steps is 1.25."


def test_a_service_level_is_rounded_down_and_none_is_not_a_promise():
    promised = service_level_report(desk(), 3, unit="s", result=Bound(0.79999, 0, False))
    assert promised.answer == "At least 79.9% of people wait no longer than 3 s."
    assert "cannot guarantee" in service_level_report(desk(), 0.1).answer


@pytest.mark.parametrize(("unknown", "side"), [("arrival_mean", 0), ("service_mean", 1)])
def test_the_capacity_in_the_sentence_meets_the_target(unknown, side):
    answer = capacity_report(desk(), 5, unknown).answer
    said = float(answer.split(",")[0].split()[-1])
    sides = [desk().arrivals, desk().services]
    sides[side] = sides[side].scaled(said / sides[side].mean)
    assert 4.95 < Queue(*sides).upper().value <= 5


def test_a_profile_of_fixed_times_has_the_waits_counted_by_hand():
    def fixed(time):
        return Ambiguity(time, 0, time, time)

    day = Profile([Period(3, fixed(1), fixed(2)), Period(2, fixed(3), fixed(2))])
    report = profile_report(day, labels=["early", "late"])
    assert report.tables[0].values("upper") == pytest.approx((1, 2.5))  # 0, 1, 2 and 3, 2
    assert report.answer.endswith("average 1.6. Period late is the worst, at up to 2.5.")
    with pytest.raises(ArgumentError, match="1 labels for 2 periods"):
        profile_report(day, labels=["early"])


def test_a_log_with_a_rush_is_not_given_a_guarantee():
    log = shared("logs/canteen_cashier.csv")
    options = Options(arrival="wk", start="wmd", end="wsd")
    report = fit_report(fit(log, options), source=log)
    assert report.answer == (
        "The mean wait in the log was 120 s. The bounds do not describe this log, so they are no "
        "guarantee."
    )
    assert [sum(table.values("count")) for table in report.tables] == [80, 81]
    by_period = fit_report(fit(log, replace(options, period=10)))
    assert values_of(by_period.results)["profile_upper"] == pytest.approx(145, abs=1)
    assert by_period.tables[0].chart.series == ("upper", "lower", "observed")
    assert "do not describe" not in by_period.answer
    assert "do not describe" in fit_report(fit(log, replace(options, period=15))).answer


def test_a_histogram_counts_each_time_in_its_own_bin(tmp_path):
    gaps = [0.1 * k for k in range(1, 21)]
    log = tmp_path / "log.csv"
    log.write_text("gap,service\n" + "".join(f"{gap:.1f},0.5\n" for gap in gaps))
    result = fit(log, Options(gap="gap", service="service"))
    for table, sample in zip(
        fit_report(result).tables, (result.gaps, result.service_times), strict=True
    ):
        for _, start, end, count in table.rows:
            assert count == sum(start <= round(x, 9) < end for x in sample)
        assert sum(table.values("count")) == len(sample)


@pytest.mark.parametrize(
    ("kind", "values", "expected"),
    [
        ("number", [25.231, 79.087], "#,##0.00"),
        ("number", [0.0012345, 0.0045678], "#,##0.000000"),
        ("number", [123456.7, None], "#,##0"),
        ("number", [0.5, 1.5], "#,##0.0"),
        ("number", [2.5e-9], "0.000E+00"),
        ("number", [1.1, 2.2, 4e12], "0.000E+00"),
        ("number", [0, None], "General"),
        ("percent", [0.5, 0.95], "0.0%"),
        ("percent", [0.99996], "0.0000%"),
    ],
)
def test_number_formats_suit_the_size(kind, values, expected):
    assert number_format(kind, values) == expected
