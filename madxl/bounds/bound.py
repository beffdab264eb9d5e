"""What a question returns."""

from dataclasses import dataclass, field
from typing import Literal

Side = Literal["upper", "lower"]
SIDES: tuple[Side, Side] = ("upper", "lower")


@dataclass(frozen=True)
class Bound:
    """A worst or best case.

    `error` estimates the absolute numerical error of `value`. A `tight` bound is reached, or
    approached, by a distribution that fits the figures. Any other is valid, but may be cautious.
    One that is the best of several names its `method`, and is `hurried` if another, which might
    have been sharper, would have taken too long.
    """

    value: float
    error: float
    tight: bool
    method: str = field(default="", repr=False)
    hurried: bool = field(default=False, repr=False)
