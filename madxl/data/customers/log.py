"""A log as the queue saw it: customers in order of arrival, in sessions that no gap spans."""

import datetime
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.columns import shapes
from madxl.data.columns.preview import table_or_advice
from madxl.data.columns.roles import Customers, read_customers
from madxl.data.customers import row_warnings
from madxl.data.customers.arrival_order import is_dated, line_up
from madxl.data.customers.row_filters import Groups, agents_of, chosen_rows, groups_of
from madxl.data.customers.sessions import closures
from madxl.data.customers.visits import by_id
from madxl.data.files.origins import Origins
from madxl.data.files.sheet import Pasted
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.readings import Times, without_noise
from madxl.errors import ArgumentError
from madxl.notices import Notice
from madxl.progress import Meter, part, silent
from madxl.rounding import percent, shown
from madxl.time_units import DAY


@dataclass(frozen=True, eq=False)
class Log:
    """A value for each customer, those who gave up included. NaN is one that the log lacks."""

    arrivals: Floats
    gaps: Floats  # since the customer before
    services: Floats
    waits: Floats  # of those who were served
    gave_up: Mask
    patience: Floats  # how long those who gave up had waited
    agents: Ints  # places in `agent_names`, or −1
    groups: Ints  # places in `group_names`
    origins: Origins
    opens: Ints  # the first customer of each session
    agent_names: list[str]
    group_names: list[str]
    time_of_day: Floats | None
    day_numbers: Ints  # the dates' ordinals, if `dated`
    dated: bool
    unit: str | None
    reading: str
    rows: int
    unserved: Origins  # those who have no service time, whether or not they gave up
    unplaced: int  # customers who were left out for want of an arrival
    notices: tuple[Notice, ...]

    @property
    def starts(self) -> Floats:
        return self.arrivals + self.waits

    @property
    def ends(self) -> Floats:
        return self.starts + self.services

    @property
    def dates(self) -> Ints | None:
        return self.day_numbers if self.dated else None

    def sessions(self) -> list[slice]:
        return list(map(slice, self.opens, [*self.opens[1:], len(self.arrivals)]))

    def session_numbers(self) -> Ints:
        return np.searchsorted(self.opens, np.arange(len(self.arrivals)), "right") - 1

    def days(self) -> tuple[Ints, list[str]]:
        """Each customer's place in a list of the days' names."""
        return named_days(self.day_numbers, self.dated, self.groups, self.group_names)

    def show(self, time: float) -> str:
        return shown(time, self.unit or "")


def named_days(
    numbers: Ints, dated: bool, groups: Ints, names: list[str]
) -> tuple[Ints, list[str]]:
    """A day goes by its date, or else by its group, with a number where that is not enough."""
    distinct, first, places = np.unique(numbers, return_index=True, return_inverse=True)
    if dated:
        return places, [str(datetime.date.fromordinal(day)) for day in distinct.tolist()]
    labels = [names[group] for group in groups[first]]
    counts, seen = Counter(labels), Counter[str]()
    for k, label in enumerate(labels):
        seen[label] += 1
        if not label or counts[label] > 1:
            labels[k] = f"{label} Day {seen[label]}".strip()
    return places, labels


def known(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def read_log(path: Path | Pasted, options: Options, meter: Meter = silent) -> Log:
    """Refuses a file whose rows are not what the options take them for."""
    table = table_or_advice(path, options, part(meter, 0, 0.6))
    count, table = len(table.origins), chosen_rows(table, options)
    shapes.check_rows(table, options)
    groups = groups_of(table, options)
    logs = []
    for customers in read_customers(table, options):
        meter(0.9)
        doubts = shapes.check_customers(table, customers, options)
        if options.id:
            customers = by_id(table, customers, groups.codes, options)
        logs.append(_assemble(table, count, customers, groups, options, doubts))
    if not all(_agree(logs[0], log) for log in logs[1:]):
        column = table.columns[
            options.date or options.time or options.arrival or options.start or ""
        ]
        raise refusal(
            f"Dates such as {next(filter(None, column))} in column {column.name!r} could have the "
            "day or the month first, and the gaps depend on it.",
            "Set {date_order} to dmy, mdy or ymd.",
        )
    return logs[0]


def _agree(one: Log, other: Log) -> bool:
    return all(
        np.array_equal(np.sort(getattr(one, name)), np.sort(getattr(other, name)), equal_nan=True)
        for name in ("gaps", "services", "waits")
    )


def _assemble(
    table: Table,
    count: int,
    customers: Customers,
    groups: Groups,
    options: Options,
    doubts: list[Notice],
) -> Log:
    origins, reading, arrivals = (
        table.origins[customers.rows],
        customers.reading,
        customers.arrivals,
    )
    groups = groups._replace(codes=groups.codes[customers.rows])
    notices = [*doubts, *table.notices, *customers.notices]

    def note(fault: str, places: Ints) -> None:
        notices.extend(row_warnings.notice(fault, origins[places]))

    line = line_up(customers, groups, options, note, notices)
    places, times = line.places, line.times
    services, waits = customers.services[places], customers.waits[places]
    gave_up = customers.gave_up[places]
    notices += _gave_up(origins[places[gave_up]], len(places))
    if not options.services:
        note("no-service", places[np.isnan(services) & ~gave_up])
    note("negative-service", places[services < 0])
    note("negative-wait", places[(waits < 0) & ~gave_up])

    same_part, time_of_day = np.diff(line.parts, prepend=-1) == 0, None
    if isinstance(arrivals, Times):
        sizes = np.abs(times) + np.abs(arrivals.seconds[places])
        gaps = np.where(same_part, without_noise(np.diff(times, prepend=times[:1]), sizes), np.nan)
        time_of_day = arrivals.seconds[places] % DAY if reading.has_time_of_day else None
    else:
        gaps = np.where((arrivals >= 0) & bool(options.gap), arrivals, np.nan)[places]
    closed = _closed(gaps, time_of_day, reading.in_seconds, options)
    if options.closed_after is None:
        note("closed", places[closed])

    agents, agent_names = agents_of(table, options)
    return Log(
        arrivals=times,
        gaps=np.where(closed, np.nan, gaps),
        services=np.where(services >= 0, services, np.nan),
        waits=np.where((waits >= 0) & ~gave_up, waits, np.nan),
        gave_up=gave_up,
        patience=np.where((waits >= 0) & gave_up, waits, np.nan),
        agents=np.where(gave_up, -1, agents[customers.service_rows[places]]),
        groups=groups.codes[places],
        origins=origins[places],
        opens=np.flatnonzero(closed | ~same_part),
        agent_names=agent_names,
        group_names=groups.names,
        time_of_day=time_of_day,
        day_numbers=line.days,
        dated=is_dated(customers),
        unit="s" if reading.in_seconds else None,
        reading=reading.description,
        rows=count,
        unserved=origins[places[np.isnan(services)]],
        unplaced=int(np.isnan(arrivals.seconds).sum()) if isinstance(arrivals, Times) else 0,
        notices=tuple(notices),
    )


def _gave_up(rows: Origins, customers: int) -> list[Notice]:
    share = percent(len(rows) / max(customers, 1))
    return rows.notice(
        "gave-up",
        f"{len(rows):,} of {customers:,} customers ({share}) gave up, or were never served: "
        f"{rows}. They count as arrivals. The worst case still holds, since whoever leaves delays "
        "nobody, but the best case does not.",
    )


def _closed(gaps: Floats, time_of_day: Floats | None, in_seconds: bool, options: Options) -> Mask:
    if options.closed_after is None:
        return closures(gaps, time_of_day) if in_seconds else np.zeros(len(gaps), dtype=bool)
    if not in_seconds and np.isfinite(options.closed_after):
        raise minutes_need_a_unit("The limit for closed hours")
    return gaps > 60 * options.closed_after


def minutes_need_a_unit(what: str) -> ArgumentError:
    return refusal(
        f"{what} is in minutes, but the log holds plain numbers.",
        "Say what they count: set {arrival_unit} to s, min or h.",
    )
