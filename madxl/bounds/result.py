"""What a question returns."""

from dataclasses import dataclass
from typing import Literal

Side = Literal["upper", "lower"]
SIDES: tuple[Side, Side] = ("upper", "lower")


@dataclass(frozen=True)
class Bound:
    """A worst or best case.

    `error` estimates the absolute numerical error of `value`. A `tight` bound is reached, or
    approached, by a distribution that fits the figures. Any other is valid, but may be cautious.
    """

    value: float
    error: float
    tight: bool
