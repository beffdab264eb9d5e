"""Independent routes to a team's numbers: plain sums, linear programmes, chains and simulation."""

import heapq
import math

import numpy as np
from scipy import linalg, optimize, stats


def stop_losses(mean, top):
    """E(N − s)⁺ for s = 0 to `top`, by summing the Poisson masses. A row for each mean."""
    mean = np.reshape(mean, (-1, 1))
    counts = np.arange(top + 1)
    below = stats.poisson.pmf(counts, mean).cumsum(axis=1)
    return mean - counts + below.cumsum(axis=1) - below


def waiting_at_once(load, agents):
    """The bound, by trying every s."""
    ratios = stop_losses(load, agents - 1) / (agents - np.arange(agents))
    return np.clip(ratios.min(axis=1), 0, 1)


def largest_mean(points, values, mean, mad):
    """The moment problem as a linear programme."""
    rows = [np.ones_like(points), points, np.abs(points - mean)]
    return -optimize.linprog(-values, A_eq=rows, b_eq=[1, mean, mad]).fun


def most_present(calls, paces, services, time, age=0.0):
    """The largest mean present at `time` that are at least `age` old. Times are in periods."""
    mean, mad, low, high = services
    starts = np.arange(min(math.ceil(time - age), len(calls)))
    rates, paces = np.array(calls)[starts], np.array(paces)[starts]
    ends = np.minimum(starts + 1, time - age)
    corners = np.concatenate([(time - starts) / paces, (time - ends) / paces, [mean, low, high]])
    lengths = np.unique(np.clip(corners, low, high))
    since = np.maximum(time - np.outer(lengths, paces), starts)
    return largest_mean(lengths, np.maximum(ends - since, 0) @ rates, mean, mad)


def waiting_in_day(calls, agents, present):
    """The day's bound from `present`, which has a row a period of means at even steps."""
    counts = np.arange(math.ceil(present.max() + 10 * math.sqrt(present.max()) + 20))
    masses = stats.poisson.pmf(counts, present[..., None]).mean(axis=1)
    excess = counts - np.vstack(agents)

    def bound(log_price):
        return (masses * np.maximum(np.vstack(calls) + math.exp(log_price) * excess, 0)).sum()

    top = math.log(max(calls)) + 1
    best = optimize.minimize_scalar(bound, bounds=(top - 15, top), options={"xatol": 1e-8})
    return min(best.fun / sum(calls), 1)


def integrand(agents, margin, old, new):
    """m − c + E max(r, h(N_old)), by plain sums over both counts."""
    counts = np.arange(agents + 1)
    idle = stats.poisson.cdf(counts - 1, new).cumsum()[::-1]
    gain = stats.poisson.pmf(counts, old) @ np.maximum(idle - margin, 0)
    return old + new - agents + margin + gain


def late_in_day(calls, paces, services, agents, target, factors, steps=20):
    """The day's bound within a `target` of whole steps, if a law of `factors` scales the rates."""
    terms = []
    for time in (np.arange(round((len(calls) + target) * steps)) + 0.5) / steps:
        present, old = (most_present(calls, paces, services, time, age) for age in (0, target))
        count, rate = agents[min(int(time), len(calls) - 1)], calls[int(time - target)]
        for factor, chance in zip(*factors, strict=True):
            counts, new = np.arange(count + 1), factor * max(present - old, 0)
            idle = stats.poisson.cdf(counts - 1, new).cumsum()[::-1]
            masses = stats.poisson.pmf(counts, factor * old)
            terms.append(
                (chance, factor * rate * (time > target), factor * present - count, idle, masses)
            )

    def bound(log_price):
        y = math.exp(log_price)
        return sum(
            chance * (y * excess + rate + masses @ np.maximum(y * idle - rate, 0))
            for chance, rate, excess, idle, masses in terms
        )

    top = math.log(max(calls)) + 3
    best = optimize.minimize_scalar(bound, bounds=(top - 10, top), options={"xatol": 1e-5})
    return min(best.fun / steps / sum(calls), 1)


def erlang_by_chain(load, agents, target, patience):
    """Level, queued and abandon from the birth-death chain. Times are in mean services."""
    room = 300
    states = np.arange(1, agents + room)
    leaving = np.minimum(states, agents) + np.maximum(states - agents, 0) / patience
    weights = np.exp(np.append(0, np.log(load / leaving).cumsum()))
    weights /= weights.sum()
    # A caller with k ahead moves up, or gives up, until the absorbing state 0: answered.
    moves = agents + np.arange(room) / patience
    rates = np.diag(np.append(0, -moves - 1 / patience)) + np.diag(moves, -1)
    level = weights[:agents].sum() + weights[agents:] @ linalg.expm(rates * target)[1:, 0]
    return level, weights[agents:].sum(), weights[agents:] @ np.arange(room) / patience / load


def simulate_day(rng, calls, agents, draw, paces=None, patience=math.inf, target=0.0):
    """Who waited longer than `target`, FCFS. Time is in periods, and the day starts empty.

    A call starts when fewer are in progress than there are agents on duty, so one who finishes a
    call after the shift keeps a successor waiting: the harsher reading. The last period's agents
    stay until the line is empty.
    """
    periods = np.repeat(np.arange(len(calls)), rng.poisson(calls))
    arrivals = np.sort(periods + rng.random(len(periods)))
    lengths = draw(len(periods)) * (1 if paces is None else np.array(paces)[periods])
    limits = arrivals + patience * rng.exponential(size=len(periods))
    ends, start, waited = [], 0.0, []
    agents = [*agents, *[agents[-1]] * math.ceil(target)]
    for arrival, length, limit in zip(
        arrivals.tolist(), lengths.tolist(), limits.tolist(), strict=True
    ):
        start = max(start, arrival)
        while start < len(agents):
            while ends and ends[0] <= start:
                heapq.heappop(ends)
            if len(ends) < agents[int(start)]:
                break
            start = min(ends[0] if ends else math.inf, int(start) + 1)
        waited.append(start > arrival + target or start >= len(agents))
        if start <= limit:
            heapq.heappush(ends, start + length)
    return np.array(waited, bool)


#: Laws with mean 1, as atoms and their probabilities.
SERVICES = {
    "constant": ([1.0], [1.0]),
    "two-point": ([0.1, 4.6], [0.8, 0.2]),
    "long-tailed": ([0.3, 1.0, 5.0, 38.0], [0.7, 0.26, 0.03, 0.01]),
}


def service_law(rng, name, mean):
    """A way to draw services, and their mean, MAD and range."""
    values, masses = map(np.array, SERVICES[name])
    values = mean * values / (values @ masses)
    figures = mean, masses @ np.abs(values - mean), min(values[0], mean), max(values[-1], mean)
    return lambda size: rng.choice(values, size, p=masses), figures
