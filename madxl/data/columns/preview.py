"""A first look at a file: its sheets, its columns, and a guess at which column is which."""

from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from madxl.data.columns import shapes
from madxl.data.columns.column_names import called
from madxl.data.columns.events import guess_events
from madxl.data.columns.guess import guess_columns
from madxl.data.counts.grids import find_grid
from madxl.data.counts.report_columns import could_be_counts, find_report
from madxl.data.customers.visits import event_names
from madxl.data.files.header import HEAD_ROWS, Header, find_header
from madxl.data.files.sheet import Pasted, Source, located
from madxl.data.files.table import (
    SAMPLE_ROWS,
    MissingColumnError,
    Table,
    open_sheets,
    read_table,
    sample_of,
    spread_rows,
)
from madxl.data.options import Options, refusal
from madxl.data.times.column import some_of
from madxl.data.times.text import key
from madxl.errors import ArgumentError
from madxl.notices import Remedy
from madxl.progress import Meter

_SHOWN_ROWS = 20
_SHOWN_COLUMNS = 40
_MOST_VALUES = 100
_GUESSED = (
    *("id", "event", "time", "arrival", "gap", "count", "service", "start", "end", "wait"),
    *("date", "agent", "outcome"),
)
_ARRIVALS = "Arrivals come from {arrival} or {gap}, or else from {arrivals}: mean, MAD, min, max."
_SERVICES = (
    "Service times come from {service}, from {start} and {end}, or else from {services}: mean, "
    "MAD, min, max."
)


@dataclass(frozen=True)
class Preview:
    sheets: tuple[str, ...]  # none in a text file
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    guess: Options
    values: dict[str, tuple[str, ...]]  # by column, those in its first rows, if they are few
    shape: ArgumentError | None  # says what a row is, if it is an interval or an event
    is_plain: bool = True  # False if the rows could as well be intervals as customers


def preview(path: Source, options: Options | None = None) -> Preview:
    """The top of `options.sheet`, or else of the first sheet that looks like a log."""
    options = options or Options()
    seen = []
    with open_sheets(located(path), options) as (names, sheets):
        for sheet in sheets:
            head = list(islice(sheet.rows, SAMPLE_ROWS))
            header = find_header(head[:HEAD_ROWS])
            grid = find_grid(head, options)
            table = sample_of(sheet, head + ([] if grid else spread_rows(sheet)), header)
            width = len(header.names)
            rows = (
                tuple(cell.strip() for cell in [*row, *[""] * width][:width])
                for row in head[header.height :]
                if "".join(row).strip()
            )
            guess = replace(options, layout="grid") if grid else _guess(table, options)
            top = tuple(islice(rows, _SHOWN_ROWS))
            values, shape = _values(table, guess), _shape(table, guess)
            is_plain = guess.is_report or not could_be_counts(table, guess)
            seen.append(Preview(names, header.names, top, guess, values, shape, is_plain))
            if guess.complete or guess.is_report:
                break
    return max(
        seen,
        key=lambda look: (
            look.guess.complete or look.guess.is_report,
            len(look.guess.columns),
            len(look.rows),
        ),
        default=Preview(names, (), (), options, {}, None),
    )


def _guess(table: Table, options: Options) -> Options:
    """A report's columns, or else a log's."""
    header = Header(tuple(table.columns), 1)
    if any(header.find(name) is None for name in options.columns):
        unnamed: dict[str, Any] = dict.fromkeys(_GUESSED)
        options = replace(options, **unnamed, served=())
    if report := find_report(table, options):
        return report
    return options if options.is_report else guess_columns(table, options)


def with_guess(source: Source, options: Options, *, reports: bool = True) -> Options:
    """`options`, with the columns that they lack, if a guess agrees with those that they name.

    Without `reports`, an interval report is refused, here or when its rows are read.
    """
    is_log = options.start or options.end or options.gap or options.id or options.layout == "log"
    is_settled = options.complete and (not reports or (is_log and not options.is_report))
    if is_settled or (reports and options.arrival and options.count):
        return options
    look = preview(source, options)
    guess = look.guess
    roles = [role for role in _GUESSED if getattr(options, role)]
    agrees = all(key(getattr(options, role)) == key(getattr(guess, role) or "") for role in roles)
    if guess.is_report and reports:
        return guess if agrees or guess.layout == "grid" else options
    if look.shape and not guess.event:
        raise look.shape
    if options.complete or not agrees:
        return options
    if not look.is_plain:
        raise refusal(
            f"The times in {guess.arrival!r} are all round, so a row could be an interval or one "
            "customer.",
            "Name the column of counts with {count}, or set {layout} to log.",
        )
    is_enough = guess.complete or (guess.has_services_alone and not options.has_services)
    return guess if is_enough else options


def table_or_advice(path: Path | Pasted, options: Options, meter: Meter) -> Table:
    """The columns that the options name; or an error that lists those there are, with a guess."""
    if options.complete and options.columns and not options.is_report:
        try:
            return read_table(path, options, meter)
        except MissingColumnError:
            pass
    raise columns_needed(path, preview(path, options), options)


def columns_needed(path: Path | Pasted, look: Preview, options: Options) -> ArgumentError:
    if not look.columns:
        return ArgumentError(f"{path.name} holds no table: export the log again.")
    if not look.rows:
        return ArgumentError(f"{path.name} has no rows below its column names: export it again.")
    header, guess = Header(look.columns, 1), look.guess
    absent = [(role, name) for role, name in options.named if header.find(name) is None]
    if absent:
        argument, problem = absent[0][0], f"{path.name} has no column {absent[0][1]!r}."
    elif look.shape and not guess.event:
        return look.shape
    elif guess.has_arrivals and not guess.has_services:
        times = guess.time or guess.arrival or guess.gap
        found = f"The arrivals seem to be in {times!r}, but no column holds service times. "
        columns = f"The columns are: {some_of(look.columns, _SHOWN_COLUMNS)}."
        return ArgumentError(
            found * bool(times) + columns, argument="service", remedy=Remedy(_SERVICES)
        )
    elif not options.has_arrivals:
        argument, problem = "arrival", "The columns must be named."
    else:
        argument, problem = "service", "The service times are needed too."

    lines = [problem, f"The columns are: {some_of(look.columns, _SHOWN_COLUMNS)}."]
    if len(look.sheets) > 1:
        lines.append(f"The sheets are: {', '.join(look.sheets)}.")
    shape = look.shape
    if shape and not (guess.event and guess.arrival):
        opening = "\n".join([*lines, shape.cause])
        return ArgumentError(opening, argument=argument, remedy=shape.remedy)
    if shape:
        lines.append(shape.cause)
    elif guess.id:
        lines.append(f"Several rows are one call: they share their {guess.id!r}.")
    elif guess.has_services and not guess.has_arrivals:
        lines.append("It seems to hold service times alone.")

    guessed = {role: name for role in _GUESSED if (name := getattr(guess, role))}
    added = {
        "served": guess.served,
        "where": guess.where[len(options.where) :],
        "group": guess.groups[len(options.groups) :],
    }
    guessed |= {option: values[0] for option, values in added.items() if values}
    advice = [f"Best guess: {shapes.as_flags(guessed)}"] if guessed else []
    advice += [_ARRIVALS] * (not guess.has_arrivals) + [_SERVICES] * (not guess.has_services)
    cleared = dict.fromkeys(role for role in _GUESSED if guessed and getattr(options, role))
    remedy = Remedy("\n".join(advice), **cleared | guessed)
    return ArgumentError("\n".join([*lines, ""]), argument=argument, remedy=remedy)


def _values(table: Table, guess: Options) -> dict[str, tuple[str, ...]]:
    found = {name: column.kinds(fill=False)[1][1:] for name, column in table.columns.items()}
    if guess.event and guess.event not in found:
        found[guess.event] = event_names([table.columns[n] for n in guess.event.split("+")])[1]
    return {name: tuple(values) for name, values in found.items() if len(values) <= _MOST_VALUES}


def _shape(table: Table, guess: Options) -> ArgumentError | None:
    if guess.is_report:
        return shapes.interval_report(guess)
    if report := shapes.untimed_totals(table, guess):
        return report
    times = [guess.time] if guess.time else [n for n in table.sample if called("moment", n)]
    if times and (guess.event or not guess.columns):
        events = guess_events(table.sample, times[0], by_name=True, is_partial=table.is_long)
        return shapes.event_log(table.sample, events) if events else None
    return None
