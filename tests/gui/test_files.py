"""Scenarios and exports, from the window."""

import json
import os
import subprocess
import sys

import openpyxl
import pytest

import madxl.export
from madxl_gui.answers import wait_answers
from madxl_gui.answers.outcome import draw
from madxl_gui.pages import PAGES
from madxl_gui.scenario import storage
from madxl_gui.scenario.inputs import ChartChoice, Scenario
from tests.gui.user import CTRL, DESK, PATIENCE, Button, Key, held


def test_a_scenario_is_saved_and_opened_with_its_mistakes(user, tmp_path):
    user.fill("queue", arrival_mean=6, service_max="ten")
    assert user.window.isWindowModified()
    user.will_pick(tmp_path / "desk.json")
    user.press(Key.Key_S, CTRL)
    assert not user.window.isWindowModified()
    user.press(Key.Key_N, CTRL)
    user.go("Steady traffic")
    assert user.field("queue.arrival_mean").text() == "5"
    user.press(Key.Key_O, CTRL)
    assert user.field("queue.arrival_mean").text() == "6"
    assert list(user.marked) == ["queue.service_max"]
    assert user.window.windowTitle().startswith("desk.json")


def test_closing_with_changes_asks_and_stays_open_unless_they_are_safe(user, tmp_path):
    user.type("queue.servers", "3")
    user.will_reply(Button.Cancel)
    assert not user.window.close()
    user.will_pick("")
    user.will_reply(Button.Save)
    assert not user.window.close()
    user.will_pick(tmp_path / "no folder" / "desk.json")
    user.will_reply(Button.Save, Button.Ok)
    assert not user.window.close()
    assert "Cannot write" in user.messages[-1]
    user.will_pick(tmp_path / "desk.json")
    user.will_reply(Button.Save)
    assert user.window.close()
    assert storage.load(tmp_path / "desk.json").queue.servers == 3


def test_a_damaged_or_newer_file_loses_nothing(user, tmp_path):
    user.type("queue.servers", "3")
    newer = json.dumps({"format": "madxl scenario", "version": 99})
    for content, words in ((newer, "newer madxl"), (newer[:-5], "damaged")):
        (tmp_path / "other.json").write_text(content)
        user.will_reply(Button.Discard, Button.Ok)
        user.drop(tmp_path / "other.json")
        assert words in user.messages[-1]
        assert user.field("queue.servers").text() == "3"
        assert user.window.isWindowModified()
        assert user.window.document.path is None


def test_a_file_that_the_added_suffix_would_replace_is_asked_about(user, tmp_path):
    (tmp_path / "desk.json").write_text("mine")
    user.will_pick(tmp_path / "desk")
    user.will_reply(Button.No)
    user.press(Key.Key_S, CTRL)
    assert (tmp_path / "desk.json").read_text() == "mine"


def export(user, path, *, live=False):
    def confirm(dialog):
        dialog.live.setChecked(live)
        user.click("Export", dialog)

    user.will_reply(confirm)
    user.will_pick(path)
    assert user.page.result
    user.press(Key.Key_E, CTRL)


def test_every_page_exports_its_answer_and_its_chart(user, tmp_path):
    user.choose(user.page.view.panel.choice, "Two-way: load and service MAD")
    for title in (kind.title for kind in PAGES if "log" not in kind.reads):
        user.go(title)
        export(user, tmp_path / "out.xlsx")
        user.until(lambda: not user.window.sharing.worker.busy)
        book = openpyxl.load_workbook(tmp_path / "out.xlsx")
        cells = [cell.value for sheet in book for row in sheet.iter_rows() for cell in row]
        assert any(user.answer in str(cell) for cell in cells)
        last = user.page.plot.values(user.page.plot.chart.series[0])[-1]
        assert pytest.approx(last, rel=1e-14) in cells


def test_a_live_export_holds_formulas(user, tmp_path):
    export(user, tmp_path / "out.xlsx", live=True)
    user.until(lambda: not user.window.sharing.worker.busy)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert any(
        "MADGG1(" in str(c.value) for sheet in book for row in sheet.iter_rows() for c in row
    )


@pytest.mark.parametrize("unknown", ["servers", "arrival_mean", "service_mean", "service_level"])
def test_a_plan_s_chart_is_live_too(unknown, tmp_path):
    scenario = Scenario().set("planning.solve_for", unknown)
    result = wait_answers.plan(scenario, None)
    plot = draw(result.views[0], ChartChoice(points=2.0), lambda *_: None)
    assert madxl.export.save(result.report.with_table(plot), tmp_path / "a.xlsx", live=True) == ()


def test_a_cancelled_or_refused_export_leaves_the_old_file_and_says_so(user, tmp_path, monkeypatch):
    path = tmp_path / "out.xlsx"
    path.write_bytes(b"old")
    with held(monkeypatch, madxl.export, "save"):
        export(user, path)
        user.until(user.window.status.cancel.isVisible)
        user.click("Cancel")
    user.until(lambda: "cancelled" in user.window.status.words.text())
    (tmp_path / ".~lock.out.xlsx#").touch()
    export(user, path)
    user.will_reply(Button.Ok)
    user.until(lambda: user.messages)
    assert "open in a spreadsheet" in user.messages[0]
    assert path.read_bytes() == b"old"


def test_the_program_opens_a_scenario_without_a_console(tmp_path):
    storage.save(
        DESK.set("queue.service_mad", 0.0).set("queue.arrival_mad", 0.0), tmp_path / "a.json"
    )
    script = """
import pathlib, runpy, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from madxl_gui import app

def look(window):
    if window.document.path and not window.page.busy:
        pathlib.Path("answer").write_text(window.page.view.headline.text())
        window.close()

def watched(open_window=app.open_window):
    window = open_window()
    timer = QTimer(window)
    timer.timeout.connect(lambda: look(window))
    timer.start(10)
    return window

app.open_window = watched
sys.stdout = sys.stderr = None
runpy.run_module("madxl_gui", run_name="__main__")
"""
    environment = os.environ | {"XDG_CONFIG_HOME": str(tmp_path)}
    command = [sys.executable, "-c", script, "a.json"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, timeout=PATIENCE)
    assert (tmp_path / "answer").read_text() == "On average people wait 0 min."
