"""Rotas from kinds of shift: their times, their people, their warnings and their refusals."""

from itertools import product

import numpy as np
import pytest

from madxl import Ambiguity, InfeasibleError, LimitError, Options, Question, Week, staff, week
from madxl.planning.past.history import Periods
from madxl.planning.rota import covering_rota, guaranteed_rota
from madxl.reports.plans.rota_reports import rota_figures
from tests.bounds.teams.oracles import service_law, simulate_day
from tests.bounds.teams.test_simulated import answered
from tests.planning.test_verdict import write_counts

HOUR = 3600
#: By the hour, from 08:00.
CALLS = np.array([40, 90, 120, 100, 70, 90, 80, 50, 30])
NIGHTS = np.roll(np.repeat([20, 90, 50], 8), -1)
KINDS = ("6,break=60@2-3", "3,cost=1.1")


def rota(*kinds, calls=(CALLS,), services=300, opening="empty", errors=(), **asked):
    week = Week(calls, HOUR, services, opening=opening, **dict(errors))
    periods = Periods(8 * HOUR * (len(calls[0]) < 24), HOUR, len(calls[0]))
    question = Question(**{"goal": 0.8, "target": 20, "shifts": kinds or KINDS, **asked})
    return guaranteed_rota(week, periods, question)


def by_the_clock(found, hours):
    """Those at work in each hour of the week, from the printed times alone."""
    people = np.zeros((len(found.shifts), 24), int)
    for day, shifts in enumerate(found.shifts):
        for shift in shifts:
            start, end = int(shift.start[:2]), int(shift.end[:2])
            for hour in range(start, start + (end - start - 1) % 24 + 1):
                if f"{hour % 24:02}:00" not in shift.breaks:
                    people[(day + hour // 24) % len(people), hour % 24] += shift.people
    return people[:, hours]


def codes(found):
    return [notice.code for notice in found.notices]


def test_the_printed_shifts_give_the_agents_whom_the_bound_passes():
    found = rota(calls=(CALLS, CALLS / 2), shrinkage=0.25)
    rostered = by_the_clock(found, slice(8, 17))
    assert found.week.share(3 * rostered // 4, 20).value == found.share.value >= 0.8
    assert (found.paid_hours, codes(found)) == (rostered.sum(), [])
    long = [x for day in found.shifts for x in day if x.breaks]
    assert {int(x.breaks[0][:2]) - int(x.start[:2]) for x in long} <= {2, 3}
    assert found.cost == pytest.approx(1.1 * rostered.sum() - 0.5 * sum(x.people for x in long))


def test_the_same_input_gives_the_same_shifts():
    first, second = (rota(shrinkage=0.3, errors={"error_mad": 0.05}) for _ in range(2))
    assert first.shifts == second.shifts
    assert first.gap == second.gap


def test_each_part_of_the_question_counts():
    usual, day_error = rota().cost, {"error_mad": 0.1, "error_max": 0.3}
    assert rota(target=600).cost < usual < 0.8 * rota(shrinkage=0.3).cost
    both = {**day_error, "period_error": 0.15}
    assert usual < rota(errors=day_error).cost < rota(errors=both).cost
    capped = rota(max_occupancy=0.5)
    assert capped.cost > usual
    assert (0.5 * np.array(capped.agents) >= CALLS / 12).all()


def test_simulated_days_with_both_errors_keep_the_promise():
    rng = np.random.default_rng(3)
    draw, figures = service_law(rng, "long-tailed", 1 / 12)
    errors = {"error_mad": 0.1, "error_max": 0.1, "period_error": 0.1}
    found = rota(services=Ambiguity(*figures).scaled(HOUR), errors=errors, shrinkage=0.2)
    days = [
        simulate_day(
            rng, z * rng.choice([0.9, 1.1], 9) * CALLS, *found.agents, draw, target=1 / 180
        )
        for z in [0.9, 1.1] * 60
    ]
    share, margin = answered(days)
    assert share - margin >= found.share.value >= 0.8


def test_a_running_week_wraps_its_last_night_into_its_first_morning():
    calls = (NIGHTS * np.repeat([4, 1], [7, 17]), NIGHTS, NIGHTS)
    found = rota("8,starts=07:00-15:00", "8,starts=23:00", calls=calls, opening="running")
    assert found.week.share(by_the_clock(found, slice(24)), 20).value == found.share.value >= 0.8
    nights = [x for day in found.shifts for x in day if x.start == "23:00"]
    assert {x.end for x in nights} == {"07:00"}
    assert nights[2].people > 2 * nights[0].people


def test_a_day_that_runs_past_midnight_keeps_its_shifts():
    periods, question = Periods(20 * HOUR, HOUR, 9), Question(0.8, 20, shifts="6")
    found = guaranteed_rota(Week([CALLS], HOUR, 300), periods, question)
    times = [(x.start, x.end) for x in found.shifts[0]]
    assert (times[0], times[-1]) == (("20:00", "02:00"), ("23:00", "05:00"))


def test_a_cover_is_the_cheapest_that_meets_every_need():
    needs, question = [2, 4, 5, 3, 2], Question(0.8, shifts=("3", "2,cost=1.3"))
    week = Week([CALLS[:5]], HOUR, 60)
    found = covering_rota(week, Periods(0, HOUR, 5), question, [needs])
    works = np.array([[a <= k < a + n for k in range(5)] for n in (3, 2) for a in range(6 - n)])
    every = np.array(list(product(range(5), repeat=7)))
    costs = every[(every @ works >= needs).all(axis=1)] @ ([3] * 3 + [2.6] * 4)
    assert (np.array(found.agents) >= needs).all()
    assert found.cost == pytest.approx(costs.min())


@pytest.mark.parametrize("volumes", [[1] * 7, [2, 1, 1, 1, 1, 0, 0]])
def test_the_head_count_is_the_fewest_who_can_share_out_the_shifts(volumes):
    found = rota("9", calls=np.outer(volumes, CALLS), week_hours=45)
    daily = [sum(x.people for x in day) for day in found.shifts]

    def can_work(people):
        """Each day takes those who have worked least."""
        worked = np.zeros(people)
        for count in daily:
            worked[np.argsort(worked)[:count]] += 1
        return worked.sum() == sum(daily) and worked.max() <= 5

    assert can_work(found.people)
    assert not can_work(found.people - 1)
    assert (found.fte, codes(found)) == (9 * sum(daily) / 45, [])


def test_each_kind_has_its_own_head_count():
    found = rota("6,break=60@2-3", "3,starts=08:00-14:00,most=3")
    long, short = (sum(x.people for x in found.shifts[0] if bool(x.breaks) == b) for b in (1, 0))
    figures = {x.name: (x.value, x.note) for x in rota_figures(found)}
    assert figures["people_1"] == (long, "Shifts of 6 h, with 60 min unpaid")
    assert figures["people_2"] == (short, "Shifts of 3 h, starting 08:00-14:00")
    assert found.people == long + short
    assert 0 < short <= 3


def test_five_long_shifts_are_more_than_a_full_time_week():
    found = rota("9", calls=[CALLS] * 5)
    assert codes(found) == ["long-weeks"]
    assert "45 paid hours each" in found.notices[0].finding


def test_a_shift_that_outlasts_the_day_has_idle_hours():
    found = rota("10")
    assert codes(found) == ["idle-hours"]
    assert f"{found.people} of the paid hours (10%)" in found.notices[0].finding


def test_a_change_by_hand_moves_the_guarantee_and_is_checked():
    found = rota("9,most=30")
    people = found.people
    fewer, more = found.with_people(0, 0, 9), found.with_people(0, 0, 31)
    assert fewer.share.value < 0.8 <= found.share.value < more.share.value
    assert (codes(fewer), codes(more), more.gap) == (["thin-periods"], ["over-most"], None)
    assert codes(found.with_people(0, 0, people + 1)) == []


def test_a_cover_that_must_pass_a_cap_only_warns():
    week, question = Week([CALLS], HOUR, 300), Question(0.8, shifts="9,most=4")
    found = covering_rota(week, Periods(0, HOUR, 9), question, [[5] * 9])
    assert (found.people, codes(found)) == (5, ["over-most"])


@pytest.mark.parametrize(
    ("kinds", "cause"),
    [
        (["9,most=5"], "within the caps"),
        (["6,most=2", "3,most=0"], "within the caps"),
        (["6,break=20@2-3", "3"], "a break of 20 min is not a whole number"),
        (["6,break=60@2.2-2.8", "3"], "its window allows no such time"),
        (["4.5"], "its length is not a whole number"),
    ],
)
def test_the_shifts_that_a_refusal_suggests_work(kinds, cause):
    with pytest.raises(InfeasibleError, match=cause) as caught:
        rota(*kinds)
    assert rota(*dict(caught.value.remedy.changes)["shifts"]).share.value >= 0.8


@pytest.mark.parametrize(
    ("kinds", "calls", "error", "words"),
    [
        (["4,starts=08:00-10:00"], CALLS, InfeasibleError, "from 14:00 to 17:00.*more starts"),
        (["9,break=60@4"], CALLS, InfeasibleError, "from 12:00 to 13:00.*wider window"),
        (["9", "2,starts=20:00"], CALLS, InfeasibleError, "widen its starts"),
        (["8,starts=06:00-14:00"], NIGHTS, InfeasibleError, "only with a running"),
        (["16" + ",break=60@1-14" * 4], NIGHTS, LimitError, "over 2,000 ways.*Narrow"),
    ],
)
def test_shifts_that_cannot_work_are_refused_before_any_solve(
    kinds, calls, error, words, monkeypatch
):
    monkeypatch.delattr("scipy.optimize.milp")
    with pytest.raises(error, match=words):
        rota(*kinds, calls=[calls])


def test_a_search_can_be_cancelled_and_its_progress_never_falls():
    week, periods, seen = Week([CALLS] * 2, HOUR, 300), Periods(0, HOUR, 9), []

    def meter(share):
        seen.append(share)
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        guaranteed_rota(week, periods, Question(0.8, shifts=KINDS), meter)
    assert seen == sorted(seen)
    assert seen[-1] < 1


@pytest.mark.parametrize("plan", [staff, week])
def test_the_cap_that_is_suggested_works_though_earlier_days_took_more(plan, tmp_path):
    volumes = np.repeat([20, 16, 12, 9], 7) if plan is week else np.array([2, 9, 10])
    write_counts(path := tmp_path / "calls.csv", np.outer(volumes, [5, 9]))
    with pytest.raises(InfeasibleError, match="within the caps") as caught:
        plan(path, Options(), Question(0.8, 20, shifts="1,most=2"))
    result = plan(path, Options(), Question(0.8, 20, **dict(caught.value.remedy.changes)))
    assert result.plans["sure"].share >= 0.8
    assert 0 < result.backtest.unrestricted <= len(result.backtest.labels)
    assert "unrestricted-backtest" in [notice.code for notice in result.remarks]


@pytest.mark.parametrize("plan", [staff, week])
def test_a_shift_that_does_not_fit_is_refused_before_any_replay(plan, tmp_path, monkeypatch):
    write_counts(path := tmp_path / "calls.csv", [[50, 90]] * 21)
    monkeypatch.delattr("madxl.planning.evidence.backtest.Margins.least")
    with pytest.raises(InfeasibleError, match="does not fit periods of 30 min"):
        plan(path, Options(), Question(0.8, 20, shifts="0.75"))
