"""Workbooks (.xlsx, .xls, .ods), with every cell spelled as a text file would hold it."""

import datetime
import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

from madxl.data.header import key
from madxl.data.sheet import MOST_BYTES, MOST_CELLS, MOST_ROWS, Sheet, check_size
from madxl.errors import ArgumentError, LimitError

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_DAY_ZERO = datetime.datetime(1899, 12, 31)
_XLSX_VALUE = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[ />])([^>]*)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d+)"')


def sheet_names(path: Path) -> tuple[str, ...]:
    with _opened(path) as book:
        return _names(book)


def read_workbook(path: Path, wanted: str | None) -> Generator[Sheet]:
    """The sheet called `wanted`, or else each sheet in turn."""
    with _opened(path, check_extent=True) as book:
        names = _names(book)
        chosen = [name for name in names if wanted is None or key(name) == key(wanted)]
        if wanted is not None and not chosen:
            raise ArgumentError(
                f"{path.name} has no sheet {wanted!r}: give --sheet one of {', '.join(names)}.",
                argument="sheet",
            )
        for name in chosen:
            cells = book.get_sheet_by_name(name)
            margin = [""] * (cells.start[1] if cells.start else 0)
            rows = (
                [*margin, *map(_spell, row)] for row in (cells.iter_rows() if cells.start else ())
            )
            yield Sheet(name, rows, cells.total_height + 1)


def _names(book: CalamineWorkbook) -> tuple[str, ...]:
    return tuple(
        sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
    )


@contextmanager
def _opened(path: Path, *, check_extent: bool = False) -> Iterator[CalamineWorkbook]:
    try:
        with path.open("rb") as file:
            if file.read(4) == SIGNATURES[0]:
                _check_archive(path, check_extent)
            file.seek(0)
            # Read from the open file, the content decides the format, whatever the name ends in.
            book = CalamineWorkbook.from_filelike(file)
        with book:
            yield book
    except PasswordError:
        raise ArgumentError(f"{path.name} has a password: save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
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


def _check_archive(path: Path, check_extent: bool) -> None:
    """Refuse a small file that would unpack, or spread out, into a huge one."""
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(f"{path.name}, once unpacked,", unpacked, MOST_BYTES, "bytes")
        for name in archive.namelist():
            if name == "xl/workbook.bin":
                raise ArgumentError(f"{path.name} is a binary workbook: save it as .xlsx or .csv.")
            if name == "content.xml":  # an .ods is laid out in memory as soon as it is opened
                extents = _ods_extents(_pieces(archive, name))
            elif check_extent and re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                extents = _xlsx_extents(_pieces(archive, name))
            else:
                continue
            for height, width in extents:
                check_size(path.name, height, MOST_ROWS, "rows")
                if height * width > MOST_CELLS:
                    raise LimitError(
                        f"A sheet of {path.name} reaches to row {height:,} and column {width:,}, "
                        f"and madxl reads at most {MOST_CELLS:,} cells: delete stray cells and "
                        "spare columns, or save the log as .csv."
                    )


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A member's XML, a piece at a time, with no tag cut in two."""
    with archive.open(name) as member:
        rest = b""
        while chunk := member.read(1 << 20):
            whole, bracket, tail = chunk.rpartition(b">")
            yield rest + whole + bracket
            rest = tail


def _xlsx_extents(pieces: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    """The rows and columns that the values reach so far."""
    height = width = 0
    for piece in pieces:
        if cells := _XLSX_VALUE.findall(piece):
            columns, rows = zip(*cells, strict=True)
            height = max(height, *map(int, set(rows)))
            for letters in set(columns):
                width = max(width, sum((c - 64) * 26**k for k, c in enumerate(letters[::-1])))
            yield height, width


def _ods_extents(pieces: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    """As `_xlsx_extents`, for a format in which one tag may stand for many rows or cells."""
    height = width = row = column = 0
    for piece in pieces:
        for tag, attributes in _ODS_TAG.findall(piece):
            repeated = _ODS_REPEATS.search(attributes)
            count = int(repeated[1]) if repeated else 1
            if tag == b"table":
                yield height, width
                height = width = row = 0
            elif tag == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value-type" in attributes:
                    height, width = row, max(width, column)
        yield height, width
