"""Simulated days of calls, whose truth is known."""

import datetime
from pathlib import Path

import numpy as np

from madxl.data.options import Options
from madxl.planning.past.history import Calls, History, Periods

COLUMNS = Options(arrival="arrival", start="start", end="end")
MONDAY = datetime.date(2025, 3, 3)
RUSH = np.array([10, 20, 45, 60, 60, 50, 30, 25, 35, 45, 30, 15.0])  # calls a half hour


def arrivals(random, calls, length=1800):
    """Poisson arrivals, with these expected calls in each period."""
    counts = random.poisson(calls)
    periods = np.repeat(np.arange(len(counts)), counts)
    return np.sort(length * (periods + random.random(len(periods))))


def history(random, days, paces=None):
    """From Monday on, with a row of expected calls a day, and services with a mean of 180."""
    times = [arrivals(random, calls) for calls in days]
    day = np.repeat(np.arange(len(days)), [len(each) for each in times])
    times = np.concatenate(times)
    services = random.exponential(180, len(times))
    if paces is not None:
        services *= np.asarray(paces)[(times // 1800).astype(int)]
    calls = Calls(day, times, services, np.nan * times, day < 0, np.full(len(day), -1))
    dates = MONDAY.toordinal() + np.arange(len(days))
    return History.of_calls(calls, Periods(0, 1800, len(days[0])), tuple(map(str, dates)), dates)


def answer(times, services, team, pauses=None):
    """Each call's wait and agent. The agent who is free first takes it, and then pauses."""
    free = np.zeros(team)
    waits, agents = [], []
    for k, (time, service) in enumerate(zip(times, services, strict=True)):
        agent = int(free.argmin())
        start = max(time, free[agent])
        free[agent] = start + service + (0 if pauses is None else pauses[k])
        waits.append(start - time)
        agents.append(agent)
    return np.array(waits), np.array(agents)


def write_log(
    path, days, *, team=8, opens=9, mean=180, tick=0.001, together=1, pauses=None, length=1800
):
    """From Monday on, with a row of expected calls a day. Gives each day's times and services."""
    random, rows, truth = np.random.default_rng(1), ["arrival,start,end,agent,talk (s)"], []
    for day, calls in enumerate(days):
        times = arrivals(random, calls, length).round(3).repeat(together)
        services = np.ceil(random.exponential(mean, len(times)))
        waits, agents = answer(times, services, team, pauses and pauses(random, len(times)))
        opening = np.datetime64(MONDAY, "ms") + 3_600_000 * (24 * day + opens)
        exact = np.rint(1000 * np.array([times, times + waits, times + waits + services]))
        moments = (opening + (exact - exact % (1000 * tick)).astype(int)).astype(str)
        rows += map(",".join, zip(*moments, agents.astype(str), services.astype(str), strict=True))
        truth.append((times, services))
    Path(path).write_text("\n".join(rows))
    return truth
