"""The window's start-up, its sweeps, and whether it keeps answering while a large log is read.

It uses the offscreen platform unless QT_QPA_PLATFORM names another.
"""

import os
import random
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from madxl.bounds.sweep import interval_at, sweep_values
from madxl_gui.answers.wait_answers import read_queue
from madxl_gui.app import open_window
from madxl_gui.scenario.inputs import ChartChoice
from tests.benchmarks.measure import Scorecard, ratio, start_up

LOG_ROWS = 300_000

START = """
from PySide6.QtCore import QEventLoop
from madxl_gui.app import open_window

window, loop = open_window(), QEventLoop()
window.page.shown.connect(lambda: window.page.{} and loop.quit())
loop.exec()
window.repaint()
"""


def settle(window):
    loop = QEventLoop()
    while window.page.busy:
        loop.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    for _ in range(3):  # a changed plot asks for a layout, then for an update, then is painted
        loop.processEvents()


def sweep_ratio(window):
    """From setting the number of points to the painted chart, against the 200 bounds alone."""
    queue = read_queue(window.document.scenario.queue)
    stops = iter(range(1, 1000))

    def in_the_window():
        window.document.set("view.queue", ChartChoice("load", 20.0, 95 - next(stops) / 1e6, 100.0))
        settle(window)
        assert len(window.page.plot.rows) == 100

    def bare():
        for load in sweep_values("load", 0.2, 0.95 - next(stops) / 1e8, 100):
            interval_at(queue, {"load": load})

    return ratio(in_the_window, bare, 25)


def longest_stall(window, folder):
    """The longest time without a turn of the event loop, as a share of reading and fitting."""
    draw, clock, lines = random.Random(1), 0.0, ["arrival,service"]
    for _ in range(LOG_ROWS):
        clock += draw.expovariate(1)
        lines.append(f"{clock:.3f},{draw.uniform(0.2, 1.2):.3f}")
    log = Path(folder, "log.csv")
    log.write_text("\n".join(lines))
    form = window.log_form()
    ticks = [time.perf_counter()]
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    form.open(log)
    settle(window)
    assert window.page.result
    return max(b - a for a, b in pairwise(ticks)) / (ticks[-1] - ticks[0])


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    card = Scorecard()
    # The window loads pyqtgraph only after its answer is painted.
    answer = start_up(START.format("result"), "import PySide6.QtWidgets, scipy")
    card.at_most("form and answer painted / importing Qt and SciPy", answer, 2)
    chart = start_up(START.format("plot"), "import PySide6.QtWidgets, pyqtgraph, scipy")
    card.at_most("first chart drawn / importing Qt, SciPy and pyqtgraph", chart, 2)
    window = open_window()
    window.document.set("view.form", "queue")
    settle(window)
    card.at_most("100-point sweep, drawn / its bare calculation", sweep_ratio(window), 1.5)
    with tempfile.TemporaryDirectory() as folder:
        stall = longest_stall(window, folder)
    card.at_most(f"longest stall / fitting a log of {LOG_ROWS:,} rows", stall, 0.2)
    card.finish()


if __name__ == "__main__":
    main()
