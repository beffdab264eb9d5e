"""The customers who count, in the order in which they joined the line."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.columns.roles import Customers
from madxl.data.customers import sessions
from madxl.data.customers.row_filters import Groups, chosen_times
from madxl.data.options import Options, refusal
from madxl.data.times.readings import Times
from madxl.notices import Notice
from madxl.time_units import DAY

#: Reports a fault, by its code, in these customers.
Note = Callable[[str, Ints], None]

_HOUR = 3600
_MONTH = 27 * DAY


@dataclass(frozen=True)
class Lineup:
    places: Ints  # among the customers
    times: Floats  # running seconds
    parts: Ints  # no gap spans two: a group, a day of bare clock times, or a run of chosen hours
    days: Ints  # the date's ordinal; or else a number that tells the days apart

    def __getitem__(self, chosen: Ints | Mask) -> "Lineup":
        return Lineup(*(values[chosen] for values in vars(self).values()))


def is_dated(customers: Customers) -> bool:
    arrivals = customers.arrivals
    if not isinstance(arrivals, Times) or not customers.reading.has_time_of_day:
        return False
    return bool(np.isfinite(arrivals.days[np.isfinite(arrivals.seconds)]).all())


def line_up(
    customers: Customers, groups: Groups, options: Options, note: Note, notices: list[Notice]
) -> Lineup:
    """`groups` has a code for each customer. Nothing here depends on the order of dated rows."""
    arrivals, dated = customers.arrivals, is_dated(customers)
    if not isinstance(arrivals, Times):
        line = _by_gaps(arrivals, groups.codes)
        note("no-arrival", np.setdiff1d(np.arange(len(arrivals)), line.places, assume_unique=True))
        return line
    note("no-arrival", np.flatnonzero(np.isnan(arrivals.seconds)))
    line, in_order = _by_times(arrivals, groups, dated)
    if dated and len(line.places):
        line = _without_wrong_years(line, customers, note)
    same_part = np.diff(line.parts, prepend=-1) == 0
    steps = np.where(same_part, np.diff(line.times, prepend=line.times[:1]), 0)
    backward, shuffled = sessions.is_reversed(steps), sessions.is_shuffled(steps)
    if in_order:
        note("unsorted", line.places[steps > 0 if backward else steps < 0])
        same_group = np.diff(groups.codes[line.places], prepend=-1) == 0
        note("new-day", line.places[~same_part & same_group])
    is_plain = shuffled and not customers.reading.has_time_of_day
    if is_plain and are_gaps(line.times, customers.services, options):
        raise refusal(
            f"The numbers in column {options.arrival!r} go up and down like times between "
            "arrivals. If they are arrival times, sort the file.",
            "Otherwise give {gap}.",
            gap=options.arrival,
            arrival=None,
            date=None,
        )
    if options.time_filters:
        line, idle = _chosen(line, arrivals, customers, options)
        notices += idle

    order = _in_turn(line, customers, newest_first=backward)
    if not customers.reading.in_seconds:
        return line[order]
    slipped = _mistyped(line, order, customers, by_file=in_order and not shuffled, note=note)
    if options.drop_mistyped:
        note("dropped", line.places[slipped])
        return line[order[~slipped[order]]]
    is_long = customers.waits[line.places] > 12 * _HOUR
    note("long-wait", line.places[slipped & is_long])
    note("mistyped", line.places[slipped & ~is_long])
    return line[order]


def _in_turn(line: Lineup, customers: Customers, *, newest_first: bool) -> Ints:
    """The order of arrival. Of those who arrive together, whoever was served first was first.

    After that the file's order decides; or for dated rows a lot drawn from the row's own values,
    which favours neither short services nor long ones.
    """
    order = np.lexsort((line.times, line.parts))
    same = (np.diff(line.times[order]) == 0) & (np.diff(line.parts[order]) == 0)
    together = np.r_[same, False] | np.r_[False, same]
    tied = line[order[together]]
    if is_dated(customers):
        lot = np.sin((1 + customers.services[tied.places]) * (1 + tied.times % 997) * 1e3)
    else:
        lot = tied.places * (-1.0 if newest_first else 1.0)
    among_them = np.lexsort((lot, customers.waits[tied.places], tied.times, tied.parts))
    order[together] = order[together][among_them]
    return order


def _mistyped(
    line: Lineup, order: Ints, customers: Customers, *, by_file: bool, note: Note
) -> Mask:
    """Whose hour looks mistyped, beside their neighbours in the file or else in the line."""
    slipped = np.zeros(len(order), dtype=bool)
    order = np.arange(len(order)) if by_file else order
    places = line.places[order]
    slipped[order] = sessions.mistyped(customers.waits[places], customers.services[places])
    misplaced = sessions.out_of_place(line.times, line.parts)
    if by_file:
        return slipped | misplaced
    others = line[~misplaced]
    steps = np.diff(others.times)[np.diff(others.parts) == 0]
    is_sorted = (steps > -_HOUR).all() or (steps < _HOUR).all()
    if is_dated(customers) and is_sorted and misplaced.mean() < 0.1:
        note("misplaced", line.places[misplaced & ~slipped])
    return slipped


def _by_gaps(gaps: Floats, groups: Ints) -> Lineup:
    places = np.argsort(groups, kind="stable")
    first = np.diff(groups[places], prepend=-1) != 0  # has nobody before, so needs no gap
    places = places[first | (gaps[places] >= 0)]
    return Lineup(places, np.cumsum(np.fmax(gaps[places], 0)), groups[places], groups[places])


def _by_times(arrivals: Times, groups: Groups, dated: bool) -> tuple[Lineup, bool]:
    """Group by group, in the file's order; and whether that order means anything."""
    places = np.flatnonzero(np.isfinite(arrivals.seconds))
    days, parts = arrivals.days[places], groups.codes[places]
    times = arrivals.seconds[places] - np.nan_to_num(arrivals.offsets[places])
    if dated:
        times += (days - np.floor(np.median(days))) * DAY
        earliest = np.full(len(groups.names), np.inf)
        np.minimum.at(earliest, parts, times)
        parts = np.argsort(np.lexsort((np.char.lower(groups.names), earliest)))[parts]
        dates: Ints = (days + arrivals.seconds[places] // DAY).astype(np.intp)
        return Lineup(places, times, parts, dates)[np.argsort(parts, kind="stable")], False

    line = Lineup(places, times, parts, parts)[np.argsort(parts, kind="stable")]
    if np.isfinite(days).all():  # elapsed times
        return line, True
    times, changes, in_order = line.times, np.zeros(len(places), dtype=bool), True
    for members in sessions.runs(line.parts):
        running, day = sessions.unwind(times[members])
        if groups.are_days and (day.any() or np.ptp(running) > DAY):  # sorted by something else
            running, day, in_order = sessions.as_one_day(times[members]), 0 * day, False
        times[members], changes[members] = running, np.diff(day, prepend=-1) != 0
    parts = np.cumsum(changes)
    midnights = (times // DAY).astype(np.intp) * (not groups.are_days)
    return Lineup(line.places, times, parts, parts * (np.ptp(midnights) + 1) + midnights), in_order


def _chosen(
    line: Lineup, arrivals: Times, customers: Customers, options: Options
) -> tuple[Lineup, list[Notice]]:
    dated, local = is_dated(customers), None
    if dated:
        local = arrivals.days[line.places] * DAY + arrivals.seconds[line.places]
    elif customers.reading.has_time_of_day:
        local = line.times + np.nan_to_num(arrivals.offsets[line.places])
    kept, stretches, idle = chosen_times(local, dated, options)
    parts = np.unique(line.parts + 1j * stretches, return_inverse=True)[1]
    line = Lineup(line.places, line.times, parts, line.days)[kept]
    return line[np.argsort(line.parts, kind="stable")], idle


def are_gaps(times: Floats, services: Floats, options: Options) -> bool:
    """Whether numbers are in no order and, as arrival times, would all but coincide."""
    times = times[np.isfinite(times)]
    work = options.services[0] * len(times) if options.services else np.nansum(services)
    is_shuffled = sessions.is_shuffled(np.diff(times)) and not options.id
    return bool(is_shuffled and work > 3 * options.servers * np.ptp(times))


def _without_wrong_years(line: Lineup, customers: Customers, note: Note) -> Lineup:
    """Without those whose times lie months apart, where the others' do not."""
    stays = np.abs(np.nan_to_num([customers.waits, customers.services])).max(axis=0)[line.places]
    wrong = stays > max(_MONTH, 1000 * np.quantile(stays, 0.75))
    note("wrong-year", line.places[wrong])
    return line[~wrong]
