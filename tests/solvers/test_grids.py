"""Tails and steps that differ, against exact recursions on a lattice."""

import math

import numpy as np
import pytest

from madxl import Exponential, LimitError
from madxl.laws.law import Discrete
from madxl.solvers.lattices import lindley, stop_loss, wiener_hopf
from madxl.solvers.step import Step
from tests import oracles

QUEUES = [
    (20, 15, 0, 61, 13, 4, 2, 47),
    (101, 60, 10, 530, 30, 9, 0, 170),
    (100, 150, 0, 400, 97, 0.07, 0, 101),  # nearly a lattice of 100, which grids smooth away
    (1, 0.5, 0, 3, 1 / 2, 0.25, 0, 2),
]


@pytest.fixture(params=["on its lattice", "as if it had none"], autouse=True)
def route(request, monkeypatch):
    if request.param == "as if it had none":
        monkeypatch.setattr(lindley, "common_spacing", lambda *_: None)
        monkeypatch.setattr(wiener_hopf, "common_spacing", lambda *_: None)


def whole(queue):
    x, p = oracles.step_of(queue)
    return 2 * x[p > 1e-15], p[p > 1e-15]


@pytest.mark.parametrize("queue", QUEUES)
@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
@pytest.mark.parametrize("n", [None, 3, 40])
def test_tails_match_the_exact_law(queue, level, n):
    x, p = whole(queue)
    masses = oracles.lattice_after(x, p, n) if n else oracles.lattice_long_run(x, p)

    def ask(question):
        if n:
            return lindley.final_tail([lindley.Run(Discrete(x, p), n)], question).value
        return wiener_hopf.long_run_tail(Step(Discrete(x, p)), question).value

    cvar = oracles.lattice_cvar(masses, level)
    assert ask(stop_loss.cvar(level)) == pytest.approx(cvar, rel=1e-4)
    share = oracles.lattice_share(masses, cvar + 0.01)
    assert ask(stop_loss.share_within(cvar + 0.01)) == pytest.approx(share, rel=1e-4)


@pytest.mark.parametrize("load", [0.3, 0.9, 0.999999])
def test_the_mm1_tail_is_exponential(load):
    expected = load / (1 - load) * (1 + math.log(load / 0.05))
    ours = wiener_hopf.long_run_tail(Step(Exponential(load), Exponential(1)), stop_loss.cvar(0.95))
    assert ours.value == pytest.approx(expected, rel=1e-4)


def test_a_rush_that_drains_matches_the_exact_recursion():
    quiet, rush = whole((30, 10, 10, 60, 20, 8, 0, 50)), whole((20, 12, 0, 40, 31, 9, 10, 50))
    plan = [(quiet, 15), (rush, 120)] + [(quiet, 30)] * 7
    masses, expected = np.ones(1), []
    for law, length in plan:
        total = 0
        for _ in range(length):
            total += masses @ np.arange(len(masses))
            masses = oracles.lattice_step(masses, *law)
        expected.append(total / length)
    ours = lindley.run_means([lindley.Run(Discrete(*law), length) for law, length in plan])
    assert [each.value for each in ours] == pytest.approx(expected, rel=1e-4)


def test_five_hundred_different_steps_match_the_exact_recursion():
    rng = np.random.default_rng(4)
    masses, runs = np.ones(1), []
    for _ in range(500):
        x = np.cumsum([rng.integers(-90, -40), rng.integers(5, 90), rng.integers(5, 90)])
        p = rng.dirichlet([2, 4, 1])
        runs.append(lindley.Run(Discrete(x, p), 1))
        masses = oracles.lattice_step(masses, x, p)
    expected = masses @ np.arange(len(masses))
    assert lindley.final_mean(runs).value == pytest.approx(expected, rel=1e-4)


def test_a_grid_out_of_reach_is_refused(monkeypatch):
    monkeypatch.setattr(lindley, "_MOST_WORK", 1e4)
    with pytest.raises(LimitError, match="too long to compute"):
        lindley.final_mean([lindley.Run(Discrete([-1, math.pi], [0.8, 0.2]), 500)])
