"""The figures of each side: from its sample and the range that the user set, or typed in."""

import math
from dataclasses import replace

from madxl.arrays import Floats
from madxl.data.checks.confidence import Estimate
from madxl.data.options import Options
from madxl.errors import InfeasibleError
from madxl.laws.ambiguity import Ambiguity
from madxl.notices import Remedy
from madxl.time_units import SECONDS

Span = tuple[float, float]


def figures_of(side: str, sample: Floats, options: Options) -> Ambiguity:
    """For "arrival" or "service": those that were typed in, or else the sample's."""
    if typed := getattr(options, f"{side}s"):
        return typed_in(typed, options, side)
    return from_sample(sample, side, getattr(options, f"{side}_range"), options.widen)


def typed_in(figures: tuple[float, ...], options: Options, side: str = "service") -> Ambiguity:
    mean, mad, low, high = figures
    typed = Ambiguity(
        mean, mad, low, high, options.service_beta if side == "service" else None, name=side
    )
    unit = getattr(options, f"{side}_unit")
    return typed.scaled(SECONDS[unit]) if unit else typed


def from_sample(sample: Floats, name: str, span: Span | None, widen: float) -> Ambiguity:
    if len(sample) < 2:
        what = "times between arrivals" if name == "arrival" else "service times"
        raise InfeasibleError(
            f"The log gives {len(sample)} {what}, and a fit needs at least 2.",
            remedy=Remedy("Check the columns and {group}, or collect more rows."),
        )
    seen = Ambiguity.from_sample(sample, name=name)
    if name == "arrival" and not seen.max:
        raise InfeasibleError(
            "All the arrivals are at the same moment: name a column with finer times.",
            argument="arrival",
        )
    if span and not 0 <= span[0] <= seen.min <= seen.max <= span[1] < math.inf:
        raise InfeasibleError(
            f"The {name} range {span[0]:g} to {span[1]:g} must be finite, not negative, and hold "
            f"all that the log does: {seen.min:.12g} to {seen.max:.12g}, in the results' unit.",
            argument=f"{name}_range",
        )
    return widened(seen, span, widen)


def widened(seen: Ambiguity, span: Span | None, factor: float) -> Ambiguity:
    """With the range `span`, or else with each end `factor` times as far from the mean."""
    low, high = span or (
        max(seen.min - (factor - 1) * (seen.mean - seen.min), 0.0),
        seen.max + (factor - 1) * (seen.max - seen.mean),
    )
    return replace(seen, min=low, max=high)


def estimate(sample: Floats, figures: Ambiguity, span: Span | None, level: float) -> Estimate:
    """For a confidence limit. A range that the user set stands; a widened one never narrows."""
    if not len(sample):
        return Estimate.exact(figures)
    estimated = Estimate.of(sample, figures.name, level)
    guess = estimated.figures
    low, high = span or (min(guess.min, figures.min), max(guess.max, figures.max))
    return replace(estimated, figures=replace(figures, min=low, max=high))
