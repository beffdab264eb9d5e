"""Rows that share an id, as one customer: the events of a visit, or the legs of a call.

Ticket numbers come back, and so do people. So an id is a new customer when it arrives again after
it was served, or after an hour in which nothing happened to it.
"""

from dataclasses import replace

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.columns.roles import Customers
from madxl.data.customers.absence import CLOCK_SLACK, without_slack
from madxl.data.customers.row_filters import ids_of
from madxl.data.files.table import Table
from madxl.data.options import EVENT_ROLES, Options, refusal
from madxl.data.times.column import Column, among, some_of
from madxl.data.times.readings import Times
from madxl.time_units import DAY

_PAUSE = 3600.0


def by_id(table: Table, rows: Customers, groups: Ints, options: Options) -> Customers:
    """`rows` has a customer for each row of the table."""
    assert options.id
    assert isinstance(rows.arrivals, Times)
    ids = ids_of(table.columns[options.id])
    ids = np.where(ids > 0, ids, -1 - np.arange(len(ids)))  # a row without an id stands alone
    keys = np.unique(ids * (groups.max() + 1) + groups, return_inverse=True)[1]
    if options.event:
        return _from_events(rows, rows.arrivals, keys, _events(table, options), options)
    return _from_legs(rows, rows.arrivals, keys)


def event_names(columns: list[Column]) -> tuple[Ints, list[str]]:
    """Each row's event. One that several columns tell reads as in "Check+start"."""
    codes, names = columns[0].kinds(fill=False)
    for column in columns[1:]:
        more, labels = column.kinds(fill=False)
        pairs, codes = np.unique(codes * len(labels) + more, return_inverse=True)
        names = [f"{names[pair // len(labels)]}+{labels[pair % len(labels)]}" for pair in pairs]
    return codes, names


def _events(table: Table, options: Options) -> dict[str, Mask]:
    """By role, the rows with that event. A role may list several, with commas between them."""
    codes, names = event_names(
        [table.columns[name] for role, name in options.named if role == "event"]
    )
    found = {}
    for role in EVENT_ROLES:
        asked = getattr(options, role) or ""
        found[role] = among(names, [asked, *asked.split(",")] if asked else [])[codes]
        if asked and not found[role].any():
            raise refusal(
                f"No row has the event {asked!r}. The events are: {some_of(names, 30)}.",
                f"Set {{{role}}} to one of them.",
            )
    return found


def _pause(rows: Customers) -> float:
    return _PAUSE if rows.reading.in_seconds else np.inf


def _from_events(
    rows: Customers, times: Times, keys: Ints, events: dict[str, Mask], options: Options
) -> Customers:
    timed = np.isfinite(times.seconds)
    arrivals, starts, ends = (np.flatnonzero(events[role] & timed) for role in EVENT_ROLES)
    if np.isfinite(times.days[timed]).all():
        clock = (times.days - np.nanmin(times.days)) * DAY + times.seconds
        clock -= np.nan_to_num(times.offsets)
    else:  # without dates, only the file's order tells two visits of one id apart
        clock = np.arange(len(keys), dtype=float)
    slack = CLOCK_SLACK * (rows.reading.has_time_of_day and np.isfinite(times.days).any())
    arrivals, starts, ends = (e[np.lexsort((clock[e], keys[e]))] for e in (arrivals, starts, ends))

    # A start follows the last arrival before it, and is ended by the first end after it.
    visits = _latest(keys, clock, arrivals, starts, slack)
    ended = _latest(keys, clock, starts, ends, 0, paired=True)
    closing, first = np.unique(ended, return_index=True)
    lengths = np.full(len(starts) + 1, np.nan)  # the last takes the ends that have no start
    lengths[closing] = times[ends[first]].since(times[np.append(starts, 0)[closing]])
    orphans, starts = starts[visits < 0], starts[visits >= 0]
    lengths, visits = lengths[:-1][visits >= 0], visits[visits >= 0]

    # Whoever joins the queue again without having been served is still the same customer.
    again = np.zeros(len(arrivals), dtype=bool)
    again[1:] = (np.diff(keys[arrivals]) == 0) & ~np.isin(np.arange(len(arrivals) - 1), visits)
    again[1:] &= np.abs(times[arrivals[1:]].since(times[arrivals[:-1]])) < _pause(rows)
    visits, arrivals = (np.cumsum(~again) - 1)[visits], arrivals[~again]

    served, first = np.unique(visits, return_index=True)
    service_rows = arrivals.copy()
    service_rows[served] = starts[first]
    waits, services = np.full((2, len(arrivals)), np.nan)
    waits[served] = times[starts[first]].since(times[arrivals[served]])
    services[served] = np.bincount(visits, lengths, len(arrivals))[served]
    gave_up = np.isnan(waits) & bool(options.start)
    gave_up &= ~np.isin(keys[arrivals], keys[events["start"] & ~timed])
    if options.outcome:
        gave_up |= ~np.isin(keys[arrivals], keys[~rows.gave_up])
    if rows.reading.has_time_of_day:
        waits = without_slack(waits, services)

    # Those whose arrival is missing or unreadable stay, without one, so that they are reported.
    lost = np.concatenate([orphans, np.flatnonzero(events["arrival"] & ~timed)])
    lost = lost[np.unique(keys[lost], return_index=True)[1]]
    places = np.concatenate([arrivals, lost])
    order = np.argsort(places)

    def padded(values: np.ndarray) -> np.ndarray:
        return np.asarray(np.pad(values, (0, len(lost)))[order])

    return replace(
        rows,
        arrivals=times[places[order]].without(order >= len(arrivals)),
        services=padded(np.where(gave_up, np.nan, services)),
        waits=padded(waits),
        gave_up=padded(gave_up),
        rows=places[order],
        service_rows=padded(service_rows),
    )


def _latest(
    keys: Ints, clock: Floats, earlier: Ints, later: Ints, slack: float, *, paired: bool = False
) -> Ints:
    """For each row of `later`, the place in `earlier` of the last with its id before it, or −1.

    Both are sorted by id and time. An id's only row in `earlier` counts whenever it is, so that a
    fault shows as a negative time. With `paired`, an id with as many of both takes turns.
    """
    if not len(earlier):
        return np.full(len(later), -1)
    # Complex numbers sort by their real part first.
    moments = keys[earlier] + 1j * clock[earlier]
    found = np.searchsorted(moments, keys[later] + 1j * (clock[later] + slack), "right") - 1
    first, end = (np.searchsorted(keys[earlier], keys[later], side) for side in ("left", "right"))
    if paired:
        own, own_end = (np.searchsorted(keys[later], keys[later], s) for s in ("left", "right"))
        found = np.where(own_end - own == end - first, first + np.arange(len(later)) - own, found)
    return np.where(end - first == 1, first, np.where(found >= first, found, -1))


def _from_legs(rows: Customers, times: Times, keys: Ints) -> Customers:
    """A call arrives with its first leg, and is served for as long as its answered legs last."""
    known = np.isfinite(times.seconds)
    keys = np.where(known, keys, -1 - np.arange(len(keys)))
    _, first, keys = np.unique(keys, return_index=True, return_inverse=True)
    since = np.nan_to_num(times.since(times[first[keys]]))
    order = np.lexsort((rows.services, rows.waits, since, keys))
    keys, since, gave_up = keys[order], since[order], rows.gave_up[order]
    waits, services = rows.waits[order], rows.services[order]
    starts = since + np.nan_to_num(waits)
    ends = starts + np.nan_to_num(services)

    new = np.r_[True, (np.diff(keys) != 0) | (since[1:] - ends[:-1] > _pause(rows))]
    firsts, calls = np.flatnonzero(new), np.cumsum(new) - 1

    def of_served(reduce: np.ufunc, values: Floats) -> Floats:
        return reduce.reduceat(np.where(gave_up, np.nan, values), firsts)

    unserved = np.logical_and.reduceat(gave_up, firsts)
    answered = of_served(np.fmin, since + waits) - since[firsts]
    left = np.fmax.reduceat(since + waits, firsts) - since[firsts]
    # Legs that overlap are the same service, recorded twice.
    length = of_served(np.fmax, starts + services) - of_served(np.fmin, starts)
    length = np.minimum(length, np.add.reduceat(np.nan_to_num(services), firsts))
    service_rows = order[np.lexsort((starts, gave_up, calls))[firsts]]

    by_row = np.argsort(order[firsts])
    return replace(
        rows,
        arrivals=times[order[firsts][by_row]],
        services=length[by_row],
        waits=np.where(unserved, left, answered)[by_row],
        gave_up=unserved[by_row],
        rows=order[firsts][by_row],
        service_rows=service_rows[by_row],
    )
