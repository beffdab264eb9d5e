"""What a row is: a customer, an event, a leg of a call, or an interval's total.

Each test gives the options that would read the file, and goes by the table's sample.
"""

import re
from dataclasses import replace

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
from madxl.data.counts.column_kinds import Columns
from madxl.data.counts.interval_times import is_interval
from madxl.data.counts.report_columns import find_report
from madxl.data.customers.absence import CLOCK_SLACK
from madxl.data.customers.row_filters import date_column
from madxl.data.customers.visits import event_names
from madxl.data.files.table import Table
from madxl.data.options import EVENT_ROLES, Options
from madxl.data.times.column import some_of
from madxl.data.times.readings import Times
from madxl.data.times.text import key
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy

_PHONE_NUMBER = re.compile(r"<\+?\d+>|^(\+|0)[\d ()-]{8,}$|^\(?\d{3}\)?[ -]\d{3}-\d{4}$")


def as_flags(guess: Guess) -> str:
    return " ".join(f"{{{option}}}" for option in guess)


def check_rows(table: Table, options: Options) -> None:
    """Refuse an interval report or an event log that is about to be read as customers."""
    sample = table.sample
    if error := totals(replace(table, columns=sample), options):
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


def totals(table: Table, options: Options) -> ArgumentError | None:
    """The refusal of rows that count calls, by interval or by day, if these do."""
    if options.layout == "log":
        return None
    if options.count:
        return interval_report(options)
    if report := find_report(table, replace(options, arrivals=None)):
        return interval_report(report)
    service = options.service or ""
    if options.arrival and called("count", service) and not called("service", service):
        return interval_report(replace(options, count=service, service=None))
    return untimed_totals(table, options)


def untimed_totals(table: Table, options: Options) -> ArgumentError | None:
    """Counts with no time of day: a row for each date, or beside a mean or a total."""
    columns = Columns(table, options)
    count = next((name for name in columns.counts() if called("count", name)), None)
    clocks = (c for n, c in table.columns.items() if n not in columns.durations)
    if not count or options.gap or any(column.mostly(_has_time_of_day) for column in clocks):
        return None
    date, calls = date_column(table.columns), columns.numbers[count]
    is_daily = date and 4 * len(set(table.columns[date])) > len(calls)
    summed = (called("average", n) or called("total", n) for n in (count, *columns.durations))
    if not (is_daily or any(summed)):
        return None
    rows = (
        f"{'over ' * table.is_long}{np.isfinite(calls).sum():,} {'daily ' * bool(is_daily)}totals"
    )
    return ArgumentError(
        f"The file holds {rows} of {np.nanmean(calls):,.0f} calls on average, and no time of day. "
        "Waiting depends on the calls in each hour: export the report by interval.",
        argument="arrival",
        remedy=Remedy("For the calls that you expect in one interval, use {MADSTAFF}."),
    )


def _has_time_of_day(cell: str) -> bool:
    """Whether a cell gives a time of day, and is not a date at midnight."""
    return is_interval(cell) and not re.search(r"\d[ T]00?:00(:00)?(\.0+)?Z?$|12:00(:00)? AM", cell)


def check_customers(table: Table, rows: Customers, options: Options) -> list[Notice]:
    """Refuse rows that are the legs of calls."""
    if options.id or options.layout == "log" or not isinstance(rows.arrivals, Times):
        return []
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


def interval_report(options: Options) -> ArgumentError:
    named = {role: getattr(options, role) for role in ("arrival", "count", "service", "date")}
    return ArgumentError(
        "This is an interval report: a row holds the count for a stretch of time, and not one "
        "customer. The spread of counts is not the spread of gaps, so the wait cannot be fitted.",
        argument="count",
        remedy=Remedy(
            "{STAFF} plans from it. If each row is one customer, set {layout} to log.",
            **{option: name for option, name in named.items() if name},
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


def call_column(sample: Sample, rows: Customers) -> tuple[str | None, bool]:
    """The id that the legs of a call share, and whether it cannot be that of a party."""
    times = rows.arrivals
    if not isinstance(times, Times):
        return None, False
    slack = 6 * CLOCK_SLACK * rows.reading.in_seconds
    for name, ids in id_columns(sample):
        is_caller = called("caller", name) or (called("number", name) and not called("call", name))
        if is_caller or sample[name].mostly(_PHONE_NUMBER.search):
            continue  # who rings again at once makes another call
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
