"""From a form's entries to the library's values, which do the checking, and back."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from madxl import Ambiguity, ArgumentError, MadxlError
from madxl.bounds.extremal import horizon
from madxl.bounds.statistic import Statistic
from madxl.bounds.sweep import FIGURES
from madxl.laws.argument_checks import positive
from madxl.laws.spreads import assumed_spread
from madxl.reports.input_figures import figures_of
from madxl_gui.scenario.entries import (
    FaultsError,
    RowError,
    faults_of,
    optional,
    required,
    together,
)
from madxl_gui.scenario.inputs import LogInputs, QueueInputs, WalkInputs

_Row = TypeVar("_Row")
_Made = TypeVar("_Made")


def needed(inputs: object, name: str) -> float:
    return required(getattr(inputs, name), name)


def given(inputs: object, name: str) -> float | None:
    return optional(getattr(inputs, name), name)


def ambiguity(
    inputs: object, side: str = "", *, open_ended: bool = False, doubt: str = ""
) -> Ambiguity:
    """The figures whose names start with `side`. If `open_ended`, a blank max is no limit."""
    mean, mad, low, high, beta = (f"{side}_{figure}".lstrip("_") for figure in FIGURES)
    is_open = open_ended and getattr(inputs, high) is None
    numbers = together(
        *(partial(needed, inputs, name) for name in (mean, mad, low)),
        lambda: math.inf if is_open else needed(inputs, high),
        lambda: given(inputs, beta) if hasattr(inputs, beta) else None,
    )
    return Ambiguity(*numbers, name=side, doubt=doubt)


def side(inputs: object, name: str, doubt: str = "") -> Ambiguity:
    """The arrivals or the services: from their mean and a spread in words, or by their figures."""
    word = getattr(inputs, f"{name}_spread", "own")
    if word == "own":
        return ambiguity(inputs, name, doubt=doubt)
    return replace(assumed_spread(needed(inputs, f"{name}_mean"), word, name=name), doubt=doubt)


def figures(known: Ambiguity, side: str = "") -> dict[str, Any]:
    """Figures under their names in forms and formulas. An open end is blank."""
    return {f"{side}_{figure}".lstrip("_"): x for figure, x in figures_of(known).items()}


def statistic(inputs: QueueInputs | WalkInputs | LogInputs) -> str:
    if inputs.stat not in ("p", "cvar"):
        return inputs.stat
    kind = "q" if inputs.stat == "p" else "cvar"  # a percentile gets its sharpest bound
    level = f"{positive(needed(inputs, 'level'), 'level'):.12f}".rstrip("0").rstrip(".")
    try:
        Statistic.parse(kind + level)
    except MadxlError as error:
        raise ArgumentError(str(error), argument="level") from None
    return kind + level


def steps(inputs: QueueInputs | WalkInputs | LogInputs) -> int | None:
    return horizon(given(inputs, "n"))


def each_row(rows: Sequence[_Row], make: Callable[[_Row], _Made]) -> list[_Made]:
    """`make` of each row that is not blank. An error says which row it is in."""

    def read(place: int) -> _Made:
        try:
            return make(rows[place])
        except MadxlError as error:
            raise FaultsError([RowError(each, place) for each in faults_of(error)]) from None

    return together(*(partial(read, i) for i, row in enumerate(rows) if row != type(row)()))
