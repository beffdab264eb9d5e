"""From the ranges of a call to its sets of arguments: broadcasting, tables and grids."""

from collections.abc import Sequence

from madxl.errors import ArgumentError, LimitError, MadxlError
from madxl.laws.argument_checks import each_named, label
from madxl.sheets import cells, mixed_units
from madxl.sheets.declaration import Argument, Function, Kind
from madxl.sheets.solving import Arguments, as_madxl_error

MOST_CELLS = 10_000

#: A grid of shift patterns can hold far more cells than a call has results.
_LARGEST_GRID = 500_000

READ_WHOLE = frozenset({Kind.COLUMN, Kind.GRID, Kind.DATA})


def read(function: Function, given: Sequence[object]) -> list[list[Arguments | MadxlError]]:
    """For each combination of the ranges that broadcast, its arguments or why it has none."""
    if not all(map(cells.is_omitted, given[len(function.arguments) :])):
        raise ArgumentError(f"There are too many arguments for {function.signature}.")
    padded = [*given, *[None] * len(function.arguments)]
    pairs = list(zip(function.arguments, padded, strict=False))

    def ranges(*kinds: Kind) -> list[tuple[Argument, cells.Rows]]:
        return [(a, cells.as_rows(value, a.name)) for a, value in pairs if a.kind in kinds]

    varying = ranges(Kind.NUMBER, Kind.KEYWORD)
    height, width = _broadcast_shape(varying)
    fixed = (
        *_read_table(ranges(Kind.COLUMN)).items(),
        *_read_grids(ranges(Kind.GRID)).items(),
        *((a.name, cells.to_observations(rows, a.name)) for a, rows in ranges(Kind.DATA)),
        *((a.name, value) for a, value in pairs if a.kind is Kind.ANY),
    )
    return [
        [
            _one_set(fixed, [(a, rows[i % len(rows)][j % len(rows[0])]) for a, rows in varying])
            for j in range(width)
        ]
        for i in range(height)
    ]


def _one_set(fixed: Arguments, chosen: list[tuple[Argument, object]]) -> Arguments | MadxlError:
    try:
        own = [(a.name, value) for a, cell in chosen if (value := _read(a, cell)) is not None]
        mixed_units.refuse(arguments := (*fixed, *own))
    except Exception as error:
        return as_madxl_error(error)
    return arguments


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
    # Only a required column can say where the table ends.
    used = length if all(argument.optional for argument in columns) else 1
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

    numbers = zip(*each_named("Row", read, range(used)), strict=True)
    return {a.name: column for a, column in zip(columns, numbers, strict=True)}


def _read_grids(ranges: list[tuple[Argument, cells.Rows]]) -> dict[str, tuple[object, ...]]:
    """Each grid's rows of numbers and blanks, without the rows that are blank at the end of all."""
    lengths, used = {argument: _rows_in_use(rows) for argument, rows in ranges}, 0
    for argument, rows in ranges:
        if not lengths[argument]:
            _read(argument, None)
        if len(rows) > 1 or len(rows[0]) > 1 or not used:
            used = max(used, lengths[argument])
        if used > MOST_CELLS or used * len(rows[0]) > _LARGEST_GRID:
            raise LimitError(
                f"{label(argument.name)} has {used:,} × {len(rows[0]):,} cells, which is past "
                "every function's limit.",
                argument=argument.name,
            )
    for argument, rows in ranges[1:]:
        first, periods = ranges[0][0], len(ranges[0][1])
        is_one_cell = len(rows) == len(rows[0]) == 1
        if not is_one_cell and min(len(rows), periods) < used:
            raise ArgumentError(
                f"{label(argument.name)} has {len(rows):,} × {len(rows[0]):,} cells, but "
                f"{first.name} has {periods:,} row{'s' * (periods != 1)}. Give each of them a row "
                "for each period.",
                argument=argument.name,
            )

    def numbers(argument: Argument, rows: cells.Rows) -> tuple[object, ...]:
        def one_row(row: Sequence[object]) -> tuple[float | None, ...]:
            return tuple(
                None if cells.is_blank(x) else cells.to_number(x, argument.name) for x in row
            )

        return each_named("Row", one_row, rows[:used])

    return {argument.name: numbers(argument, rows) for argument, rows in ranges}


def _rows_in_use(rows: cells.Rows) -> int:
    filled = (i + 1 for i in reversed(range(len(rows))) if not all(map(cells.is_blank, rows[i])))
    return next(filled, 0)
