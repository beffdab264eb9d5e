"""Which column is which: proposed by names and first values, and then tried on the rows."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from madxl.arrays import Floats
from madxl.data.columns import shapes
from madxl.data.columns.clocks import in_order, later_ones, stopwatches
from madxl.data.columns.column_names import called
from madxl.data.columns.events import Guess, Sample, guess_events
from madxl.data.columns.roles import Customers, read_customers
from madxl.data.customers.arrival_order import are_gaps
from madxl.data.customers.row_filters import chosen_rows, date_column, names_days
from madxl.data.customers.visits import by_id
from madxl.data.files.header import words
from madxl.data.files.table import Table
from madxl.data.options import COLUMN_ROLES, EVENT_ROLES, Options
from madxl.data.times.column import Column
from madxl.data.times.readings import Times
from madxl.data.times.spelling import is_timestamp, read_timestamps
from madxl.data.times.text import duration_readings, key, number_readings
from madxl.errors import MadxlError
from madxl.notices import Remedy
from madxl.time_units import DAY

_SOUND = 0.8  # the share of rows that must bear a guess out
_SERVED = re.compile("answered|agent|served|handled|completed?|connected|seen|done")
_YES, _NO = ("y", "yes", "true", "1"), ("n", "no", "false", "0")
#: Errors that an option answers, and that do not speak against the columns.
_QUESTIONS = ("arrival_unit", "service_unit", "decimal", "date_order")


def guess_columns(table: Table, options: Options) -> Options:
    """`options`, with the first guess that the rows bear out in place of the columns it names."""
    blank: dict[str, Any] = {**dict.fromkeys(COLUMN_ROLES), "served": ()}
    bare = replace(options, **blank)
    for guess in _proposals(table):
        if options.services:
            guess = {role: name for role, name in guess.items() if role not in ("service", "end")}
        if options.arrivals:
            guess = {role: guess[role] for role in guess.keys() & {"service", "start", "end"}}
        changes: dict[str, Any] = _without(guess, "where", "group")
        more = {name: guess[name] for name in guess.keys() & {"where", "group"}}
        if options.where:  # the user has chosen rows already
            more.pop("where", None)
        if options.groups:
            more.pop("group", None)
        try:
            return _tried(table, replace(bare, **changes).remedied(Remedy("", **more)))
        except MadxlError:
            continue
    return bare


def _holding(sample: Sample, test: Callable[[str], object]) -> list[str]:
    return [name for name, column in sample.items() if column.mostly(test)]


def _proposals(table: Table) -> Iterator[Guess]:
    """The fullest first."""
    sample = table.columns
    clocks = _holding(sample, is_timestamp)
    if len(lengths := stopwatches(table, clocks)) < len(clocks):
        clocks = [name for name in clocks if name not in lengths]
    amounts = _holding(sample, lambda cell: number_readings(cell) or duration_readings(cell))
    named = _by_name(clocks, amounts)

    def dated(guess: Guess) -> Guess:
        name = guess.get("time", guess.get("arrival"))
        return guess | (_day_column(sample, clocks) if name and _is_bare(sample[name]) else {})

    moments = clocks or [name for name in amounts if called("moment", name)]
    if len(clocks) < 2 and moments:
        events = guess_events(
            sample, moments[0], by_name="service" not in named, is_partial=table.is_long
        )
        if {"id", "arrival"} <= events.keys():
            yield dated(events | _agent(sample))
        if events:
            return

    numbered = [n for n in amounts if any(called(kind, n) for kind in (*EVENT_ROLES, "moment"))]
    ordered = in_order(table, clocks or numbered)
    spare = [n for n in moments if n not in named.values() and not called("waiting", n)]
    later = later_ones(table, clocks) if spare and "arrival" not in named else set(spare)
    unexplained = next(({"arrival": name} for name in spare if name not in later), {})
    if clocks or "gap" not in named:
        named = unexplained | named
    ends = [name for name in spare if name in later and "arrival" not in named]
    is_lone = not ("end" in named or ends) or named.keys() & {"service", "wait"}
    if "start" in named and is_lone and not named.keys() & {"arrival", "gap"}:
        # A call starts when it arrives, and a service does not.
        named |= {} if called("serving", named["start"]) else {"arrival": named.pop("start")}
    if "arrival" in named:
        named.pop("gap", None)
    is_named = all(role in named for role in EVENT_ROLES)
    guesses = [named, ordered] if is_named and not clocks else [ordered, named]
    if ends and "start" in named and "end" not in named:  # a time after the start ends it
        guesses.insert(1, {"start": named["start"], "end": ends[0]})
    guesses += [_without(named, "start", "end"), _without(named, "start", "end", "wait")]
    for guess in filter(None, [*guesses, _without(named, "start", "end", "wait", "service")]):
        if "start" in guess and "end" in guess:
            guess = _without(guess, "service")
        if "start" in guess or ("end" in guess and "service" in guess):
            guess = _without(guess, "wait")
        has_waits = "arrival" in guess and guess.keys() & {"start", "end", "wait"}
        yield dated(guess | _outcome(sample) | (_agent(sample) if has_waits else {}))


def _without(guess: Guess, *roles: str) -> Guess:
    return {role: name for role, name in guess.items() if role not in roles}


def _is_length(name: str) -> bool:
    """Whether a column that looks like clock times is named as a duration."""
    is_named = called("service", name) or called("waiting", name)
    return is_named and not any(called(role, name) for role in EVENT_ROLES)


def _by_name(clocks: list[str], amounts: list[str]) -> Guess:
    found: Guess = {}
    moments = [name for name in clocks if not _is_length(name)]
    for role in ("gap", "end", "start", "arrival", "wait", "service"):
        pool = (moments or amounts) if role in EVENT_ROLES else amounts
        fits = [
            name
            for name in pool
            if called(role, name)
            and name not in found.values()
            and not called("not a time", name)
            and (role == "wait" or not called("waiting", name))
            and not (role == "wait" and words(name) == ["queue"])
        ]
        if fits:
            found[role] = max(fits, key=lambda name: role == "service" and called("serving", name))
    return found


def _share(passed: np.ndarray) -> float:
    return float(passed.mean()) if len(passed) else 1.0


def _is_bare(times: Column) -> bool:
    """Whether a column holds clock times without a date, be it as 9:30 or as 930."""
    stamps = read_timestamps(times)
    if np.isfinite(stamps.seconds).any():
        return not any(stamps.dates)
    return all(re.fullmatch(r"([01]?\d|2[0-3])[0-5]\d|", cell) for cell in times)


def _day_column(sample: Sample, clocks: list[str]) -> Guess:
    """The date that goes with bare clock times; or else a column that names the days."""
    others = {n: c for n, c in sample.items() if n not in clocks and not called("birth", n)}
    compact = {name: column for name, column in others.items() if called("date", name)}
    if date := date_column(others):
        return {"date": date}
    return next(({"group": name} for name, column in compact.items() if names_days(column)), {})


def _outcome(sample: Sample) -> Guess:
    for name, column in sample.items():
        values = column.kinds(fill=False)[1][1:]
        if called("outcome", name):
            served = [value for value in values if _SERVED.fullmatch(key(value))]
        elif len(values) == 2 and re.match("answered|served|abandon", key(name)):
            means_served = _NO if key(name).startswith("abandon") else _YES
            served = [value for value in values if key(value) in means_served]
        else:
            continue
        if len(served) == 1 < len(values):
            return {"outcome": name, "served": served[0]}
    return {}


def _agent(sample: Sample) -> Guess:
    for name, column in sample.items():
        is_few = 2 < len(column.kinds(fill=False)[1]) < len(column) / 2
        if is_few and called("agent", name) and not called("moment", name):
            return {"agent": name}
    return {}


def _tried(table: Table, guess: Options) -> Options:
    """The guess, with an id if its calls have legs. Raises if the rows speak against it."""
    is_choosable = guess.event and table.columns.keys() >= set(guess.columns)
    chosen = chosen_rows(table, guess) if is_choosable else table
    try:
        rows = next(read_customers(chosen, guess))
    except MadxlError as error:
        is_inferred = guess.wait and guess.end and not guess.start  # a service that is untested
        if error.argument in _QUESTIONS and not is_inferred:
            return guess
        raise
    if guess.event:
        rows = by_id(chosen, rows, np.zeros(len(chosen.origins), dtype=np.intp), guess)
    elif name := shapes.call_column(chosen.sample, rows)[0]:
        guess = replace(guess, id=name)
    if not _is_sound(rows, guess):
        raise MadxlError("The rows do not bear out the guess.")
    return guess


def _is_sound(rows: Customers, guess: Options) -> bool:
    def known(values: Floats) -> Floats:
        return values[np.isfinite(values) & ~rows.gave_up]

    arrivals = rows.arrivals.seconds if isinstance(rows.arrivals, Times) else rows.arrivals
    waits, services = known(rows.waits), known(rows.services)
    is_varied = not guess.arrival or len(arrivals) < 3 or len(np.unique(arrivals)) > 1
    has_services = services.any() or guess.services or not guess.has_services
    shares = map(_share, (np.isfinite(arrivals), waits >= 0, services >= 0))
    if guess.arrival and not rows.reading.has_time_of_day and are_gaps(arrivals, services, guess):
        return False
    is_absurd = rows.reading.has_time_of_day and _share(services < DAY / 2) < 0.5
    return bool(is_varied and has_services and min(shares) >= _SOUND and not is_absurd)
