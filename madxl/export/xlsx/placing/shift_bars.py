"""A rota's shifts as bars of coloured cells, each beside its row and under the hours of the day."""

import math
from collections.abc import Sequence
from dataclasses import replace

from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book, set_width
from madxl.reports.report import Bar, Table, Value

#: In characters: the width of the whole day, and the room for one time above it.
_DAY_WIDTH, _LABEL_WIDTH = 72, 5

#: A time is written over so many periods, the fewest that give it room.
_STEPS = (1, 2, 4, 6, 8, 12, 24, 48)

_ON_CALLS = replace(house_style.CELL, fill=house_style.BLUE, rule=house_style.WHITE)
_TIME = replace(house_style.HEADER, size=9, wrap=False, indent=0)


def draw_shifts(book: Book, area: Area, rota: Table, tables: Sequence[Table]) -> None:
    """Draw to the right of `area`, if the charts of `tables` have a bar for each row of `rota`.

    The axis is that of the charts, which all have the same periods. It grows for a shift that
    starts before the first or ends after the last.
    """
    days = [(x.values(x.chart.x), x.chart.bars) for x in tables if x.chart and x.chart.bars]
    worked = [(_periods(bar), bar is bars[-1]) for _, bars in days for bar in bars]
    if not worked or len(worked) != len(rota.rows):
        return
    times = days[0][0]
    axis = {0, len(times) - 1}.union(*(periods for periods, _ in worked))
    first, count = min(axis), max(axis) - min(axis) + 1
    grid, width = area.part(0, area.width + 1, area.height, count), _DAY_WIDTH / count
    set_width(grid.part(0, -1), 2)
    for right in range(count):
        set_width(grid.part(0, right), width)
    _write_times(book, grid, first, times)
    for down, (periods, ends_day) in enumerate(worked, 1):
        off = replace(house_style.CELL, rule=house_style.NAVY if ends_day else house_style.RULE)
        for right in range(count):
            book.put(grid.part(down, right), None, _ON_CALLS if first + right in periods else off)


def _write_times(book: Book, grid: Area, first: int, times: Sequence[Value]) -> None:
    """The heading of `grid`, whose first column is the period numbered `first`."""
    width = grid.characters / grid.width
    step = next((n for n in _STEPS if n * width >= _LABEL_WIDTH), grid.width)
    starts = sorted({0, *range(-first % step, grid.width, step)})
    for start, end in zip(starts, (*starts[1:], grid.width), strict=True):
        is_named = 0 <= first + start < len(times) and (end - start) * width >= _LABEL_WIDTH
        label = times[first + start] if is_named else None
        book.put(grid.part(0, start, 1, end - start), label, _TIME)


def _periods(bar: Bar) -> set[int]:
    return {k for start, end in bar.parts for k in range(math.floor(start), math.ceil(end))}
