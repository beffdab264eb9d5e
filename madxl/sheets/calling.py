"""Calling a declared function on cells: an outcome for each set of arguments, within limits."""

import time
from collections.abc import Sequence
from functools import partial

from madxl.errors import ArgumentError, LimitError, MadxlError
from madxl.sheets import argument_ranges, cells
from madxl.sheets.declaration import Function, Kind
from madxl.sheets.solving import AnswerOrError, Arguments, Cache, as_madxl_error, solve

#: A call that has run this long gives an error for its remaining cells, rather than hang.
MOST_SECONDS = 30.0

#: Results kept for recalculation: twice the largest call, and about 20 MB.
_RESULTS = Cache(2 * argument_ranges.MOST_CELLS)

#: Tables and observations can be large, so few of their results are kept, and no huge ones.
_TABLES, _LARGEST_CACHED = Cache(32), 20_000

Cell = float | str
Result = Cell | list[list[Cell]]


def call(function: Function, given: Sequence[object]) -> Result:
    """What the formula shows: a number, text or error value, or rows of them."""
    blocks = [[_block(outcome) for outcome in row] for row in evaluate(function, given)]
    # Results that are themselves a row or a column are stacked, and an error fills its place.
    height = max(len(block) for row in blocks for block in row)
    width = max(len(block[0]) for row in blocks for block in row)
    rows = [
        [block[i % len(block)][j % len(block[0])] for block in row for j in range(width)]
        for row in blocks
        for i in range(height)
    ]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def error_value(error: MadxlError) -> str:
    return cells.VALUE_ERROR if isinstance(error, ArgumentError) else cells.NUM_ERROR


def evaluate(function: Function, given: Sequence[object]) -> list[list[AnswerOrError]]:
    """An answer or an error for each combination of the arguments that broadcast."""
    try:
        return _evaluate(function, given)
    except Exception as error:
        return [[as_madxl_error(error)]]


def clear_cache() -> None:
    _RESULTS.clear()
    _TABLES.clear()


def _evaluate(function: Function, given: Sequence[object]) -> list[list[AnswerOrError]]:
    argument_sets = argument_ranges.read(function, given)
    kinds = {argument.kind for argument in function.arguments}
    cache = _TABLES if kinds & argument_ranges.READ_WHOLE else _RESULTS
    valid = [each for row in argument_sets for each in row if not isinstance(each, MadxlError)]
    is_cached = Kind.ANY not in kinds and all(_size(each) <= _LARGEST_CACHED for each in valid[:1])
    deadline = time.monotonic() + MOST_SECONDS
    if is_cached and len(valid) > 1:
        cache.solve_ahead(function, valid, deadline)
    outcome = partial(_outcome, function, cache if is_cached else None, deadline)
    outcomes = [list(map(outcome, row)) for row in argument_sets]
    if len(outcomes) * len(outcomes[0]) > 1:
        _check_stackable(function, outcomes)
    return outcomes


def _size(arguments: Arguments) -> int:
    """The cells in its columns, grids and observations."""
    tables = [value for _, value in arguments if isinstance(value, tuple)]
    return sum(len(each) * (len(each[0]) if isinstance(each[0], tuple) else 1) for each in tables)


def _outcome(
    function: Function, cache: Cache | None, deadline: float, arguments: Arguments | MadxlError
) -> AnswerOrError:
    if isinstance(arguments, MadxlError):
        return arguments
    if time.monotonic() > deadline and not (cache and cache.holds(function, arguments)):
        return LimitError(
            f"The call was stopped after {MOST_SECONDS:g} seconds. Split its range into parts."
        )
    try:
        return (cache.solve if cache else solve)(function, arguments)
    except Exception as error:
        return as_madxl_error(error)


def _check_stackable(function: Function, outcomes: list[list[AnswerOrError]]) -> None:
    for row in outcomes:
        for block in map(_block, row):
            if (len(block) > 1 and len(outcomes) > 1) or (len(block[0]) > 1 and len(row) > 1):
                raise ArgumentError(
                    f"{function.name} gives {len(block)} × {len(block[0])} cells for each set of "
                    "figures, and these would overlap. Give single cells instead of ranges."
                )


def _block(outcome: AnswerOrError) -> Sequence[Sequence[Cell]]:
    if isinstance(outcome, MadxlError):
        return ((error_value(outcome),),)
    return outcome.value if isinstance(outcome.value, tuple) else ((outcome.value,),)
