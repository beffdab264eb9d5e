"""Calling a declared function on cells: broadcasting, tables and limits."""

import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from madxl.errors import ArgumentError, LimitError, MadxlError
from madxl.laws.argument_checks import label
from madxl.sheets import cells
from madxl.sheets.declaration import Argument, Function, Kind
from madxl.sheets.solving import Arguments, Cache, Outcome, as_madxl_error, solve

MOST_CELLS = 10_000

#: A call that has run this long gives an error for its remaining cells, rather than hang.
MOST_SECONDS = 30.0

#: Results kept for recalculation: twice the largest call, and about 20 MB.
_RESULTS = Cache(2 * MOST_CELLS)

#: Tables and observations can be large, so few of their results are kept, and no huge ones.
_TABLES, _LARGEST_CACHED = Cache(32), 20_000

_Row = TypeVar("_Row")
_Made = TypeVar("_Made")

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


def evaluate(function: Function, given: Sequence[object]) -> list[list[Outcome]]:
    """An answer or an error for each combination of the arguments that broadcast."""
    try:
        return _evaluate(function, given)
    except Exception as error:
        return [[as_madxl_error(error)]]


def clear_cache() -> None:
    _RESULTS.clear()
    _TABLES.clear()


def _evaluate(function: Function, given: Sequence[object]) -> list[list[Outcome]]:
    if not all(map(cells.is_omitted, given[len(function.arguments) :])):
        raise ArgumentError(f"There are too many arguments for {function.signature}.")
    padded = [*given, *[None] * len(function.arguments)]
    pairs = list(zip(function.arguments, padded, strict=False))

    def ranges(*kinds: Kind) -> list[tuple[Argument, cells.Rows]]:
        return [(a, cells.as_rows(value, a.name)) for a, value in pairs if a.kind in kinds]

    varying = ranges(Kind.NUMBER, Kind.KEYWORD)
    height, width = _broadcast_shape(varying)
    whole = _read_table(ranges(Kind.COLUMN))
    for argument, rows in ranges(Kind.DATA):
        whole[argument.name] = cells.to_observations(rows, argument.name)
    as_given = {a.name: value for a, value in pairs if a.kind is Kind.ANY}

    fixed = (*whole.items(), *as_given.items())
    argument_sets = [
        _arguments(fixed, [(a, rows[i % len(rows)][j % len(rows[0])]) for a, rows in varying])
        for i in range(height)
        for j in range(width)
    ]
    cache = _TABLES if whole else _RESULTS
    is_cached = not as_given and sum(map(len, whole.values())) <= _LARGEST_CACHED
    deadline = time.monotonic() + MOST_SECONDS
    if is_cached and len(argument_sets) > 1:
        cache.solve_ahead(function, (q for q in argument_sets if not isinstance(q, MadxlError)))
    outcome = partial(_outcome, partial(cache.solve if is_cached else solve, function), deadline)
    outcomes = [
        list(map(outcome, argument_sets[i * width : (i + 1) * width])) for i in range(height)
    ]
    if len(argument_sets) > 1:
        _check_stackable(function, outcomes)
    return outcomes


def _arguments(fixed: Arguments, chosen: list[tuple[Argument, object]]) -> Arguments | MadxlError:
    try:
        read = [(a.name, value) for a, cell in chosen if (value := _read(a, cell)) is not None]
    except Exception as error:
        return as_madxl_error(error)
    return (*fixed, *read)


def _outcome(
    answer: Callable[[Arguments], Outcome], deadline: float, arguments: Arguments | MadxlError
) -> Outcome:
    if isinstance(arguments, MadxlError):
        return arguments
    if time.monotonic() > deadline:
        return LimitError(
            f"The call was stopped after {MOST_SECONDS:g} seconds. Split its range into parts."
        )
    try:
        return answer(arguments)
    except Exception as error:
        return as_madxl_error(error)


def _read(argument: Argument, cell: object) -> float | str | None:
    if not cells.is_blank(cell):
        read = cells.to_keyword if argument.kind is Kind.KEYWORD else cells.to_number
        return read(cell, argument.name)
    if argument.optional or argument.may_be_blank:
        return None
    raise ArgumentError(
        f"{label(argument.name)} is blank, but is required.", argument=argument.name
    )


def _broadcast_shape(ranges: list[tuple[Argument, cells.Rows]]) -> tuple[int, int]:
    height = max((len(rows) for _, rows in ranges), default=1)
    width = max((len(rows[0]) for _, rows in ranges), default=1)
    for argument, rows in ranges:
        if len(rows) not in (1, height) or len(rows[0]) not in (1, width):
            raise ArgumentError(
                f"{label(argument.name)} has {len(rows)} × {len(rows[0])} cells, which do not fit "
                f"the {height} × {width} of the other ranges. Give ranges the same size.",
                argument=argument.name,
            )
    if height * width > MOST_CELLS:
        raise LimitError(
            f"The ranges ask for {height * width:,} results: one call gives at most "
            f"{MOST_CELLS:,}. Select only the cells in use."
        )
    return height, width


def _read_table(ranges: list[tuple[Argument, cells.Rows]]) -> dict[str, tuple[object, ...]]:
    """Each column's numbers, all of one length, without the blank rows at the end."""
    if not ranges:
        return {}
    columns = {}
    for argument, rows in ranges:
        if len(rows) > 1 and len(rows[0]) > 1:
            raise ArgumentError(
                f"{label(argument.name)} must be one column or one row.", argument=argument.name
            )
        columns[argument] = rows[0] if len(rows) == 1 else [row[0] for row in rows]
    length = max(map(len, columns.values()))
    used = 1
    for argument, column in columns.items():
        if len(column) not in (1, length):
            raise ArgumentError(
                f"{label(argument.name)} has {len(column):,} rows, but another range has "
                f"{length:,}. Give ranges the same size.",
                argument=argument.name,
            )
        last = next((i for i in reversed(range(len(column))) if not cells.is_blank(column[i])), 0)
        used = max(used, last + 1)
    if used > MOST_CELLS:
        raise LimitError(f"The table has {used:,} rows, which is past every function's limit.")

    def read(row: int) -> list[object]:
        return [_read(a, column[row % len(column)]) for a, column in columns.items()]

    numbers = zip(*by_row(read, range(used)), strict=True)
    return {a.name: column for a, column in zip(columns, numbers, strict=True)}


def by_row(make: Callable[[_Row], _Made], rows: Iterable[_Row]) -> list[_Made]:
    """`make` of each row of a table. An error says in which row it lies."""
    made = []
    for number, row in enumerate(rows, start=1):
        try:
            made.append(make(row))
        except MadxlError as error:
            raise error.after(f"Row {number}: ") from None
    return made


def _check_stackable(function: Function, outcomes: list[list[Outcome]]) -> None:
    for row in outcomes:
        for block in map(_block, row):
            if (len(block) > 1 and len(outcomes) > 1) or (len(block[0]) > 1 and len(row) > 1):
                raise ArgumentError(
                    f"{function.name} gives {len(block)} × {len(block[0])} cells for each set of "
                    "figures, and these would overlap. Give single cells instead of ranges."
                )


def _block(outcome: Outcome) -> Sequence[Sequence[Cell]]:
    if isinstance(outcome, MadxlError):
        return ((error_value(outcome),),)
    return outcome.value if isinstance(outcome.value, tuple) else ((outcome.value,),)
