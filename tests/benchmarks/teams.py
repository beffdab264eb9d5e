"""What a team's functions cost in time.

Every timed call goes through madxl.udfs with its cache emptied.
"""

from statistics import median

import numpy as np

from madxl import assumed_spread, udfs
from tests.benchmarks.core import cost, typical, uncached
from tests.benchmarks.measure import Scorecard, megabytes
from tests.oracles import random_queue

LOADS = (0.5, 5, 50, 500, 10_000)
ERRORS = ((0.05, 0.2), (0.1, None))
NO_SPREAD = (None, None, None)

#: Erlangs at the busiest time of day.
PEAKS = (5, 20, 100, 1000)


def ordinary_day(rng, peak, periods):
    """Calls by half hour, with a morning and an afternoon hump, and their mean service."""
    time = np.linspace(0, 1, periods)
    humps = [np.exp(-(((time - rng.normal(at, 0.04)) / 0.17) ** 2)) for at in (0.3, 0.68)]
    shape = (0.2 + humps[0] + rng.uniform(0.6, 1) * humps[1]) * rng.uniform(0.92, 1.08, periods)
    mean = rng.uniform(120, 600)
    return peak * 1800 / mean * shape / shape.max(), mean


def one_interval(card, unit):
    def dearest(calls):
        return max(cost(*call) for call in calls) / unit

    for errors, target, words in ((((None, None),), 1, ""), (ERRORS, 20, ", forecast error")):
        cases = [((6 * load, 1800, 300), error) for load in LOADS for error in errors]
        staff = [(udfs.MADSTAFF, *x, 0.8, 20, 0, 1, *NO_SPREAD, *error) for x, error in cases]
        team = [
            (udfs.MADTEAM, *x, function(*arguments), 20, *NO_SPREAD, *error)
            for (x, error), (function, *arguments) in zip(cases, staff, strict=True)
        ]
        card.at_most(f"dearest MADTEAM{words} / long-run mean", dearest(team), target)
        card.at_most(f"dearest MADSTAFF{words} / long-run mean", dearest(staff), target)
    erlang = [(udfs.MADERLANGSTAFF, 6 * load, 1800, 300, 0.8, 20) for load in LOADS]
    card.at_most("dearest MADERLANGSTAFF / long-run mean", dearest(erlang), 1)


def whole_day(card, rng, unit):
    def plan(calls, mean, error, times=1):
        spread = assumed_spread(mean)
        services = mean, spread.mad, spread.min, spread.max
        return udfs.MADDAYSTAFF, [*calls] * times, 1800, *services, 0.8, 0, 1, *error

    days = [ordinary_day(rng, peak, 48) for peak in PEAKS]
    for errors, target, words in ((((None, None),), 300, ""), (ERRORS, 1500, ", forecast error")):
        cases = [(*day, error) for day in days for error in errors]
        costs = [cost(*plan(*case)) for case in cases]
        card.at_most(f"dearest MADDAYSTAFF{words} / long-run mean", max(costs) / unit, target)
        memory = max(megabytes(uncached, *plan(*case)) for case in cases)
        card.at_most(f"dearest MADDAYSTAFF{words}, MB", memory, 300)
        tenfold = [cost(*plan(*case, 10)) for case in cases]
        card.at_most(f"480 periods / 48{words}, median", median(np.divide(tenfold, costs)), 15)


if __name__ == "__main__":
    card, rng = Scorecard(), np.random.default_rng(2026)
    unit = typical(udfs.MADGG1, [random_queue(rng) for _ in range(100)])
    print(f"median long-run mean {1e3 * unit:.2f} ms")
    one_interval(card, unit)
    whole_day(card, rng, unit)
    card.finish()
