"""The replay, against Ciw and by hand."""

import itertools

import ciw
import numpy as np
import pytest

from madxl.planning.evidence.fcfs_replay import replay
from tests.planning.days import arrivals

NEVER = 1e9


def at(moments):
    return ciw.dists.Sequential([*np.diff(moments, prepend=0).tolist(), NEVER])


class Listed(ciw.dists.Distribution):
    """The length of a class's next service. Within a class, services start in order of arrival."""

    def __init__(self, lengths=None, ends=None):
        self.lengths, self.ends, self.served = lengths, ends, 0

    def sample(self, t=None, ind=None):
        k, self.served = self.served, self.served + 1
        return float(self.lengths[k] if self.ends is None else max(self.ends[k] - t, 0))


def waits_in_ciw(times, services, servers, absences=()):
    """Ciw's own schedules send a whole team home at each change, and bring in a fresh one.

    So an agent's absence is a customer who goes ahead of the line and keeps a server until it ends.
    """
    moments, lengths, priority = {"call": at(times)}, {"call": Listed(services)}, {"call": 0}
    if absences:
        starts, ends = zip(*sorted(absences), strict=True)
        moments["away"], lengths["away"] = at(starts), Listed(ends=ends)
        priority = {"away": 0, "call": 1}
    simulation = ciw.Simulation(
        ciw.create_network(
            arrival_distributions={name: [each] for name, each in moments.items()},
            service_distributions={name: [each] for name, each in lengths.items()},
            number_of_servers=[servers],
            priority_classes=priority,
        )
    )
    simulation.simulate_until_max_time(NEVER / 10)
    calls = [record for record in simulation.get_all_records() if record.customer_class == "call"]
    return [record.waiting_time for record in sorted(calls, key=lambda call: call.arrival_date)]


def absences(agents, length):
    for rank in range(1, max(agents) + 1):
        period = 0
        for away, run in itertools.groupby(agents < rank):
            start, period = period, period + len(list(run))
            if away:
                yield start * length, NEVER if period == len(agents) else period * length


@pytest.mark.parametrize("seed", range(12))
def test_waits_match_ciw_through_sharp_changes_of_staffing(seed):
    random = np.random.default_rng(seed)
    length = random.choice([120, 600])  # services may outlast several periods
    times = arrivals(random, random.uniform(0, length / 25, 14), length)
    services = random.lognormal(4.5, 1, len(times))
    agents = np.append(random.integers(0, 9, 13), random.integers(1, 9))
    waits = replay(times, services, length * np.arange(14.0), agents)
    expected = waits_in_ciw(times, services, int(agents.max()), list(absences(agents, length)))
    assert 0 < np.mean(waits > 0) < 1
    assert waits == pytest.approx(expected, abs=1e-6)


def test_waits_match_ciws_own_schedule_for_shifts_with_a_closure_between():
    random = np.random.default_rng(1)
    times = arrivals(random, [40, 5, 60], 900)
    services = random.uniform(20, 160, len(times))
    schedule = ciw.Schedule(numbers_of_servers=[3, 0, 7], shift_end_dates=[900, 1800, NEVER])
    waits = replay(times, services, np.array([0, 900, 1800.0]), np.array([3, 0, 7]))
    assert waits == pytest.approx(waits_in_ciw(times, services, schedule), abs=1e-6)


def test_a_call_that_outlasts_its_agents_break_still_takes_up_a_place():
    waits = replay(
        np.array([0, 0, 25.0]),
        np.array([50, 40, 1.0]),
        np.array([0, 10, 20.0]),
        np.array([2, 0, 2]),
    )
    assert waits.tolist() == [0, 0, 15]


def test_those_left_to_no_agents_wait_for_ever():
    waits = replay(np.array([0, 1, 12.0]), np.full(3, 10.0), np.array([0, 10.0]), np.array([1, 0]))
    assert waits.tolist() == [0, np.inf, np.inf]


def test_a_huge_team_answers_at_once():
    assert not replay(np.arange(5.0), np.full(5, 9.0), np.zeros(1), np.array([10**12])).any()
