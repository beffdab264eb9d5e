"""What the solvers for one interval cost: a grid of `MADSTAFF`, limits as goals, the most calls.

Every timed call goes through madxl.udfs with its cache emptied.
"""

import numpy as np

from madxl import udfs
from tests.benchmarks.core import cost, typical
from tests.benchmarks.measure import Scorecard
from tests.benchmarks.teams import LOADS, PEAKS, ordinary_day
from tests.oracles import random_queue

MEAN, SPREAD, ERROR = 300, (225, 0, 3000), (0.05, 0.2)
NO_SPREAD, NO_ERROR = (None,) * 3, (None,) * 2


def grid(card, rng, unit):
    weeks = []
    for peak in PEAKS:
        days = [ordinary_day(rng, peak, 48) for _ in range(7)]
        weeks.append(np.transpose([calls * mean / MEAN for calls, mean in days]).tolist())
    for target in (20, 300, 1200):
        asked = (1800, MEAN, 0.8, target, 0, 1, *SPREAD, *ERROR)
        dearest = max(cost(udfs.MADSTAFF, week, *asked) for week in weeks)
        card.at_most(f"dearest MADSTAFF, 48 × 7, {target} s / long-run mean", dearest / unit, 2000)


def solvers(card, unit):
    def dearest(name, most, calls):
        card.at_most(f"dearest {name} / long-run mean", max(cost(*x) for x in calls) / unit, most)

    traffic = [(6 * load, 1800, MEAN) for load in LOADS]
    teams = [(udfs.MADSTAFF(*each, 0.8), 1800, MEAN) for each in traffic]
    goals = {"level": 0.8, "wait": 20, "queued": 0.2, "abandon": 0.03, "blocked": 0.03}
    for function, cases, limits in (
        (udfs.MADERLANGSTAFF, traffic, (0, 1)),
        (udfs.MADERLANGCALLS, teams, (1,)),
    ):
        calls = [
            (function, *each, goal, 20, *limits, 120 if measure == "abandon" else None, measure)
            for each in cases
            for measure, goal in goals.items()
        ]
        dearest(function.__name__, 5, calls)
    for words, most, options in (
        ("", 5, (*NO_SPREAD, *NO_ERROR)),
        (", spread and error", 500, (*SPREAD, *ERROR)),
    ):
        calls = [(udfs.MADCALLS, *x, 0.8, t, 1, *options) for x in teams for t in (20, 1200)]
        dearest(f"MADCALLS{words}", most, calls)
        calls = [(udfs.MADSTAFF, *x, 0.03, 0, 0, 1, *options, "blocked") for x in traffic]
        dearest(f'MADSTAFF "blocked"{words}', most, calls)
    calls = [(udfs.MADSTAFF, *x, 20, 0, 0, 1, *SPREAD, *NO_ERROR, "wait") for x in traffic]
    dearest('MADSTAFF "wait"', 500, calls)


if __name__ == "__main__":
    card, rng = Scorecard(), np.random.default_rng(2026)
    unit = typical(udfs.MADGG1, [random_queue(rng) for _ in range(100)])
    solvers(card, unit)
    grid(card, rng, unit)
    card.finish()
