"""What a row is: a customer, an event, a leg of a call, or an interval's total.

Each test gives the options that would read the file, and goes by the table's sample.
"""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from madxl.data.columns.column_names import called
from madxl.data.columns.events import (
    REPEATED,
    Guess,
    Sample,
    activities,
    differs_within,
    guess_events,
    id_columns,
    is_lifecycle,
)
from madxl.data.columns.roles import Customers
from madxl.data.customers.absence import CLOCK_SLACK
from madxl.data.customers.visits import event_names
from madxl.data.files.table import Table
from madxl.data.options import EVENT_ROLES, Options
from madxl.data.times.column import Column, some_of
from madxl.data.times.readings import Times
from madxl.data.times.spelling import read_timestamps
from madxl.data.times.text import key, number_readings
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy

_RANGE_END = re.compile(r"(?i)(:\d\d(?: ?[ap]m)?) *(?:-|–|—|to) *\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?$")


def as_flags(guess: Guess) -> str:
    return " ".join(f"{{{option}}}" for option in guess)


def check_rows(table: Table, options: Options) -> None:
    """Refuse an interval report or an event log that is about to be read as customers."""
    sample = table.sample
    if error := totals(sample, options):
        raise error
    _check_one_activity(sample, options)
    if options.arrival and not options.id:
        has_services = options.has_services and not options.services
        chosen = {key(condition.column) for condition in options.conditions}
        guess = guess_events(
            sample, options.arrival, by_name=not has_services, is_partial=table.is_long
        )
        if guess and key(guess["event"]) not in chosen:
            raise event_log(sample, guess)


def totals(sample: Sample, options: Options) -> ArgumentError | None:
    """The refusal of an interval report, if these columns are those of one."""
    service = options.service or ""
    times = next((c for name, c in sample.items() if key(name) == key(options.arrival or "")), None)
    count = options.count or (times and not options.event and count_column(sample, times, service))
    is_timed = times and np.isfinite(read_timestamps(Column("", times.blocks[:1])).seconds).any()
    if not count and not is_timed and called("average", service):
        count = next((n for n, c in sample.items() if called("count", n) and _could_count(c)), None)
    if not count and called("count", service) and not called("service", service):
        count, service = service, ""
    return interval_report(options.arrival, count, service) if count else None


def check_customers(table: Table, rows: Customers, options: Options) -> list[Notice]:
    """Refuse rows that are the legs of calls, or the totals of intervals with no telling name."""
    if options.id or not isinstance(rows.arrivals, Times):
        return []
    _check_not_totals(table, rows, rows.arrivals, options)
    name, is_sure = call_column(table.sample, rows)
    if not name:
        return []
    finding = (
        f"Several rows are one call: they share their {name!r}, and follow each other at once."
    )
    remedy = Remedy("Count each call once with {id}.", id=name)
    if is_sure:
        raise ArgumentError(finding, argument="id", remedy=remedy)
    return [Notice("same-id", f"{finding} Each row was taken for a customer.", remedy)]


def interval_report(arrival: str | None, count: str | None, service: str | None) -> ArgumentError:
    guess = {"arrival": arrival or "", "count": count or ""} | (
        {"service": service} if service else {}
    )
    return ArgumentError(
        "This is an interval report: a row holds the count for a stretch of time, and not one "
        "customer. The spread of counts is not the spread of gaps, so the wait cannot be fitted.",
        argument="count",
        remedy=Remedy(
            f"{{STAFF}} plans from it, with {as_flags(guess)}.",
            **{option: name for option, name in guess.items() if name},
        ),
    )


def event_log(sample: Sample, guess: Guess) -> ArgumentError:
    names = event_names([sample[name] for name in guess["event"].split("+")])[1]
    lacking = [role for role in ("id", *EVENT_ROLES) if role not in guess]
    if "id" in lacking or "arrival" in lacking:
        remedy = Remedy(
            "Read it with {id}, {event} and {time}; {arrival}, {start} and {end} then name events."
        )
    else:
        cleared = dict.fromkeys(["service", "wait", *lacking, *["services"] * (not lacking)])
        remedy = Remedy(f"Read it with {as_flags(guess)}.", **cleared, **guess)
    return ArgumentError(
        f"This is an event log: a row is one event ({some_of(names, 8)}), not a customer.",
        argument="id",
        remedy=remedy,
    )


def interval_starts(column: Column) -> Column:
    """With "09:00 - 09:30" as 09:00. After a date and seconds, -05:00 is a zone and stays."""
    starts = Column(column.name)
    starts.extend(
        [c if re.search(r"T\d|\d{4}.*:\d\d:\d\d-", c) else _RANGE_END.sub(r"\1", c) for c in column]
    )
    return starts


def _step(column: Column) -> float:
    """The seconds from one time to the next, if they are on a round, regular grid. Or else 0."""
    top = Column("", column.blocks[:1])
    seconds = read_timestamps(interval_starts(top)).seconds
    distinct = np.unique(seconds[np.isfinite(seconds)])
    if len(distinct) < 3:
        return 0
    step, count = Counter(np.diff(distinct).tolist()).most_common(1)[0]
    is_regular = count >= 0.6 * (len(distinct) - 1) and not (np.diff(distinct) % step).any()
    # On a clock of whole minutes, a busy queue's customers fill such a grid too.
    is_coarse = step >= 300 or (step == 60 and np.all(np.diff(seconds) != 0))
    return step if is_regular and is_coarse and step % 60 == 0 else 0


def _whole_numbers(column: Column) -> list[int]:
    """Its values, if nearly all are counts."""
    cells = [cell for cell in column if cell]
    readings = (
        [x for x in number_readings(cell).values() if x >= 0 and not x % 1] for cell in cells
    )
    whole = [int(numbers[0]) for numbers in readings if numbers]
    return whole if len(whole) >= 0.9 * len(cells) else []


def _could_count(column: Column) -> bool:
    numbers = _whole_numbers(column)
    return len(set(numbers)) > 2 and len({b - a for a, b in pairwise(numbers)}) > 1


def count_column(sample: Sample, times: Column, service: str | None) -> str | None:
    """The column of counts, if these times are the starts of intervals and a name says so."""
    if not _step(times):
        return None
    others = [name for name in sample if key(name) not in (key(times.name), key(service or ""))]
    counts = [n for n in others if not called("average", n) and _could_count(sample[n])]
    named = [name for name in counts if called("count", name)]
    named.sort(key=lambda name: -sum(_whole_numbers(sample[name])))  # offered, and not answered
    is_report = called("interval", times.name) and not called("arrival", times.name)
    is_report = (
        (len(sample) == 2 and not service)
        or (is_report and not service)
        or called("average", service or "")
    )
    return next(iter(named or (counts if is_report else [])), None)


def _check_not_totals(table: Table, rows: Customers, times: Times, options: Options) -> None:
    """One customer every half hour on the dot, who needs a few minutes, is no queue."""
    assert options.arrival
    if options.start or options.end or not rows.reading.has_time_of_day:
        return
    step, services = _step(table.columns[options.arrival]), rows.services[rows.services > 0]
    if step < 900 or (len(services) and services.mean() > step / 3):
        return
    named = {key(name) for name in options.columns}
    counts = [n for n, c in table.sample.items() if key(n) not in named and _could_count(c)]
    is_alone = np.mean(np.diff(times.seconds) != 0) > 0.9
    if is_alone and counts and len(services):
        raise interval_report(options.arrival, counts[0], options.service)


def call_column(sample: Sample, rows: Customers) -> tuple[str | None, bool]:
    """The id that the legs of a call share, and whether it cannot be that of a party."""
    times = rows.arrivals
    if not isinstance(times, Times):
        return None, False
    slack = 6 * CLOCK_SLACK * rows.reading.in_seconds
    for name, ids in id_columns(sample):
        ids = ids[: len(rows.services)]
        _, first, keys = np.unique(ids, return_index=True, return_inverse=True)
        places = np.arange(len(ids))
        since = times[places].since(times[first[keys]])
        order = np.lexsort((since, ids))
        earlier, later = order[:-1], order[1:]
        same = (ids[earlier] == ids[later]) & (ids[later] > 0)
        earlier, later = earlier[same], later[same]
        busy = np.nan_to_num(rows.waits[earlier]) + np.nan_to_num(rows.services[earlier])
        # In heavy traffic everybody follows at once, but not within a few rows of the file.
        is_near = np.abs(later - earlier) < len(ids) / 20
        follows = since[later] - since[earlier] <= busy + slack * is_near
        # The id of a queue or a branch repeats too, but all day long.
        is_brief = len(first) > max(len(ids) / 20, 4)
        if is_brief and follows.sum() >= max(REPEATED * len(ids), 0.7 * len(follows), 3):
            twins = (since[later] == since[earlier]) & (
                rows.services[later] == rows.services[earlier]
            )
            not_served = rows.gave_up[earlier] | rows.gave_up[later]
            return name, bool((twins | not_served)[follows].mean() > 0.5)
    return None, False


def _check_one_activity(sample: Sample, options: Options) -> None:
    """A case's activities are separate queues, whether a row is one of them or an event."""
    event = next((c for name, c in sample.items() if key(name) == key(options.event or "")), None)
    name, values = activities(sample, event.name if event else "")
    if options.event:
        is_mixed = event is not None and is_lifecycle(event)
    else:
        cases = [codes for case, codes in id_columns(sample) if called("case", case)]
        has_rows = bool(name and cases and options.has_services and not options.services)
        is_mixed = has_rows and differs_within(cases[0], sample[name].kinds(fill=False)[0])
    if is_mixed and len(values) > 1 and key(name) not in map(key, options.columns):
        raise ArgumentError(
            f"The log holds several activities ({some_of(values, 8)}), each with its queue.",
            argument="where",
            remedy=Remedy("Choose one, as with {where}.", where=f"{name}={values[0]}"),
        )
