"""Slow work, which is held at a gate so that no test depends on timing."""

import gc
import threading
import time

import pytest
from PySide6.QtCore import QObject

import madxl.data.fit
from madxl import MadxlError, Path, Profile, Queue, Team, udfs
from madxl.reports.queues import sweep_reports
from madxl_gui.answers import converter_answers, history_answers
from madxl_gui.background import Worker, wait_for_jobs
from tests.gui.user import PATIENCE, Key, held


@pytest.mark.parametrize(
    ("title", "owner", "name", "start"),
    [
        ("Steady traffic", Queue, "upper", lambda user: user.type("queue.arrival_mean", "6")),
        ("Against a target", Queue, "capacity", lambda user: user.type("planning.target", "6")),
        ("One server's day", Profile, "upper", lambda user: user.type("day.service_mean", "3")),
        ("The wait in a log", madxl.data.fit, "fit", lambda user: user.click("Try an example")),
        ("One period", Team, "staff", lambda user: user.type("staffing.calls", "6")),
        ("An average day", history_answers, "staff", lambda user: user.click("Try an example")),
        ("Converters", converter_answers, "interval_at", lambda user: user.paste(0, 0, "6")),
        (
            "Random walk",
            Path,
            "upper",
            lambda user: user.choose("walk.steps_differ", "Each has its own figures"),
        ),
    ],
)
def test_each_form_shows_progress_and_can_be_cancelled(
    user, monkeypatch, title, owner, name, start
):
    user.go(title)
    page = user.page
    with held(monkeypatch, owner, name) as begun:
        start(user)
        user.until(begun.is_set)
        assert page.result is None
        user.until(lambda: page.view.headline.text() == "Calculating…")
        assert not page.view.figures.isVisible()
        user.until(user.window.status.bar.isVisible)
        user.click("Cancel")
    assert wait_for_jobs(PATIENCE)
    assert user.answer == "Cancelled."
    assert not user.window.status.bar.isVisible()
    user.click("Calculate again")
    assert user.results


def test_a_slow_result_does_not_replace_a_later_one(user, monkeypatch):
    assert user.page.result
    with held(monkeypatch, Queue, "upper") as begun:
        user.type("queue.arrival_mean", "6")
        user.until(begun.is_set)
        user.type("queue.arrival_mean", "7")
    assert user.results["upper"] == udfs.MADGG1(7, 3, 0, 20, 4, 1.5, 1, 10)


def test_escape_cancels_a_chart_and_keeps_the_answer(user, monkeypatch):
    page = user.page
    with held(monkeypatch, sweep_reports, "interval_at") as begun:
        user.type("queue.arrival_mean", "6")
        user.until(lambda: begun.is_set() and page.result)
        user.press(Key.Key_Escape)
    assert user.results["load"] == pytest.approx(4 / 6)
    assert page.view.panel.chart.shown is None
    user.press(Key.Key_F5)
    assert user.page.plot


def test_only_the_last_of_many_requests_is_answered_and_few_threads_run(qtbot):
    parent, gate, started, delivered = QObject(), threading.Event(), [], []
    worker = Worker(parent)

    def work(number):
        started.append(number)
        gate.wait(PATIENCE)
        return number

    for number in range(50):
        worker.start(lambda _, number=number: work(number), delivered.append)
    gate.set()
    qtbot.waitUntil(lambda: not worker.busy, timeout=1000 * PATIENCE)
    assert wait_for_jobs(PATIENCE)
    assert delivered == [49]
    assert sorted(started) == [0, 1, 2, 49]
    assert gc.isenabled()


def test_a_fault_in_a_job_becomes_a_message(qtbot):
    parent, delivered = QObject(), []
    Worker(parent).start(lambda _: 1 / 0, delivered.append)
    qtbot.waitUntil(lambda: bool(delivered), timeout=1000 * PATIENCE)
    assert isinstance(delivered[0], MadxlError)
    assert "ZeroDivisionError" in str(delivered[0])


def test_a_calculation_that_never_reports_is_broken_off(qtbot):
    parent, begun, ended = QObject(), threading.Event(), threading.Event()
    worker = Worker(parent, pure=True)

    def endless(_):
        try:
            begun.set()
            while True:
                time.sleep(0.001)
        finally:
            ended.set()

    worker.start(endless, pytest.fail)
    assert begun.wait(PATIENCE)
    worker.cancel()
    qtbot.waitUntil(ended.is_set, timeout=1000 * PATIENCE)
    assert wait_for_jobs(PATIENCE)
