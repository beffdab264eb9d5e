"""What the tests of every host ask."""

import pytest

# The queue at load 0.5 in the paper's table, and its worst-case mean wait.
PAPER_QUEUE = (1, 1, 0, 10, 0.5, 0.1, 0, 10)
PAPER_WAIT = 2.031362


def rows_of(value):
    return value if isinstance(value, list) else [[value]]


def alike(result):
    """Its rows, to within the accuracy promised: another NumPy may round differently."""
    return [
        [cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-6) for cell in row]
        for row in rows_of(result)
    ]
