"""Counts in a grid, with a column or a row for each day, unfolded to a row for each interval."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from madxl.data.columns.column_names import called
from madxl.data.counts.interval_times import is_interval, read_starts
from madxl.data.counts.report_rows import could_name_days, is_total
from madxl.data.files.header import HEAD_ROWS, Rows, column_names, unit_in
from madxl.data.files.origins import Origins
from madxl.data.files.sheet import MOST_ROWS, Sheet, check_days, check_size
from madxl.data.files.table import Table
from madxl.data.options import Options
from madxl.data.times.column import Column
from madxl.data.times.dates import is_date, read_weekdays
from madxl.data.times.text import key, number_readings
from madxl.errors import ArgumentError
from madxl.progress import Meter
from madxl.time_units import DAY

DAY_COLUMN, TIME_COLUMN, _QUEUE_COLUMN, _CALLS = "Day", "Time", "Queue", "Calls"
_NUMBERED_DAY = re.compile(r"(?i)(day|tag|dag|jour|d[ií]a) ?\d+")
_DAY_AND_MONTH = re.compile(r"\d\d?[/.]\d\d?\.?|\d\d?[ -][^\W\d]{3,9}|[^\W\d]{3} \d\d?")
_MEASURES = ("count", "offered", "answered", "abandoned", "service", "staffed", "wrap-up")


@dataclass(frozen=True)
class Grid:
    across: bool  # whether the times run across, with a row for each day
    top: int  # the first row of headings
    time: int = 0  # the column of the times, if they run down
    mirrored: int = 0  # the width of a grid that is written from right to left


@dataclass(frozen=True)
class _Strip:
    """One day's cells of one measure, such as its calls."""

    key: tuple[str, ...]  # which day it is
    measure: str
    columns: dict[str, Sequence[str]]  # the times and labels that go with the cells
    cells: Sequence[str]
    rows: Sequence[int]
    title: str = ""  # of its block


def find_grid(head: Rows, options: Options) -> Grid | None:
    """Headings that are times, over numbers; or headings that are days, beside times."""
    if options.count or options.layout in ("log", "report") or options.gap or options.event:
        return None
    head = [[cell.strip() for cell in row] for row in head[:HEAD_ROWS]]
    grid = _from_the_left(head, options)
    if grid and not (grid.across and is_interval(head[grid.top][0])):
        return grid
    width = max(map(len, head), default=0)
    mirrored = _from_the_left(
        [_mirrored(row, width) for row in head], replace(options, layout=None)
    )
    if mirrored and not (mirrored.across and is_interval(head[mirrored.top][-1])):
        return replace(mirrored, mirrored=width)
    return grid


def _mirrored(row: Sequence[str], width: int) -> Sequence[str]:
    return [*row, *[""] * (width - len(row))][::-1] if width else row


def _from_the_left(head: Rows, options: Options) -> Grid | None:
    filled = [index for index, row in enumerate(head) if any(row)]
    for place, index in enumerate(filled[:30]):
        below = [head[k] for k in filled[place + 1 : place + 6]]
        times = _time_headings(head[index])
        is_blank = len(times) > 5 and not _with_digits(below, times)  # a form, not filled in
        if times and (is_blank or _are_numbers(below, times)):
            return Grid(across=True, top=index)
        time = _time_place(head[index], head[filled[place - 1]] if place else ())
        if time is None:
            continue
        above = filled[max(place - 2, 0) : place]
        for top in reversed(above):
            days = _day_headings([head[k] for k in above if k >= top], time)
            if _are_numbers([head[index], *below], list(days)):
                return Grid(across=False, top=top, time=time)
        if options.layout == "grid":
            return Grid(across=False, top=above[-1] if above else index, time=time)
        return None
    return None


def _with_digits(rows: Rows, places: list[int]) -> list[str]:
    return [
        row[k] for row in rows for k in places[:20] if k < len(row) and re.search(r"\d", row[k])
    ]


def _are_numbers(rows: Rows, places: list[int]) -> bool:
    cells = _with_digits(rows, places)
    return 3 * sum(bool(number_readings(cell)) for cell in cells) > len(cells)


def _time_place(row: Sequence[str], heading: Sequence[str]) -> int | None:
    """The column in which a row of numbers has its time."""
    for place, cell in enumerate(row[:6]):
        name = heading[place] if place < len(heading) else ""
        is_hour = cell.isdigit() and (called("hour", name) or name.lower() in ("time", "interval"))
        if is_interval(cell) or is_hour:
            return place if any(map(number_readings, row[place + 1 : place + 9])) else None
    return None


def _time_headings(row: Sequence[str]) -> list[int]:
    """The places of evenly spaced times, or of a run of hours after a heading."""
    places = [k for k, cell in enumerate(row) if re.search(r"\d", cell)]
    if len(places) < 3:
        return []
    is_spelled = all(is_interval(row[k]) for k in places[:3])
    if not is_spelled and not (len(places) > 5 and row[places[0]].isdigit() and places[0] > 0):
        return []
    starts = read_starts(Column.of("Hour", [row[k] for k in places]), Options())
    steps = np.diff(starts.seconds) % (DAY / 2)
    is_even = np.mean(steps == np.median(steps)) > 0.7 and np.median(steps) >= 60
    is_bare = not starts.day_codes.any() and (is_spelled or np.median(steps) in (900, 1800, 3600))
    return [k for k, timed in zip(places, starts.timed, strict=True) if timed] * bool(
        is_even and is_bare
    )


def _day_headings(rows: Rows, time: int) -> dict[int, tuple[str, str]]:
    """By place, the day and the measure that one or two rows of headings give. None or several."""
    width = max(map(len, rows), default=0)
    parts = [
        [_split(row[k] if k < len(row) else "") for k in range(time + 1, width)] for row in rows
    ]
    days, measures = (
        [" ".join(p[side] for p in cell).strip() for cell in zip(*parts, strict=True)]
        for side in (0, 1)
    )
    weekdays = read_weekdays(days)
    found: dict[int, tuple[str, str]] = {}
    for k, (day, measure) in enumerate(zip(days, measures, strict=True)):
        is_day = weekdays[k] >= 0 or _NUMBERED_DAY.fullmatch(day) or _DAY_AND_MONTH.fullmatch(day)
        if (is_day or is_date(day)) and not called("total", day):
            found[time + 1 + k] = day, measure
        elif not day and measure and len(rows) > 1 and time + k in found:  # under a merged cell
            found[time + 1 + k] = found[time + k][0], measure
    kinds = Counter(measure for _, measure in found.values())
    is_grid = len({day for day, _ in found.values()}) > 1 and min(kinds.values()) > 1
    return found if is_grid and 2 * len(found) >= sum(map(bool, days)) else {}


def _split(heading: str) -> tuple[str, str]:
    """ "Mon AHT (s)" as its day and its measure."""
    words = heading.strip("-*").split()
    said = [_is_measure(word) or called("average", word) or word[0] == "(" for word in words]
    if not any(map(_is_measure, words)):
        return " ".join(words), ""
    day, measure = (
        " ".join(word for word, is_said in zip(words, said, strict=True) if is_said == side)
        for side in (False, True)
    )
    return (day, measure) if is_date(day) or read_weekdays([day])[0] >= 0 else ("", heading)


def _is_measure(text: str) -> bool:
    return any(called(kind, text) for kind in _MEASURES)


def _titled(text: str) -> str:
    """The measure of a block or a sheet with this title: calls, unless it says otherwise."""
    outcomes = [kind for kind in ("offered", "answered", "abandoned") if called(kind, text)]
    is_timed = called("service", text) and unit_in(text)
    is_other = is_timed or any(called(k, text) for k in ("handling", "talk", "staffed", "share"))
    if outcomes in (["answered"], ["abandoned"]) and not is_timed:
        return f"{_CALLS} {outcomes[0]}"
    return text if is_other and not called("count", text) else _CALLS


def unfolded(sheets: Iterable[Sheet], options: Options, meter: Meter) -> tuple[Table, str] | None:
    """The grids of all the sheets as one table, and their layout in words."""
    strips: list[tuple[int, _Strip]] = []
    names: list[str | None] = []
    separator, across, cells = None, False, 0
    for sheet in sheets:
        head = list(islice(sheet.rows, HEAD_ROWS))
        if not (grid := find_grid(head, options)):
            continue
        width = len(head[grid.top])
        check_days(0 if grid.across else (width - 10) // len(_MEASURES))
        cells += (sheet.height - HEAD_ROWS * grid.across) * width
        check_size("The grid", cells, MOST_ROWS, "cells")
        titles = [sheet.name or "", *(row[0] for row in head[: grid.top] if row)]
        measure = next((m for m in map(_titled, reversed(titles)) if m != _CALLS), _CALLS)
        cells_read = (_mirrored(row, grid.mirrored) for row in chain(head, sheet.rows))
        rows = _numbered(cells_read, grid.top, sheet.height, meter)
        above = [_mirrored(row, grid.mirrored) for row in head[: grid.top] if "".join(row).strip()]
        found = (
            _across(rows, measure, above) if grid.across else _down(rows, measure, grid.time, above)
        )
        strips += [(len(names), strip) for strip in found]
        names.append(sheet.name)
        separator, across = sheet.separator, grid.across
    if not names:
        return None
    if not strips:
        raise ArgumentError("The grid of times and days holds no counts: fill it in.")
    layout = "a row for each day" if across else "a column for each day"
    return _table(strips, tuple(names), separator), layout


def _numbered(
    rows: Iterable[Sequence[str]], top: int, height: int, meter: Meter
) -> Iterator[tuple[int, list[str]]]:
    for number, row in enumerate(islice(rows, top, None), top + 1):
        meter(min(number / max(height, 1), 1))
        if any(cells := [cell.strip() for cell in row]):
            yield number, cells


def _across(rows: Iterator[tuple[int, list[str]]], measure: str, above: Rows) -> Iterator[_Strip]:
    """A strip for each row. Another row of times starts another block."""
    places: list[int] = []
    times: list[str] = []
    names: Sequence[str] = ()
    title, has_labels = _title(above, 0), False
    for number, row in rows:
        if not places or row[places[0] : places[0] + 3] == times[:3]:
            places = _time_headings(row)
            times = [row[k] for k in places]
            # A corner cell may head the times to its right, and not the days below it.
            names = column_names([DAY_COLUMN if _heads_times(n) else n for n in row[: places[0]]])
            measure = _titled(row[0]) if _titled(row[0]) != _CALLS else measure
        elif not any(row[places[0] :]) and not (is_date(row[0]) or read_weekdays(row[:1])[0] >= 0):
            title = " ".join(row).strip()
            measure = _titled(title)
        else:
            row += [""] * (places[-1] + 1 - len(row))
            if places[0] == 1:  # below named days, a row without a name adds them up
                row[0], has_labels = row[0] or "Total" * has_labels, has_labels or bool(row[0])
            labels = dict(zip(names, row, strict=False))
            own = next((n for n, cell in labels.items() if _is_measure_alone(cell)), None)
            said = labels.pop(own) if own else measure
            columns = {name: [cell] * len(times) for name, cell in labels.items()}
            cells, numbers = [row[k] for k in places], [number] * len(times)
            day = (*labels.values(),) if not own else (*filter(None, labels.values()),)
            yield _Strip(day, said, {**columns, TIME_COLUMN: times}, cells, numbers, title)


def _heads_times(name: str) -> bool:
    return key(name) == key(TIME_COLUMN) or called("hour", name) or called("interval", name)


def _title(above: Rows, place: int) -> str:
    """The cell over this column in the last of these rows. It may be merged from the left."""
    return next((c.strip() for row in above[-1:] for c in row[place::-1] if c.strip()), "")


def _is_measure_alone(label: str) -> bool:
    """ "Calls" or "AHT (s)", but not a queue called "Customer Service"."""
    return any(called(kind, label) for kind in ("handling", "talk", "staffed")) or bool(
        re.fullmatch(r"(?i)(calls|contacts|volume)? ?(offered|answered|abandoned)?( calls)?", label)
        and label
    )


def _down(
    rows: Iterator[tuple[int, list[str]]], measure: str, time: int, above: Rows
) -> Iterator[_Strip]:
    """A strip for each column. Another row of days starts another block."""
    headings: list[list[str]] = []
    block: list[tuple[int, list[str]]] = []
    between: list[tuple[int, list[str]]] = []
    for number, row in rows:
        cell = row[time] if time < len(row) else ""
        if not (cell.isdigit() or is_interval(cell)):
            between.append((number, row))
            continue
        texts = [row for _, row in between]
        top = next((k for k in (1, 2) if _day_headings(texts[-k:], time)), 0) if texts else 0
        if top or not block:
            yield from _columns(above, headings, block, measure, time)
            titles = [_titled(row[0]) for row in texts if row[0]]
            first = _CALLS if block else measure
            measure = next((title for title in titles if title != _CALLS), first)
            own = [text for text in texts[: -(top or 1)] if not any(map(number_readings, text))]
            above = own if block or own else above
            headings, block = texts[-(top or 1) :], []
        block.append((number, row))
        between = []
    yield from _columns(above, headings, block + between, measure, time)


def _columns(
    above: Rows, headings: Rows, block: list[tuple[int, list[str]]], measure: str, time: int
) -> Iterator[_Strip]:
    if not block:
        return
    width = max(len(row) for _, row in block)
    cells = list(zip(*(row + [""] * (width - len(row)) for _, row in block), strict=True))
    names = [*(headings[-1] if headings else ()), *[""] * width][:width]
    shared = dict(zip(column_names(names[:time]), cells, strict=False)) | {TIME_COLUMN: cells[time]}
    days = _day_headings(headings, time)
    if not days:  # the user says that every column of numbers is a day
        places = [k for k in range(time + 1, width) if any(map(number_readings, cells[k]))]
        places = [
            k for k in places if not called("total", names[k]) and _titled(names[k]) == _CALLS
        ]
        days = {k: (names[k] or f"Day {n}", "") for n, k in enumerate(places, 1)}
    check_days(len({day for day, _ in days.values()}))
    _check_others(names, cells, [k for k in days if k < width], time)
    # One column of handling times may serve all the days.
    shared |= {
        n: cells[k]
        for k, n in enumerate(names)
        if k not in days and k > time and _titled(n) != _CALLS
    }
    numbers = [number for number, _ in block]
    for place, (day, own) in days.items():
        if place < width:
            columns = {DAY_COLUMN: [day] * len(block), **shared}
            title = _title(above, place)
            is_beside = title != _title(above, min(days))  # a second table, right of the first
            own = own or (_titled(title) if is_beside else measure)
            yield _Strip((day,), own, columns, cells[place], numbers, title)


def _check_others(names: list[str], cells: Rows, days: list[int], time: int) -> None:
    """Refuse a column that holds a day's worth of calls, under a heading that names no day."""
    others = [
        k
        for k in sorted(set(range(time + 1, len(names))).difference(days))
        if names[k] and _titled(names[k]) == _CALLS and not is_total(names[k])
    ]
    if not (others and days):
        return
    sums = {
        k: sum(min(number_readings(cell).values(), default=0) for cell in cells[k][:100])
        for k in [*days[:50], *others]
    }
    usual = np.mean([sums[k] for k in days[:50]])
    for k in others:
        is_mean = abs(sums[k] - usual) < 0.5 + np.sqrt(len(cells[k]) / 2)  # of rounded figures
        if usual / 5 < sums[k] < 1.8 * usual and not (is_mean and k > max(days)):
            raise ArgumentError(
                f"Column {names[k]!r} stands beside the days, but its heading names no day: "
                "correct the heading, or remove the column."
            )


def _table(
    strips: list[tuple[int, _Strip]], sheets: tuple[str | None, ...], separator: str | None
) -> Table:
    """The k-th strip of a day's handling times goes with the k-th of its calls.

    A day that comes again is another week's; or another queue's, under a title that is no week.
    """
    titles = [*dict.fromkeys(strip.title for _, strip in strips if strip.measure == _CALLS)]
    if len(sheets) == 1 and not all(map(could_name_days, titles[1:])):
        for _, strip in strips:
            strip.columns.setdefault(_QUEUE_COLUMN, [strip.title] * len(strip.cells))
    seen: Counter[tuple[object, ...]] = Counter()
    days: dict[tuple[object, ...], tuple[int, Sequence[int], dict[str, Sequence[str]]]] = {}
    for sheet, strip in strips:
        day = (*strip.key, len(strip.cells))
        seen[*day, strip.measure] += 1
        merged = days.setdefault(
            (*day, seen[*day, strip.measure]), (sheet, strip.rows, strip.columns)
        )
        merged[2][strip.measure] = strip.cells
    columns = {name: Column(name) for _, _, cells in days.values() for name in cells}
    for _, rows, cells in days.values():
        for name, column in columns.items():
            column.extend(list(cells.get(name) or [""] * len(rows)))
    sizes = [len(rows) for _, rows, _ in days.values()]
    codes = np.repeat([sheet for sheet, _, _ in days.values()], sizes)
    numbers = np.concatenate([rows for _, rows, _ in days.values()]).astype(np.intp)
    return Table.of(columns, Origins(sheets, codes, numbers), separator)
