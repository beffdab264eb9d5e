"""From columns of text to each row's arrival, service and wait, in one unit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.customers import absence, row_warnings
from madxl.data.customers.row_filters import served_rows
from madxl.data.files.table import Table
from madxl.data.options import Options
from madxl.data.times.amounts import Durations, Notation, read_durations, unit_needed
from madxl.data.times.column import Column
from madxl.data.times.readings import Reading, Times, read_times, without_noise
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy
from madxl.time_units import SECONDS

_UNIT_OPTION = {"service": "service_unit", "wait": "service_unit"}  # the rest take arrival_unit


@dataclass(frozen=True)
class Customers:
    """A value for each customer, in the file's order. NaN is a value that the log lacks."""

    arrivals: Times | Floats  # moments, or the gap before each
    services: Floats
    waits: Floats  # until service, or until giving up
    gave_up: Mask
    rows: Ints  # the table's row that tells of the arrival
    service_rows: Ints  # and the one that tells of the service
    reading: Reading
    notices: tuple[Notice, ...]


def read_customers(table: Table, options: Options) -> Iterator[Customers]:
    """A customer for each row, under each reading of the dates. An event passes for an arrival."""
    notation = Notation(options.decimal, table.separator)
    names = {role: getattr(options, role) for role in ("arrival", "start", "end")}
    if options.event:
        names = {"arrival": options.time}
    timed = {role: table.columns[name] for role, name in names.items() if name}
    dates = table.columns[options.date] if options.date else None

    columns, durations, blank = dict(timed), {}, {}
    for role in ("gap", "service", "wait"):
        if name := getattr(options, role):
            column = columns[role] = table.columns[name]
            option = _UNIT_OPTION.get(role, "arrival_unit")
            unit = getattr(options, option)
            if role == "wait":  # the option is the service's first
                unit = column.unit or unit
            durations[role] = read_durations(column, notation, unit, option)
            blank[role] = _check_readable(table, column, durations[role].values, "duration")

    untimed = Reading({}, "gaps", in_seconds=False, has_time_of_day=False)
    asked = replace(options, arrival_unit=None) if options.arrivals else options  # it is theirs
    for reading in read_times(timed, dates, asked, notation) if timed else [untimed]:
        none = absence.placeholders(reading)
        for role, column in timed.items():
            blank[role] = none[role] | _check_readable(
                table, column, reading.times[role].seconds, "time"
            )
        times = {role: times.without(none[role]) for role, times in reading.times.items()}
        in_one_unit = _in_one_unit(columns, options, replace(reading, times=times), durations)
        yield _combine(table, options, blank, *in_one_unit)


def _check_readable(table: Table, column: Column, values: Floats, kind: str) -> Mask:
    """Refuse a column that is mostly not what it was said to be. Gives its blank cells."""
    blank = absence.blanks(column, values)
    unread = np.isnan(values) & ~blank
    if blank.all():
        unread = column.filled()
        if not unread.any():
            raise ArgumentError(
                f"Column {column.name!r} is empty: name another. If it holds formulas, open the "
                "file in a spreadsheet and save it, so that their values are stored."
            )
    if unread.sum() * 2 > (~blank).sum():
        first = np.flatnonzero(unread)[:1]
        example = "2024-03-14 09:30:05 or 09:30:05" if kind == "time" else "79 or 0:01:19"
        raise ArgumentError(
            f"Column {column.name!r} does not hold {kind}s: {table.origins[first]} has "
            f"{column[int(first[0])][:60]!r}. Name a column with values such as {example}."
        )
    return blank


def _in_one_unit(
    columns: dict[str, Column], options: Options, reading: Reading, durations: dict[str, Durations]
) -> tuple[Reading, dict[str, Floats], list[Notice]]:
    """Everything in seconds, or everything in plain numbers."""
    durations = {role: _by_the_clock(role, read, reading) for role, read in durations.items()}
    values = {role: read.values for role, read in durations.items()}
    sides = {role: read.in_seconds for role, read in durations.items()}
    if reading.times:
        sides[next(iter(reading.times))] = reading.in_seconds
    if (options.services and options.service_unit) or (options.arrivals and options.arrival_unit):
        sides["typed"] = True
    plain = [role for role, in_seconds in sides.items() if not in_seconds]
    if len(plain) in (0, len(sides)):
        return replace(reading, in_seconds=not plain), values, []

    column, option = columns[plain[0]], _UNIT_OPTION.get(plain[0], "arrival_unit")
    stated = [options.arrival_unit, options.service_unit, *(c.unit for c in columns.values())]
    unit = next(filter(None, stated), None)
    if plain == ["wait"] and "service" in columns and columns["service"].unit:
        unit = columns["service"].unit
    elif reading.has_time_of_day:
        unit = None
    if unit is None:
        raise unit_needed(column, option)
    for role in set(plain) & set(values):
        values[role] = values[role] * SECONDS[unit]
    scale = 1.0 if reading.in_seconds else SECONDS[unit]
    times = {role: replace(t, seconds=t.seconds * scale) for role, t in reading.times.items()}
    notice = Notice(
        "unit",
        f"Column {column.name!r} states no unit, so it was read in {unit}, like the other times.",
        Remedy(f"If that is wrong, set {{{option}}}."),
    )
    return replace(reading, times=times, in_seconds=True), values, [notice]


def _by_the_clock(role: str, read: Durations, reading: Reading) -> Durations:
    """Plain numbers in seconds, if two columns of times measure the same and so show the unit."""
    first, last = {"wait": ("arrival", "start"), "service": ("start", "end")}.get(role, ("", ""))
    if read.in_seconds or not reading.in_seconds or not {first, last} <= reading.times.keys():
        return read
    measured = reading.times[last].since(reading.times[first])
    both = (measured > 0) & (read.values > 0)
    ratio = np.median(measured[both] / read.values[both]) if both.any() else 0
    scale = next((scale for scale in SECONDS.values() if 0.5 < ratio / scale < 2), None)
    return Durations(read.values * scale, True) if scale else read


def _combine(
    table: Table,
    options: Options,
    blank: dict[str, Mask],
    reading: Reading,
    durations: dict[str, Floats],
    notices: list[Notice],
) -> Customers:
    times, rows = reading.times, np.arange(len(table.origins))
    unknown = np.full(len(rows), np.nan)
    until = {
        role: absence.time_until(times[role], times)
        for role in ("start", "end")
        if {"arrival", role} <= times.keys()
    }
    waits, stays = durations.get("wait", until.get("start")), until.get("end", unknown)
    if "service" in durations:
        services = durations["service"]
    elif "start" in times and "end" in times:
        services = times["end"].since(times["start"])
    else:
        services = unknown if waits is None or options.services else stays - waits
    if waits is None:
        waits = without_noise(stays - services, times["end"].seconds) if until else unknown
    if (services < 0).sum() * 2 > np.isfinite(services).sum():
        raise ArgumentError(
            "Most services end before they start, or are negative.",
            argument="service" if options.service else "end",
            remedy=Remedy("Are {start} and {end} swapped?"),
        )

    gave_up = _gave_up(table, options, blank, services)
    if options.outcome and not options.id:
        notices = [
            *notices,
            *row_warnings.notice("served-anyway", table.origins[gave_up & (services > 0)]),
        ]
    waits = np.where(gave_up & np.isnan(waits), stays, waits)
    services = np.where(gave_up, np.nan, services)
    if reading.has_time_of_day:
        waits = absence.without_slack(waits, services)
    arrivals = times["arrival"] if "arrival" in times else durations.get("gap", np.zeros(len(rows)))
    if "arrival" not in times:
        reading = replace(reading, description="gaps", has_time_of_day=False)
    reading = replace(reading, times={})
    return Customers(arrivals, services, waits, gave_up, rows, rows, reading, tuple(notices))


def _gave_up(table: Table, options: Options, blank: dict[str, Mask], services: Floats) -> Mask:
    """Those with another outcome than served; or else those whose service never started."""
    served = served_rows(table, options)
    if served is not None:
        return ~served
    sign = next((blank[role] for role in ("start", "service", "end") if role in blank), None)
    if sign is None or not (options.arrival or options.gap):
        return np.zeros(len(services), dtype=bool)
    gave_up = sign & ~(services > 0)
    if options.arrival and absence.are_placeholders(services[~gave_up]):
        gave_up |= services == 0
    return gave_up
