"""Checks on what a planner types, and the limits on its size."""

import math

from madxl.errors import ArgumentError, InfeasibleError, LimitError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import label, not_negative, number, show
from madxl.notices import Remedy

MOST_ERLANGS = 100_000
MOST_AGENTS = 10_000_000

#: Five times the forecast. A larger error is a percentage typed as a whole number.
LARGEST_ERROR = 4.0

#: What rounding can add to a product of a few figures, relatively.
ROUNDING = 1e-12


def offered_load(calls: float, interval: float, service_mean: float) -> float:
    """The agents that the calls keep busy on average, in erlangs."""
    load = calls * service_mean / interval
    if load > MOST_ERLANGS * (1 + ROUNDING):
        raise LimitError(
            f"Calls {show(calls)} of {show(service_mean)} each in an interval of {show(interval)} "
            f"keep {load:,.6g} agents busy: the limit is {MOST_ERLANGS:,}. Are the interval and "
            "the service mean in the same unit?",
            argument="calls",
        )
    return load


def is_over_cap(load: float, agents: float, max_occupancy: float) -> bool:
    """Whether `agents` who carry `load` erlangs are busier than a cap under 100% allows."""
    return max_occupancy < 1 and load * (1 - ROUNDING) > max_occupancy * agents


def agent_count(value: object, argument: str = "agents") -> float:
    """A number of people, and an int if it is whole.

    90 × (1 − 0.3) is 63, whatever binary fractions make of it.
    """
    people = not_negative(value, argument)
    if people > MOST_AGENTS:
        raise LimitError(
            f"{label(argument)} is {people:,.10g}: it can be at most {MOST_AGENTS:,}.",
            argument=argument,
        )
    return round(people) if math.isclose(people, round(people), rel_tol=ROUNDING) else people


def whole_agents(value: object, argument: str = "agents") -> int:
    """The agents that a guarantee counts on: part of one is left out."""
    return math.floor(agent_count(value, argument))


def head_count(value: object, argument: str = "agents") -> int:
    """A number of people that must be whole."""
    people = number(value, argument)
    if people < 0 or not isinstance(whole := agent_count(people, argument), int):
        raise InfeasibleError(
            f"{label(argument)} is {people:.15g}: it must be a whole number, 0 or more.",
            argument=argument,
        )
    return whole


def too_many_agents(argument: str) -> LimitError:
    return LimitError(
        f"This {argument.replace('_', ' ')} takes over {MOST_AGENTS:,} agents.", argument=argument
    )


def fraction(value: object, argument: str, most: float = 1.0) -> float:
    share = not_negative(value, argument)
    if share > most:
        hint = f": for {show(share)}%, give {show(share / 100)}" if share <= 100 else ""
        raise InfeasibleError(
            f"{label(argument)} is {show(share)}, but it is a share, at most {most:g}{hint}.",
            argument=argument,
        )
    return share


def checked_services(services: object) -> Ambiguity | float:
    """A mean, or figures with a finite range of times."""
    if not isinstance(services, Ambiguity):
        return not_negative(services, "service_mean")
    if services.min < 0:
        raise InfeasibleError(
            f"Service min {show(services.min)} is negative: a time must be 0 or more.",
            argument="service_min",
        )
    if services.max == math.inf:
        raise NoBoundError("Service max must be finite.", argument="service_max")
    return services


def volume_factor(error_mad: object, error_max: object) -> Ambiguity | None:
    """The true volume over the forecast, or None if the forecast is exact."""
    if error_mad is None:
        if error_max is not None:
            raise ArgumentError(
                "The forecast's largest error is given without its mean error.",
                argument="error_mad",
                remedy=Remedy("Give {error_mad} too."),
            )
        return None
    mad = fraction(error_mad, "error_mad")
    most = math.inf if error_max is None else fraction(error_max, "error_max", LARGEST_ERROR)
    if mad > most:
        raise InfeasibleError(
            f"Error MAD {show(mad)} is above the largest error, {show(most)}. Are the two swapped?",
            argument="error_mad",
        )
    if mad < ROUNDING * 1e3:
        return None
    return Ambiguity(1.0, mad, max(0.0, 1 - most), 1 + most, name="error")
