"""From a file to the columns that were asked for, with the row that each cell came from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, islice, pairwise
from pathlib import Path

import numpy as np

from madxl.arrays import Ints, Mask
from madxl.data.files.copies import without_copies
from madxl.data.files.delimited import open_text, pasted_sheet
from madxl.data.files.header import HEAD_COLUMNS, HEAD_ROWS, Header, find_header, unit_in
from madxl.data.files.origins import Origins
from madxl.data.files.sheet import MOST_BYTES, MOST_ROWS, SIGNATURES, Pasted, Sheet, check_size
from madxl.data.options import Options, refusal
from madxl.data.times.column import Column
from madxl.errors import ArgumentError
from madxl.notices import Notice
from madxl.progress import Meter, part, silent

_BLOCK_ROWS = 500  # more, held at once, keep the garbage collector busy
_FOOT_ROWS = 10
_NOWHERE = 1 << 30  # the place of a column that a sheet lacks
SAMPLE_ROWS = 2000  # of these every column is kept, to tell what a row is
_RUNS, _RUN_ROWS = 8, 250  # a guess goes by so many runs of later rows too
_TOTALS = re.compile("(grand )?total|totals|totaal|totale|sum|summe|gesamt|average")
_STATISTICS = {"avg", "mean", "median", "count", "min", "max", "minimum", "maximum", "sd", "stdev"}


@dataclass(frozen=True)
class Table:
    columns: dict[str, Column]  # by the name that was asked for
    origins: Origins
    separator: str | None
    notices: tuple[Notice, ...] = ()
    sample: dict[str, Column] = field(default_factory=dict)  # the first rows, in every column
    has_names: bool = True  # or else its columns go by their letters

    @classmethod
    def of(cls, columns: dict[str, Column], origins: Origins, separator: str | None) -> "Table":
        """Columns whose names give their units."""
        for column in columns.values():
            column.unit = unit_in(column.name)
        return cls(columns, origins, separator)

    def spread(self) -> "Table":
        """The first rows, and some runs of rows from all over the rest."""
        places = np.arange(len(self.origins)) - SAMPLE_ROWS
        return self.keep((places < 0) | (places % _stride(len(places)) < _RUN_ROWS))

    @property
    def is_long(self) -> bool:
        """Whether the sample may be only the top of the file."""
        return len(self.origins) > SAMPLE_ROWS - HEAD_ROWS

    def keep(self, kept: Mask) -> "Table":
        """Only these rows."""
        if kept.all():
            return self
        return replace(
            self,
            columns={name: column.keep(kept) for name, column in self.columns.items()},
            origins=self.origins[kept],
            sample={name: column.keep(kept) for name, column in self.sample.items()},
        )


class MissingColumnError(ArgumentError):
    """No sheet has all the columns that were asked for."""


@contextmanager
def open_sheets(
    path: Path | Pasted, options: Options, meter: Meter = silent
) -> Iterator[tuple[tuple[str, ...], Iterator[Sheet]]]:
    """The names of all of a file's sheets (none in a text file), and the sheets to read."""
    if isinstance(path, Pasted):
        yield (), iter([pasted_sheet(path, options)])
        return
    try:
        if path.exists() and not path.is_file():
            raise ArgumentError(f"{path} is not a file: name the log itself.")
        size = path.stat().st_size
        if not size:
            raise ArgumentError(f"{path.name} is empty: export the log again.")
        check_size(path.name, size, MOST_BYTES, "bytes")
        with path.open("rb") as file:
            is_workbook = file.read(4) in SIGNATURES
        if options.sheet and not is_workbook:
            raise refusal(
                f"{path.name} is a text file, which has no sheets.",
                "Leave out {sheet}.",
                sheet=None,
            )
        if is_workbook:
            # Its library is compiled, and a text file should not depend on that loading.
            from madxl.data.files.workbook import open_workbook

            with open_workbook(path, options.sheet, meter) as book:
                yield book
        else:
            with open_text(path, options) as sheet:
                yield (), iter([sheet])
    except OSError as error:
        if error.filename is None:
            raise
        raise ArgumentError(
            f"{path} cannot be opened ({error.strerror}): check its name, and that no other "
            "program has locked it."
        ) from None


def read_table(
    path: Path | Pasted, options: Options, meter: Meter = silent, *, every: bool = False
) -> Table:
    """The columns that `options` names, from every sheet that has them all.

    With `every`, the first such sheet's other columns come too, and so do the totals at its foot.
    """
    columns = {name: Column(name) for name in options.columns}
    numbers: dict[str | None, Ints] = {}
    feet: dict[str | None, Ints] = {}
    notices, separator, sample, has_names = [], None, None, True
    with open_sheets(path, options, part(meter, 0, 0.2)) as (names, sheets):
        meter = part(meter, 0.2 if names else 0, 1)
        count = 1 if options.sheet else max(len(names), 1)
        for index, sheet in enumerate(sheets):
            head = list(islice(sheet.rows, SAMPLE_ROWS))
            header = find_header(head[:HEAD_ROWS], options.columns)
            missing = [name for name in options.columns if header.find(name) is None]
            if missing and len(missing) < len(options.columns):
                message = f"Sheet {sheet.name!r} was left out: it has no column {missing[0]!r}."
                notices.append(Notice("sheet-left-out", message))
            if missing:
                continue
            check_size(path.name, sum(map(len, numbers.values())), MOST_ROWS, "rows")
            if every and not numbers:
                asked = {header.find(name): name for name in columns}
                own = enumerate(header.names[: max([HEAD_COLUMNS, *(k + 1 for k in asked if k)])])
                columns = {(name := asked.get(k, each)): Column(name) for k, each in own}
                has_names = header.has_names
            share = part(meter, index / count, (index + 1) / count)
            numbers[sheet.name], feet[sheet.name] = _collect(
                sheet, head, header, columns, share, every
            )
            separator, sample = sheet.separator, sample or sample_of(sheet, head, header).columns
    if not numbers:
        raise MissingColumnError(f"{path.name} does not have the columns that were named.")

    origins, totals = _origins(numbers), _origins(feet)
    check_size(path.name, len(origins), MOST_ROWS, "rows")
    if not origins:
        raise ArgumentError(f"{path.name} has no rows below its column names: export it again.")
    notices += totals.notice("summary-row", f"Left out as a total or an average: {totals}.")
    kept, copies = without_copies(list(columns.values()), origins)
    notices = [*copies, *notices]
    return Table(columns, origins, separator, tuple(notices), sample or {}, has_names).keep(kept)


def _stride(rows: int) -> int:
    return max((rows - SAMPLE_ROWS) // _RUNS, _RUN_ROWS)


def spread_rows(sheet: Sheet) -> list[Sequence[str]]:
    """The rest of a sheet that has given its first rows, as runs of rows from all over it."""
    rows: list[Sequence[str]] = []
    skipped = _stride(sheet.height) - _RUN_ROWS
    for _ in range(_RUNS):
        next(islice(sheet.unspelled or sheet.rows, skipped, skipped), None)
        rows += islice(sheet.rows, _RUN_ROWS)
    return rows


def sample_of(sheet: Sheet, head: list[Sequence[str]], header: Header) -> Table:
    """Every column of the rows in `head`."""
    columns = {name: Column(name) for name in header.names[:HEAD_COLUMNS]}
    places = {name: place for place, name in enumerate(columns)}
    rows = list(_data_rows(head, (), header, columns, places))
    while len(rows) > 1 and _is_summary(rows[-1][1], rows[0][1]):
        rows.pop()
    numbers = _add(rows, columns, places)
    origins = _origins({sheet.name: numbers})
    return Table(columns, origins, sheet.separator, (), columns, header.has_names)


def _origins(numbers: dict[str | None, Ints]) -> Origins:
    sheet_codes = np.repeat(np.arange(len(numbers)), [len(rows) for rows in numbers.values()])
    return Origins(tuple(numbers), sheet_codes, np.concatenate(list(numbers.values())))


def _collect(
    sheet: Sheet,
    head: list[Sequence[str]],
    header: Header,
    columns: dict[str, Column],
    meter: Meter,
    with_totals: bool,
) -> tuple[Ints, Ints]:
    """Add a sheet's cells to `columns`. Gives the numbers of its data rows and its summary rows."""
    found = {name: header.find(name) for name in columns}
    places = {name: _NOWHERE if place is None else place for name, place in found.items()}
    rows = _data_rows(head, sheet.rows, header, columns, places)
    numbers = [np.empty(0, dtype=np.intp)]
    summaries: list[int] = []
    for block in _blocks(rows, _BLOCK_ROWS, None if with_totals else summaries):
        _check_width(block, len(header.names), max(k or 0 for k in found.values()))
        numbers.append(_add(block, columns, places))
        meter(block[-1][0] / max(sheet.height, 1))
    return np.concatenate(numbers), np.array(summaries, dtype=np.intp)


def _data_rows(
    head: list[Sequence[str]],
    rest: Iterable[Sequence[str]],
    header: Header,
    columns: dict[str, Column],
    places: dict[str, int],
) -> Iterator[tuple[int, Sequence[str]]]:
    """The filled rows below the names, with their numbers. The columns are given their units."""
    below = head[header.height :]
    units = below[0] if below and not re.search(r"\d", "".join(below[0])) else ()
    for name, place in places.items():
        stated = f"({units[place]})" if place < len(units) else ""
        if place != _NOWHERE:
            columns[name].unit = unit_in(header.names[place]) or unit_in(stated)
    skipped = header.height + bool(units)
    rows = enumerate(chain(head[skipped:], rest), skipped + 1)
    return ((number, row) for number, row in rows if "".join(row).strip())


def _add(
    block: list[tuple[int, Sequence[str]]], columns: dict[str, Column], places: dict[str, int]
) -> Ints:
    for name, place in places.items():
        columns[name].extend([row[place].strip() if place < len(row) else "" for _, row in block])
    return np.array([number for number, _ in block], dtype=np.intp)


def _blocks(
    rows: Iterator[tuple[int, Sequence[str]]], size: int, summaries: list[int] | None
) -> Iterator[list[tuple[int, Sequence[str]]]]:
    """The rows in blocks, but for the totals at the foot, whose numbers go into `summaries`."""
    block = list(islice(rows, size + _FOOT_ROWS))
    while following := list(islice(rows, size)):
        yield block[:-_FOOT_ROWS]
        block = block[-_FOOT_ROWS:] + following

    while summaries is not None and len(block) > 1 and _is_summary(block[-1][1], block[0][1]):
        summaries.insert(0, block.pop()[0])
    if block:
        yield block


def _is_summary(row: Sequence[str], usual: Sequence[str]) -> bool:
    """Whether a row is labelled as a total. A customer called Max is none: names stand there."""
    for cell, above in zip(row, usual, strict=False):
        label = cell.strip().removesuffix(":").casefold()
        is_statistic = label in _STATISTICS and not re.match(r"\s*[^\W\d]", above)
        if is_statistic or _TOTALS.fullmatch(label):
            return label != above.strip().casefold()
    return False


def _check_width(block: list[tuple[int, Sequence[str]]], width: int, last_read: int) -> None:
    """Refuse rows that are too long, unless they are few and no number seems cut in two."""
    long = [
        (number, row) for number, row in block if len(row) > width and "".join(row[width:]).strip()
    ]
    for number, row in long:
        cut = any(a.isdigit() and b.isdigit() for a, b in pairwise(row[: last_read + 2]))
        if cut or 2 * len(long) > len(block):
            raise refusal(
                f"Row {number} has more cells than there are column names. Name every column; or, "
                "if a number was cut at its decimal comma, save the file with semicolons between "
                "the cells.",
                "If the cells were told apart wrongly, set {separator}.",
            )
