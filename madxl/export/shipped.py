"""The workbooks that come with madxl."""

import os
from collections.abc import Iterator
from enum import Enum
from importlib import resources
from pathlib import Path

from madxl import atomic_files


class Outcome(Enum):
    WRITTEN = "Wrote {}"
    PRESENT = "{} is there already"
    KEPT = "Kept {}, which differs from madxl's. Rename it to get a fresh copy."


def folder() -> Path:
    return Path(str(resources.files("madxl_workbooks")))


def default_template() -> Path:
    return folder() / "report-template.xlsx"


def copy_workbooks(target: Path) -> Iterator[tuple[Path, Outcome]]:
    """Copy each workbook into `target`, unless something there has its name."""
    for original in sorted(folder().glob("*.xlsx")):
        copy, content = target / original.name, original.read_bytes()
        if not os.path.lexists(copy):
            yield atomic_files.replace(copy, content), Outcome.WRITTEN
        else:
            yield copy, Outcome.PRESENT if _holds(copy, content) else Outcome.KEPT


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:  # locked by a spreadsheet program, or not a file
        return False
