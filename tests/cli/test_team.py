import json
import shlex

import openpyxl
import pytest

from madxl.cli import main
from madxl.udfs import (
    MADDAY,
    MADDAYSTAFF,
    MADERLANG,
    MADERLANGSTAFF,
    MADROSTER,
    MADTEAM,
    MADTEAMWAIT,
)
from tests.formulas import evaluate
from tests.needs import ROOT

ONE = "team --calls 100 --interval 1800 --service-mean 180"
DAY = "team --calls 40 100 60 0 --interval 1800 --service-mean 300"
CALLS = [[40], [100], [60], [0]]


@pytest.fixture
def run(capsys):
    def run(command, status=0):
        assert main(shlex.split(command)) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in command else printed.out + printed.err

    return run


def column(document, key):
    return [[period[key]] for period in document["periods"]]


def test_one_interval_for_a_goal(run):
    document = run(f"{ONE} --goal 0.8 --target 20 --shrinkage 0.3 --json")
    assert document["periods"] == [
        {"label": "1", "calls": 100, "agents": 15, "rostered": 22, "erlang_agents": 14}
    ]
    assert document["share"] == MADTEAM(100, 1800, 180, 15)
    assert document["erlang_share"] == MADERLANG(100, 1800, 180, 15, "level", 20)
    assert (document["error"], document["warnings"]) == ({"mad": 0, "max": None}, [])


def test_one_interval_for_agents_with_error_and_patience(run):
    document = run(f"{ONE} --agents 14 --error 0.05 0.2 --patience 60 --max-occupancy 0.7 --json")
    assert document["share"] == MADTEAM(100, 1800, 180, 14, 0, None, None, None, 0.05, 0.2)
    assert document["erlang_share"] == MADERLANG(100, 1800, 180, 14, "level", 0, 60)
    assert document["error"] == {"mad": 0.05, "max": 0.2}
    assert [warning["code"] for warning in document["warnings"]] == ["over-cap"]


def test_a_spread_uses_the_target_and_gives_the_mean_wait(run):
    asked = f"{ONE} --goal 0.9 --target 600 --json"
    plain, document = run(asked), run(f"{asked} --spread 90 20 700")
    [[agents]] = column(document, "agents")
    assert agents < plain["periods"][0]["agents"]
    assert document["wait"] == MADTEAMWAIT(100, 1800, 180, agents, 90, 20, 700)
    assert document["erlang_wait"] == MADERLANG(100, 1800, 180, agents, "wait")
    assert (plain["wait"], document["warnings"]) == (None, [])
    [warning] = run(f"{asked} --spread 90 20 700 --patience 60")["warnings"]
    assert warning["code"] == "early-leavers"


def test_people_rostered_lose_their_shrinkage_first(run):
    asked = "--shrinkage 0.3 --target 20 --goal 0.8 --json"
    document = run(f"{ONE} --rostered 19 {asked}")
    assert (column(document, "agents"), column(document, "rostered")) == ([[13]], [[19]])
    assert document["share"] == run(f"{ONE} --agents 13 {asked}")["share"]
    day = run(f"{DAY} --rostered 15 30 20 0 {asked}")
    assert column(day, "agents") == [[10], [21], [14], [0]]
    assert day["share"] == run(f"{DAY} --agents 10 21 14 0 {asked}")["share"]


@pytest.mark.parametrize(
    ("options", "key", "is_sure"),
    [
        ("--measure wait --goal 10", "erlang_wait", False),
        ("--measure wait --goal 10 --spread steady", "wait", True),
        ("--measure wait --goal 10 --spread steady --error 0.05", "erlang_wait", False),
        ("--measure queued --goal 0.1", "erlang_queued", False),
        ("--measure abandon --goal 0.03 --patience 60", "erlang_abandon", False),
        ("--measure blocked --goal 0.03 --error 0.05 0.2", "blocked", True),
    ],
)
def test_a_goal_may_be_a_limit(run, options, key, is_sure):
    document, goal = run(f"{ONE} {options} --json"), float(options.split()[3])
    [[agents]] = column(document, "agents")
    assert document[key] <= goal < run(f"{ONE} {options} --agents {agents - 1} --json")[key]
    assert document["guaranteed"] == is_sure
    headline = " ".join(run(f"{ONE} {options}").split()).partition(". ")[0]
    assert ("sure" in headline, "estimates" in headline) == (is_sure, not is_sure)


def test_without_calls_it_gives_the_most_calls(run):
    asked = "team --interval 3600 --service-mean 300 --goal 80% --target 20"
    document = run(f"{asked} --rostered 15 --shrinkage 0.3 --json")
    assert (document["most_calls"], document["erlang_most_calls"]) == (75, 85)
    assert "=MADCALLS(10,3600,300,0.8,20" in run(f"{asked} --agents 10")
    assert "Give --agents" in run(asked, status=2)


def test_a_day_uses_its_target_its_error_by_period_and_its_opening(run):
    document = run(
        f"{DAY} --agents 9 20 14 5 --target 60 --error 0.05 0.2 0.1 --opening running --json"
    )
    options = (60, None, None, None, 0.05, 0.2, 0.1, "running")
    share = MADROSTER(CALLS, 1800, 300, [[9], [20], [14], [5]], *options)
    assert document["share"] == pytest.approx(share, rel=1e-12)
    assert document["error"] == {"mad": 0.05, "max": 0.2, "period": 0.1}
    assert "each period is off by 10%" in " ".join(
        run(f"{DAY} --agents 20 --error 0.05 0.2 0.1").split()
    )


def test_a_template_gets_no_chart_that_it_has_no_room_for(run, tmp_path):
    def charts(options):
        run(f"{ONE} --goal 0.8 --export {tmp_path / 'plan.xlsx'} {options}")
        return sum(len(sheet._charts) for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx"))

    assert (charts(""), charts(f"--template {ROOT / 'workbooks/report-template.xlsx'}")) == (1, 0)


def test_a_day_for_a_goal(run):
    options = "--spread 220 0 1800 --goal 0.8 --target 20 --shrinkage 0.2 --labels a b c d"
    document, services = run(f"{DAY} {options} --json"), (1800, 300, 220, 0, 1800)
    assert column(document, "rostered") == MADDAYSTAFF(CALLS, *services, 0.8, 0.2)
    assert column(document, "erlang_agents") == MADERLANGSTAFF(CALLS, 1800, 300, 0.8, 20)
    assert document["share"] == MADDAY(CALLS, *services, column(document, "agents"))
    assert (document["periods"][2]["label"], document["assumed_spread"]) == ("c", None)


@pytest.mark.parametrize(
    ("option", "word"),
    [
        ("", "typical"),
        ("--spread steady", "steady"),
        ("--spread very variable", "very variable"),
        ("--spread 'very variable'", "very variable"),
        ("--spread very-variable", "very variable"),
    ],
)
def test_a_spread_in_words_is_marked_as_assumed(run, option, word):
    assert run(f"{DAY} {option} --agents 20 --json")["assumed_spread"] == word
    assert f"assumed to be {word}" in " ".join(run(f"{DAY} {option} --agents 20").split())


@pytest.mark.parametrize(
    ("command", "shown"),
    [(f"{ONE} --goal 0.8 --target 20", 15), (f"{DAY} --agents 10 22 15 0 --paces 1 1.1 1 1", None)],
)
def test_the_printed_formula_gives_the_printed_number(run, command, shown):
    formula = next(line for line in run(command).splitlines() if line.startswith("=MAD"))
    assert evaluate(formula) == pytest.approx(shown or run(f"{command} --json")["share"], rel=1e-12)


def test_an_export_holds_the_periods_and_a_chart(run, tmp_path):
    path = tmp_path / "plan.xlsx"
    run(f"{DAY} --goal 0.8 --unit s --labels =1+1 b c d --export {path}")
    book = openpyxl.load_workbook(path)
    label = next(cell for row in book["Periods"] for cell in row if cell.value == "=1+1")
    assert label.data_type == "s"
    assert len(book.worksheets[0]._charts) == 1


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"{ONE} --goal 80", "for 80%, give 0.8"),
        (f"{ONE} --goal 0.8 --spread 90 0", "three numbers"),
        (f"{ONE} --goal 0.8 --spread wild", "Spread must be one of"),
        (f"{ONE} --goal 0.8 --error 0.1 0.2 0.3", "two numbers"),
        (f"{ONE} --goal 0.95 --error 0.2", "as --error MAD MAX"),
        (f"{ONE} --agents 14 15", "for a day"),
        (f"{ONE} --agents 14 --shrinkage 30", "Shrinkage is 30"),
        (f"{ONE} --goal 0.8 --opening running", "Leave out --opening"),
        (f"{DAY} --goal 30 --measure wait", "Leave out --measure"),
        (f"{ONE} --agents 14 --rostered 20", "given twice"),
        (ONE, "neither a goal nor a roster"),
        (f"{DAY} --agents 14 15", "Agents has 2 periods"),
        (f"{DAY} --goal 0.8 --labels a", "1 labels"),
    ],
)
def test_bad_input_is_refused(run, command, words):
    assert words in run(command, status=2)
