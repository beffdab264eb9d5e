"""The warning on several servers gives a factor that holds."""

import math

import pytest

from madxl import Ambiguity, Exponential, Queue
from madxl.bounds.teams.stationary.cyclic_looseness import rotation_factor
from madxl.export import (
    bounds_report,
    capacity_report,
    grid_report,
    service_level_report,
    sweep_report,
)
from madxl.reports.queues.several_servers import looseness
from madxl.udfs import MADWHY


def test_two_servers_have_a_closed_form():
    # σ² − (1 + 4ρ)σ + 4ρ² = 0 in turn, and ρ²/(1 − ρ²) in one line.
    for load in (0.01, 0.7, 0.9999):
        busy = (1 + 4 * load - math.sqrt(1 + 8 * load)) / 2
        expected = busy / (1 - busy) * (1 - load**2) / load**2
        assert rotation_factor(load, 2) == pytest.approx(expected, rel=1e-6)


def test_the_factor_is_that_of_the_queues_own_bound():
    bound = Queue(Exponential(1), Exponential(7), 10).upper().value
    erlang_c = 0.221731 * 7 / 3
    assert rotation_factor(0.7, 10) == pytest.approx(bound / erlang_c, rel=1e-5)


@pytest.mark.parametrize(
    ("servers", "load", "words"),
    [(2, 0.7, "about 1.7 times"), (10, 0.7, "about 14 times"), (10_000, 0.1, "over 1,000 times")],
)
def test_the_warning_gives_the_factor_for_the_team(servers, load, words):
    shape = Ambiguity(1, 0.5, 0, 2)
    [notice] = looseness(Queue(shape, shape.scaled(load * servers), servers))
    assert words in notice.message
    assert "madxl team" in notice.message
    assert not looseness(Queue(shape, shape.scaled(load)))


def test_every_report_that_shows_the_bound_warns_once_for_its_largest_team():
    shape = Ambiguity(1, 0.5, 0, 2)
    one, five = Queue(shape, shape.scaled(0.7)), Queue(shape, shape.scaled(3.5), 5)
    for report, servers in (
        (bounds_report(five), 5),
        (service_level_report(five, 2), 5),
        (capacity_report(five, 100, "servers"), 4),
        (sweep_report(five, "load", [0.5, 0.9]), 5),
        (sweep_report(one, "servers", [1, 3, 2]), 3),
        (grid_report(one, ("load", [0.5, 0.9]), ("servers", [1, 8])), 8),
    ):
        [warning] = report.warnings
        assert warning.startswith(f"With {servers} servers")
    assert not sweep_report(one, "load", [0.5, 0.9]).warnings
    assert "MADSTAFF" in MADWHY("MADSLA", 1, 0.5, 0, 2, 3.5, 1, 0, 7, 2, None, 5)
