"""The shipped workbooks in a real Calc that has no add-in."""

import contextlib
import itertools
import shutil

import numpy as np
import pytest

from madxl import Team
from madxl.export import shipped
from madxl.export.xlsx.live_formulas import NO_ADD_IN
from tests.hosts.calc import Calc
from tests.workbooks.named import Named, whole_grid

USUAL = {"calls": 100, "minutes": 30, "service_mean": 300, "goal": 0.8, "target": 20}
USUAL |= dict.fromkeys(("shrinkage", "max_occupancy", "own_rostered"))


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calc")
    with Calc(folder, install=False) as calc:

        @contextlib.contextmanager
        def opened(name):
            path = shutil.copy(shipped.folder() / f"{name}.xlsx", folder)
            with calc.open(path) as book:
                yield Named(book, path)

        yield opened


@pytest.fixture(scope="module")
def as_shipped(opened):
    with opened("portable") as book:
        book.book.recalculate()
        assert book.book.errors() == {}
        book.assert_as_stored("One interval", "Week")
        yield book


@pytest.fixture
def portable(as_shipped):
    as_shipped.set(**USUAL)
    as_shipped.paste("week_calls", [[100]])
    for name in ("week_times", "daily_times", "starts"):
        as_shipped.paste(name, [])
    return as_shipped


def test_the_self_check_fails(opened):
    with opened("self-check") as book:
        assert book["verdict"] == "FAIL"
        assert book["B2"].startswith("0 of")


@pytest.mark.parametrize(
    ("name", "cell"),
    [("planner", "B6"), ("planner", "wait_target"), ("day-planner", "C7"), ("staffing", "goal")],
)
def test_an_edited_planner_says_what_happened(opened, name, cell):
    with opened(name) as book:
        book.set(**{cell: 0.9})
        assert book["answer"].startswith(NO_ADD_IN)
        if name == "staffing":
            assert book["Week!J8"] == ""  # and not the plan for the goal as it was


def test_the_very_first_edit_reaches_the_results(opened):
    with opened("portable") as book:
        book.set(goal=0.95)
        first = Team(46, 1800, 300).staff(0.95).agents
        assert (book["Week!J8"], book["agents"]) == (first, Team(100, 1800, 300).staff(0.95).agents)


def questions():
    """Loads in erlangs and goals at their edges, then seeded ones with every option."""
    loads = (1e-9, 0.001, 0.2, 1, 7, 711.5, 713, 4999.99, 5000)
    for load, goal in itertools.product(loads, (1e-6, 0.05, 0.8, 0.999, 0.999999)):
        yield {"calls": round(6 * load, 12), "goal": goal, "target": 0}
    random = np.random.default_rng(5)
    for _ in range(60):
        minutes, mean = int(random.choice([5, 15, 60])), random.uniform(20, 3000)
        yield {
            "calls": 10 ** random.uniform(-2, 3.69) * 60 * minutes / mean,
            "minutes": minutes,
            "service_mean": mean,
            "goal": round(random.uniform(0.3, 0.99), 2),
            "target": float(random.choice([0, 20, 3600])),
            "shrinkage": float(random.choice([0, 0.3, 0.99])),
            "max_occupancy": float(random.choice([1, 1, 0.85, 0.7, 0.01])),
        }


def test_one_interval_agrees_with_madxl(portable):
    now = dict(USUAL)
    for changes in questions():
        question = USUAL | changes
        portable.set(**{name: x for name, x in question.items() if x != now[name]})
        now = question
        team = Team(now["calls"], 60 * now["minutes"], now["service_mean"])
        limits = {name: now[name] for name in ("shrinkage", "max_occupancy") if now[name]}
        sure = team.staff(now["goal"], **limits)
        erlang = team.erlang().staff(now["goal"], now["target"], **limits)
        for prefix, found in (("", sure), ("erlang_", erlang)):
            counts = [portable[prefix + name] for name in ("agents", "to_roster")]
            assert counts == [found.agents, found.rostered], question
            share, shown = team.share(found.agents).value, portable[prefix + "share"]
            assert share - 1.000001e-3 <= shown <= share + 1e-12, question
        assert portable["share"] >= now["goal"], question
        assert portable["erlang_level"] == pytest.approx(erlang.share.value, abs=1e-8), question


def test_a_team_of_ones_own_is_judged_after_shrinkage(portable):
    portable.set(shrinkage=0.3, goal=0.8001)  # such a goal shows six digits
    for calls, rostered, agents in ((100, 30, 21), (100, 20, 14), (100, 0, 0), (29999, 7143, 5000)):
        portable.set(calls=calls, own_rostered=rostered)
        team = Team(calls, 1800, 300)
        assert portable["own_agents"] == agents
        assert portable["own_share"] == pytest.approx(team.share(agents).value - 5e-7, abs=5.1e-7)
        assert portable["own_level"] == pytest.approx(team.erlang().estimate(agents, "level", 20))


def test_no_calls_take_nobody(portable):
    portable.set(calls=0)
    assert [portable[name] for name in ("agents", "erlang_agents", "to_roster")] == [0] * 3
    assert portable["answer"] == "With no calls, nobody is needed."
    assert portable.book.errors() == {}


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("calls", -1, "Calls in the period must be"),
        ("calls", None, "Calls in the period must be"),
        ("calls", 30001, "keep 5001 agents busy"),
        ("minutes", 0, "Length of a period"),
        ("service_mean", 5 / 1440, "for 0:05:00 type 300"),
        ("service_mean", "five", "Average handling time"),
        ("goal", 80, "such as 80%"),
        ("goal", 1, "such as 80%"),
        ("goal", 0, "such as 80%"),
        ("target", "=NA()", "Target (s) must be"),
        ("shrinkage", 30, "Shrinkage must be"),
        ("max_occupancy", 0, "Max occupancy must be"),
        ("own_rostered", 2.5, "a whole number"),
    ],
)
def test_a_bad_setting_is_named_and_gives_no_number(portable, name, value, words):
    portable.set(**{name: value})
    assert words in portable["answer"]
    assert (portable["agents"], portable["erlang_agents"], portable["share"]) == ("", "", "")


def test_a_pasted_week_agrees_with_madxl_in_every_period(portable):
    random = np.random.default_rng(6)
    calls = (10 ** random.uniform(-1, 3.8, (96, 7))).round(1) * (random.random((96, 7)) > 0.1)
    daily = random.choice([0, 200, 450], (96, 1))
    own = random.choice([0, 0, 90, 700], (96, 7))
    means = np.where(own, own, np.where(daily, daily, 300))
    portable.set(minutes=15, goal=0.9, shrinkage=0.25, max_occupancy=0.92)
    for name, rows in (("week_calls", calls), ("week_times", own), ("daily_times", daily)):
        portable.paste(name, rows.tolist())

    teams = [Team(x, 900, mean) for x, mean in zip(calls.flat, means.flat, strict=True)]
    sure = [team.staff(0.9, shrinkage=0.25, max_occupancy=0.92) for team in teams]
    erlang = [team.erlang().staff(0.9, 20, shrinkage=0.25, max_occupancy=0.92) for team in teams]
    for name, found in (("week_sure", sure), ("week_erlang", erlang)):
        people = np.reshape([each.rostered for each in found], (96, 7))
        assert portable[name] == whole_grid(people.tolist())
        assert f" {people.sum() / 4:.9g} agent hours" in portable["week_answer"]
    share = np.average([each.share.value for each in sure], weights=calls.ravel())
    assert f"at least {int(1000 * share) / 10:g}%" in portable["week_answer"]


@pytest.mark.parametrize(
    ("name", "rows", "words"),
    [
        ("week_calls", [[5, "closed"]], "each red cell must be a number of calls"),
        ("week_calls", [[5, -1]], "each red cell"),
        ("week_calls", [[5, "=NA()"]], "each red cell"),
        ("week_calls", [[0]], "has no calls"),
        ("week_calls", [[5]] * 49, "49 periods of 30 minutes"),
        ("week_calls", [[5, 30001]], "busiest period keep 5001"),
        ("week_times", [[0.0035]], "sheet Handling times, each red cell"),
        ("daily_times", [[-3]], "sheet Handling times, each red cell"),
        ("starts", [[8 / 24], [8.25 / 24]], "15 minutes apart"),
        ("starts", [["'08:00"], ["'09:00"]], "60 minutes apart"),
        ("starts", [["Morning"], ["Grand Total"]], "totals would count"),
    ],
)
def test_a_bad_paste_is_named_and_gives_no_number(portable, name, rows, words):
    assert portable["Week!J8"] == 23
    portable.paste(name, rows)
    assert words in portable["week_answer"]
    assert (portable["Week!J8"], portable["agents"]) == ("", 23)


@pytest.mark.parametrize(
    ("cell", "value"), [("Week!I8", 5), ("Week!B104", 5), ("Week!G7", "Total")]
)
def test_a_paste_that_is_too_large_is_refused(portable, cell, value):
    portable.set(**{cell: value})
    answer = portable["week_answer"]
    portable.set(**{cell: None})
    assert "totals" in answer
