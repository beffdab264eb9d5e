"""Checks on single arguments, and how arguments and numbers are named in messages."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, TypeGuard, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from madxl.errors import ArgumentError, InfeasibleError, LimitError, MadxlError

#: Sums and ratios of figures in this range neither overflow nor underflow.
SMALLEST_FIGURE, LARGEST_FIGURE = 1e-100, 1e100

_Item = TypeVar("_Item")
_Checked = TypeVar("_Checked")


def show(value: float) -> str:
    """A number for a message, with enough digits to tell a load of 0.9999999 from 1."""
    return f"{value + 0.0:.10g}"


def label(argument: str) -> str:
    """How a sentence starts when it is about `argument`: service_mad gives "Service MAD"."""
    if argument == "n":
        return argument
    words = " ".join("MAD" if word == "mad" else word for word in argument.split("_"))
    return words[0].upper() + words[1:]


def number(value: object, argument: str, *, infinite: bool = False) -> float:
    """`value` as a float, if it is a number of a usable size."""
    if type(value) is float and (not value or SMALLEST_FIGURE <= abs(value) <= LARGEST_FIGURE):
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise ArgumentError(
            f"{label(argument)} must be a number, not {value!r}.", argument=argument
        )
    if value != value:
        raise InfeasibleError(f"{label(argument)} is not a number (NaN).", argument=argument)
    if value in (math.inf, -math.inf):
        if not infinite:
            raise InfeasibleError(f"{label(argument)} must be finite.", argument=argument)
    elif value and not SMALLEST_FIGURE <= abs(value) <= LARGEST_FIGURE:  # type: ignore[operator]
        raise LimitError(
            f"{label(argument)} must be 0 or between {SMALLEST_FIGURE:g} and {LARGEST_FIGURE:g} "
            "in size. Use another unit.",
            argument=argument,
        )
    return float(value)


def not_negative(value: object, argument: str) -> float:
    checked = number(value, argument)
    if checked < 0:
        raise InfeasibleError(
            f"{label(argument)} {show(checked)} is negative: it must be 0 or more.",
            argument=argument,
        )
    return checked


def positive(value: object, argument: str) -> float:
    checked = number(value, argument)
    if checked <= 0:
        raise InfeasibleError(
            f"{label(argument)} is {show(checked)}: it must be above 0.", argument=argument
        )
    return checked


def count(value: object, argument: str, limit: int) -> int:
    """`value` as a whole number from 1 to `limit`."""
    checked = number(value, argument)
    if checked < 1 or not checked.is_integer():
        raise InfeasibleError(
            f"{label(argument)} is {show(checked)}: it must be a whole number, 1 or more.",
            argument=argument,
        )
    if checked > limit:
        raise LimitError(
            f"{label(argument)} is {checked:,.0f}: it can be at most {limit:,}.", argument=argument
        )
    return int(checked)


def keyword(value: object, argument: str, choices: Sequence[str]) -> str:
    """The one of `choices` that `value` spells, ignoring case and surrounding spaces."""
    word = value.strip().lower() if isinstance(value, str) else None
    if word is None or word not in choices:
        listed = ", ".join(f'"{choice}"' for choice in choices)
        raise ArgumentError(
            f"{label(argument)} must be one of {listed}, not {value!r}.", argument=argument
        )
    return word


def observations(values: ArrayLike, argument: str) -> NDArray[np.float64]:
    """`values` as a flat array of at least one finite number."""
    try:
        array = np.asarray(values, dtype=float).ravel()
    except (TypeError, ValueError):
        raise ArgumentError(
            f"{label(argument)} must be a list of numbers.", argument=argument
        ) from None
    if not array.size:
        raise InfeasibleError(f"{label(argument)} holds no numbers.", argument=argument)
    number(np.abs(array).max(), argument)
    return array


def is_list(value: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(value, Iterable) and not isinstance(value, str)


def each_named(
    noun: str, check: Callable[[_Item], _Checked], items: Iterable[_Item]
) -> tuple[_Checked, ...]:
    """`check` of each item. An error says in which one it lies, as in "Period 2: "."""
    checked = []
    for number, item in enumerate(items, start=1):
        try:
            checked.append(check(item))
        except MadxlError as error:
            raise error.after(f"{noun} {number}: ") from None
    return tuple(checked)
