"""Templates: workbooks whose named ranges say where a report's parts go.

This is a stored format, described in docs/workbooks.md. Every later release must open version 1.
"""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from openpyxl import Workbook, load_workbook
from openpyxl.utils import range_boundaries
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from madxl.errors import ArgumentError
from madxl.export.shipped import default_template
from madxl.export.xlsx.book import Area, Book
from madxl.export.xlsx.losses import losses

FORMAT = 1
PREFIX = "madxl_"

#: Unpacked. openpyxl takes about fifty times this in memory.
_MOST_BYTES = 50_000_000
_MOST_NAMED_CELLS = 1_000_000

_RECTANGLE = re.compile(
    r"=?(?:'((?:[^']|'')+)'|([^'!,\[]+))!(\$?[A-Z]{1,3}\$?[1-9]\d*(?::\$?[A-Z]{1,3}\$?[1-9]\d*)?)"
)
_FITTED_HEIGHT = re.compile(rb'(<row(?![^>]* customHeight="(?:1|true)")[^>]*?) ht="[^"]*"')


@dataclass(frozen=True)
class Template:
    path: Path
    book: Book
    #: The named ranges, in lower case and without their prefix.
    places: dict[str, Area]
    #: Warnings about what the filled copy will lack.
    losses: tuple[str, ...]

    def refusal(self, reason: str) -> ArgumentError:
        return _refusal(self.path, reason)


def open_template(template: str | PathLike[str] | None) -> Template:
    path = default_template() if template is None else Path(template)
    workbook, lost = _load(path)
    workbook.template = False  # an .xltx fills into an ordinary workbook
    names = _take_names(path, workbook)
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
    places = {name: _area(path, workbook, name, target) for name, target in names.items()}
    sentence = f"The export cannot keep these parts of {path.name}: {'; '.join(lost)}."
    return Template(path, Book(workbook), places, (sentence,) if lost else ())


def define(book: Book, name: str, target: str, *, hidden: bool = False) -> None:
    full = PREFIX + name
    book.workbook.defined_names[full] = DefinedName(full, attr_text=target, hidden=hidden or None)


def _load(path: Path) -> tuple[Workbook, list[str]]:
    try:
        with path.open("rb") as file:
            content = io.BytesIO(file.read(_MOST_BYTES + 1))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise _refusal(path, f"it cannot be read ({cause}). Check its name.") from error
    too_large = _refusal(path, f"it holds over {_MOST_BYTES // 10**6} MB. Take its data out.")
    if content.getbuffer().nbytes > _MOST_BYTES:
        raise too_large
    try:
        archive = zipfile.ZipFile(content)
        if sum(part.file_size for part in archive.infolist()) <= _MOST_BYTES:
            lost = losses(archive)
            with warnings.catch_warnings(record=True) as heard:
                warnings.simplefilter("always")
                workbook = load_workbook(_mended(archive), rich_text=True)
            return workbook, lost + _unforeseen(heard)
    except Exception as error:  # a damaged file can trip any of several parsers, in any way
        raise _refusal(
            path, "it is damaged, has a password, or is not an .xlsx file. Save it anew as .xlsx."
        ) from error
    raise too_large


def _mended(archive: zipfile.ZipFile) -> io.BytesIO:
    """The template, less two things that openpyxl would write back wrongly.

    It fixes the height of a row that should fit its text, and puts a picture's empty list of
    adjustments in the wrong namespace.
    """
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as mended:
        for name in dict.fromkeys(archive.namelist()):
            xml = archive.read(name)
            if name.startswith("xl/worksheets/"):
                xml = _FITTED_HEIGHT.sub(rb"\1", xml)
            elif name.startswith("xl/drawings/"):
                xml = re.sub(rb"<a:avLst ?/>", b"", xml)
            mended.writestr(name, xml)
    return content


def _unforeseen(heard: list[warnings.WarningMessage]) -> list[str]:
    """openpyxl's own warnings, except those that `losses` has put in plainer words."""
    covered = ("extension is not supported", "DrawingML", "image format", "no default style")
    messages = (str(each.message).rstrip(".") for each in heard if "openpyxl" in each.filename)
    return [f'"{text}"' for text in dict.fromkeys(messages) if not any(x in text for x in covered)]


def _take_names(path: Path, workbook: Workbook) -> dict[str, str]:
    """Remove madxl's names from the workbook and its sheets. Filling defines them anew."""
    found: dict[str, str] = {}
    for names in (workbook.defined_names, *(each.defined_names for each in workbook.worksheets)):
        for full in [name for name in names if name.lower().startswith(PREFIX)]:
            name, target = full[len(PREFIX) :].lower(), names.pop(full).attr_text
            if found.setdefault(name, target) != target:
                raise _refusal(path, f"it has the name {full} in two places. Delete one.")
    return found


def _area(path: Path, workbook: Workbook, name: str, target: str) -> Area:
    if match := _RECTANGLE.fullmatch(target or ""):
        title = match[2] or match[1].replace("''", "'")
        left, top, right, bottom = (edge or 0 for edge in range_boundaries(match[3]))
        height, width = bottom - top + 1, right - left + 1
        sheet = next((each for each in workbook.worksheets if each.title == title), None)
        if isinstance(sheet, Worksheet) and height > 0 and 0 < height * width <= _MOST_NAMED_CELLS:
            return Area(sheet, top, left, height, width)
    raise _refusal(
        path,
        f"its name {PREFIX}{name} refers to {target}. Let it refer to one cell or one block of "
        "cells, and not to whole rows or columns.",
    )


def _refusal(path: Path, reason: str) -> ArgumentError:
    return ArgumentError(f"Cannot use {path} as a template: {reason}", argument="template")
