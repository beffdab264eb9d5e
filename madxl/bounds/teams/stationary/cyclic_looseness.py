"""How cautious the bound by rotation is for several servers, where the truth is known."""

import math

from madxl.bounds.teams.erlang import Erlang

#: Newton's method halves its distance to a nearly double root, so this reaches any load.
_MOST_STEPS = 100


def rotation_factor(load: float, servers: int) -> float:
    """The mean wait when `servers` take arrivals in turn, over that when they share one line.

    Gaps and services are exponential, and `load` is each server's, between 0 and 1. In turn, a
    server is a G/M/1 queue whose gaps have c phases. It is busy for an arrival with the chance σ
    that solves σ = (1 + (1 − σ)/a)^−c, and the wait is σ/(1 − σ) services.
    """
    erlangs, busy = load * servers, 0.0
    for _ in range(_MOST_STEPS):
        image = math.exp(-servers * math.log1p((1 - busy) / erlangs))
        slope = image * servers / (erlangs + 1 - busy)
        if image - busy <= 1e-15 * image or slope >= 1:
            break
        busy += (image - busy) / (1 - slope)
    shared = Erlang(erlangs, 1, 1).estimate(servers, "wait")
    return max(busy / (1 - busy) / shared, 1.0) if shared else math.inf
