"""What MADPLAN costs in time, and what its guarantee costs in agent hours."""

from statistics import median

import numpy as np

from madxl import Day, udfs
from tests.benchmarks.core import cost, typical, uncached
from tests.benchmarks.measure import Scorecard, megabytes
from tests.benchmarks.teams import PEAKS, ordinary_day
from tests.oracles import random_queue

DAYS = 10
DAY_ERROR = {"error_mad": 0.05, "error_max": 0.2}
BOTH_ERRORS = {**DAY_ERROR, "period_error": 0.04}


def speed(card, rng, unit):
    def plan(calls, mean, target, errors, times=1):
        column = [[count] for count in calls] * times
        return udfs.MADPLAN, column, 1800, mean, 0.8, target, *[None] * 5, *errors.values()

    days = [ordinary_day(rng, peak, 48) for peak in PEAKS]
    for errors, limit, words in (({}, 300, "a target"), (BOTH_ERRORS, 2000, "both errors")):
        cases = [(*day, target, errors) for day in days for target in (20, 300)]
        costs = [cost(*plan(*case)) for case in cases]
        card.at_most(f"dearest MADPLAN, {words} / long-run mean", max(costs) / unit, limit)
        memory = max(megabytes(uncached, *plan(*case)) for case in cases[-2:])
        card.at_most(f"dearest MADPLAN, {words}, MB", memory, 300)
        tenfold = [cost(*plan(*case, 10)) for case in cases[::2]]
        ratio = max(np.divide(tenfold, costs[::2]))
        card.at_most(f"480 periods / 48, {words}, at most", ratio, 15)


def agent_hours(card, rng):
    """For 80% within 20 s, over 12 hours, with the typical spread."""
    print(
        "peak; hours by Erlang C, exact, day's error, both errors; Erlang C's guarantee with both"
    )
    for peak in PEAKS:
        hours, sure = [], []
        for calls, mean in (ordinary_day(rng, peak, 24) for _ in range(DAYS)):
            days = [Day(calls, 1800, mean, **error) for error in ({}, DAY_ERROR, BOTH_ERRORS)]
            plans = [days[0].erlang_staff(0.8, 20), *(day.staff(0.8, 20) for day in days)]
            hours.append([sum(plan.agents) / 2 for plan in plans])
            sure.append(days[-1].share(plans[0].agents, 20).value)
        usual, *ours = np.mean(hours, axis=0)
        cells = " | ".join(f"{each:,.0f} (+{each / usual - 1:.0%})" for each in ours)
        print(f"| {peak:,} | {usual:,.0f} | {cells} | {median(sure):.0%} |")
        most = max(100 * (exact / erlang - 1) for erlang, exact, _, _ in hours)
        card.at_most(f"% more agent time than Erlang C, peak of {peak}: most", most, 20)


if __name__ == "__main__":
    card, rng = Scorecard(), np.random.default_rng(2026)
    unit = typical(udfs.MADGG1, [random_queue(rng) for _ in range(100)])
    print(f"median long-run mean {1e3 * unit:.2f} ms")
    speed(card, rng, unit)
    agent_hours(card, np.random.default_rng(2026))
    card.finish()
