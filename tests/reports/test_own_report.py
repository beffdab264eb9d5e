"""A program may make or change a report in plain text, as the first release let it."""

from dataclasses import replace

import openpyxl

from madxl.export import Report, bounds_report, save
from tests.export.samples import desk, texts


def test_a_report_of_ones_own_is_made_by_name_or_by_place_and_exported(tmp_path):
    report = Report(title="Desk", answer="Two will do.", warnings=("Mind {lunch}.",))
    assert report == Report("Desk", "Two will do.", (), (), (), (), ("Mind {lunch}.",), 0, None)
    save(report, tmp_path / "desk.xlsx")
    words = " ".join(texts(openpyxl.load_workbook(tmp_path / "desk.xlsx")))
    assert "Two will do." in words
    assert "Mind {lunch}." in words


def test_a_reports_answer_and_warnings_can_be_replaced():
    report = replace(bounds_report(desk()), sequel="More.")
    changed = replace(report, answer="Ours.", warnings=(*report.warnings, "Draft."))
    assert (changed.answer, changed.warnings[-1]) == ("Ours.", "Draft.")
    assert changed.results == report.results
