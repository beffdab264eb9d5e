"""What choosing shifts costs in time, and what a guaranteed rota costs in paid hours.

Give either of the names `speed` and `marks` to run only that part. The marks need ../shared/logs.
Times are processor times.
"""

import multiprocessing
import re
import time
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np

from madxl import Options, Question, Week, udfs
from madxl.planning.past.history import Periods
from madxl.planning.rota import covering_rota, guaranteed_rota
from madxl.planning.week_plan import plan_week
from tests.benchmarks.core import uncached
from tests.benchmarks.measure import run_parts
from tests.benchmarks.next_week import LARGE, SERVICES
from tests.benchmarks.teams import ordinary_day
from tests.benchmarks.weeks import BOTH_ERRORS
from tests.oracles import random_queue

#: On a day of 48 half hours these can be worked in 96 + 74 + 30 ways.
KINDS = ("8.5,break=30@3.5-4.5", "6,break=30@2.5-3", "9.5,break=60@4,cost=1.05")
QUESTION, PERIODS = Question(0.8, 20, shifts=KINDS), Periods(0, 1800, 48)

#: The peak of agents on calls, the erlangs that take them, and the most long-run means for a day.
SIZES = ((30, 21.5, 5000), (300, 252, 10_000))

#: The last day of each history.
ENDS = (None, "2003-07-04", "2003-06-20", "2003-06-06", "2003-05-23", "2003-05-09")


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def solves(erlangs, shrinkage):
    """The figures of each of seven days alone, the seconds for all together, and the megabytes."""
    rng = np.random.default_rng(2026)
    question = replace(QUESTION, shrinkage=shrinkage)
    days = [
        calls * mean / 300 for calls, mean in (ordinary_day(rng, erlangs, 48) for _ in range(7))
    ]

    def solve(calls):
        week = Week(calls, 1800, 300, **BOTH_ERRORS)
        rota, seconds = timed(guaranteed_rota, week, PERIODS, question)
        cover, plain = timed(covering_rota, week, PERIODS, question, rota.needs)
        assert rota.share.value >= 0.8
        return seconds, plain, rota.cost / cover.cost - 1, rota.gap, np.max(rota.needs)

    covering_rota(Week([[1] * 48], 1800, 300), PERIODS, QUESTION, [[1] * 48])  # loads the solver
    alone, week = np.array([solve([day]) for day in days]), solve(days)
    held = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    return alone, week[0], int(held) / 1000


def speed(card):
    rng = np.random.default_rng(1)
    queues = [random_queue(rng) for _ in range(100)]
    unit = median(min(timed(uncached, udfs.MADGG1, *x)[1] for _ in range(3)) for x in queues)
    print(f"median long-run mean {1e3 * unit:.2f} ms")
    for (peak, erlangs, limit), shrinkage in product(SIZES, (0, 0.3)):
        # In a process of its own, so that its memory includes the solver's (Linux).
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            alone, week, megabytes = pool.apply(solves, (erlangs, shrinkage))
        seconds, plain, extra, gaps, peaks = alone.T
        print(
            f"peaks of {peaks.min():.0f} to {peaks.max():.0f} agents: a median day takes "
            f"{median(seconds) / unit:,.0f} long-run means, and the plain cover of its plan by "
            f"period {median(plain) / unit:,.0f}. The rota costs {extra.mean():+.1%} against that "
            f"cover, with a gap of at most {gaps.max():.1%}"
        )
        what = f"peak of {peak}, shrinkage {shrinkage:.0%}"
        card.at_most(f"{what}: dearest day / long-run mean", seconds.max() / unit, limit)
        card.at_most(f"{what}: seven days / their mean day", week / seconds.mean(), 8)
        card.at_most(f"{what}: peak memory (MB)", megabytes, 500)


def marks(card):
    question = Question(0.8, 20, shifts=KINDS[0])
    for end in ENDS:
        options = Options(services=SERVICES, service_unit="s", to_date=end)
        result = plan_week(LARGE, options, question)
        sure, erlang = (result.plans[name].paid_hours for name in ("sure", "erlang"))
        assert result.plans["sure"].share >= 0.8
        what = (
            f"large bank, {result.forecast.dates[0]}: {sure:,.0f} paid hours, % over {erlang:,.0f}"
        )
        card.at_most(what, 100 * (sure / erlang - 1), 10)


if __name__ == "__main__":
    run_parts(speed, marks)
