"""A spread in plain words, for somebody who knows only the average."""

from dataclasses import KW_ONLY, dataclass, fields
from typing import NamedTuple

from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import keyword, not_negative


class Spread(NamedTuple):
    """A MAD and a range as multiples of the mean, and the work that they describe."""

    mad: float
    min: float
    max: float
    fits: str


#: Exponential times, which Erlang's formulas assume, have a MAD of 2/e = 0.74 means, and one in
#: 22,000 of them lasts over ten. Lognormal times have a MAD of 0.3 at a standard deviation of 0.4
#: means, and of 1 at 2.1 means.
SPREADS = {
    "steady": Spread(0.3, 0.25, 3.0, "routine work, such as a till or a scripted call"),
    "typical": Spread(0.75, 0.0, 10.0, "a usual mix of short and long calls"),
    "very variable": Spread(1.0, 0.0, 20.0, "many quick questions and a few long cases"),
}
DEFAULT_SPREAD = "typical"


@dataclass(frozen=True)
class MadAtMost(Ambiguity):
    """Figures whose MAD is an upper limit, so that every steadier law in the range fits them too.

    That only matters to a day's bound, as steady calls fill a team faster when the load rises.
    Every other worst case grows with the MAD.
    """


def at_most(figures: Ambiguity) -> MadAtMost:
    """The same figures, with the MAD read as an upper limit."""
    if isinstance(figures, MadAtMost):
        return figures
    return MadAtMost(**{each.name: getattr(figures, each.name) for each in fields(Ambiguity)})


@dataclass(frozen=True)
class AssumedSpread(MadAtMost):
    """Figures of which only the mean is known. A report on them says that the rest is assumed."""

    _: KW_ONLY
    word: str = DEFAULT_SPREAD


def assumed_spread(
    mean: float, word: str = DEFAULT_SPREAD, *, name: str = "service"
) -> AssumedSpread:
    """Times with this mean that are "steady", "typical" or "very variable"."""
    mean, word = not_negative(mean, f"{name}_mean"), keyword(word, "spread", tuple(SPREADS))
    mad, low, high, _ = SPREADS[word]
    return AssumedSpread(mean, mad * mean, low * mean, high * mean, name=name, word=word)
