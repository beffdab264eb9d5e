"""Columns of numbers and durations, read with the evidence of the whole column."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from madxl.arrays import Floats
from madxl.data.options import refusal
from madxl.data.times.column import Column, shape_of
from madxl.data.times.text import duration_readings, number_readings
from madxl.errors import ArgumentError
from madxl.time_units import SECONDS

_PLAIN = {mark: re.compile(rf"[+-]?1+(?:[{mark}]1+)?(?:[eE][+-]?11?)?") for mark in ".,"}


@dataclass(frozen=True)
class Notation:
    """What is known beforehand of how a file writes its numbers."""

    decimal: str | None = None
    separator: str | None = None


@dataclass(frozen=True)
class Durations:
    values: Floats  # NaN where the cell is none
    in_seconds: bool  # or else plain numbers, of a unit that nobody has stated


def read_numbers(column: Column, notation: Notation) -> Floats:
    """The numbers in a column, with NaN for any other cell."""
    mark = notation.decimal or _decimal_mark(column, notation.separator)
    values = np.full(len(column), np.nan)
    for shape, places, cells in column.by_shape():
        if _PLAIN[mark].fullmatch(shape):
            values[places] = [float(cell.replace(",", ".")) for cell in cells]
        elif number_readings(shape):
            for place, readings in zip(places, map(number_readings, cells), strict=True):
                values[place] = readings.get(mark, next(iter(readings.values()), np.nan))
    return np.where(np.isfinite(values), values, np.nan)


def _decimal_mark(column: Column, separator: str | None) -> str:
    """The mark by which to read cells such as 1,234, as the other cells show it."""
    shapes: set[str] = set()
    for block in column.blocks:
        # A leading 0 is kept, for 0,125 has no thousands.
        shapes.update(shape_of(f"\n{block}".replace("\n0", "\n\0")).replace("\0", "0").split("\n"))
    readings = {shape: number_readings(shape) for shape in shapes}
    shown = {mark for marks in readings.values() if len(marks) == 1 for mark in marks}
    if len(shown) == 1:
        return shown.pop()
    open_shapes = {shape for shape, marks in readings.items() if len(set(marks.values())) > 1}
    # 1.234 is taken as written, unless it stands beside 987 where decimal commas are usual.
    whole = any(shape.isdigit() and len(shape) > 1 for shape in shapes)
    if not (shown or (whole and separator in (";", "\t"))):
        open_shapes = {shape for shape in open_shapes if "," in shape}
    for cell in column if open_shapes else ():
        if shape_of(cell) in open_shapes and len(both := number_readings(cell)) > 1:
            raise refusal(
                f"Column {column.name!r} holds {cell}, which could mean {both['.']:g} or "
                f"{both[',']:g}.",
                "Set {decimal} to a point or a comma.",
            )
    return "."


def read_durations(column: Column, notation: Notation, unit: str | None, option: str) -> Durations:
    """The durations in a column. `unit`, the value of `option`, overrules the heading's."""
    unit = unit or column.unit
    values = read_numbers(column, notation)
    plain = bool(np.nan_to_num(values).any())
    if unit:
        values *= SECONDS[unit]

    read = cache(duration_readings)
    first_field = {"h": "h", "min": "min", "s": "min"}.get(unit or "")
    spelled = []  # the place of each cell such as 0:01:19, and its readings
    for shape, places, cells in column.by_shape():
        if duration_readings(shape.replace("1", "0")):
            spelled += [pair for pair in zip(places, map(read, cells), strict=True) if pair[1]]
            # Timers that write 1:02:03 or 02:03.5 leave the hours off a shorter time.
            if first_field is None and re.search(r":1+[:.,]", shape):
                first_field = "min"
    for place, readings in spelled:
        if "" not in readings and first_field is None:
            raise refusal(
                f"Column {column.name!r} holds {column[place]}, which could be minutes and "
                "seconds, or hours and minutes.",
                f"Set {{{option}}} to min or h.",
            )
        values[place] = readings.get("", readings.get(first_field or "", np.nan))
    if spelled and plain and not unit:
        raise unit_needed(column, option)
    return Durations(values, bool(unit or spelled))


def unit_needed(column: Column, option: str) -> ArgumentError:
    example = next((cell for cell in column if number_readings(cell)), "0")
    return refusal(
        f"Column {column.name!r} holds plain numbers, such as {example}, in a log that is timed "
        "by the clock.",
        f"Say what they count: set {{{option}}} to s, min, h or d.",
    )
