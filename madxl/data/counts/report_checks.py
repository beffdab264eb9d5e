"""What a planner should be told of how a report was read."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from madxl.arrays import Floats, Mask
from madxl.data.columns.column_names import called
from madxl.data.counts.column_kinds import Columns
from madxl.data.counts.report_rows import Labels, Rows, is_total, queue_labels
from madxl.data.customers import row_warnings
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.dates import is_date, read_weekdays
from madxl.data.times.text import key
from madxl.notices import Notice, Remedy
from madxl.rounding import as_typed, listed, shown

_ALL_CALLS = re.compile(r"(calls|contacts|volume)? ?(offered|actual|received)?( calls)?(?<=.)")
_MEASURES = ("answered", "abandoned", "handling", "talk", "staffed", "share", "planned")


def left_out(
    table: Table, options: Options, rows: Rows, kept: Mask, counts: Floats
) -> list[Notice]:
    """Rows that hold calls, but are no interval: totals, and those with an unreadable time."""
    others = ~kept & np.isfinite(counts)
    unread = others & np.isnan(rows.clock)
    for name, column in table.columns.items() if unread.any() else ():
        if not (cells := list(column.keep(unread))):
            break
        is_sum = np.array([is_total(cell) for cell in cells], dtype=bool)
        if name == options.arrival:  # a day's heading, or no time at all
            is_sum |= (read_weekdays(cells) >= 0) | [
                not c or (is_date(c) and ":" not in c) for c in cells
            ]
        unread[unread] = ~is_sum
    return [
        *row_warnings.notice("no-interval", table.origins[unread]),
        *row_warnings.notice("summary-row", table.origins[others & ~unread]),
    ]


def other_days(table: Table, options: Options) -> Iterator[Notice]:
    names = list(table.columns)
    is_day = [k >= 0 or is_date(n) for n, k in zip(names, read_weekdays(names), strict=True)]
    if is_day[names.index(options.count or "")] and sum(is_day) > 1:
        yield Notice(
            "other-days",
            f"Only {options.count!r} was read, but other columns are days too.",
            Remedy("To read them all, leave out {count}.", count=None),
        )


def part_of_the_work(columns: Columns) -> Iterator[Notice]:
    """Answered calls without those that gave up, or talk without its wrap-up."""
    options = columns.options
    count, service = options.count or "", options.service or ""
    if called("answered", count) and not options.abandoned:
        finding = f"Column {count!r} seems to leave out the calls that gave up."
        remedy = 'Set {abandoned} to the column that counts them, to "A + B" for two, or to none.'
        names = [n for n in columns.numbers if n not in columns.durations]
        if others := [repr(name) for name in names if called("abandoned", name)]:
            raise refusal(f"{finding} The report tells of them in {listed(others)}.", remedy)
        yield Notice("part-of-the-work", finding, Remedy(remedy))
    if called("talk", service) and not called("handling", service) and not options.wrap_up:
        finding = f"Column {service!r} seems to leave out the work after a call."
        yield Notice(
            "part-of-the-work", finding, Remedy("Set {wrap_up} to its column, or to none.")
        )


def check_measures(rows: Rows, queues: list[Labels], kept: Mask) -> None:
    """Refuse to add up rows that are different measures of one interval, such as calls and AHT."""
    for each in queue_labels(replace(rows, labels=queues), kept):
        texts = [each.texts[code] for code in np.unique(each.codes[kept]).tolist()]
        if wholes := [text for text in texts if _ALL_CALLS.fullmatch(key(text))]:
            others = [text for text in texts if text not in wholes]
            if len(wholes) > 1 or any(called(kind, t) for t in others for kind in _MEASURES):
                calls = max(wholes, key=lambda text: called("offered", text))
                raise refusal(
                    f"The rows give several measures of each interval: {listed(texts)}.",
                    "Choose the calls with {where}.",
                    where=f"{each.name}={calls}",
                )


def pooled(
    rows: Rows, queues: list[Labels], counts: Floats, kept: Mask, options: Options
) -> Iterator[Notice]:
    """Rows of one interval were added up, which is right only if they share a line."""
    chosen = {condition.column for condition in options.conditions if condition.equal}
    moments = len(np.unique(rows.moments[kept]))
    queues = [
        each for each in queue_labels(replace(rows, labels=queues), kept) if each.name not in chosen
    ]
    # Clocks that go back in autumn repeat an hour.
    if options.one_line or kept.sum() < 1.05 * moments or (chosen and not queues):
        return
    together = "planned as one line with one team. Separate lines need more agents."
    if not queues:
        yield Notice(
            "pooled",
            f"Several rows have the same day and time. They were added up, and {together}",
            Remedy("Tell days apart with {date} or {group}. If they are one line, say {one_line}."),
        )
        return
    queue, days = queues[0], len(np.unique(rows.days[kept]))
    calls = np.bincount(queue.codes[kept], np.nan_to_num(counts[kept])) / days
    order = [k for k in np.argsort(-calls, kind="stable") if (queue.codes[kept] == k).any()]
    outcomes = (called("answered", text) or called("abandoned", text) for text in queue.texts)
    if np.fromiter(outcomes, bool)[order].all():  # of one line's calls
        if queues[1:]:
            yield from pooled(rows, queues[1:], counts, kept, options)
        return
    each = listed([f"{queue.texts[k]} {shown(float(calls[k]))}" for k in order])
    busiest = queue.texts[order[0]]
    alone = {"sheet": busiest} if queue.name == "sheet" else {"where": f"{queue.name}={busiest}"}
    yield Notice(
        "pooled",
        f"The report holds several queues, with these calls a day: {each}. They were {together}",
        Remedy(
            f"Plan each alone, as with {{{next(iter(alone))}}}. If they are one line, say "
            "{one_line}.",
            **alone,
        ),
    )


def in_words(
    options: Options, layout: str, lengths: Floats, is_total_time: bool, queues: list[Labels]
) -> str:
    minutes = f"{as_typed(float(np.median(lengths)) / 60)} minutes"
    if layout:
        handling = f", with handling times in {options.service!r}" * bool(options.service)
        return f"a grid of calls by {minutes}, with {layout}{handling}"
    calls = " plus ".join(map(repr, filter(None, [options.count, *options.lost])))
    times = " plus ".join(map(repr, filter(None, [options.service, *options.additions])))
    parts = [
        *[f"dates in {options.date!r}"] * bool(options.date),
        f"times in {options.arrival!r}",
        *(f"queues in {each.name!r}" for each in queues),
        f"calls in {calls}",
        *[f"{'total' if is_total_time else 'mean'} handling times in {times}"] * bool(times),
    ]
    return f"a row for every {minutes}, with {listed(parts)}"
