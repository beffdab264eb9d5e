"""A grid of cells from a file, before anything is known of its columns; and the size limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from madxl.errors import LimitError
from madxl.notices import Remedy

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # the first bytes of a workbook

MOST_ROWS = 2_000_000
MOST_DAYS = 3660  # ten years, for a plan
MOST_BYTES = 500_000_000  # of a file, or of a workbook once unpacked
MOST_CELLS = 20_000_000  # in the rectangle round a sheet's values, which is held in memory


@dataclass(frozen=True)
class Pasted:
    """Cells from the clipboard, which are read as a file with this text would be."""

    text: str

    @property
    def name(self) -> str:
        return "The pasted table"


Source = str | PathLike[str] | Pasted


def located(source: Source) -> Path | Pasted:
    return source if isinstance(source, Pasted) else Path(source)


@dataclass(frozen=True)
class Sheet:
    name: str | None  # None for a text file
    rows: Iterator[Sequence[str]]  # from row 1, with the empty ones
    height: int
    separator: str | None = None
    unspelled: Iterator[object] | None = None  # what `rows` draws on, for skipping rows cheaply


def check_days(count: int) -> None:
    if count > MOST_DAYS:
        raise LimitError(
            f"The file holds {count:,} days, and a plan can be made from at most {MOST_DAYS:,}.",
            remedy=Remedy("Check {date} and {group}, or keep the latest year."),
        )


def check_size(what: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise LimitError(
            f"{what} has more than {limit:,} {unit}, the most that madxl reads: "
            "save a shorter stretch of the log, with only the columns that you need."
        )
