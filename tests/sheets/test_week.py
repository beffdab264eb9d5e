"""The worksheet functions for a grid of days: reference values, shapes, blanks and errors."""

import json

import numpy as np
import pytest

from madxl import udfs
from madxl.udfs import MADDAY, MADPLAN, MADROSTER, MADSHIFTS, MADWHY
from tests.oracles import REFERENCE

CASES = list(map(json.loads, (REFERENCE / "week.jsonl").read_text().splitlines()))
CALLS, AGENTS = [[40, 30], [100, 80], [60, 50]], [[10, 8], [22, 18], [16, 14]]
NO_SPREAD = [None] * 3
PATTERNS = [[1, 0, 1], [1, 1, 1], [0, 1, 1]]


def of_kind(start):
    cases = [case for case in CASES if case["kind"].startswith(start)]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["kind"])


def column(grid, day):
    return [[row[day]] for row in grid]


@of_kind("team")
def test_a_team_reaches_its_reference_share_within_a_target(case):
    assert case["value"] - 1e-6 <= udfs.MADTEAM(*case["args"]) <= 1


@of_kind("day")
def test_a_roster_reaches_its_reference_share(case):
    assert case["value"] - 2e-3 <= getattr(udfs, case["function"])(*case["args"]) < 1


@of_kind("shifts")
def test_shifts_cost_no_more_than_the_reference_and_meet_their_goal(case):
    calls, interval, mean, goal, patterns, _, target, _, _, *options = case["args"]
    agents = np.dot(patterns, np.transpose(MADSHIFTS(*case["args"])))
    assert agents.sum() <= 1.01 * case["value"]
    assert MADROSTER(calls, interval, mean, agents, target, *options) >= goal


def test_shifts_have_a_row_a_day_and_follow_their_costs():
    dear, cheap = (MADSHIFTS(CALLS, 1800, 300, 0.8, PATTERNS, [[2, 2, x]]) for x in (9, 1))
    assert np.shape(dear) == (2, 3)
    assert not any(day[2] for day in dear)
    assert not any(day[0] or day[1] for day in cheap)
    spare = [[cell or "" for cell in (*row, 0)] for row in PATTERNS]
    assert MADSHIFTS(CALLS, 1800, 300, 0.8, spare, [[2], [2], [9], [None]]) == [
        [*x, 0] for x in dear
    ]
    assert "shifts worked" in MADWHY("MADSHIFTS", CALLS, 1800, 300, 0.8, PATTERNS)


@pytest.mark.parametrize("opening", ["empty", "Running "])
@pytest.mark.parametrize("means", [300, [[240], [300], [420]], [[240, 200], [300, 300], [420, 90]]])
def test_a_plan_put_back_meets_its_goal(opening, means):
    options = (*NO_SPREAD, 0.05, 0.2, 0.03, opening)
    plan = MADPLAN(CALLS, 1800, means, 0.8, 20, None, None, *options)
    assert np.shape(plan) == (3, 2)
    assert 0.8 <= MADROSTER(CALLS, 1800, means, plan, 20, *options) < 0.86


def test_each_column_is_a_day_of_its_own_and_shrinkage_comes_last():
    plan = MADPLAN(CALLS, 1800, 300, 0.8, 20)
    assert column(plan, 1) == MADPLAN(column(CALLS, 1), 1800, 300, 0.8, 20)
    assert MADPLAN(CALLS, 1800, 300, 0.8, 20, 0.5) == (2 * np.array(plan)).tolist()
    days = [MADROSTER(column(CALLS, day), 1800, 300, column(AGENTS, day), 20) for day in (0, 1)]
    assert MADROSTER(CALLS, 1800, 300, AGENTS, 20) == pytest.approx(np.dot(days, [200, 160]) / 360)


def test_the_typical_spread_is_assumed_and_a_mad_covers_every_smaller_one():
    assert MADROSTER(CALLS, 1800, 300, AGENTS) == MADROSTER(
        CALLS, 1800, 300, AGENTS, 0, 225, 0, 3000
    )
    share = MADROSTER([[30], [30]], 1800, 1800, 30, 0, 1800, 0, 36000)
    assert share <= min(
        MADDAY([[30], [30]], 1800, 1800, mad, 0, 36000, 30) for mad in (0, 900, 1800)
    )


def test_closed_periods_may_be_blank_and_blank_rows_at_the_end_are_left_out():
    calls = [[40, None, 0], [100, "", 0], [60, 50, None], [None, "", None]]
    means = [[300, None, 0], [300, 0, ""], [300, 300, None], [None] * 3]
    plan = MADPLAN(calls, 1800, means, 0.8, *[""] * 10)
    assert plan == MADPLAN([[40, 0, 0], [100, 0, 0], [60, 50, 0]], 1800, 300, 0.8)
    assert [row[1:] for row in plan[:2]] == [[0, 0], [0, 0]]
    roster = [[count or None for count in row] for row in plan]
    assert MADROSTER(calls, 1800, means, roster) == MADROSTER(calls, 1800, 300, plan) >= 0.8


def test_part_of_an_agent_is_left_out_and_said():
    part = (np.array(AGENTS) + 0.7).tolist()
    assert MADROSTER(CALLS, 1800, 300, part) == MADROSTER(CALLS, 1800, 300, AGENTS)
    assert "10.7 are taken as 10" in MADWHY("MADROSTER", CALLS, 1800, 300, part)
    assert "whole agents" not in MADWHY("MADROSTER", CALLS, 1800, 300, AGENTS)


def test_a_day_laid_out_in_a_row_is_pointed_out():
    """A cell gives only the words of the warning "one-row"."""
    assert "3 days of one period each" in MADWHY("MADPLAN", [[40, 100, 60]], 1800, 300, 0.8)
    assert "one period each" not in MADWHY("MADPLAN", CALLS, 1800, 300, 0.8)


@pytest.mark.parametrize(
    ("name", "arguments", "error", "words"),
    [
        ("MADROSTER", (CALLS, 1800, 300, AGENTS[:2]), "#VALUE!", "Agents has 2 × 2 cells"),
        ("MADROSTER", (CALLS[:2], 1800, 300, AGENTS), "#VALUE!", "but calls has 2 rows"),
        ("MADROSTER", (CALLS, 1800, 300, [[9] * 3] * 3), "#VALUE!", "Agents has 3 columns"),
        ("MADROSTER", (CALLS, 1800, 300, [[9], [None], [9]]), "#VALUE!", "Row 2, column 1: Agents"),
        ("MADROSTER", (CALLS, 1800, 300, [[9], [-1], [9]]), "#NUM!", "Period 2: Agents -1"),
        ("MADROSTER", (CALLS, 1800, 300, None), "#VALUE!", "Agents is blank"),
        ("MADSHIFTS", (CALLS, 1800, 300, 0.8, PATTERNS[:2]), "#VALUE!", "Patterns has 2 × 3"),
        ("MADSHIFTS", (CALLS, 1800, 300, 0.8, PATTERNS, [[1, 2]]), "#VALUE!", "Costs has 2"),
        (
            "MADSHIFTS",
            (CALLS, 1800, 300, 0.8, PATTERNS, [[1, "", ""]]),
            "#NUM!",
            "Pattern 2: Costs",
        ),
        ("MADSHIFTS", (CALLS, 1800, 300, 0.8, [[1], [1], [0]]), "#NUM!", "calls of period 3"),
        ("MADPLAN", ([[None], [""]], 1800, 300, 0.8), "#VALUE!", "Calls is blank"),
        ("MADPLAN", (CALLS, 1800, [[300, 200]], 0.8), "#VALUE!", "Service mean has 1 × 2"),
        ("MADPLAN", (CALLS, 1800, [[300], [0], [300]], 0.8), "#NUM!", "Service mean is 0"),
        ("MADPLAN", ([[9], ["Total"]], 1800, 300, 0.8), "#VALUE!", "Row 2: Calls must be a number"),
        ("MADPLAN", ([[9], ["#N/A"]], 1800, 300, 0.8), "#VALUE!", "Calls holds the error"),
        ("MADPLAN", (CALLS, 1800, 300, 0.8, *[None] * 8, 10), "#NUM!", "Period error is 10"),
        ("MADPLAN", (CALLS, 1800, 300, 0.8, *[None] * 9, "open"), "#VALUE!", "Opening must be"),
        ("MADPLAN", (CALLS, 1800, 300, 0.8, 0, 0, 1, 220), "#VALUE!", "Service min is blank"),
        ("MADPLAN", ([[9]] * 673, 1800, 300, 0.8), "#NUM!", "Calls has 673 periods"),
        ("MADPLAN", ([[9] * 48], 1800, 300, 0.8), "#NUM!", "Calls has 48 days"),
        ("MADPLAN", ([[9] * 60] * 9000, 1800, 300, 0.8), "#NUM!", "Calls has 9,000 × 60"),
        ("MADPLAN", (CALLS, 1800, [["0:05:00"]] * 3, 0.8), "#VALUE!", "units are mixed"),
    ],
)
def test_bad_input_names_its_argument(name, arguments, error, words):
    assert getattr(udfs, name)(*arguments) == error
    assert words in MADWHY(name, *arguments)
