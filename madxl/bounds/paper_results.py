"""The paper's tables and random-walk figures, recomputed beside what it prints.

Van Eekelen, den Hertog and van Leeuwaarden, "MAD dispersion measure makes extremal queue analysis
simple".
"""

import math
from dataclasses import dataclass
from importlib import resources

from madxl.bounds.classic import classic_bounds
from madxl.bounds.queue import Queue
from madxl.bounds.walk import Walk
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.conversions import range_rule
from madxl.laws.known import Uniform
from madxl.solvers import moments
from madxl.solvers.step import Step

RANGE_RULE_WIDTHS = (1.5, 1.75, 2, 2.25, 2.5, 3)
QUEUE_COLUMNS = ("tight", "chen-whitt", "daley", "kingman")

#: Every queue in the tables has times from 0 to this, and a mean gap of 1.
_LONGEST = 10.0

#: A table of E[W], its twin of (1 − ρ)E[W]/ρ, and the squared coefficients of variation of the
#: extremal gap and service. The first pair fixes the MADs instead.
_QUEUE_TABLES = (
    ("EC.1", "2", None),
    ("EC.2", "EC.6", (0.5, 0.5)),
    ("EC.3", "EC.7", (4, 4)),
    ("EC.4", "EC.8", (4, 0.5)),
    ("EC.5", "EC.9", (0.5, 4)),
)


@dataclass(frozen=True)
class Entry:
    load: float
    column: str
    model: Queue | Walk
    printed: float
    ours: float


@dataclass(frozen=True)
class Table:
    number: str
    title: str
    #: Whether its entries are multiplied by (1 − load)/load.
    scaled: bool
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Figure:
    title: str
    variable: str
    #: The variable, the lower bound, the uniform law's own value and the upper bound.
    points: tuple[tuple[float, float, float, float], ...]


def tables() -> list[Table]:
    """Every table of bounds, in the paper's order."""
    printed = _printed()
    found = {"1": _range_rule_table(printed["1"])}
    for plain, scaled, variation in _QUEUE_TABLES:
        for number in (plain, scaled):
            found[number] = _queue_table(number, number == scaled, variation, printed[number])
    return [found[number] for number in printed]


def figures() -> list[Figure]:
    """The curves for uniform steps. The paper simulates the middle one; here it is computed."""
    by_horizon = [_bracket(n, -2, 2, n) for n in (1, 2, 3, 5, 10, 15, 20, 25, 30, 40, 50)]
    by_range = [_bracket(b, -b - 2, b, None) for b in range(1, 11)]
    return [
        Figure("Expected maximum over n steps, uniform on (-2, 2)", "n", tuple(by_horizon)),
        Figure("Expected all-time maximum, steps uniform on (-b - 2, b)", "b", tuple(by_range)),
    ]


def _bracket(x: float, low: float, high: float, n: int | None) -> tuple[float, float, float, float]:
    walk = Walk(Ambiguity((low + high) / 2, (high - low) / 4, low, high, beta=0.5))
    uniform = moments.mean(Step(Uniform(low, high)), n)
    return x, walk.lower(n=n).value, uniform.value, walk.upper(n=n).value


def _range_rule_table(printed: list[list[float]]) -> Table:
    entries = []
    for load, *row in printed:
        mean, mad = load - 1, 2 * math.exp(load - 1) / (load + 1)  # of the M/M/1 queue's step
        for k, figure in zip(RANGE_RULE_WIDTHS, row, strict=True):
            walk = Walk(Ambiguity(mean, mad, *range_rule(mean, mad, k)))
            entries.append(Entry(load, f"k = {k}", walk, figure, walk.upper().value))
    return Table("1", "E[W] for the M/M/1 step with range mean ± k·MAD", False, tuple(entries))


def _queue_table(
    number: str, scaled: bool, variation: tuple[float, float] | None, printed: list[list[float]]
) -> Table:
    entries = []
    for load, *row in printed:
        # The extremal law's variance is MAD·range/2.
        gap_mad = 2 * variation[0] / _LONGEST if variation else 1.0
        service_mad = 2 * variation[1] * load**2 / _LONGEST if variation else 0.1
        queue = Queue(Ambiguity(1, gap_mad, 0, _LONGEST), Ambiguity(load, service_mad, 0, _LONGEST))
        ours = {"tight": queue.upper().value, **classic_bounds(queue)}
        factor = (1 - load) / load if scaled else 1.0
        for column, figure in zip(QUEUE_COLUMNS, row, strict=True):
            entries.append(Entry(load, column, queue, figure, factor * ours[column]))
    spread = (
        "squared variation {:g} (arrivals) and {:g} (service)".format(*variation)
        if variation
        else "MAD 1 (arrivals) and 0.1 (service)"
    )
    what = "(1 - load)·E[W]/load" if scaled else "E[W]"
    return Table(number, f"{what} with {spread}", scaled, tuple(entries))


def _printed() -> dict[str, list[list[float]]]:
    rows: dict[str, list[list[float]]] = {}
    text = resources.files(__package__).joinpath("paper_printed.csv").read_text("utf-8")
    for line in text.splitlines()[1:]:
        number, *figures = line.split(",")
        rows.setdefault(number, []).append([float(figure) for figure in figures])
    return rows
