"""The worksheet functions for teams: reference values, cells, errors and MADWHY."""

import json
import re

import numpy as np
import pytest

from madxl import udfs
from madxl.sheets.calling import clear_cache
from madxl.udfs import MADDAY, MADDAYSTAFF, MADERLANGSTAFF, MADSTAFF, MADTEAM, MADTEAMWAIT, MADWHY
from tests.oracles import REFERENCE

#: How far below its reference value a share may lie. Other kinds hold to 1e-6, relatively.
MARGINS = {"team_error": 2e-4, "one_agent": 1e-6, "day": 1e-3}
CASES = [
    case
    for case in map(json.loads, (REFERENCE / "teams.jsonl").read_text().splitlines())
    if case["kind"] in ("team", "staff", "erlang", *MARGINS)
]

CALLS, SERVICES = [[40], [100], [60]], (1800, 300, 220, 0, 1800)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_reference_value(case):
    found = getattr(udfs, case["function"])(*case["args"])
    if case["kind"] in MARGINS:
        assert case["value"] - MARGINS[case["kind"]] <= found <= case["value"] + 1e-7
    else:
        assert found == pytest.approx(case["value"], rel=1e-6)


def test_a_column_of_forecasts_gives_a_column_of_agents():
    assert MADSTAFF([[100], [0], [90_000]], 1800, 180, "80%", 20) == [[15], [0], [9133]]
    assert MADERLANGSTAFF(100, 1800, 180, 0.8, 20, [[0, 0.3]]) == [[14, 20]]


def test_a_range_gives_what_its_cells_give_alone():
    calls = np.random.default_rng(1).uniform(0, 900, (12, 2)).round().tolist()
    calls[3][0] = -1
    asked = (1800, 300, 0.8, 120, 0.3, 1, 220, 0, 1800, 0.05, 0.2)
    together = MADSTAFF(calls, *asked)
    clear_cache()
    assert together == [[MADSTAFF(cell, *asked) for cell in row] for row in calls]
    assert together[3][0] == "#NUM!"


def test_the_questions_of_an_erlang_add_in():
    assert MADERLANGSTAFF(200, 3600, 180, 120, measure="wait") == 12
    assert MADSTAFF(158.33, 1, 1, 0.03, measure="Blocked") == 168
    assert (udfs.MADERLANGCALLS(10, 3600, 300, 0.8, 20), udfs.MADCALLS(10, 3600, 300, 0.8)) == (
        85,
        75,
    )
    assert "MADCALLS" in MADWHY(
        "MADCAPACITY", 60, 44, 0, 600, 300, 220, 0, 3000, 20, "", "", "q80", 10
    )
    assert MADTEAM(200, 3600, 300, 23.9) == MADTEAM(200, 3600, 300, 23)
    assert "23.9 are taken as 23" in MADWHY("MADTEAM", 200, 3600, 300, 23.9)
    assert MADDAY(CALLS, *SERVICES, 20.5) == MADDAY(CALLS, *SERVICES, 20)
    assert "20.5 are taken as 20" in MADWHY("MADDAY", CALLS, *SERVICES, 20.5)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("MADERLANG", (300, 3600, 300, 15, "level", 600, 60)),
        ("MADERLANGSTAFF", (300, 3600, 300, 0.58, 600, 0, 1, 60)),
        ("MADERLANGCALLS", (15, 3600, 300, 0.587, 600, 1, 60)),
    ],
)
def test_with_a_patience_madwhy_says_who_gives_up(name, arguments):
    assert re.search(r"4[01](\.\d)?% of callers (then )?give up", MADWHY(name, *arguments))


def test_times_can_be_time_cells():
    assert MADSTAFF(100, "0:30:00", "0:03:00", 0.8, "0:00:20") == 15


def test_a_plan_put_back_meets_its_goal_with_blank_rows_and_paces():
    calls, paces = [[0], *CALLS, [0], [None]], [[None], [1], [1.2], [""], [0], [None]]
    plan = MADDAYSTAFF(calls, *SERVICES, 0.9, None, None, 0.05, 0.2, paces)
    assert (len(plan), plan[0], plan[-1]) == (5, [0], [0])
    assert 0.9 <= MADDAY(calls, *SERVICES, [*plan, [None]], 0.05, 0.2, paces) < 0.93


def test_a_week_of_quarter_hours_is_the_limit():
    assert len(MADDAYSTAFF([[30]] * 672, *SERVICES, 0.8)) == 672
    assert "at most 672" in MADWHY("MADDAYSTAFF", [[30]] * 673, *SERVICES, 0.8)


@pytest.mark.parametrize(
    ("name", "arguments", "error", "words"),
    [
        ("MADSTAFF", (100, 1800, 180, 80), "#NUM!", "Goal is 80, but it is a share"),
        ("MADSTAFF", (100, 1800, 180, 1), "#NUM!", "Goal is 100%"),
        ("MADSTAFF", (-1, 1800, 180, 0.8), "#NUM!", "Calls -1 is negative"),
        ("MADERLANGSTAFF", (100, 1800, 180, 0.8, 20, 1), "#NUM!", "Shrinkage is 100%"),
        ("MADTEAM", (100, 1800, 180, 14, 20, 90), "#VALUE!", "Service min is blank"),
        ("MADTEAM", (100, 1800, 180, 14, 20, 900, 0, 600), "#NUM!", "Service MAD 900 is too large"),
        ("MADTEAM", (1e7, 1800, 180, 14), "#NUM!", "the limit is 100,000"),
        ("MADTEAMWAIT", (100, 1800, 180, 10, 90, 0, 600), "#NUM!", "It takes at least 11"),
        ("MADTEAMWAIT", (100, 1800, 180, 14, None, 0, 600), "#VALUE!", "Service MAD"),
        ("MADTEAM", (100, 1800, 180, -1), "#NUM!", "Agents -1 is negative"),
        ("MADSTAFF", (100, 1800, 180, 30, *[None] * 8, "wait"), "#VALUE!", "Give service_mad"),
        ("MADSTAFF", (100, 1800, 180, 0.1, *[None] * 8, "abandon"), "#VALUE!", "Measure must"),
        ("MADERLANGSTAFF", (100, 1800, 180, 0.1, *[None] * 4, "abandon"), "#VALUE!", "patience"),
        ("MADERLANGSTAFF", (100, 1800, 180, 3, *[None] * 4, "blocked"), "#NUM!", "give 0.03"),
        ("MADERLANGCALLS", (9, 1800, 180, 60, 0, 1, 30, "wait"), "#NUM!", "any number of calls"),
        ("MADCALLS", (10, 1800, 0, 0.8), "#NUM!", "Service mean is 0"),
        ("MADCALLS", (1e6, 1800, 180, 0.8), "#NUM!", "100,000 erlangs, which is the limit"),
        ("MADERLANG", (100, 1800, 180, 14, "asa"), "#VALUE!", "Measure must be one of"),
        ("MADERLANG", (100, 1800, 180, 9, "wait"), "#NUM!", "Add agents, or give patience"),
        ("MADDAY", (CALLS, *SERVICES, [[9], [9]]), "#VALUE!", "Agents has 2 rows"),
        ("MADDAY", (CALLS, *SERVICES, [[9], [None], [9]]), "#VALUE!", "Row 2: Agents is blank"),
        ("MADDAYSTAFF", ([[9], [-9]], *SERVICES, 0.8), "#NUM!", "Period 2: Calls -9"),
    ],
)
def test_bad_input_names_its_argument(name, arguments, error, words):
    assert getattr(udfs, name)(*arguments) == error
    assert words in MADWHY(name, *arguments)


def test_each_kind_of_number_is_explained_beside_the_other():
    assert "estimates 21 agents, so the guarantee costs 2" in MADWHY(
        "MADSTAFF", 200, 3600, 300, 0.8, 20
    )
    estimate = MADWHY("MADERLANGSTAFF", 200, 3600, 300, 0.8, 20)
    assert "takes 23 agents" in estimate
    assert "no guarantee" in estimate
    assert MADTEAM(200, 3600, 300, 16) == 0
    assert "keep 16.7 busy" in MADWHY("MADTEAM", 200, 3600, 300, 16)
    for measure in ("level", "queued", "wait", "abandon", "occupancy", "blocked"):
        assert "estimates that" in MADWHY("MADERLANG", 200, 3600, 300, 20, measure, 20, 90)


def test_a_mean_wait_is_explained_beside_erlangs():
    assert MADTEAMWAIT([[0], [3]], 4, 1, 1, 1, 0, 2) == [[0], [3]]
    assert "It is tight" in MADWHY("MADTEAMWAIT", 3, 4, 1, 1, 1, 0, 2)
    assert "nobody waits" in MADWHY("MADTEAMWAIT", 0, 4, 1, 0, 1, 0, 2)
    why = MADWHY("MADTEAMWAIT", 200, 3600, 300, 20, 220, 0, 1800)
    assert "Erlang C estimates 30.4" in why
    assert "not tight" in why


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0.5, 1, 1, 1, 2, 0.5, 0, 4), "for one agent"),
        ((2, 1, 1, 3, 1, 0, 1, 1), "in rotation"),
        ((8, 1, 1, 11, 4, 0.73, 0, 6), "dummy calls"),
        ((8, 1, 1, 11, 4, 0.73, 0, 6, 0.05, 0.2), "at each volume"),
        ((9999.5, 1, 1, 10_000, 4, 0, 1, 1), "would have taken too long"),
    ],
)
def test_a_share_within_a_target_says_what_it_rests_on(arguments, words):
    why = MADWHY("MADTEAM", *arguments)
    assert words in why
    assert "gives up before the target" in why
