"""Which day and queue each row of a report belongs to, and which rows only add up others."""

import datetime
import re
from dataclasses import dataclass, replace

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.columns.column_names import called
from madxl.data.counts.interval_times import Starts, past_noon
from madxl.data.customers.sessions import NIGHT, first_after_night, is_reversed
from madxl.data.files.table import Table
from madxl.data.options import Options
from madxl.data.times.column import Column
from madxl.data.times.dates import date_orders, full_dates, is_date, read_weekdays
from madxl.data.times.text import key
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy
from madxl.time_units import DAY

_TOTAL = re.compile(
    r"(.+ |sub-?)?(totals?|totaal|totale|totales|summe|\w*ergebnis|gesamt\w*):?|totals? (for|of) .*"
    r"|sum|\(?all\)?|all (queues|skills|teams|sites|days)|overall|combined|alle|razem"
    r"|итого|合[计計]|average|avg|mean|median|min|max"
)


@dataclass(frozen=True)
class Labels:
    """A text for each row."""

    name: str
    codes: Ints  # places in `texts`
    texts: list[str]

    @classmethod
    def of(cls, column: Column, *, fill: bool = False) -> "Labels":
        return cls(column.name, *column.kinds(fill=fill))

    @property
    def totals(self) -> Mask:
        return np.array([is_total(text) for text in self.texts])[self.codes]


@dataclass(frozen=True)
class Rows:
    """A value for each row of the table."""

    clock: Floats  # NaN where the row is no interval
    days: Ints  # the date's ordinal, or else a place in `day_names`
    day_names: list[str] | None  # None if the days have dates
    weekdays: Ints | None  # for each of `day_names`
    opening: float
    labels: list[Labels]  # the columns that could name queues

    @property
    def moments(self) -> Floats:
        return np.asarray(DAY * self.days + self.clock)

    def earlier(self, seconds: Floats) -> "Rows":
        """For intervals that are named by their ends."""
        back, clock = np.divmod(self.clock - seconds, DAY)
        days = self.days + np.nan_to_num(back).astype(np.intp) * (self.day_names is None)
        opening = first_after_night(clock[np.isfinite(clock)])
        return replace(self, clock=clock, days=days, opening=opening)


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(key(text)))


def could_name_days(title: str) -> bool:
    """Whether a sheet or a block with this title may be a day or a week, and is no queue."""
    has_weekday = any(day >= 0 for day in read_weekdays(title.split()))
    is_calendar = re.search(r"\d", title) or called("calendar", title) or is_date(f"1 {title} 2001")
    return not title or has_weekday or bool(is_calendar and not called("line", title))


def joined(labels: list[Labels], rows: int) -> Labels:
    """The labels of several columns as one, in their order of appearance."""
    codes, texts = np.zeros(rows, dtype=np.intp), [""]
    for each in labels:
        pairs, first, codes = np.unique(
            codes * len(each.texts) + each.codes, return_index=True, return_inverse=True
        )
        order = np.argsort(first)
        codes, (old, new) = np.argsort(order)[codes], np.divmod(pairs[order], len(each.texts))
        texts = [f"{texts[a]} {each.texts[b]}".strip() for a, b in zip(old, new, strict=True)]
    return Labels(" and ".join(each.name for each in labels), codes, texts)


def place_rows(
    table: Table, starts: Starts, labels: list[Labels], options: Options
) -> tuple[Rows, list[Notice]]:
    """Each row's day and time. A day is a date; or else a name, until the clock goes back."""
    written, seconds = _written_days(table, starts, options)
    timed, count = np.isfinite(seconds), len(seconds)
    weekday = next((each for each in labels if _weekdays(each, timed) is not None), None)
    dates, notices = _dates(written, timed, weekday, options)
    sheets = Labels("sheet", table.origins.sheet_codes, [s or "" for s in table.origins.sheets])
    if dates is None and len(sheets.texts) > 1:
        dates, notices = _dates(sheets, timed, None, options)
    labels = [*labels, *[sheets] * (len(sheets.texts) > 1)]
    starts = replace(starts, seconds=seconds)
    if dates is not None:
        seconds = np.where(np.isfinite(dates), past_noon(starts, written.codes), np.nan)
        days = np.nan_to_num(dates + seconds // DAY).astype(np.intp)
        return Rows(seconds % DAY, days, None, None, 0.0, labels), notices

    def names_days(each: Labels) -> bool:
        is_named = each.name in options.groups and not called("line", each.name)
        is_sheet = each is sheets and all(map(could_name_days, sheets.texts))
        return each is weekday or is_sheet or is_named or called("calendar", each.name)

    named = joined([written, *filter(names_days, labels)], count)
    queues = [each for each in labels if not names_days(each)]
    series = joined([named, *(each for each in queues if _is_even(each, timed))], count).codes
    clock = past_noon(starts, series) % DAY
    opening = first_after_night(clock[timed])
    turns = _turns((clock - opening) % DAY, series)
    _check_titles(table.columns[options.arrival or ""], timed, turns)
    if starts.day_codes.any():  # Tue 0:00 goes on with Monday's night
        latest = np.maximum.accumulate(np.where(clock < opening, 0, np.arange(count)))
        named = replace(named, codes=named.codes[latest])
    _, first, days = np.unique(
        (turns * len(named.texts) + named.codes)[timed], return_index=True, return_inverse=True
    )
    order, places = np.argsort(first), np.zeros(count, dtype=np.intp)
    places[timed] = np.argsort(order)[days]
    firsts = np.flatnonzero(timed)[first[order]]
    weekdays = _weekdays(weekday or named, timed)
    names = [named.texts[code] for code in named.codes[firsts]]
    return Rows(
        clock, places, names, None if weekdays is None else weekdays[firsts], opening, queues
    ), []


def _check_titles(times: Column, timed: Mask, turns: Ints) -> None:
    """Refuse to take a block for another day if its title, among the times, names no day."""
    places = np.flatnonzero(timed)
    if not turns.any() or timed[places[0] : places[-1]].all():
        return
    begins = np.diff(turns[places]) > 0
    cells = list(times)
    for last, first in zip(places[:-1][begins], places[1:][begins], strict=True):
        titles = [t for t in cells[last + 1 : first] if t and t != times.name and not is_total(t)]
        if titles and not any(map(could_name_days, titles)):
            raise ArgumentError(
                f"The times start again under the title {titles[-1][:60]!r}, which may be a queue "
                "and not a day. Give the titles a column of their own, or keep only one block."
            )


def _written_days(table: Table, starts: Starts, options: Options) -> tuple[Labels, Floats]:
    """The day as each row writes it: in a column, beside the clock, or in a row above."""
    is_sum = np.array([is_total(day) for day in starts.days])[starts.day_codes]  # 09:00 Total
    starts = replace(starts, seconds=np.where(is_sum, np.nan, starts.seconds))
    if options.date:
        return Labels.of(table.columns[options.date], fill=True), starts.seconds
    if np.mean(starts.day_codes[starts.timed] > 0) > 0.5:
        return Labels(options.arrival or "", starts.day_codes, starts.days), starts.seconds
    cells = Labels.of(table.columns[options.arrival or ""])
    others = np.unique(cells.codes[~starts.timed | (starts.day_codes > 0)]).tolist()
    weekdays = read_weekdays([cells.texts[code] for code in others])
    headings = [
        c for c, day in zip(others, weekdays, strict=True) if day >= 0 or is_date(cells.texts[c])
    ]
    is_heading = np.isin(cells.codes, headings)
    above = np.maximum.accumulate(np.where(is_heading, np.arange(len(is_heading)), -1))
    codes = np.where(above >= 0, cells.codes[above], 0)
    return replace(cells, codes=codes), np.where(is_heading, np.nan, starts.seconds)


def _weekdays(labels: Labels, rows: Mask) -> Ints | None:
    """Each row's weekday, if all these rows name one."""
    used = np.unique(labels.codes[rows]).tolist()
    used = [code for code in used if not is_total(labels.texts[code])]
    if not used or read_weekdays([labels.texts[code] for code in used[:7]]).min() < 0:
        return None
    weekdays = np.full(len(labels.texts), -1)
    weekdays[used] = read_weekdays([labels.texts[code] for code in used])
    return weekdays[labels.codes] if weekdays[used].min() >= 0 else None


def _dates(
    written: Labels, timed: Mask, weekday: Labels | None, options: Options
) -> tuple[Floats | None, list[Notice]]:
    """Each row's ordinal or NaN; or None if most rows have no date with a year."""
    used = np.unique(written.codes[timed])
    texts = [written.texts[code] for code in used.tolist()]
    readings = []
    for order in [options.date_order] if options.date_order else date_orders(texts):
        dates = np.full(len(written.texts), np.nan)
        dates[used] = full_dates(texts, order)
        readings.append(dates[written.codes])
    dates = readings[0]
    if np.isfinite(dates[timed]).mean() <= 0.5:
        return None, []
    if (named := _weekdays(weekday, timed) if weekday else _weekdays(written, timed)) is not None:
        dates = max(readings, key=lambda each: np.sum((each - 1) % 7 == named))
        known = timed & np.isfinite(dates)
        if len(np.unique((7 * dates + named)[known])) > 1.5 * len(np.unique(dates[known])):
            dates = dates + (named - (dates - 1)) % 7  # the date is that of the week's start
        return dates, []
    first, other = (np.unique(each[timed & np.isfinite(each)]) for each in (dates, readings[-1]))
    if len(readings) == 1 or np.ptp(other) > 3 * np.ptp(first):
        return dates, []
    example = written.texts[written.codes[np.argmax(timed & np.isfinite(dates))]]
    read = datetime.date.fromordinal(int(dates[np.argmax(timed & np.isfinite(dates))]))
    finding = f"The day or the month could come first: {example} was read as {read}."
    return dates, [Notice("date-order", finding, Remedy("If that is wrong, set {date_order}."))]


def _is_even(labels: Labels, rows: Mask) -> bool:
    """Whether each label has about as many rows, as queues do and remarks do not."""
    sizes = np.bincount(labels.codes[rows])
    return bool(2 * sizes[sizes > 0].min() >= sizes.max())


def _turns(since_opening: Floats, series: Ints) -> Ints:
    """How often the clock has gone back in each row's series."""
    order = np.flatnonzero(np.isfinite(since_opening))
    order = order[np.argsort(series[order], kind="stable")]
    opens = np.diff(series[order], prepend=-1) != 0
    steps = np.where(opens, 0, np.diff(since_opening[order], prepend=0))
    so_far = np.cumsum(steps > 0 if is_reversed(steps) else steps < 0)
    turns = np.zeros(len(series), dtype=np.intp)
    turns[order] = so_far - so_far[opens][np.cumsum(opens) - 1]
    return turns


def queue_labels(rows: Rows, kept: Mask) -> list[Labels]:
    """The columns that tell apart rows of one moment."""
    found: list[Labels] = []
    places = np.unique(rows.moments[kept], return_inverse=True)[1]
    for each in sorted(rows.labels, key=lambda each: not called("line", each.name)):
        if places.max() + 1 < len(places):
            finer = np.unique(places * len(each.texts) + each.codes[kept], return_inverse=True)[1]
            if finer.max() > places.max():
                places = finer
                found.append(each)
    return found


def subtotals(rows: Rows, lengths: Floats, counts: Floats) -> Mask:
    """The rows that have a time, yet add up others: those of its queues, or of its day."""
    kept = np.isfinite(rows.clock)
    moments = np.unique(np.where(kept, rows.moments, -1), return_inverse=True)[1]
    for each in rows.labels:
        if (totals := each.totals & kept).any():
            has_parts = np.bincount(moments, kept & ~totals)[moments] > 0
            is_day = rows.day_names is not None and called("calendar", each.name)
            kept &= ~(totals & (has_parts | is_day))
    if rows.day_names and not all(named := [is_total(name) for name in rows.day_names]):
        kept &= ~np.array(named)[rows.days]

    queues = joined(queue_labels(rows, kept), len(kept)).codes
    series = np.unique(rows.days * (queues.max() + 1) + queues, return_inverse=True)[1]
    order = np.flatnonzero(kept)
    order = order[np.lexsort((-lengths[order], rows.clock[order], series[order]))]
    this, following = order[:-1], order[1:]
    covers = rows.clock[following] + lengths[following] <= rows.clock[this] + lengths[this]
    kept[
        this[covers & (series[this] == series[following]) & (lengths[following] < lengths[this])]
    ] = False

    # Without a label that says so, a total is known by being the sum of the rest, time after time.
    calls = np.nan_to_num(counts)
    repeats = np.unique(moments * (queues.max() + 1) + queues, return_inverse=True)[1]
    is_odd = (
        (rows.clock == 0) | (rows.clock >= DAY - 60) | (np.bincount(repeats, kept)[repeats] > 1)
    )
    midnight, others = kept & (rows.clock == 0), kept & (rows.clock > 0)
    if midnight.any() and others.any() and rows.clock[others].min() >= NIGHT:  # a date alone
        kept &= ~midnight | (calls[midnight].mean() < 3 * calls[others].mean())
    kept &= ~_sums(series, calls, kept, is_odd, 0 * queues)
    kept &= ~_sums(moments, calls, kept, kept, queues)
    kept &= ~_summary_day(rows, calls, kept)
    return np.asarray(np.isfinite(rows.clock) & ~kept)


def _summary_day(rows: Rows, calls: Floats, kept: Mask) -> Mask:
    """The last of several days without dates, if at each time it is the others' sum or mean."""
    is_undated = rows.day_names is not None and rows.weekdays is None
    if not is_undated or (others := len(np.unique(rows.days[kept])) - 1) < 2:
        return np.zeros_like(kept)
    last = kept & (rows.days == rows.days[kept].max())
    times = np.unique(np.where(kept, rows.clock, -1), return_inverse=True)[1]
    own, rest = np.bincount(times, calls * last), np.bincount(times, calls * (kept & ~last))
    is_varied = np.mean(np.abs(calls - (rest / others)[times])[kept & ~last] > 1) > 0.5
    is_mean = is_varied and np.allclose(own, rest / others, atol=0.5)
    is_summary = len(np.unique(own)) > 4 and (is_mean or np.allclose(own, rest))
    return np.asarray(last & is_summary)


def _sums(groups: Ints, calls: Floats, kept: Mask, possible: Mask, kinds: Ints) -> Mask:
    """A row of each group that equals the rest of it, if nearly every group has one of a kind."""
    totals, sizes = np.bincount(groups, calls * kept), np.bincount(groups, kept)
    telling = (totals > 0) & (sizes > 2) & (np.bincount(groups, kept & possible) > 0)
    found = kept & possible & telling[groups] & np.isclose(2 * calls, totals[groups], rtol=1e-3)
    if not found.any():
        return found
    is_kind = kinds == np.bincount(kinds[found]).argmax()
    places = np.flatnonzero(found & is_kind)
    places = places[np.unique(groups[places], return_index=True)[1]]
    has_parts = np.bincount(groups, kept & (calls > 0))[groups[places]] > 2
    if len(places) < 0.9 * telling.sum() or not has_parts.any():
        return np.zeros_like(found)
    return kept & is_kind if kinds.any() else np.isin(np.arange(len(kept)), places)
