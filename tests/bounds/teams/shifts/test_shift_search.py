"""Chosen shifts against every other choice, against a simulation, and against bad input."""

from itertools import product

import numpy as np
import pytest

from madxl import Ambiguity
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts import integer_programme
from madxl.bounds.teams.shifts.lateness import floors
from madxl.bounds.teams.shifts.pattern_staffing import staff_patterns
from madxl.bounds.teams.week import Week
from madxl.errors import ArgumentError, InfeasibleError, LimitError
from madxl.reports.staffing.shift_reports import shifts_report
from tests.bounds.teams.oracles import service_law, simulate_day
from tests.bounds.teams.test_simulated import answered, volumes

#: A row a shift, here. The last has a break.
SHIFTS = np.array([[1, 1, 1, 0, 0, 0], [0, 1, 1, 1, 1, 0], [0, 0, 0, 1, 1, 1], [1, 1, 0, 1, 1, 1]])
PATTERNS = SHIFTS.T.tolist()
CALLS = [20, 45, 60, 50, 35, 15]
ERROR = {"error_mad": 0.1, "error_max": 0.3}


def small_case(seed):
    rng = np.random.default_rng(seed)
    errors = [{}, ERROR, {**ERROR, "period_error": 0.1}][seed % 3]
    week = Week([rng.uniform(1, rng.choice([8, 25]), 6)], 1800, 300, **errors)
    question = Question(
        rng.choice([0.7, 0.8, 0.95]),
        rng.choice([0, 20, 300]),
        shrinkage=rng.choice([0, 0.3]),
        max_occupancy=rng.choice([1, 0.7]),
    )
    return week, question, SHIFTS.sum(axis=1) + rng.integers(0, 4, 4) / 2


def sure_and_cheaper(week, question, costs, cost):
    """By the bound alone. A rota with room for one more shift within the cost is not tried."""
    every = np.array(list(product(*(range(int(cost // each) + 1) for each in costs))))
    every = every[(every @ costs < cost) & (every @ costs + min(costs) >= cost)]
    agents = np.floor(every @ SHIFTS * (1 - question.shrinkage) + 1e-9).astype(int)
    agents = np.unique(agents[(agents >= floors(week.days[0], question)).all(axis=1)], axis=0)
    return [x for x in agents.tolist() if week.share([x], question.target).value >= question.goal]


@pytest.mark.parametrize("seed", [*range(12), 114, 135, 186])
def test_no_cheaper_choice_is_sure(seed):
    week, question, costs = small_case(seed)
    found = staff_patterns(week, PATTERNS, costs, question)
    [people] = found.people
    agents = np.floor(people @ SHIFTS * (1 - question.shrinkage) + 1e-9)
    assert week.share([agents], question.target).value == found.share.value >= question.goal
    assert (agents * question.max_occupancy >= week.days[0].loads).all()
    assert found.cost == people @ costs
    assert not sure_and_cheaper(week, question, costs, found.cost)


@pytest.mark.parametrize("name", ["constant", "two-point", "long-tailed"])
def test_simulated_days_keep_the_promise(name):
    rng, calls = np.random.default_rng(5), np.array(CALLS)
    draw, figures = service_law(rng, name, 1 / 6)
    week = Week([calls], 1, Ambiguity(*figures), **ERROR)
    found = staff_patterns(week, PATTERNS, None, Question(0.8, 0.02))
    [agents] = found.agents
    days = [simulate_day(rng, z * calls, agents, draw, target=0.02) for z in volumes(ERROR, 240)]
    share, margin = answered(days)
    assert share - margin >= found.share.value >= 0.8


def test_the_surplus_of_whole_shifts_is_spent():
    """Everybody works all day, so a cover would roster the busiest period's need."""
    week = Week([CALLS], 1800, 300)
    found = staff_patterns(week, [[1]] * 6, None, Question(0.8, 20))
    [[people]] = found.people
    assert people < max(week.staff(0.8, 20).agents[0])
    assert week.share(people, 20).value >= 0.8


def test_each_day_meets_the_goal_and_a_closed_one_gets_nobody():
    week = Week([CALLS, [0] * 6, [0, 0, 0, 9, 9, 9]], 1800, 300, **ERROR)
    found = staff_patterns(week, PATTERNS, None, Question(0.9, 20))
    for day, agents in zip(week.days, found.agents, strict=True):
        assert day.share(agents, 20).value >= 0.9
    assert [each > 0 for each in found.people[1] + found.people[2]] == [0, 0, 0, 0, 0, 0, 1, 0]


def test_a_night_shift_takes_the_next_morning_and_the_last_the_first():
    calls = [[60, 5, 5, 5], [5, 5, 5, 5], [5, 5, 5, 5]]
    week = Week(calls, 3600, 600, opening="running")
    found = staff_patterns(week, [[0, 1], [1, 0], [1, 0], [0, 1]], None, Question(0.8, 20))
    (day, night) = np.transpose(found.people)
    assert np.transpose([np.roll(night, 1), day, day, night]).tolist() == list(
        map(list, found.agents)
    )
    assert night[2] > 10 > night[0]
    assert week.share(found.agents, 20).value >= 0.8


def test_the_unit_of_cost_does_not_matter():
    week, question = Week([CALLS], 1800, 300, **ERROR), Question(0.8, 20, shrinkage=0.3)
    costs = np.array([3, 4.5, 3, 5])
    found = [staff_patterns(week, PATTERNS, costs * x, question) for x in (1, 2.0**-40, 2.0**40)]
    assert found[0].people == found[1].people == found[2].people


@pytest.mark.parametrize("answer", [0.0, 1.0, None])
def test_a_wrong_answer_from_the_solver_is_never_passed_on(monkeypatch, answer):
    solve = integer_programme.quiet_milp

    def lying(costs, **options):
        found = solve(costs, **options)
        if len(costs) > len(SHIFTS):  # any but a plain cover
            found.x = None if answer is None else np.full(len(costs), answer)
        return found

    monkeypatch.setattr(integer_programme, "quiet_milp", lying)
    week = Week([CALLS], 1800, 300, **ERROR)
    [people] = staff_patterns(week, PATTERNS, None, Question(0.8, 20)).people
    assert week.share([people @ SHIFTS], 20).value >= 0.8


def test_the_report_gives_the_shifts_their_cost_and_their_promise():
    week, question = Week([CALLS], 1800, 300), Question(0.8, 20, unit="s")
    [people] = staff_patterns(week, PATTERNS, None, question).people
    report = shifts_report(week, PATTERNS, None, question)
    periods = (people @ SHIFTS).sum()
    assert report.headline.startswith(f"With {sum(people)} shifts worked, for {periods} periods")
    assert report.tables[0].values("day_1") == people
    assert "no calls" in shifts_report(Week([[0] * 6], 1800, 300), PATTERNS, 1, question).headline


@pytest.mark.parametrize(
    ("patterns", "costs", "error", "words"),
    [
        (PATTERNS[:5], None, ArgumentError, "Patterns has 5 rows"),
        ([*PATTERNS[:5], [1]], None, ArgumentError, "a whole column for each shift"),
        ([[1, 0.5]] * 6, None, InfeasibleError, "Pattern 2: Period 1: Patterns holds 0.5"),
        ([[1, "x"]] * 6, None, ArgumentError, "must be a number"),
        ([[1]] * 4 + [[0]] * 2, None, InfeasibleError, "calls of periods 5 and 6"),
        ([[1] * 2001] * 6, None, LimitError, "at most 2,000"),
        (PATTERNS, [1, 2], ArgumentError, "Costs has 2 numbers"),
        (PATTERNS, [1, 2, 0, 1], InfeasibleError, "Pattern 3: Costs is 0"),
        (PATTERNS, [1, 2, 1e9, 1], LimitError, "leave out its pattern"),
    ],
)
def test_bad_patterns_and_costs(patterns, costs, error, words):
    with pytest.raises(error, match=words):
        staff_patterns(Week([CALLS], 1800, 300), patterns, costs, Question(0.8))
