"""Filling a template that was made for a shorter report than today's.

A staffing report has grown by figures that its formulas read, so none can be left out. Its lists
go on to the sheet of details, and any other part that has no room moves to a new sheet. Other
reports leave out what they have gained, and are refused if that is not enough.
"""

from dataclasses import replace

from madxl import progress
from madxl.export.xlsx.placing import later_parts
from madxl.export.xlsx.template import PREFIX, NoRoomError, Template, open_template
from madxl.export.xlsx.writer import Writer
from madxl.reports.report import Report


def fill(
    template: Template, report: Report, live: bool, done: progress.Meter
) -> tuple[Template, list[str]]:
    """The template with `report` in its draft, and warnings for the user."""
    try:
        return template, Writer(template, report, live, "ample").write(done)
    except NoRoomError:
        if any(figure.name == "interval" for figure in report.inputs):
            return _fill_moving_parts(template, report, live, done)
    template, shorter = open_template(template.path), later_parts.without_additions(report)
    warnings = Writer(template, shorter, live, "tight").write(done)
    return template, _left_out(later_parts.added_labels(report)) + warnings


def _fill_moving_parts(
    template: Template, report: Report, live: bool, done: progress.Meter
) -> tuple[Template, list[str]]:
    moved: list[str] = []
    whole, dropped = report, list[str]()
    while True:
        template = open_template(template.path).without(moved)
        try:
            warnings = Writer(template, report, live, "overflowing").write(done)
        except NoRoomError as error:
            if error.part not in template.places:
                raise
            added = later_parts.added_labels(replace(report, results=()))
            if error.part != "table":
                moved.append(error.part)
            elif added and not live:
                tables = (later_parts.narrowed(report.tables[0]), *report.tables[1:])
                report, dropped = replace(report, tables=tables), added
            else:  # on a sheet of its own there is room for all its columns
                moved.append(error.part)
                report, dropped = whole, []
        else:
            names = ", ".join(PREFIX + name for name in moved)
            sentence = f"Put on another sheet, for want of room in the template: {names}."
            return template, [*_left_out(dropped), *[sentence] * bool(moved), *warnings]


def _left_out(labels: list[str]) -> list[str]:
    return [f"Left out for want of room in the template: {'; '.join(labels)}."] if labels else []
