import itertools
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from madxl import Ambiguity, Queue
from madxl.data.columns.preview import preview
from madxl.data.fit import fit
from madxl.data.options import Options
from madxl.errors import MadxlError
from madxl.rounding import shown
from tests.data.logs import (
    GAPS,
    SERVICES,
    TIMED,
    WAITS,
    as_text,
    fit_times,
    moments,
    rows_by_code,
    rush,
    save,
)


def steady(count=400, load=0.6):
    random = np.random.default_rng(3)
    return random.exponential(100, count - 1).round(), random.uniform(0, 200 * load, count).round()


def codes(result):
    return {notice.code for notice in result.warnings}


def message(result, code):
    return next(notice.message for notice in result.warnings if notice.code == code)


def test_the_figures_are_the_papers_estimators(tmp_path):
    path = save(tmp_path, "gap,service\n" + "".join(f"9,{v}\n" for v in (1, 1, 1, 1, 10)))
    services = fit(path, Options(gap="gap", service="service")).as_dict()["services"]
    expected = {"count": 5, "mean": 2.8, "mad": 2.88, "min": 1, "max": 10, "beta": 0.2}
    assert services == pytest.approx(expected)


def test_a_steady_log_lies_within_its_bounds_without_a_warning(tmp_path):
    result = fit_times(tmp_path, *steady(), confidence=0.95)
    assert not result.warnings
    assert result.replayed_wait == pytest.approx(result.observed_wait)
    assert result.confidence.lower < result.lower.value < result.observed_wait
    assert result.observed_wait < result.upper.value < result.confidence.upper
    with pytest.raises(ValueError, match="read-only"):
        result.gaps[0] = 0


def test_a_short_log_says_so(tmp_path):
    result = fit_times(tmp_path, GAPS, SERVICES)
    assert result.observed_wait == pytest.approx(np.mean(WAITS))
    assert "Only 13 customers" in message(result, "few-rows")


def test_a_rush_is_noticed_and_the_suggested_period_covers_it(tmp_path):
    day = rush(np.random.default_rng(1))
    result = fit_times(tmp_path, *day)
    assert result.observed_wait > result.upper.value
    assert {"dependence", "outside"} <= codes(result)
    assert f"--period {result.suggested_period:g}" in message(result, "dependence")
    profile = fit_times(tmp_path, *day, period=result.suggested_period).profile
    assert profile.lower <= result.observed_wait <= profile.upper
    assert sum(period.customers for period in profile.periods) == len(day[1])
    assert "profile-misses" in codes(fit_times(tmp_path, *day, period=1000))


def test_a_doubt_stays_with_the_figures_that_the_log_contradicts(tmp_path):
    calm = fit_times(tmp_path, *steady())
    assert (calm.holds, calm.arrivals.doubt, calm.services.doubt) == ("steady", "", "")
    day = rush(np.random.default_rng(1))
    plain = fit_times(tmp_path, *day)
    assert plain.holds is None
    assert shown(plain.observed_wait, "s") in plain.arrivals.doubt == plain.services.doubt

    covered = fit(tmp_path / "log.csv", plain.options.remedied(plain.warnings[0].remedy))
    assert (covered.holds, covered.warnings) == ("profile", ())
    assert covered.arrivals.doubt == plain.arrivals.doubt
    assert not any(period.arrivals.doubt for period in covered.profile.periods)
    missed = fit_times(tmp_path, *day, period=1000)
    assert missed.holds is None
    assert all(period.arrivals.doubt for period in missed.profile.periods)


def test_few_rows_are_no_warning_once_they_are_allowed_for(tmp_path):
    assert "few-rows" in codes(fit_times(tmp_path, *steady(100)))
    assert not fit_times(tmp_path, *steady(100), confidence=0.9).warnings


def test_a_profile_matches_an_enumeration_of_its_worst_case(tmp_path):
    # Two values to a period, and to the services, so each worst-case law is the sample itself.
    result = fit_times(tmp_path, [20, 50, 10, 30], [10, 60, 10, 60, 60], period=1)
    waits = []
    for gaps in itertools.product([20, 50], [20, 50], [10, 30], [10, 30]):
        for services in itertools.product([10, 10, 60, 60, 60], repeat=4):
            steps = np.subtract(services, gaps)
            waits.append(list(itertools.accumulate(steps, lambda w, x: max(w + x, 0), initial=0)))
    means = np.mean(waits, axis=0)
    periods = result.profile.periods
    assert [(p.label, p.customers) for p in periods] == [("09:58", 2), ("09:59", 3)]
    assert [p.upper for p in periods] == pytest.approx([means[:2].mean(), means[2:].mean()])
    assert result.profile.upper == pytest.approx(means.mean())


def test_each_session_of_a_profile_starts_empty(tmp_path):
    rows = [[desk, *row] for desk in "AB" for row in moments()] + [["C", *moments()[0]]]
    path = save(tmp_path, as_text(rows, header=("desk", *TIMED)))
    profile = fit(path, Options(**TIMED, groups=("desk",), period=5)).profile
    first, second = ([p for p in profile.periods if p.session == k] for k in (1, 2))
    assert [p.upper for p in first] == [p.upper for p in second]
    assert (first[0].label, second[0].label) == ("A 09:58", "B 09:58")


def test_overload_gives_no_bound_but_a_horizon_does(tmp_path):
    result = fit_times(tmp_path, *steady(load=1.3), confidence=0.95)
    record = json.loads(json.dumps(result.as_dict(), allow_nan=False))
    assert record["upper"] is record["lower"] is record["confidence"]["upper"] is None
    assert "--n" in message(result, "overload")
    assert fit_times(tmp_path, *steady(load=1.3), n=10).upper.value > 0


def test_possible_overload_offers_a_horizon(tmp_path):
    gaps, services = steady()
    services = (services * 0.97 * gaps.mean() / services.mean()).round()
    result = fit_times(tmp_path, gaps, services, confidence=0.95)
    assert result.confidence.upper is None
    assert "--n" in message(result, "no-confidence")


def test_a_statistic_without_a_lower_bound_keeps_its_upper(tmp_path):
    result = fit_times(tmp_path, *steady(), stat="p95")
    assert (result.lower, codes(result)) == (None, {"no-bound"})
    assert result.upper.value > result.observed_wait


def test_overlapping_services_reveal_the_servers(tmp_path):
    times = steady(load=2.2)
    assert "--servers 3" in message(fit_times(tmp_path, *times, true_servers=3), "overlap")
    result = fit_times(tmp_path, *times, true_servers=3, servers=3)
    assert not result.warnings
    assert result.replayed_wait == pytest.approx(result.observed_wait)


def test_a_coarse_clock_is_noted(tmp_path):
    gaps, services = steady()
    result = fit_times(tmp_path, 60 * (gaps / 60).round(), services)
    assert "steps of 60 s" in message(result, "coarse-clock")


def test_an_outlier_is_named_by_row(tmp_path):
    gaps, services = steady()
    services[40] = 900
    assert rows_by_code(fit_times(tmp_path, gaps, services).warnings)["outlier"] == [42]


def test_the_range_can_be_set_or_widened_but_not_narrowed(tmp_path):
    plain = fit_times(tmp_path, GAPS, SERVICES)
    wider = fit_times(tmp_path, GAPS, SERVICES, widen=2, service_range=(0, 300))
    assert "understate" in plain.note
    assert (wider.services.min, wider.services.max, wider.arrivals.min) == (0, 300, 0)
    assert wider.arrivals.max == pytest.approx(2 * max(GAPS) - np.mean(GAPS))
    assert wider.upper.value > plain.upper.value
    with pytest.raises(MadxlError, match="12 to 79"):
        fit_times(tmp_path, GAPS, SERVICES, service_range=(0, 60))


def test_service_figures_can_be_typed_in(tmp_path):
    path = save(tmp_path, as_text(moments()))
    typed = {"services": (0.25, 0.1, 0, 1), "service_unit": "min", "confidence": 0.8}
    result = fit(path, Options(arrival="arrival", **typed))
    expected = Queue(Ambiguity.from_sample(GAPS), Ambiguity(15, 6, 0, 60)).upper().value
    assert result.upper.value == pytest.approx(expected)
    assert result.confidence.upper > expected


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_the_answer_scales_with_the_unit(tmp_path, unit):
    def bound(scale):
        rows = scale * np.array([[0, *GAPS], SERVICES]).T
        path = save(tmp_path, as_text(rows, header=("u", "v")))
        return fit(path, Options(gap="u", service="v")).upper.value

    assert bound(unit) == pytest.approx(unit * bound(1), rel=1e-6)


def test_progress_only_rises_and_can_cancel(tmp_path):
    path = save(tmp_path, as_text(moments(moments()[0][0], *rush(np.random.default_rng(1)))))
    shares = []
    fit(path, Options(**TIMED, period=500), lambda _, share: shares.append(share))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(stage, share):
        if share > 0:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        fit(path, Options(**TIMED), cancel)


@pytest.mark.parametrize(
    "wrong",
    [
        {"period": 0},
        {"where": ("start",)},
        {"between": ("9:00", "25:00")},
        {"days": "mon,t"},
        {"served": "yes"},
        {"event": "start"},
        {"widen": 0.5},
        {"servers": 0},
        {"confidence": 95},
        {"service_unit": "weeks"},
        {"separator": ";;"},
        {"gap": "start"},
        {"services": (1, 0, 1, 1)},
        {"n": 2.5},
        {"stat": "mode"},
        {"sheet": "Log"},
    ],
)
def test_a_bad_option_is_named(tmp_path, wrong):
    with pytest.raises(MadxlError) as caught:
        fit_times(tmp_path, GAPS, SERVICES, **wrong)
    assert caught.value.argument == next(iter(wrong))


@pytest.mark.parametrize(("gaps", "cause"), [([], "at least 2"), ([0, 0], "same moment")])
def test_a_log_without_gaps_is_refused(tmp_path, gaps, cause):
    with pytest.raises(MadxlError, match=cause):
        fit_times(tmp_path, gaps, [5] * (len(gaps) + 1))


KINDS = [
    ["0", "1", "2.5", "2,5", "1,234", "-3", "1e12", "1e-9"],
    ["9:00", "09:00:05", "23:59:59", "0:00:00", "12:00:01 AM", "36:00"],
    ["2024-03-14 09:00:00", "2024-03-14T09:05:00Z", "1/2/24 9:00", "2/2/24 9:01", "2024-03-15"],
]
COLUMN = st.sampled_from(KINDS).flatmap(
    lambda kind: st.lists(st.sampled_from([*kind * 3, "", "n/a", "Total", '"']), min_size=6)
)
ASKED = [
    TIMED,
    {**TIMED, "arrival_unit": "min", "drop_mistyped": True},
    {"arrival": "arrival", "service": "start", "service_unit": "s", "groups": ("end",)},
    {"arrival": "arrival", "date": "end", "services": (1, 0, 1, 1)},
    {"gap": "arrival", "service": "start"},
    {**TIMED, "id": "end", "occupied": True, "between": ("0:00", "23:00")},
    {"arrival": "arrival", "wait": "start", "end": "end", "service_unit": "s", "period": 60},
    {
        **TIMED,
        "where": "end!=n/a",
        "outcome": "end",
        "served": "9:00",
        "agent": "start",
        "days": "thu",
    },
    {
        "time": "arrival",
        "id": "end",
        "event": "start",
        "arrival": "0,9:00",
        "start": "1",
        "end": "2.5",
    },
    {"service": "start", "arrivals": (9, 0, 9, 9), "servers": 2},
]


def assert_names_settings_only_as_data(text, remedy):
    assert "--" not in text + (remedy.text if remedy else "")
    assert {*(remedy.names if remedy else ())} <= {*vars(Options()), "group", "STAFF"}


@settings(max_examples=150)
@given(st.tuples(COLUMN, COLUMN, COLUMN), st.sampled_from(ASKED))
def test_a_messy_file_gives_a_result_or_a_message(tmp_path_factory, columns, asked):
    path = save(tmp_path_factory.getbasetemp(), as_text(zip(*columns, strict=False), separator=";"))
    try:
        assert preview(path).columns
        result = fit(path, Options(**asked, n=3))
    except MadxlError as error:
        assert_names_settings_only_as_data(error.cause, error.remedy)
        return
    assert (result.gaps >= 0).all()
    assert json.loads(json.dumps(result.as_dict(), allow_nan=False))["replayed_wait"] >= 0
    for notice in result.warnings:
        assert_names_settings_only_as_data(notice.finding, notice.remedy)


JUNK = st.sampled_from(["", "n/a", "?", "25:61:00", "2024-02-30 09:00:00", "soon"])


@settings(max_examples=60)
@given(st.dictionaries(st.integers(1, 12), st.tuples(st.integers(0, 2), JUNK), max_size=4))
def test_a_few_spoilt_cells_cost_only_their_own_rows_which_are_named(tmp_path_factory, spoilt):
    rows = moments()
    for row, (column, junk) in spoilt.items():
        rows[row][column] = junk
    result = fit(save(tmp_path_factory.getbasetemp(), as_text(rows)), Options(**TIMED))
    assert result.service_times.tolist() == [s for k, s in enumerate(SERVICES) if k not in spoilt]
    named = {row.number for n in result.warnings if n.code != "outlier" for row in n.rows}
    assert named == {row + 2 for row in spoilt}
