"""Which rows count, and which group each is in."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.files.header import words
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.column import Column, among, some_of
from madxl.data.times.dates import are_weekdays, is_date
from madxl.errors import ArgumentError
from madxl.time_units import DAY

DATE_WORDS = {"date", "datum", "fecha", "data", "tanggal", "dato"}
_DAY_WORDS = {"day", "dag", "tag", "jour", "dia", "día", "giorno", "hari"}
_NOBODY = re.compile(r"(no[ _-]?(server|agent|one|body)|none|null|n/?a|unknown|-*)", re.IGNORECASE)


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
    kept = np.ones(len(table.origins), dtype=bool)
    for name in dict.fromkeys(condition.column for condition in options.conditions):
        codes, labels = table.columns[name].labels(fill=False)
        asked = [condition for condition in options.conditions if condition.column == name]
        wanted = [condition.value for condition in asked if condition.equal]
        unwanted = among(labels, (condition.value for condition in asked if not condition.equal))
        kept &= (~unwanted & (among(labels, wanted) if wanted else True))[codes]
        if not kept.any():
            raise refusal(
                f"No row has {' and '.join(options.where)}. "
                f"Column {name!r} holds {some_of(labels)}.",
                "Change {where}.",
            )
    return table.keep(kept)


def chosen_times(local: Floats | None, dated: bool, options: Options) -> tuple[Mask, Floats]:
    """Which moments lie in the chosen hours and weekdays, and the unbroken stretch of each.

    `local` is seconds after a midnight: that before day 0 of the ordinal dates, if `dated`.
    """
    if local is None:
        raise refusal("The log has no times of day.", "Leave out {between} and {days}.")
    kept, stretches = np.ones(len(local), dtype=bool), np.zeros(len(local))
    if options.hours:
        opens, closes = options.hours
        length = (closes - opens) % DAY or DAY
        days, since_opening = np.divmod(local - opens, DAY)
        kept, stretches = since_opening < length, days * (length < DAY)
    if options.weekdays:
        if not dated:
            raise refusal("Weekdays need dates.", "Name the column that holds them with {date}.")
        weeks, weekdays = np.divmod((local // DAY).astype(int) - 1, 7)
        skipped = ~np.isin(np.arange(7), list(options.weekdays))
        kept &= ~skipped[weekdays]
        stretches += weeks * skipped.sum() + np.cumsum(skipped)[weekdays]
    if not kept.any():
        option = "days" if options.days else "between"
        raise refusal("Nobody arrives in the chosen hours and days.", f"Change {{{option}}}.")
    return kept, stretches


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


def names_days(column: Column) -> bool:
    """Whether each value is one day. A weekday comes back, and so does the 3rd of the month."""
    codes, labels = column.kinds()
    said = set(words(column.name))
    if len(labels) > 1 and all(map(is_date, labels[1:4])):
        return True
    in_one_run = np.count_nonzero(np.diff(codes)) < len(labels) - 1
    return bool(said & DATE_WORDS or (said & _DAY_WORDS and in_one_run)) and not are_weekdays(
        labels
    )
