"""How loose the bounds for several servers are, against simulation of the extremal laws.

The figures are the paper's data-driven example: gaps with MAD a half of their mean and range 0 to
twice it, and services of the same shape. The true worst case is at least the simulated wait of the
three-point laws, and the true best case at most that of the two-point laws.
"""

import numpy as np

from madxl import Ambiguity, Queue
from tests.oracles import simulate, three_points


def simulated(rng, law, load, servers):
    x, p = law
    waits = simulate(rng, (x, p), (x * load * servers, p), servers, 12_000, 500)
    return waits[2_000:].mean() / (load * servers)


if __name__ == "__main__":
    rng, shape = np.random.default_rng(1), Ambiguity(1, 0.5, 0, 2, 0.5)
    worst, best = three_points(1, 0.5, 0, 2), (np.array([0.5, 1.5]), np.array([0.5, 0.5]))
    print("Mean waits, in mean service times\n")
    print(
        "| servers | load | lower bound | two-point laws | three-point laws | upper bound | ratio |"
    )
    print("|---|---|---|---|---|---|---|")
    for servers in (1, 2, 5, 10):
        for load in (0.7, 0.9):
            queue = Queue(shape, shape.scaled(load * servers), servers)
            lower, upper = (b.value / (load * servers) for b in (queue.lower(), queue.upper()))
            low, high = (simulated(rng, law, load, servers) for law in (best, worst))
            waits = " | ".join(f"{wait:.3f}" for wait in (lower, low, high, upper))
            print(f"| {servers} | {load:.0%} | {waits} | {upper / high:.1f} |")
