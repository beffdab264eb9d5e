"""The shipped workbooks in a real Calc."""

import csv
import shutil

import numpy as np
import pytest

from madxl.bounds.teams.week import Week
from madxl.export import shipped
from madxl_workbooks.known_values import KNOWN
from tests.hosts.calc import Calc, Error
from tests.needs import ROOT
from tests.workbooks.named import Named, whole_grid


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    with Calc(tmp_path_factory.mktemp("calc")) as calc:
        yield calc


@pytest.fixture
def opened(calc, tmp_path, request):
    path = shutil.copy(shipped.folder() / f"{request.param}.xlsx", tmp_path)
    with calc.open(path) as book:
        yield Named(book, path)


def using(*names):
    return pytest.mark.parametrize("opened", names, indirect=True)


@using("planner", "day-planner", "paper-tables")
def test_a_preview_shows_what_calc_computes(opened):
    opened.book.recalculate()
    assert opened.book.errors() == {}
    opened.assert_as_stored(*opened.stored.sheetnames)


@using("planner")
def test_the_planner_follows_its_inputs(opened):
    # The wait moves by ±1, and P(W ≥ k) = 3⁻ᵏ.
    opened.set(arrival_beta=None, service_beta=None, unit="h", wait_target=3, mean_target=0.4)
    opened.set(arrival_mean=1, arrival_mad=0, arrival_min=1, arrival_max=1)
    opened.set(service_mean=0.5, service_mad=0.75, service_min=0, service_max=2)
    names = ("best_case", "worst_case", "likely_wait", "load", "service_level", "fewest_servers")
    assert [opened[name] for name in names] == pytest.approx([0.5, 0.5, 0.5, 0.5, 0.962, 2])
    assert opened["A31:D31"] == [pytest.approx([0.5] * 4)]
    opened.set(service_mean=0.25, service_mad=0.4375)  # up one time in eight: a mean of 1/6
    assert opened["answer"] == "On average people wait between 0.166 h and 0.167 h."
    assert opened["C27"] > 0
    assert opened["C31"] > opened["C27"]


@using("planner")
def test_the_planner_explains_what_it_cannot_answer(opened):
    opened.set(service_mean=4.8)
    assert opened["worst_case"] == Error("#NUM!")
    assert "The load is 120%" in opened["answer"]
    opened.set(servers=2)
    assert opened["answer"].startswith("On average")
    assert opened["E18"].startswith("Valid, not tight: at 80% load, 1.5 or more")
    opened.set(service_beta=0.01)
    assert "Service beta 0.01 is impossible" in opened["answer"]
    opened.set(service_beta=None, wait_target=None)
    assert opened["service_level"] == Error("#N/A")
    opened.set(service_mad=None)  # Calc would pass it as 0
    assert [opened["worst_case"], opened["C31"]] == [Error("#N/A")] * 2
    assert opened["answer"].startswith("Type a number")


@using("day-planner")
def test_the_day_planner_follows_a_shorter_day_of_fixed_times(opened):
    opened.set(arrival_mad_ratio=0, service_mad_ratio=0, arrival_beta=None, service_beta=None)
    opened.set(**{f"B{row}": None for row in range(29, 7, -1)})
    opened.set(period_length=6, opens=23.95 / 24, mean_target=4, B6=6, C6=2, B7=2, C7=2)
    # Six customers a minute apart wait 0 to 5 minutes, and the next two 6 and 5.
    assert opened["A6:A7"] == [["23:57"], ["00:03"]]
    assert opened["D6:G8"] == [
        pytest.approx([2, 2.5, 2.5, "Met"]),
        pytest.approx([2 / 3, 5.5, 5.5, "Missed"]),
        [""] * 4,
    ]
    assert opened["worst_case"] == pytest.approx(26 / 8)
    assert opened["answer"].endswith("Period 00:03 is the worst, at up to 5.5 min.")
    for mistake, words in (
        ({"C7": None}, "Row 2: Service mean is blank"),
        ({"C7": 2, "B7": 0}, "Row 2: Customers is 0"),
        ({"B7": 2, "service_max_ratio": None}, "Type a number"),
    ):
        opened.set(**mistake)
        assert words in opened["answer"]
        assert isinstance(opened["F6"], Error)


@using("staffing")
def test_the_staffing_plan_follows_a_pasted_week_and_its_settings(opened):
    opened.book.recalculate()
    opened.assert_as_stored("Plan", "Week", "Your roster")
    assert all(cell.startswith("Working!") for cell in opened.book.errors())

    calls = [[30, 0, 12], [None, 0, 40], [240, 0, 55], [90, 0, 20]]
    means = [[300, 300, 300], [200, 200, 200], [300, 300, 480], [300, 300, 300]]
    opened.paste("week_own", [])
    opened.paste("week_calls", calls)
    opened.paste("daily_times", [[None], [200]])
    opened.paste("week_times", [[], [], [None, None, 480]])
    opened.set(spread="steady", goal=0.9, target=120, error_max=None)
    week = Week.from_means(
        np.nan_to_num(np.array(calls, float)).T,
        1800,
        np.transpose(means),
        "steady",
        error_mad=0.05,
        period_error=0.04,
    )
    limits = {"shrinkage": 0.3, "max_occupancy": 0.85}
    plans = {
        "sure": week.staff(0.9, 120, **limits),
        "erlang": week.erlang_staff(0.9, 120, **limits),
    }
    for name, plan in plans.items():
        assert opened[f"week_{name}"] == whole_grid(np.transpose(plan.rostered).tolist())
        assert opened[f"{name}_hours"] == np.sum(plan.rostered) / 2
        assert 0 <= week.share(plan.agents, 120).value - opened[f"{name}_share"] < 0.001
        assert opened[f"{name}_level"] == pytest.approx(week.erlang_share(plan.agents, 120))
    assert opened["sure_share"] >= 0.9
    assert opened["answer"].endswith(
        "agent hours. The spread of handling times is assumed to be steady."
    )
    assert opened["own_share"] == ""

    # The people to roster, pasted back as one's own roster, have the plan's hours and guarantee.
    people = np.transpose(plans["sure"].rostered)
    opened.paste("week_own", people.tolist())
    assert [opened[f"own_{x}"] for x in ("share", "hours")] == [
        opened[f"sure_{x}"] for x in ("share", "hours")
    ]
    people[:, 2] -= 3
    opened.paste("week_own", people.tolist())
    first, closed, short, *unused = (share for (share,) in opened["own_day_shares"])
    expected = week.days[2].share(people[:, 2] * 7 // 10, 120).value
    assert first >= 0.9 > expected >= short > expected - 0.001
    assert {closed, *unused} == {""}
    assert opened["Your roster!J8:L8"] == [[0, "", -3]]
    opened.set(own_mad=0, own_min=290, own_max=340)
    assert "assumed" not in opened["answer"]
    assert opened["sure_hours"] < np.sum(plans["sure"].rostered) / 2


@using("staffing")
def test_the_staffing_plan_takes_one_day_and_a_week_that_never_closes(opened):
    opened.paste("week_own", [])
    opened.set(error_mad=None, error_max=None, period_error=None, shrinkage=None)
    opened.paste("week_calls", [[40], [100]])
    plan = Week([[40, 100]], 1800, 300).staff(0.8, 20, max_occupancy=0.85)
    assert opened["week_sure"] == whole_grid(np.transpose(plan.agents).tolist())

    opened.set(opening="running")
    assert "must cover 24 hours" in opened["answer"]
    calls = np.add.outer(np.arange(96) % 30, range(7))
    opened.set(minutes=15)
    opened.paste("week_calls", calls.tolist())
    plan = Week(calls.T, 900, 300, opening="running").staff(0.8, 20, max_occupancy=0.85)
    assert opened["week_sure"] == whole_grid(np.transpose(plan.agents).tolist())


@using("staffing")
def test_the_staffing_plan_explains_what_it_cannot_answer(opened):
    opened.paste("week_calls", [[40], [100]])
    for mistake, words in (
        ({"Week!B8": "many"}, "sheet Week, each red cell"),
        ({"Week!B8": 90, "Your roster!C9": -1}, "sheet Your roster, each red cell"),
        ({"Your roster!C9": 1, "shrinkage": 1}, "Shrinkage must be"),
        ({"shrinkage": None, "own_mad": 200}, "all three figures or none"),
        ({"own_min": 0, "own_max": 310}, "Service MAD 200 is too large"),
        ({"own_max": 3000, "period_error": 10}, "Period error is 10"),
        ({"period_error": None, "opening": "full"}, "running"),
        ({"opening": None, "service_mean": None}, "Average handling time (s) must be"),
    ):
        opened.set(**mistake)
        assert words in opened["answer"]
        assert (opened["Week!J8"], opened["sure_hours"], opened["sure_share"]) == ("", "", "")
    opened.set(service_mean=300)
    assert opened["answer"].startswith("Roster")


@using("paper-tables")
def test_the_papers_tables_hold_the_reference_values(opened):
    def reference(name):
        with (ROOT / "tests/reference" / name).open() as file:
            return list(csv.DictReader(file))

    opened.book.recalculate()
    walks = [x for row in opened["Table 1!D5:O11"] for x in row[::2]]
    assert walks == pytest.approx([float(x["exact"]) for x in reference("paper_walk.csv")], 1e-6)
    queues = [row[::2] for k in range(1, 6) for row in opened[f"Table EC.{k}!E5:L12"]]
    columns = ("exact", "chen_whitt", "daley", "kingman")
    expected = [[float(x[column]) for column in columns] for x in reference("paper_queue.csv")]
    assert sorted(queues) == [pytest.approx(row, 1e-6) for row in sorted(expected)]
    assert max(difference for (difference,) in opened["Contents!C5:C15"]) < 1e-3
    opened.set(**{"Table EC.1!A5": 0.5})  # the load of its third row
    assert opened["Table EC.1!E5"] == pytest.approx(2.03136196)


@using("self-check")
def test_the_self_check_passes_and_fails_on_any_wrong_value(opened):
    assert opened["verdict"] == "PASS"
    for row, known in enumerate(KNOWN, 7):
        opened.set(**{f"D{row}": known.value * 1.001})
        assert (opened["verdict"], opened[f"F{row}"]) == ("FAIL", "FAIL")
        opened.set(**{f"D{row}": known.value})
    assert opened["verdict"] == "PASS"
    opened.set(**{"Data!B3": 1.5})  # an input, so that a function's result is what is wrong
    assert opened["B2"].startswith(f"{len(KNOWN) - 1} of {len(KNOWN)} checks pass")
    assert opened["verdict"] == "FAIL"
