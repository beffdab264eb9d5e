"""Independent routes to the same numbers, and random inputs. Nothing here imports madxl."""

import itertools
import json
import math
from pathlib import Path

import numpy as np
from scipy import optimize

REFERENCE = Path(__file__).parent / "reference"
CASES = [json.loads(line) for line in (REFERENCE / "cases.jsonl").read_text().splitlines()]


def largest_mad(mean, low, high):
    return 2 * (high - mean) * (mean - low) / (high - low)


def three_points(mean, mad, low, high):
    below, above = mad / (2 * (mean - low)), mad / (2 * (high - mean))
    return np.array([low, mean, high], float), np.array([below, 1 - below - above, above])


def step_of(queue):
    """The atoms and probabilities of service minus gap, for the eight figures of a queue."""
    (u, pu), (v, pv) = three_points(*queue[:4]), three_points(*queue[4:])
    return np.subtract.outer(v, u).ravel(), np.outer(pv, pu).ravel()


def random_side(rng, mean):
    low = mean * rng.uniform(0, 0.8) * rng.integers(2)
    high = mean * rng.uniform(1.3, 10)
    return [mean, rng.uniform(0.05, 0.95) * largest_mad(mean, low, high), low, high]


def random_queue(rng, load=None):
    """Eight figures on no common grid, for which somebody can have to wait."""
    while True:
        gap = rng.uniform(1, 1.02)
        usual = rng.choice([0.2, 0.5, 0.7, 0.8, 0.9, 0.95])
        queue = random_side(rng, gap) + random_side(rng, gap * float(load or usual))
        if queue[7] > queue[2]:
            return queue


def random_member(rng, mean, atoms=5):
    """A discrete law of times with this mean, and its figures (mean, mad, min, max, beta)."""
    x, p = rng.uniform(0, 1, atoms) ** 2, rng.dirichlet(np.ones(atoms))
    x *= mean / (p @ x)
    return x, p, (mean, p @ np.abs(x - mean), x.min(), x.max(), p[x >= mean].sum())


def enumerate_maximum(laws):
    """The values and probabilities of max(0, S_1, ..., S_n), path by path."""
    paths = np.array(list(itertools.product(*(x for x, _ in laws))))
    weights = np.array(list(itertools.product(*(p for _, p in laws)))).prod(axis=1)
    return np.maximum(paths.cumsum(axis=1).max(axis=1), 0), weights


def spitzer_by_counts(x, p, order, n):
    """Σ E[(S_k⁺)^order]/k for three atoms, as the paper's multinomial sum."""
    log_factorial = np.array([math.lgamma(k + 1) for k in range(n + 1)])
    total = 0.0
    for k in range(1, n + 1):
        i, j = np.triu_indices(k + 1)
        counts = np.stack([i, j - i, k - j], axis=1)
        weights = np.exp(log_factorial[k] - log_factorial[counts].sum(axis=1) + counts @ np.log(p))
        total += weights @ np.maximum(counts @ x, 0) ** order / k
    return total


def bulk_service_mean(down, up, p):
    """E[M] for steps −down, −1 and up, from the zeros of z^s − E[z^A] in the unit disc."""
    arrivals = np.array([0, down - 1, down + up])
    polynomial = np.zeros(down + up + 1)
    polynomial[arrivals] = -p
    polynomial[down] += 1
    zeros = sorted(np.polynomial.polynomial.polyroots(polynomial), key=abs)[: down - 1]
    falling = p @ (arrivals * (arrivals - 1)) - down * (down - 1)
    return sum(1 / (1 - z) for z in zeros).real + falling / (2 * (down - p @ arrivals))


def lattice_measure(x, p):
    """Spitzer's measure on 0, 1, 2, ... for whole-number steps, exact to rounding."""
    x = np.rint(x).astype(int)
    theta = optimize.brentq(lambda t: p @ np.expm1(t * x) / t, 1e-12, 600 / x.max())
    size = 2 ** math.ceil(math.log2(max(160 / theta, 8 * np.abs(x).max())))
    tilted = np.bincount(x % size, p * np.exp(theta * x / 2), size)
    measure = np.fft.irfft(-np.log(1 - np.fft.rfft(tilted)))[: size // 2]
    return measure * np.exp(-theta * np.arange(size // 2) / 2)


def lattice_cumulant(x, p, order):
    measure = lattice_measure(x, p)
    return measure @ np.arange(len(measure), dtype=float) ** order


def lattice_long_run(x, p):
    """P(W = 0), P(W = 1), ... in the long run."""
    measure = lattice_measure(x, p)
    return np.fft.irfft(np.exp(np.fft.rfft(measure) - measure.sum()))


def lattice_step(masses, x, p):
    """One step of Lindley's recursion for whole-number steps."""
    x = np.rint(x).astype(int)
    down = max(-x.min(), 0)
    moved = np.zeros(len(masses) + down + max(x.max(), 0))
    for offset, probability in zip(x + down, p, strict=True):
        moved[offset : offset + len(masses)] += probability * masses
    moved[down] += moved[:down].sum()
    return moved[down : np.flatnonzero(moved > 1e-40).max(initial=down) + 1]


def lattice_after(x, p, n):
    masses = np.ones(1)
    for _ in range(n):
        masses = lattice_step(masses, x, p)
    return masses


def stop_loss(masses):
    """E[(W − s)⁺] at s = 0, 1, 2, ..."""
    return np.append(masses[:0:-1].cumsum().cumsum()[::-1], 0)


def lattice_cvar(masses, level):
    """The mean of the worst 1 − level of the mass, taken from the top down."""
    taken = np.diff(np.minimum(masses[::-1].cumsum(), 1 - level), prepend=0)[::-1]
    return taken @ np.arange(len(masses)) / (1 - level)


def lattice_share(masses, target):
    s = np.arange(min(math.ceil(target), len(masses)))
    return max(0, 1 - (stop_loss(masses)[s] / (target - s)).min())


def simulate(rng, gaps, services, servers, customers, copies):
    """Waits in `copies` first-come-first-served queues, a row a customer. Laws are (x, p)."""
    work, waits = np.zeros((copies, servers)), np.empty((customers, copies))
    for customer in range(customers):
        waits[customer] = work[:, 0]
        work[:, 0] += rng.choice(services[0], copies, p=services[1])
        work -= rng.choice(gaps[0], (copies, 1), p=gaps[1])
        work = np.sort(np.maximum(work, 0), axis=1)
    return waits
