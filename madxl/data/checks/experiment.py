"""The paper's estimation experiment: how far bounds from samples lie from the true bounds.

As in the paper, the mean, the MAD and β are estimated, and the range is known.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.queue import Queue
from madxl.errors import InfeasibleError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import count
from madxl.progress import Meter, part, silent

SIZES = (150, 200, 500, 1000, 2000, 5000, 10000)
CURVE_SIZES = (50, 100, 150, 200, 300, 500, 700, 1000, 1500, 2000, 3000, 5000, 7000, 10000)
MOST_PATHS = 100_000

_LONGEST_GAP = 10
_MM1_LOADS = (0.8, 0.9, 0.95)
# The paper's table, in percent, by the longest service and the bound.
_PRINTED = {
    (5, "upper"): (15.44, 13.22, 8.31, 5.84, 4.28, 2.72, 1.89),
    (5, "lower"): (25.51, 22.30, 13.86, 9.75, 7.08, 4.53, 3.16),
    (9, "upper"): (33.35, 30.93, 21.93, 16.35, 13.29, 8.92, 6.41),
    (9, "lower"): (36.27, 35.01, 28.72, 22.30, 17.35, 10.77, 7.58),
}


@dataclass(frozen=True)
class ErrorRow:
    """Absolute errors in percent, one for each of SIZES."""

    services: str
    bound: str
    true: float
    mean: tuple[float, ...]
    median: tuple[float, ...]
    printed: tuple[float, ...]
    redrawn: int  # paths that were overloaded at some size


@dataclass(frozen=True)
class Curve:
    """The estimate along one path, at each of CURVE_SIZES. None where the sample is overloaded."""

    queue: str
    bound: str
    true: float
    estimates: tuple[float | None, ...]


def error_table(paths: int = 1000, seed: int = 1, meter: Meter = silent) -> list[ErrorRow]:
    return [
        row
        for k, longest in enumerate((5, 9))
        for row in error_rows(longest, paths, seed, part(meter, k / 2, (k + 1) / 2))
    ]


def error_rows(longest: int, paths: int, seed: int, meter: Meter = silent) -> Iterator[ErrorRow]:
    """The rows for services U(0, longest). An overloaded path is drawn again, as in the paper."""
    paths, random = count(paths, "paths", MOST_PATHS), _generator(seed, longest)
    truth = Queue(_uniform(_LONGEST_GAP), _uniform(longest))
    estimates: list[list[tuple[float, float]]] = []
    redrawn = 0
    while len(estimates) < paths:
        queues = _uniform_path(random, longest, SIZES)
        if any(queue.load >= 1 for queue in queues):
            redrawn += 1
            continue
        estimates.append([(queue.upper().value, queue.lower().value) for queue in queues])
        meter(len(estimates) / paths)
    for k, (bound, true) in enumerate((("upper", truth.upper()), ("lower", truth.lower()))):
        errors = 100 * np.abs(np.array(estimates)[..., k] / true.value - 1)
        mean, median = (
            tuple(errors.mean(axis=0).tolist()),
            tuple(np.median(errors, axis=0).tolist()),
        )
        yield ErrorRow(
            f"U(0,{longest})", bound, true.value, mean, median, _PRINTED[longest, bound], redrawn
        )


def convergence_curves(seed: int = 1) -> list[Curve]:
    """The paper's two figures: both bounds for uniform times, and the lower one for M/M/1."""
    random = _generator(seed, 0)
    truth = Queue(_uniform(_LONGEST_GAP), _uniform(5))
    path = _uniform_path(random, 5, CURVE_SIZES)
    curves = [_curve("U(0,5)", bound, truth, path) for bound in ("upper", "lower")]
    for load in _MM1_LOADS:
        gaps, services = (random.exponential(mean, CURVE_SIZES[-1]) for mean in (1, load))
        path = [
            Queue(Ambiguity.from_sample(gaps[:size]), Ambiguity.from_sample(services[:size]))
            for size in CURVE_SIZES
        ]
        truth = Queue(_exponential(1), _exponential(load))
        curves.append(_curve(f"M/M/1 {load:g}", "lower", truth, path))
    return curves


def _curve(name: str, bound: str, truth: Queue, path: list[Queue]) -> Curve:
    solve = Queue.upper if bound == "upper" else Queue.lower
    estimates = tuple(solve(queue).value if queue.load < 1 else None for queue in path)
    return Curve(name, bound, solve(truth).value, estimates)


def _uniform_path(random: np.random.Generator, longest: int, sizes: tuple[int, ...]) -> list[Queue]:
    """The queue fitted to the first so many customers of one sample path."""
    gaps, services = (random.uniform(0, top, sizes[-1]) for top in (_LONGEST_GAP, longest))
    return [
        Queue(_fitted(gaps[:size], _LONGEST_GAP), _fitted(services[:size], longest))
        for size in sizes
    ]


def _fitted(sample: Floats, top: float) -> Ambiguity:
    return replace(Ambiguity.from_sample(sample), min=0, max=top)


def _uniform(top: float) -> Ambiguity:
    return Ambiguity(top / 2, top / 4, 0, top, 0.5)


def _exponential(mean: float) -> Ambiguity:
    """Its lower bound does not depend on the max, so any that is large enough will do."""
    return Ambiguity(mean, 2 * mean / math.e, 0, 100 * mean, 1 / math.e)


def _generator(seed: int, stream: int) -> np.random.Generator:
    if seed < 0:
        raise InfeasibleError(f"Seed {seed} must be 0 or more.", argument="seed")
    return np.random.default_rng([seed, stream])
