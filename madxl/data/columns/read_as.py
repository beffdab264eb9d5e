"""The sentence that says how a file was read."""

from collections.abc import Sequence

from madxl.arrays import Ints
from madxl.data.customers.row_filters import date_span
from madxl.data.options import Options
from madxl.data.times.dates import are_weekdays
from madxl.notices import READ_AS, Notice, Remedy
from madxl.rounding import counted, listed

_ROLES = {
    "arrival": "arrivals",
    "gap": "times between arrivals",
    "date": "dates",
    "start": "starts of service",
    "end": "ends",
    "service": "service times",
    "wait": "waits",
    "agent": "agents",
}


def log_columns(options: Options) -> str:
    """Such as "a row for each customer, with arrivals in 'in' and service times in 'talk'"."""
    named = {role: name for role in _ROLES if (name := getattr(options, role))}
    parts = [
        f"{_ROLES[role]} {'as' if options.event and role in ('arrival', 'start', 'end') else 'in'} "
        f"{name!r}"
        for role, name in named.items()
    ]
    parts += [f"groups in {name!r}" for name in options.groups]
    if options.outcome:
        parts.append(f"{listed([*map(repr, options.served)])} in {options.outcome!r} as served")
    row = "customer"
    if options.id:
        kind = (
            f"event in {options.event!r} at {options.time!r}" if options.event else "leg of a call"
        )
        row = f"{kind}, joined by {options.id!r}"
    only = f", where {listed(options.where)}" if options.where else ""
    return f"a row for each {row}, with {listed(parts, len(parts))}{only}"


def on_days(names: Sequence[str], dates: Ints | None) -> str:
    """Such as "on 5 days from 2025-03-03 to 2025-03-07"."""
    days = f"on {counted(len(names), 'day')}"
    if dates is not None:
        return f"{days} {date_span(dates)}" if len(names) > 1 else date_span(dates)
    return f"{days} ({listed(names)})" if are_weekdays(names) else days


def read_as(name: str, columns: str, found: str) -> str:
    return f"{name} was read as {columns}. It holds {found}."


def guess_notice(how: str) -> Notice:
    return Notice(READ_AS, how, Remedy("If that is wrong, name the columns, as with {arrival}."))
