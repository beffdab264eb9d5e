"""What was written against a release still works. The files beside this one never change."""

import doctest
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from madxl import udfs
from madxl.sheets.functions import FUNCTIONS
from tests.hosts.calc import Calc
from tests.released import surface

HERE = Path(__file__).parent
RELEASES = [json.loads(path.read_text()) for path in sorted(HERE.glob("surface-*.json"))]

#: Guarantees that are not tight. The manual lets a later release raise a share (1), and lower a
#: head count or a mean wait (−1).
SHARPER = {
    **dict.fromkeys(("MADWITHIN", "MADTEAM", "MADDAY"), 1),
    **dict.fromkeys(("MADSTAFF", "MADTEAMWAIT", "MADDAYSTAFF"), -1),
}

#: For each pattern of command, the JSON values that are held by key and type alone.
_PLAN = r"(erlang_|roster_)?share|periods\[\d+\]\.(agents|rostered)"
BY_TYPE = {
    # A day's plan now uses the target, and an assumed spread covers every steadier one.
    r"team .*--calls \d+ \d+ .*--goal": _PLAN,
    r"team .*--calls \d+ \d+ .*--agents": "share",
    # So too from a log, where it also allows for errors by period, and counts no error twice.
    r"staff ": rf"{_PLAN}|agent_hours|backtest\.(days\[\d+\]\.)?share",
    r"staff calls(?!.*--error)": r"error\.(mad|max)",
    # The backtest replayed the logged volume, and not the one that was planned for.
    r"staff .*--volume": r"backtest\..*(share|calls)",
}


def each(section):
    entries = [entry for release in RELEASES for entry in release.get(section, {}).items()]
    return pytest.mark.parametrize(("name", "frozen"), entries, ids=[name for name, _ in entries])


def assert_takes_every_old_call(now, frozen):
    by_place = [name for name, is_by_place, _ in frozen if is_by_place]
    assert [name for name, is_by_place, _ in now if is_by_place][: len(by_place)] == by_place
    assert {name for name, _, _ in frozen} <= {name for name, _, _ in now}
    assert {name for name, _, must in now if must} <= {name for name, _, must in frozen if must}


def assert_holds(now, frozen, by_type, free, path=""):
    if isinstance(frozen, dict):
        assert frozen.keys() <= now.keys(), path
        for key in frozen.keys() - free:
            assert_holds(now[key], frozen[key], by_type, free, f"{path}.{key}".lstrip("."))
    elif isinstance(frozen, list):
        for place, (new, old) in enumerate(zip(now, frozen, strict=True)):
            assert_holds(new, old, by_type, free, f"{path}[{place}]")
    elif any(re.fullmatch(pattern, path) for pattern in by_type):
        assert type(now) is type(frozen), path
    else:
        assert now == (pytest.approx(frozen, rel=1e-4) if type(frozen) is float else frozen), path


@each("functions")
def test_a_worksheet_function_keeps_its_arguments_and_its_value(name, frozen):
    declared = next(function for function in FUNCTIONS if function.name == name)
    now = [[a.name, True, not a.optional] for a in declared.arguments]
    assert_takes_every_old_call(now, frozen["arguments"])
    value = getattr(udfs, name)(*frozen["example"])
    if name == "MADWHY":
        assert "120%" in value
    elif name in SHARPER:
        assert np.shape(value) == np.shape(frozen["value"])
        assert SHARPER[name] * (np.sum(value) / np.sum(frozen["value"]) - 1) > -1e-6
    else:
        assert np.array(value) == pytest.approx(np.array(frozen["value"]), rel=1e-6)


@each("flags")
def test_a_command_keeps_its_flags(name, frozen):
    now = surface.flags()[name]
    for flag, values in frozen.items():  # a flag may come to take any number of values
        assert now[flag] == values or (now[flag] == "+" and values not in (0, "?", "*")), flag


@each("json")
def test_a_command_keeps_its_json(name, frozen):
    now, free = surface.printed_json(name), {*surface.FREE}
    if name.startswith(("team", "staff")):
        free.remove("error")  # here it is the forecast's, and no estimate of a solver's
    if name.startswith("staff"):
        # Warnings follow the plan, and an interval report can now be replayed.
        assert all(each.keys() >= {"code", "message", "rows"} for each in now["warnings"])
        free |= {"warnings"} if frozen["backtest"] else {"warnings", "backtest"}
    by_type = [paths for command, paths in BY_TYPE.items() if re.match(command, name)]
    assert_holds(now, frozen, by_type, free)


@each("warnings")
def test_the_source_keeps_every_warning_code(name, frozen):
    assert not set(frozen) - surface.quoted_words()


def test_python_keeps_its_names_and_parameters():
    now = surface.python_names()
    for release in RELEASES:
        for name, frozen in release["python"].items():
            assert name in now
            if frozen:
                assert_takes_every_old_call(now[name], frozen)


@pytest.mark.parametrize("page", sorted(HERE.glob("manual-*.txt")), ids=lambda path: path.name)
def test_the_python_of_a_released_manual_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    outcome = doctest.testfile(str(page), module_relative=False, optionflags=flags)
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("book", sorted(HERE.glob("self-check-*.xlsx")), ids=lambda path: path.name)
def test_a_released_self_check_passes_in_calc(book, tmp_path):
    with Calc(tmp_path) as calc, calc.open(shutil.copy(book, tmp_path)) as opened:
        opened.recalculate()
        assert opened["Self-check!A2"] == "PASS"
