"""Templates: workbooks whose named ranges say where a report's parts go.

This is a stored format, described in docs/exports.md. Every later release must open version 1.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from openpyxl.utils import range_boundaries
from openpyxl.workbook.defined_name import DefinedName

from madxl import progress
from madxl.errors import ArgumentError
from madxl.export.shipped import default_template
from madxl.export.xlsx import package
from madxl.export.xlsx.cell_writer import Area, Book
from madxl.export.xlsx.merging.merge_draft import merge_draft
from madxl.export.xlsx.merging.original import Original, StrictFormatError

FORMAT = 1
PREFIX = "madxl_"

#: The names of a template that are not those of a single figure.
PARTS = (
    *("title", "origin", "answer", "warnings", "results"),
    *("chart", "inputs", "assumptions", "table", "rest"),
)

#: Unpacked. A sheet that has to be read takes about forty times its size in memory.
_MOST_BYTES = 50_000_000
_MOST_NAMED_CELLS = 1_000_000

_RECTANGLE = re.compile(
    r"=?(?:'((?:[^']|'')+)'|([^'!,\[]+))!(\$?[A-Z]{1,3}\$?[1-9]\d*(?::\$?[A-Z]{1,3}\$?[1-9]\d*)?)"
)


class NoRoomError(ArgumentError):
    """A part of the report would reach something of the template's."""

    #: Its name, without the prefix.
    part = ""


@dataclass(frozen=True)
class Template:
    path: Path
    original: Original
    #: The draft that madxl fills. It has the template's sheets, and none of their content.
    book: Book
    #: The named ranges, in lower case and without their prefix.
    places: dict[str, Area]
    #: Warnings about what the filled copy will lack.
    losses: tuple[str, ...]

    @property
    def is_default(self) -> bool:
        return self.path == default_template()

    def no_room(self, part: str, reason: str) -> NoRoomError:
        error = NoRoomError(
            _refusal(self.path, f"{PREFIX}{part} {reason}").cause, argument="template"
        )
        error.part = part
        return error

    def without(self, names: Collection[str]) -> "Template":
        """The template with these named ranges emptied, and no longer to be filled."""
        for name in names:
            self.original.sheets[self.places[name].sheet].clear(self.places[name].block)
        return replace(self, places={k: x for k, x in self.places.items() if k not in names})

    def filled(self, done: progress.Meter) -> bytes:
        """The .xlsx file: the template, with what its draft now holds."""
        draft = package.parts(self.book, done)
        with _reading(self.path):
            parts = merge_draft(self.original, draft, PREFIX)
        return package.zipped(parts)


def open_template(template: str | PathLike[str] | None) -> Template:
    path = default_template() if template is None else Path(template)
    with _reading(path):
        original = Original(_unpacked(path))
        names = _take_names(path, original)
    version = names.pop("format", str(FORMAT)).lstrip("=")
    if version != str(FORMAT):
        raise _refusal(
            path,
            f"its {PREFIX}format is {version}, and this madxl reads format {FORMAT}. Upgrade "
            f"madxl, or set that name to ={FORMAT}.",
        )
    if "filled" in names:
        raise _refusal(
            path,
            "it is an export, and its old figures would stay beside the new. Use the template "
            "that it was made from; `madxl workbooks` gives you one to start with.",
        )
    if not names:
        raise _refusal(
            path,
            f"it has no named range to fill. Name a cell {PREFIX}rest, and the report is written "
            "from there down.",
        )
    with _reading(path):
        places = {name: _area(path, original, name, target) for name, target in names.items()}
    for draft in original.sheets:
        if match := _RECTANGLE.fullmatch(original.print_area(draft)):
            draft.print_area = match[3]
    lost = original.losses
    sentence = f"The export cannot keep these parts of {path.name}: {'; '.join(lost)}."
    return Template(path, original, Book(original.draft), places, (sentence,) if lost else ())


def define(book: Book, name: str, target: str, *, hidden: bool = False) -> None:
    full = PREFIX + name
    book.workbook.defined_names[full] = DefinedName(full, attr_text=target, hidden=hidden or None)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Title is more than 31")
            yield
    except ArgumentError:
        raise
    except StrictFormatError:
        raise _refusal(
            path, "it is in the Strict Open XML format. Save it anew as an ordinary .xlsx workbook."
        ) from None
    except Exception as error:  # a damaged file can trip any of several parsers, in any way
        raise _refusal(
            path, "it is damaged, has a password, or is not an .xlsx file. Save it anew as .xlsx."
        ) from error


def _unpacked(path: Path) -> dict[str, bytes]:
    try:
        with path.open("rb") as file:
            content = io.BytesIO(file.read(_MOST_BYTES + 1))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise _refusal(path, f"it cannot be read ({cause}). Check its name.") from error
    too_large = _refusal(path, f"it holds over {_MOST_BYTES // 10**6} MB. Take its data out.")
    if content.getbuffer().nbytes > _MOST_BYTES:
        raise too_large
    archive = zipfile.ZipFile(content)
    if sum(part.file_size for part in archive.infolist()) > _MOST_BYTES:
        raise too_large
    return {name.replace("\\", "/"): archive.read(name) for name in archive.namelist()}


def _take_names(path: Path, original: Original) -> dict[str, str]:
    """Remove madxl's names from the workbook and its sheets. Filling defines them anew."""
    found: dict[str, str] = {}
    for full, target in original.take_names(PREFIX):
        if found.setdefault(full[len(PREFIX) :].lower(), target) != target:
            raise _refusal(path, f"it has the name {full} in two places. Delete one.")
    return found


def _area(path: Path, original: Original, name: str, target: str) -> Area:
    if match := _RECTANGLE.fullmatch(target):
        title = match[2] or match[1].replace("''", "'")
        left, top, right, bottom = (edge or 0 for edge in range_boundaries(match[3]))
        height, width = bottom - top + 1, right - left + 1
        sheet = original.open_sheet(title)
        if sheet is not None and height > 0 and 0 < height * width <= _MOST_NAMED_CELLS:
            return Area(sheet, top, left, height, width)
    raise _refusal(
        path,
        f"its name {PREFIX}{name} refers to {target}. Let it refer to one cell or one block of "
        "cells, and not to whole rows or columns.",
    )


def _refusal(path: Path, reason: str) -> ArgumentError:
    return ArgumentError(f"Cannot use {path} as a template: {reason}", argument="template")
