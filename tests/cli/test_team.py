import json
import shlex

import openpyxl
import pytest

from madxl.cli import main
from madxl.udfs import MADDAY, MADDAYSTAFF, MADERLANG, MADERLANGSTAFF, MADTEAM, MADTEAMWAIT
from tests.formulas import evaluate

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
    assert evaluate(formula) == (shown or run(f"{command} --json")["share"])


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
        (f"{DAY} --agents 14 15", "Agents has 2 periods"),
        (f"{DAY} --goal 0.8 --labels a", "1 labels"),
    ],
)
def test_bad_input_is_refused(run, command, words):
    assert words in run(command, status=2)
