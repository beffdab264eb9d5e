"""A rota's shifts as bars of coloured cells, each beside its row and under the hours of the day."""

import math
from collections.abc import Sequence
from dataclasses import replace

from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book, set_width
from madxl.reports.report import Bar, Table

#: In characters: the width of the whole day, and the room for one time above it.
_DAY_WIDTH, _LABEL_WIDTH = 76, 6

_ON_CALLS = replace(house_style.CELL, fill=house_style.BLUE, rule=house_style.WHITE)
_TIME = replace(house_style.HEADER, size=9, wrap=False, indent=0)


def draw_shifts(book: Book, area: Area, rota: Table, tables: Sequence[Table]) -> None:
    """Draw to the right of `area`, if the charts of `tables` have a bar for each row of `rota`."""
    days = [(x.values(x.chart.x), x.chart.bars) for x in tables if x.chart and x.chart.bars]
    if not days or sum(len(bars) for _, bars in days) != len(rota.rows):
        return
    times = max((times for times, _ in days), key=len)
    grid = area.part(0, area.width + 1, area.height, len(times))
    width = _DAY_WIDTH / len(times)
    set_width(grid.part(0, -1), 2)
    for right in range(grid.width):
        set_width(grid.part(0, right), width)
    step = next(n for n in (1, 2, 4, 6, 8, 12, 24, 48, grid.width) if n * width >= _LABEL_WIDTH)
    for right in range(0, grid.width, step):
        span = min(step, grid.width - right)
        label = times[right] if span * width >= _LABEL_WIDTH else None
        book.put(grid.part(0, right, 1, span), label, _TIME)
    down = 0
    for own_times, bars in days:
        offset = times.index(own_times[0]) if own_times[0] in times else 0
        for bar in bars:
            down += 1
            worked = {(offset + period) % grid.width for period in _periods(bar)}
            rule = house_style.NAVY if bar is bars[-1] else house_style.RULE
            for right in range(grid.width):
                style = _ON_CALLS if right in worked else replace(house_style.CELL, rule=rule)
                book.put(grid.part(down, right), None, style)


def _periods(bar: Bar) -> list[int]:
    """The periods on calls. Those of a night shift run past the day's end."""
    return [k for start, end in bar.parts for k in range(math.floor(start), math.ceil(end))]
