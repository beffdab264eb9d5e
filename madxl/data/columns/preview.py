"""A first look at a file: its sheets, its columns, and a guess at which column is which."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from madxl.data.columns import shapes
from madxl.data.columns.column_names import called
from madxl.data.columns.events import guess_events
from madxl.data.columns.guess import guess_columns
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
)
from madxl.data.options import Options
from madxl.data.times.column import some_of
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


def preview(path: Source, options: Options | None = None) -> Preview:
    """The top of `options.sheet`, or else of the first sheet that looks like a log."""
    options = options or Options()
    seen = []
    with open_sheets(located(path), options) as (names, sheets):
        for sheet in sheets:
            head = list(islice(sheet.rows, SAMPLE_ROWS))
            header = find_header(head[:HEAD_ROWS])
            table = sample_of(sheet, head, header)
            width = len(header.names)
            rows = (
                tuple(cell.strip() for cell in [*row, *[""] * width][:width])
                for row in head[header.height :]
                if "".join(row).strip()
            )
            guess = guess_columns(table, options)
            top = tuple(islice(rows, _SHOWN_ROWS))
            seen.append(
                Preview(
                    names, header.names, top, guess, _values(table, guess), _shape(table, guess)
                )
            )
            if guess.complete:
                break
    return max(
        seen,
        key=lambda look: (look.guess.complete, len(look.guess.columns), len(look.rows)),
        default=Preview(names, (), (), options, {}, None),
    )


def with_guess(source: Source, options: Options) -> Options:
    """`options`, and the guess for any columns that they lack."""
    if options.complete or options.count:
        look = preview(source, options) if options.services and not options.count else None
        return look.guess if look and look.guess.count else options
    return preview(source, options).guess


def table_or_advice(path: Path | Pasted, options: Options, meter: Meter) -> Table:
    """The columns that the options name; or an error that lists those there are, with a guess."""
    if options.complete and options.columns and (options.arrival or not options.count):
        try:
            return read_table(path, options, meter)
        except MissingColumnError:
            pass
    raise columns_needed(path, preview(path, options), options)


def columns_needed(path: Path | Pasted, look: Preview, options: Options) -> ArgumentError:
    if not look.columns:
        return ArgumentError(f"{path.name} holds no table: export the log again.")
    header, guess = Header(look.columns, 1), look.guess
    absent = [(role, name) for role, name in options.named if header.find(name) is None]
    if absent:
        argument, problem = absent[0][0], f"{path.name} has no column {absent[0][1]!r}."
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
    remedy = Remedy("\n".join(advice), **guessed)
    return ArgumentError("\n".join([*lines, ""]), argument=argument, remedy=remedy)


def _values(table: Table, guess: Options) -> dict[str, tuple[str, ...]]:
    found = {name: column.kinds(fill=False)[1][1:] for name, column in table.columns.items()}
    if guess.event and guess.event not in found:
        found[guess.event] = event_names([table.columns[n] for n in guess.event.split("+")])[1]
    return {name: tuple(values) for name, values in found.items() if len(values) <= _MOST_VALUES}


def _shape(table: Table, guess: Options) -> ArgumentError | None:
    if report := shapes.totals(table.sample, guess):
        return report
    times = [guess.time] if guess.time else [n for n in table.sample if called("moment", n)]
    if times and (guess.event or not guess.columns):
        events = guess_events(table.sample, times[0], by_name=True, is_partial=table.is_long)
        return shapes.event_log(table.sample, events) if events else None
    return None
