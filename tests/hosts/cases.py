"""What the tests of every host ask."""

import pytest

from madxl import udfs

# The queue at load 0.5 in the paper's table, and its worst-case mean wait.
PAPER_QUEUE = (1, 1, 0, 10, 0.5, 0.1, 0, 10)
PAPER_WAIT = 2.031362


# Contents by sheet and cell, a call's arguments, and the rows that each must arrive as. "" stands
# for a formula that gives it.
CONTENTS = {
    "One": {"A1": 0.5, "A2": 0.6, "A5": "", "B3": 0.1, "D9": "a note", "G1": 1.0},
    "Two": {"A1": 0.2, "D4": "a note"},
}
WHOLE = {
    "one column, beside longer ones": (["One!A:A"], [[[0.5], [0.6]]]),
    "on two sheets": (["One!A:A", "Two!A:A"], [[[0.5], [0.6]], [[0.2], [None]]]),
    "from the second row": (["One!B2:B1048576"], [[[None], [0.1]]]),
    "beside a block": (["Two!A:A", "One!B2:B4"], [[[0.2]], [[None], [0.1], [None]]]),
    "an empty one": (["Two!C:C"], [[[None]]]),
    "rows": (["One!2:2", "One!3:3"], [[[0.6, None]], [[None, 0.1]]]),
}

_CALLS = [[40, 30, 0], [100, None, 0], [60, 50, 0]]
_WEEK = (_CALLS, 1800, [[300, 280, None], [330, None, None], [300, 300, 0]])
_OPTIONS = (200, 10, 1500, 0.05, 0.2, 0.04, "empty")
_SHIFTS = (*_WEEK, 0.8, [[1, None, 1], [1, 1, 1], [None, 1, 1]], [[2], [2], [2.5]])

# Grids in and out, with empty cells among them, and every argument given.
GRIDS = {
    "a plan": ("MADPLAN", *_WEEK, 0.8, 20, 0.3, 0.85, *_OPTIONS),
    "one day": ("MADPLAN", [[40], [100]], 1800, 300, 0.8),
    "one period": ("MADPLAN", [[40, 100]], 1800, 300, 0.8, *[None] * 9, "running"),
    "a roster": ("MADROSTER", *_WEEK, [[10, 8, None], [24, 3, 0], [16, 14, 0]], 20, *_OPTIONS),
    "shifts": ("MADSHIFTS", *_SHIFTS, 20, 0.3, 0.85, *_OPTIONS),
    "the reason": ("MADWHY", "MADSHIFTS", *_SHIFTS, 20, 0.3, 0.85, *_OPTIONS[:-1], "full"),
    "calls": ("MADCALLS", [[10], [-1], ["ten"]], 3600, [[300, 200]], 0.8, 20, 0.9, None),
    "Erlang's calls": ("MADERLANGCALLS", [[10], [-1]], 3600, 300, 30, None, None, None, "wait"),
}


def expected_of(case):
    """What plain Python gives. Only where a case has a bad cell may that hold an error."""
    name, *cells = GRIDS[case]
    rows = rows_of(getattr(udfs, name)(*cells))
    assert rows[0][0] not in ("#NUM!", "#VALUE!")
    assert any("#NUM!" in row for row in rows) == name.endswith("CALLS")
    return rows


def ranges_for(arguments, put):
    """Write each argument with `put(cell, value)`, and give its range, or None if it is omitted."""
    ranges, top = [], 1
    for argument in arguments:
        rows = rows_of(argument)
        for row, values in enumerate(rows, top):
            for column, value in zip("ABCDEFG", values, strict=False):
                if value is not None:
                    put(f"{column}{row}", value)
        last = f":{column}{row}" if isinstance(argument, list) else ""
        ranges.append(None if argument is None else f"A{top}{last}")
        top += len(rows)
    return ranges


def rows_of(value):
    return value if isinstance(value, list) else [[value]]


def alike(result):
    """Its rows, to within the accuracy promised: another NumPy may round differently."""
    return [
        [cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-6) for cell in row]
        for row in rows_of(result)
    ]
