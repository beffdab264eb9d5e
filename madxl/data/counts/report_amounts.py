"""A report's counts and handling times, read with the evidence of the whole column."""

import re
from dataclasses import replace

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.columns.column_names import called
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.amounts import Notation, read_durations, read_numbers
from madxl.data.times.column import Column
from madxl.data.times.text import number_readings
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy
from madxl.rounding import shown
from madxl.time_units import HOUR, SECONDS

_DASHES = ("-", "--", "–", "—", ".")
_UNITS = {"s": "in seconds", "min": "in minutes", "d": "a share of a day", "ms": "in milliseconds"}

#: A mean handling time under this many seconds is rare, and so is one of as many minutes.
_SHORTEST_CALL = 30

#: Seconds: enough to tell 1.902 from 1902.
_USUAL_CALL = 300

#: A plain number below this is a time cell that lost its format.
_SHARE_OF_DAY = 0.05

#: Seconds. No mean service is longer, so such a figure is a total or in another unit.
_LONGEST_MEAN = 12 * HOUR


def read_counts(column: Column, options: Options, separator: str | None) -> Floats:
    """A dash is no calls. A blank, an error or a negative number is NaN."""
    counts = read_numbers(column, Notation(options.decimal or _decimal_mark(column, separator)))
    lacking = np.isnan(counts)
    if lacking.any():
        counts[lacking] = [0 if cell in _DASHES else np.nan for cell in column.keep(lacking)]
    return np.where(counts >= 0, counts, np.nan)


def _decimal_mark(column: Column, separator: str | None, usual: float = 0) -> str:
    """1.200 between 950 and 980 is over a thousand, and between 1 and 2 it is not.

    `usual` is a value that the column could hold, if one is known.
    """
    unsure, plain, shown_marks = [], [usual] * (usual > 0), set[str]()
    for cell in dict.fromkeys(column):
        readings = number_readings(cell)
        if len(set(readings.values())) > 1:
            unsure.append((cell, readings))
        elif len(readings) == 1:
            shown_marks.update(readings)
        elif readings and readings["."] > 0:
            plain.append(readings["."])
    if len(shown_marks) == 1 or not unsure:
        return shown_marks.pop() if len(shown_marks) == 1 else "."
    cell, readings = min(unsure, key=lambda pair: min(pair[1].values()))
    small, large = sorted(readings, key=readings.__getitem__)
    if plain:  # the nearer by ratio
        return large if max(plain) ** 2 > readings[small] * readings[large] else small
    mark = "," if separator == ";" else "."
    is_few = max(each[small] for _, each in unsure) < 10  # few count calls to three decimals
    if mark == small and (separator == "\t" or (separator and is_few)):
        raise refusal(
            f"Column {column.name!r} holds {cell}, which could mean {readings[small]:g} or "
            f"{readings[large]:g}.",
            "For thousands, use {decimal}. Otherwise give the other mark.",
            decimal=large,
        )
    return mark


def read_services(
    table: Table, options: Options, answered: Floats, rows: Mask, queues: Ints
) -> tuple[Floats, bool, list[Notice]]:
    """Each row's mean service in seconds, wrap-up included; and whether the report gives totals.

    `rows` are those of intervals, whose evidence counts.
    """
    if not options.service:
        return np.full(len(answered), np.nan), False, []
    column = _with_minutes(table.columns[options.service])
    notices = []
    unit = options.service_unit or column.unit
    values = _durations(column, table, options, unit or "s")  # a missing unit is checked below
    if not (values[rows] > 0).any() and (np.isnan(values) & column.filled())[rows].mean() > 0.5:
        raise refusal(
            f"Column {column.name!r} does not hold durations, such as 79 or 0:01:19.",
            "Set {service} to the column with the mean handling time.",
        )
    usable = rows & (values > 0) & (answered > 0)
    if not usable.any():
        return np.full(len(answered), np.nan), False, []
    is_total = _is_total(column.name, values[usable], answered[usable], queues[usable], options)
    calls = np.where(answered > 0, answered, np.nan) if is_total else np.ones(len(answered))
    usual, example = float(np.median((values / calls)[usable])), column[int(usable.argmax())]
    if unit is None and re.fullmatch(r"[\d.,' ]+|\d+:\d\d", example):
        notices.append(_assumed_unit(column.name, example, usual))
    scale = 1.0
    if example.count(":") == 2 and usual > HOUR / 2 and not (values[usable] % 60).any():
        scale, said = _minutes_as_hours(column.name, example, unit, usual)
        notices += said
    means = values / calls
    for name in options.additions:
        more = _with_minutes(table.columns[name])
        extra = np.nan_to_num(_durations(more, table, options, more.unit or unit or "s"))
        both = usable & (extra > 0)
        is_sum = _grows_with(extra[both], answered[both], queues[both])
        if is_sum is None or called("average", name):
            is_sum = (is_total or called("total", name)) and not called("average", name)
        means += extra / (np.where(answered > 0, answered, np.inf) if is_sum else 1)
    if usual * scale > _LONGEST_MEAN or (is_total and usual < 1):
        raise refusal(
            f"Column {column.name!r} gives a mean service of {shown(usual * scale, 's')}.",
            "Check {service}, {service_unit}, {service_is} and {decimal}.",
        )
    return means * scale, is_total, notices


def _with_minutes(column: Column) -> Column:
    """With :45 as 0:45."""
    return replace(column, blocks=[re.sub(r"(?m)^:", "0:", block) for block in column.blocks])


def _durations(column: Column, table: Table, options: Options, unit: str) -> Floats:
    mark = options.decimal or _decimal_mark(column, table.separator, _USUAL_CALL / SECONDS[unit])
    return read_durations(column, Notation(mark), unit, "service_unit").values


def _grows_with(values: Floats, calls: Floats, queues: Ints) -> bool | None:
    """Totals grow in step with the calls, and means do not: log on log, the slope is 1 or 0.

    Each queue has a level of its own. None if the rows cannot tell the two slopes apart.
    """
    places = np.unique(queues, return_inverse=True)[1]
    sizes = np.bincount(places)
    x, y = (z - (np.bincount(places, z) / sizes)[places] for z in (np.log(calls), np.log(values)))
    if len(x) < len(sizes) + 2 or x @ x < 1e-9:
        return None
    slope = x @ y / (x @ x)
    error = np.sqrt(np.sum((y - slope * x) ** 2) / (len(x) - len(sizes) - 1) / (x @ x))
    return bool(slope > 0.5) if abs(slope - 0.5) > 3 * error else None


def _is_total(name: str, values: Floats, calls: Floats, queues: Ints, options: Options) -> bool:
    """Whether the handling times are each interval's total, and not its mean."""
    if options.service_is:
        return options.service_is == "total"
    grows = _grows_with(values, calls, queues)
    is_long = (np.median(values) > HOUR / 2 and (values % 60).any()) or np.median(values) > 3 * HOUR
    if called("average", name) and not (grows and is_long):
        return False
    if grows is not None and not called("average", name):
        return grows
    could_be = np.median(values / calls) >= _SHORTEST_CALL and np.median(calls) > 1
    if could_be and called("total", name) and is_long:
        return True
    if could_be and (called("total", name) or (is_long and (values % 60).any())):
        raise refusal(
            f"Column {name!r} could hold each interval's mean handling time, or its total.",
            "Set {service_is} to mean or total.",
        )
    return False


def _assumed_unit(name: str, example: str, seconds: float) -> Notice:
    """Telephone systems time calls in seconds. Of anything else, only the user knows."""
    is_clock = ":" in example
    is_call = called("call time", name) or len(name) == 1  # a letter: there are no headings
    if not (is_call and _SHORTEST_CALL <= seconds < 2 * HOUR):
        likely = "min" if is_clock or seconds < _SHORTEST_CALL else "s"
        likely = "d" if seconds < _SHARE_OF_DAY else "ms" if seconds > _LONGEST_MEAN else likely
        raise refusal(
            f"Column {name!r} holds {example}, and states no unit.",
            f"If that is {_UNITS[likely]}{' and seconds' * is_clock}, use {{service_unit}}. "
            "The units are ms, s, min, h and d.",
            service_unit=likely,
        )
    taken = "minutes and seconds" if is_clock else "seconds"
    return Notice(
        "unit",
        f"Column {name!r} states no unit, so {example} was read as {taken}.",
        Remedy("If that is wrong, set {service_unit}."),
    )


def _minutes_as_hours(
    name: str, example: str, unit: str | None, seconds: float
) -> tuple[float, list[Notice]]:
    """A spreadsheet stores a typed 4:05 as four hours and five minutes."""
    cause = (
        f"Column {name!r} holds {example}, and no seconds anywhere: a spreadsheet stores minutes "
        "and seconds like that when they are typed as 4:05."
    )
    if unit == "min":
        remedy = Remedy("If they are hours, set {service_unit} to h.")
        return 1 / 60, [Notice("unit", f"{cause} They were read as minutes and seconds.", remedy)]
    if unit != "h" and (called("call time", name) or (seconds >= HOUR and not unit)):
        raise ArgumentError(
            cause,
            argument="service_unit",
            remedy=Remedy(
                "If so, use {service_unit}. If they are hours, give h.", service_unit="min"
            ),
        )
    return 1.0, []
