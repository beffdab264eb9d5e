"""What declares a worksheet function. Both add-ins and the reference page are made from it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from madxl.reports.report import Report


class Kind(Enum):
    #: One number for each result. Ranges broadcast.
    NUMBER = auto()
    #: One word for each result. Ranges broadcast.
    KEYWORD = auto()
    #: A column of a table, read whole. A single number stands for every row.
    COLUMN = auto()
    #: A row a period and any number of columns, read whole with its blanks. It may be one cell.
    GRID = auto()
    #: Observations, read whole, without their blanks and header.
    DATA = auto()
    #: Passed on as it came.
    ANY = auto()


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    kind: Kind = Kind.NUMBER
    optional: bool = False
    #: A required argument for which a blank has a meaning.
    may_be_blank: bool = False


class Answer(NamedTuple):
    #: A number, text, or rows of numbers.
    value: float | str | tuple[tuple[float, ...], ...]
    #: Makes the report that MADWHY reads out. No other function needs it.
    report: Callable[[], "Report"] | None = None


@dataclass(frozen=True)
class Function:
    name: str
    summary: str
    arguments: tuple[Argument, ...]
    #: Takes the arguments that are not blank, by name, already read from their cells.
    compute: Callable[..., Answer]
    #: Arguments that work, for the reference page.
    example: tuple[object, ...]
    #: Answers a range's sets of arguments sooner than `compute` would. None leaves a set to it.
    together: Callable[[list[dict[str, Any]]], Iterable[Answer | None]] | None = None
    #: Whether a newer function does its work. The reference page then lists it apart.
    superseded: bool = False

    @property
    def signature(self) -> str:
        names = (f"[{each.name}]" if each.optional else each.name for each in self.arguments)
        return f"{self.name}({', '.join(names)})"
