"""The classic upper bounds on the long-run mean wait, from means and standard deviations."""

import math

from madxl.bounds.extremal import extremal_law
from madxl.bounds.queue import Queue
from madxl.errors import NoBoundError
from madxl.laws.argument_checks import keyword, not_negative, positive
from madxl.notices import Remedy

METHODS = ("kingman", "daley", "chen-whitt")


def classic_bound(
    method: str, arrival_mean: float, arrival_sd: float, service_mean: float, service_sd: float
) -> float:
    """(σ_V² + κ·σ_U²)/2(E U − E V), with each method's κ. Chen–Whitt rests on a conjecture."""
    method = keyword(method, "method", METHODS)
    gap, service = (
        positive(arrival_mean, "arrival_mean"),
        not_negative(service_mean, "service_mean"),
    )
    gap_sd, service_sd = (
        not_negative(arrival_sd, "arrival_sd"),
        not_negative(service_sd, "service_sd"),
    )
    load = service / gap
    if load >= 1:
        raise NoBoundError(
            f"The load is {100 * load:.6g}%, so the queue grows without end. The classic bounds "
            "need a mean service below the mean time between arrivals.",
            remedy=Remedy("{MADGG1} takes a horizon."),
        )
    if method == "kingman":
        kappa = 1.0
    elif method == "daley":
        kappa = load * (2 - load)
    else:
        kappa = 2 * load * (1 - load) / _idle_share(load)
    return (service_sd**2 + kappa * gap_sd**2) / (2 * (gap - service))


def classic_bounds(queue: Queue) -> dict[str, float]:
    """Each classic bound at the largest variances that fit; none if they do not apply."""
    if queue.servers > 1 or queue.load >= 1:
        return {}
    gap_sd, service_sd = (
        math.sqrt(extremal_law(times, "upper").variance)
        for times in (queue.arrivals, queue.services)
    )
    return {
        method: classic_bound(method, queue.arrival_mean, gap_sd, queue.service_mean, service_sd)
        for method in METHODS
    }


def _idle_share(load: float) -> float:
    """1 − δ, for the root δ < 1 of δ = exp(−(1 − δ)/load)."""
    if load < 0.01:
        return 1.0
    share = 1.0  # the function is convex, so Newton's method descends from here without overshoot
    while True:
        decay = math.expm1(-share / load)
        closer = share - (share + decay) * load / (load - 1 - decay)
        if not 0 < closer < share:
            return share
        share = closer
