"""Writes the shipped workbooks anew, beside this file."""

import datetime
from pathlib import Path

from madxl import atomic_files
from madxl.export.xlsx.package import pack
from madxl_workbooks import (
    day_planner,
    paper_tables,
    planner,
    portable,
    report_template,
    self_check,
    staffing_planner,
)

BUILDERS = {
    "staffing.xlsx": staffing_planner.build,
    "portable.xlsx": portable.build,
    "planner.xlsx": planner.build,
    "day-planner.xlsx": day_planner.build,
    "paper-tables.xlsx": paper_tables.build,
    "self-check.xlsx": self_check.build,
    "report-template.xlsx": report_template.build,
}

#: A file must have a date. A fixed one makes every run write the same bytes.
_DATE = datetime.datetime(2000, 1, 1)


def content(name: str) -> bytes:
    book = BUILDERS[name]()
    properties = book.workbook.properties
    properties.creator, properties.created, properties.modified = "madxl", _DATE, _DATE
    # The last digits of a result differ between machines.
    for results in book.results.values():
        results.update({c: float(f"{x:.9g}") for c, x in results.items() if isinstance(x, float)})
    return pack(book)


if __name__ == "__main__":
    for name in BUILDERS:
        atomic_files.replace(Path(__file__).with_name(name), content(name))
