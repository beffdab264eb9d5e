"""Which rows count, and which group each is in."""

import datetime
import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.columns.column_names import called
from madxl.data.files.header import words
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.column import Column, among, some_of
from madxl.data.times.dates import (
    are_weekdays,
    date_orders,
    full_dates,
    has_day,
    is_date,
    read_dates,
    without_clock,
)
from madxl.data.times.spelling import is_timestamp
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy, spelled
from madxl.time_units import DAY

_DAY_WORDS = {"day", "dag", "tag", "jour", "dia", "día", "giorno", "hari"}
_NOBODY = re.compile(r"(no[ _-]?(server|agent|one|body)|none|null|n/?a|unknown|-*)", re.IGNORECASE)
_NO_ID = re.compile(r"\W*(none|null|nil|nan?|n/a|n|unknown|anonymous|withheld)?\W*", re.IGNORECASE)
_COMPACT_DATE = re.compile(r"20\d\d(0[1-9]|1[0-2])[0-3]\d")
_STOPWATCH = re.compile(r"\d+:\d\d:\d\d")
_FILTERS = {
    "between": "Keeping the hours {}",
    "days": "Keeping the days {}",
    "from_date": "Starting on {}",
    "to_date": "Ending on {}",
    "skip": "Skipping {}",
}


class Groups(NamedTuple):
    codes: Ints  # each row's place in `names`, counted in order of appearance
    names: list[str]
    are_days: bool  # whether none can span two days


def chosen_rows(table: Table, options: Options) -> Table:
    """The rows that meet `where`. Of the values that one column must equal, any will do."""
    if not options.where:
        return table
    # A blank stands for the date or group above it, which may be in a row that goes.
    merged = {
        name: table.columns[name].filled_down() for name in (options.date, *options.groups) if name
    }
    table = replace(table, columns=table.columns | merged)
    kept, notices = np.ones(len(table.origins), dtype=bool), []
    for name in dict.fromkeys(condition.column for condition in options.conditions):
        codes, labels = table.columns[name].labels(fill=False)
        asked = [condition for condition in options.conditions if condition.column == name]
        matches = {each: _matching(labels, each.value, options)[codes] for each in asked}
        wanted = [matches[each] for each in asked if each.equal]
        chosen = np.any(wanted, axis=0) if wanted else np.ones(len(codes), dtype=bool)
        kept &= chosen & ~np.any([matches[each] for each in asked if not each.equal], axis=0)
        holds = f"Column {name!r} holds {some_of(labels, 6)}."
        if not kept.any():
            raise refusal(f"No row has {' and '.join(options.where)}. {holds}", "Change {where}.")
        for each, found in matches.items():
            if not found.any():
                effect = "keeps" if each.equal else "removes"
                finding = f"No row has {name}={each.value}, so that filter {effect} nothing."
                notices.append(_idle("where", f"{finding} {holds}"))
        if wanted and chosen.all():
            notices.append(_idle("where", f"The filter on {name!r} removes nothing. {holds}"))
    return replace(table, notices=(*notices, *table.notices)).keep(kept)


def _matching(labels: list[str], value: str, options: Options) -> Mask:
    """Which labels are this value. A date stands for its whole day, however that is written."""
    if is_timestamp(value) or not is_date(value):
        return among(labels, [value])
    texts, places = np.unique([without_clock(label) for label in labels], return_inverse=True)
    order = options.date_order or date_orders(texts.tolist())[0]
    *days, wanted = read_dates([*texts.tolist(), value], order)
    return np.asarray((np.array(days) == wanted)[places] | among(labels, [value]))


def _idle(option: str, finding: str) -> Notice:
    return Notice("idle-filter", finding, Remedy(f"Check {{{option}}}."))


def chosen_dates(dates: Ints, options: Options) -> Mask:
    """Which of these ordinals the options keep."""
    first, last = options.date_range
    weekdays = np.isin((dates - 1) % 7, list(options.weekdays or range(7)))
    return weekdays & (first <= dates) & (dates <= last) & ~np.isin(dates, options.skipped)


def chosen_times(
    local: Floats | None, dated: bool, options: Options
) -> tuple[Mask, Floats, list[Notice]]:
    """Which moments lie in the chosen hours and days; the unbroken stretch of each; and a notice
    for each filter that removes nothing.

    `local` is seconds after a midnight: that before day 0 of the ordinal dates, if `dated`.
    """
    if local is None:
        option = options.time_filters[0]
        raise refusal("The log has no times of day.", f"Leave out {{{option}}}.")
    stretches, removed = np.zeros(len(local)), []
    if options.hours:
        opens, closes = options.hours
        length = (closes - opens) % DAY or DAY
        days, since_opening = np.divmod(local - opens, DAY)
        removed.append(("between", options.between, since_opening >= length))
        stretches = days * (length < DAY)
    if by_day := [option for option in options.time_filters if option != "between"]:
        if not dated:
            raise refusal(
                "The file's days have no dates to choose by.",
                f"Name the column that holds them with {{date}}, or leave out {{{by_day[0]}}}.",
            )
        dates = (local // DAY).astype(np.intp)
        calendar = np.arange(dates.min(), dates.max() + 1)
        stretches += np.cumsum(~chosen_dates(calendar, options))[dates - calendar[0]]
        removed += _removed_dates(dates, options)
    kept = np.ones(len(local), dtype=bool)
    for option, _, rows in removed:
        kept &= ~rows
        if not kept.any():
            covers = f" The file runs {date_span(local // DAY)}." if dated else ""
            raise refusal(
                f"Nobody arrives in the chosen hours and days.{covers}", f"Change {{{option}}}."
            )
    idle = [
        _idle(option, f"{_FILTERS[option].format(' '.join(spelled(value)))} removes nothing.")
        for option, value, rows in removed
        if not rows.any()
    ]
    return kept, stretches, idle


def _removed_dates(dates: Ints, options: Options) -> list[tuple[str, Any, Mask]]:
    """Each filter on days, with its value and the rows that it removes."""
    first, last = options.date_range
    filters = [
        ("days", options.days, ~np.isin((dates - 1) % 7, list(options.weekdays))),
        ("from_date", options.from_date, dates < first),
        ("to_date", options.to_date, dates > last),
        *(("skip", datetime.date.fromordinal(day), dates == day) for day in options.skipped),
    ]
    return [each for each in filters if each[1]]


def date_span(dates: Ints | Floats) -> str:
    first, last = (datetime.date.fromordinal(int(day)) for day in (dates.min(), dates.max()))
    return f"on {first}" if first == last else f"from {first} to {last}"


def served_rows(table: Table, options: Options) -> Mask | None:
    """Who was served, if an outcome says so."""
    if not options.outcome:
        return None
    codes, labels = table.columns[options.outcome].labels(fill=False)
    served = among(labels, options.served)[codes]
    if not served.any():
        raise refusal(
            f"Nobody counts as served. Column {options.outcome!r} holds {some_of(labels)}.",
            "Set {served} to the value that means served.",
        )
    return np.asarray(served)


def agents_of(table: Table, options: Options) -> tuple[Ints, list[str]]:
    """Each row's place among the agents' sorted names, or −1 for nobody."""
    if not options.agent:
        return np.full(len(table.origins), -1), []
    codes, labels = table.columns[options.agent].kinds(fill=False)
    names = sorted(label for label in labels if not _NOBODY.fullmatch(label))
    places = {name: place for place, name in enumerate(names)}
    return np.array([places.get(label, -1) for label in labels])[codes], names


def ids_of(column: Column) -> Ints:
    """A number for each id, and 0 for a blank, a NULL or the like.

    So too for a 0, a -1 or a word that far more rows have than any other id.
    """
    codes, labels = column.labels(fill=False)
    is_id = np.array([not _NO_ID.fullmatch(label) for label in labels])
    rows = np.bincount(codes, minlength=len(labels)) * is_id
    most = int(rows.argmax())
    if len(labels) > 3 and re.fullmatch(r"[\D0]+|-1", labels[most]):
        is_id[most] &= rows[most] <= 2 * np.partition(rows, -2)[-2]
    return np.asarray((np.cumsum(is_id) * is_id)[codes])


def groups_of(table: Table, options: Options) -> Groups:
    origins = table.origins
    groups = origins.sheet_codes
    names = [sheet or "" for sheet in origins.sheets] if groups.any() else [""]
    for name in options.groups:
        codes, labels = table.columns[name].kinds()
        if labels == [""]:
            raise ArgumentError(f"Column {name!r} is empty: name another.", argument="groups")
        pairs, first, groups = np.unique(
            groups * len(labels) + codes, return_index=True, return_inverse=True
        )
        order = np.argsort(first)
        groups = np.argsort(order)[groups]
        parents, members = np.divmod(pairs[order], len(labels))
        names = [f"{names[p]} {labels[m]}".strip() for p, m in zip(parents, members, strict=True)]
    return Groups(groups, names, any(names_days(table.columns[name]) for name in options.groups))


def date_column(columns: dict[str, Column]) -> str | None:
    """The column of dates. Of several, such as the day and its week, the one with the most."""

    def holds_dates(name: str) -> bool:
        if called("date", name):  # which may be 240314, or a spreadsheet's serial number
            return columns[name].mostly(
                lambda cell: has_day(cell) or full_dates([cell], "dmy")[0] > 0
            )
        return columns[name].mostly(
            lambda c: (is_date(c) and not _STOPWATCH.fullmatch(c)) or _COMPACT_DATE.fullmatch(c)
        )

    names = [name for name in columns if not called("birth", name) and holds_dates(name)]
    return max(names, key=lambda name: len(set(columns[name])), default=None)


def names_days(column: Column) -> bool:
    """Whether each value is one day. A weekday comes back, and so does the 3rd of the month."""
    codes, labels = column.kinds()
    if len(labels) > 1 and all(map(is_date, labels[1:4])):
        return True
    in_one_run = np.count_nonzero(np.diff(codes)) < len(labels) - 1
    says_day = bool(in_one_run and _DAY_WORDS & set(words(column.name)))
    return (called("date", column.name) or says_day) and not are_weekdays(labels)
