"""A range is solved together, and each of its cells must still read as if it stood alone."""

import numpy as np
import pytest

from madxl.sheets import calling, queue_answers
from madxl.sheets.declaration import Answer, Function
from madxl.sheets.solving import Cache
from madxl.solvers.transforms import long_run
from madxl.udfs import MADGG1, MADWHY
from tests import oracles

QUEUE = [1, 1, 0, 10, 0.5, 0.1, 0, 10]
SPOILERS = [None, "x", "#N/A", -1, 0, 1e300, float("nan"), 1e6]
QUESTIONS = [
    [None, None, None, None, None, None],
    ["lower", None, None, None, None, None],
    ["lower", None, "queue", 0.3, 0.3, 1],
    ["Upper", None, "sojourn", None, None, None],
    [None, None, "system", None, None, None],
    [None, 20, None, None, None, None],
    [None, None, "var", None, None, None],
    ["lower", None, None, None, None, 2],
    ["middle", None, None, None, None, None],
    [None, None, "median", None, None, None],
]


def columns(rows):
    return [[[cell] for cell in column] for column in zip(*rows, strict=True)]


@pytest.fixture(autouse=True)
def _empty_cache():
    calling.clear_cache()


def test_every_cell_of_a_mixed_range_gives_what_it_gives_alone():
    rng = np.random.default_rng(5)
    rows = [oracles.random_queue(rng) + question for question in QUESTIONS * 8]
    for row in rows[::3]:
        row[rng.integers(8)] = SPOILERS[rng.integers(len(SPOILERS))]
    rows += rows[:5]
    together = MADGG1(*columns(rows))
    reasons = [MADWHY("MADGG1", *row) for row in rows]  # of the answers that the range left
    calling.clear_cache()
    alone = [MADGG1(*row) for row in rows]
    assert {"#NUM!", "#VALUE!"} < set(alone)
    for [cell], expected in zip(together, alone, strict=True):
        assert cell == (expected if isinstance(expected, str) else pytest.approx(expected, 1e-12))
    assert reasons == [MADWHY("MADGG1", *row) for row in rows]


def test_a_range_goes_to_the_solver_once_and_only_with_what_is_new(monkeypatch):
    sizes, means = [], long_run.means
    monkeypatch.setattr(long_run, "means", lambda steps: sizes.append(len(steps)) or means(steps))
    MADGG1(*QUEUE[:4], [0.5, 0.6, 0.7, 0.6], *QUEUE[5:])
    MADGG1(*QUEUE[:4], [0.5, 0.6, 0.8, 0.9], *QUEUE[5:])
    assert sizes == [3, 2]


def test_a_fault_in_solving_together_spoils_no_cell(monkeypatch, caplog):
    monkeypatch.setattr(queue_answers, "long_run_means", None)
    [[first, second]] = MADGG1(*QUEUE[:4], [0.5, 0.6], *QUEUE[5:])
    assert first == pytest.approx(2.031362, rel=1e-6)
    assert second > first
    assert "could not be solved together" in caplog.text


def test_the_cache_forgets_what_was_used_longest_ago():
    asked, cache = [], Cache(2)
    function = Function("F", "", (), lambda x: asked.append(x) or Answer(x), ())
    for x in (1.0, 2.0, 1.0, 3.0, 1.0, 2.0):
        assert cache.solve(function, (("x", x),)).value == x
    assert asked == [1, 2, 3, 2]
