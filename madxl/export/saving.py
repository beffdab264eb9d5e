"""Saving a report as a workbook, so that a failure leaves the old file whole."""

import os
from dataclasses import replace
from pathlib import Path

from madxl import atomic_files
from madxl.errors import ArgumentError, LimitError
from madxl.export.shipped import default_template
from madxl.progress import Progress, stage
from madxl.reports.report import Report

PathText = str | os.PathLike[str]

_MOST_ACROSS = 200


def save(
    report: Report,
    path: PathText,
    *,
    title: str | None = None,
    live: bool = False,
    template: PathText | None = None,
    progress: Progress | None = None,
) -> tuple[str, ...]:
    """Write `report` to an .xlsx file, and return the warnings that the user should see.

    `live` adds formulas beside the values. `progress(stage, share)` cancels by raising.
    """
    from madxl.export.xlsx.fitting import fill
    from madxl.export.xlsx.template import open_template

    target = check_target(path, template, report.source)
    if any(len(table.columns) - 1 > _MOST_ACROSS for table in report.tables):
        raise LimitError(f"A workbook's table can have {_MOST_ACROSS} values across. Take fewer.")
    stage(progress, "Opening the template", 0, 0)
    opened = open_template(template)
    report = replace(report, title=title) if title else report
    opened, warnings = fill(
        opened, report, live, stage(progress, "Filling the workbook", 0.05, 0.4)
    )
    content = opened.filled(stage(progress, "Saving", 0.4, 0.99))
    stage(progress, "Saving", 1, 1)  # the last chance to cancel
    atomic_files.replace(target, content)
    return (*opened.losses, *warnings)


def check_target(path: PathText, template: PathText | None, source: PathText | None) -> Path:
    """The file that `path` leads to, if an export may replace it."""

    def refusal(reason: str) -> ArgumentError:
        return ArgumentError(f"Cannot export to {os.fspath(path)}: {reason}", argument="path")

    if Path(path).suffix.lower() != ".xlsx" or "\0" in os.fspath(path):
        raise refusal("give a file name that ends in .xlsx.")
    target = Path(os.path.realpath(path))
    # Unlike Path's, these functions are content with a name that is too long or out of reach.
    if not os.path.isdir(target.parent):  # noqa: PTH112
        raise refusal(f"there is no folder {target.parent}.")
    if not os.path.exists(target):  # noqa: PTH110
        return target
    if not target.is_file():
        raise refusal("that is not a file. Choose another name.")
    for role, other in (("the template", template or default_template()), ("the log", source)):
        if other and os.path.exists(other) and target.samefile(other):  # noqa: PTH110
            raise refusal(f"that is {role}, which is never overwritten. Choose another name.")
    if not target.stat().st_mode & 0o222:
        raise refusal("it is read-only. Choose another name.")
    # Outside Windows, only these markers show that LibreOffice or Excel has a file open.
    for marker in (f".~lock.{target.name}#", f"~${target.name}"):
        if os.path.exists(target.with_name(marker)):  # noqa: PTH110
            raise refusal(
                "it is open in a spreadsheet program. Nothing was changed. Close it there, or "
                f"choose another name. If it is not open, delete the file {marker} beside it."
            )
    return target
