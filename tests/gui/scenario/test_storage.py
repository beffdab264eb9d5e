import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

from madxl import MadxlError
from madxl_gui.answers import day_answers, entry_values, staffing_answers, wait_answers
from madxl_gui.scenario import storage
from madxl_gui.scenario.inputs import Scenario

#: Never edit these files: users have their like, and every release must open them.
VERSION_1 = Path(__file__).with_name("version-1.json")
VERSION_2 = VERSION_1.with_name("version-2.json")
VERSION_3 = VERSION_1.with_name("version-3.json")


def holds(opened, stored):
    """Every stored value is there, whatever keys have been added since."""
    if isinstance(stored, dict):
        return all(holds(opened[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(opened) == len(stored) and all(map(holds, opened, stored))
    return opened == stored


@pytest.mark.parametrize("file", [VERSION_1, VERSION_2, VERSION_3], ids=lambda file: file.stem)
def test_an_older_file_opens_with_every_value(file):
    scenario = storage.load(file)
    assert scenario.log.path == str(VERSION_1.parent / "logs" / "desk.csv")
    opened = json.loads(json.dumps(asdict(scenario.set("log.path", "logs/desk.csv"))))
    stored = json.loads(file.read_text())
    for section in stored.keys() - {"format", "version", "unit"}:
        assert holds(opened[section], stored[section])
    results = wait_answers.answer(scenario, None).report.results
    assert (results[1].value, results[1].unit) == (pytest.approx(2.03136196, rel=1e-6), "h")


def test_the_agents_of_a_version_2_file_are_still_those_on_calls():
    """The file has 30% shrinkage. The numbers are those of the release that wrote it."""
    scenario = storage.load(VERSION_2.with_name("version-2-roster.json"))
    report = staffing_answers.for_a_period(scenario, None).report
    assert report.result("rostered").value == 35
    assert report.result("share").value == pytest.approx(0.8513609, abs=1e-7)
    day = staffing_answers.for_a_forecast(scenario, None).report.tables[0]
    assert (day.values("agents"), day.values("rostered")) == ((13, 27, 14), (19, 39, 20))


def test_the_latest_frozen_file_has_every_key_of_its_version(tmp_path):
    storage.save(storage.load(VERSION_3).set("log.path", "logs/desk.csv"), tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text()) == json.loads(VERSION_3.read_text())


def test_a_version_1_percentile_is_the_same_question_with_the_sharper_bound():
    assert entry_values.statistic(storage.load(VERSION_1).log) == "q80"


@pytest.mark.parametrize(
    ("answer", "released"),
    [
        (day_answers.answer, {"lower": 7.252451529, "upper": 15.65735598}),
        (wait_answers.answer, {"lower": 1.195848685, "upper": 13.37158543}),
        (wait_answers.plan, {"capacity": 2, "upper": 1.040250065}),
    ],
)
def test_the_first_releases_example_keeps_its_numbers(answer, released):
    report = answer(storage.load(VERSION_1.with_name("version-1-example.json")), None).report
    assert {x: report.result(x).value for x in released} == pytest.approx(released, rel=2e-6)


def test_a_saved_scenario_opens_the_same_and_its_log_moves_with_it(tmp_path):
    scenario = storage.load(VERSION_1).set("queue.arrival_mean", 1 / 3)
    (tmp_path / "old").mkdir()
    storage.save(scenario.set("log.path", str(tmp_path / "old/a.csv")), tmp_path / "old/a.json")
    moved = (tmp_path / "old").rename(tmp_path / "new")
    opened = storage.load(moved / "a.json")
    assert asdict(opened) == asdict(scenario.set("log.path", str(moved / "a.csv")))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 99', "newer madxl"),
        ('"version": 1', '"version": 2', '"staffing" is missing'),
        ('"version": 1', '"version": true', "no version"),
        ('"madxl scenario"', '"other"', "does not have the format"),
        ('"arrival_mad": 1.0,', "", '"queue.arrival_mad" is missing'),
        ('"unit"', '"extra": 1, "unit"', '"extra" is unknown'),
        ('"arrival_mad": 1.0', '"arrival_mad": NaN', '"queue.arrival_mad" cannot be NaN'),
        ('"arrival_mad": 1.0', '"arrival_mad": true', "cannot be true"),
        ('"arrival_mad": 1.0', '"arrival_mad": [1]', "cannot be"),
        ('"arrival_mad": 1.0', '"arrival_mad": 1' + "0" * 400, "damaged"),
        ('"unit": "h"', '"unit": "weeks"', '"unit" cannot be "weeks"'),
        ("{", "[" * 100_000, "damaged"),
        ('"log": {', "", "damaged"),
    ],
    ids=lambda text: text[:24],
)
def test_damage_is_named(tmp_path, old, new, words):
    (tmp_path / "a.json").write_text(VERSION_1.read_text().replace(old, new, 1))
    with pytest.raises(MadxlError, match=words):
        storage.load(tmp_path / "a.json")


@pytest.mark.parametrize("content", [b"", b"\xff\xfe\x00", b"PK\x03\x04\x80", b"[]", b"null"])
def test_another_kind_of_file_is_refused(tmp_path, content):
    (tmp_path / "a.json").write_bytes(content)
    with pytest.raises(MadxlError, match="is no scenario"):
        storage.load(tmp_path / "a.json")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_write_that_runs_out_of_room_leaves_the_old_file_whole(tmp_path):
    storage.save(Scenario().set("unit", "s"), tmp_path / "a.json")
    script = """
import pathlib, resource
from madxl_gui.scenario import inputs, storage
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
storage.save(inputs.Scenario(), pathlib.Path("a.json"))
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert b"Nothing was changed" in done.stderr
    assert storage.load(tmp_path / "a.json").unit == "s"
    assert [path.name for path in tmp_path.iterdir()] == ["a.json"]
