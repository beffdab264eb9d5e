"""Workbooks (.xlsx, .xls, .ods), with every cell spelled as a text file would hold it."""

import datetime
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
)

from madxl.data.files.archive import check_archive
from madxl.data.files.sheet import SIGNATURES, Sheet
from madxl.data.times.text import key
from madxl.errors import ArgumentError
from madxl.progress import Meter

_DAY_ZERO = datetime.datetime(1899, 12, 31)


@contextmanager
def open_workbook(
    path: Path, wanted: str | None, meter: Meter
) -> Iterator[tuple[tuple[str, ...], Iterator[Sheet]]]:
    """The names of all the sheets; and the one called `wanted`, or else each in turn."""
    with _opened(path, meter) as book:
        names = tuple(s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet)
        chosen = [name for name in names if wanted is None or key(name) == key(wanted)]
        if wanted is not None and not chosen:
            raise ArgumentError(
                f"{path.name} has no sheet {wanted!r}: its sheets are {', '.join(names)}.",
                argument="sheet",
            )
        yield names, (_sheet(book.get_sheet_by_name(name)) for name in chosen)


def _sheet(cells: CalamineSheet) -> Sheet:
    if cells.start is None:
        return Sheet(cells.name, iter(()), 0)
    margin = [""] * cells.start[1]
    values = iter(cells.iter_rows())
    rows = ([*margin, *map(_spell, row)] for row in values)
    return Sheet(cells.name, rows, cells.total_height + 1, unspelled=values)


@contextmanager
def _opened(path: Path, meter: Meter) -> Iterator[CalamineWorkbook]:
    try:
        with path.open("rb") as file:
            if file.read(4) == SIGNATURES[0]:
                check_archive(path, meter)
            file.seek(0)
            # Read from the open file, the content decides the format, whatever the name ends in.
            book = CalamineWorkbook.from_filelike(file)
        with book:
            yield book
    except PasswordError:
        raise ArgumentError(f"{path.name} has a password: save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise ArgumentError(
            f"{path.name} cannot be read as a workbook ({error}): "
            "open it in a spreadsheet, and save it as .xlsx or .csv."
        ) from None


def _spell(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # not 1.234 for 1234
    if isinstance(cell, datetime.datetime) and cell.year <= 1900:  # a time of 24 hours or more
        cell = cell - _DAY_ZERO
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(abs(cell).total_seconds(), 60)
        sign = "-" if cell.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(
            ".000000"
        )
    return str(cell)
