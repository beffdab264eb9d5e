import errno
import os
import pathlib
import re
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest

from madxl import Gamma, MadxlError, Queue
from madxl.export import bounds_report, profile_report, save, sweep_report
from madxl.export.shipped import default_template
from madxl.notices import Notice
from tests.export.integrity import assert_whole
from tests.export.samples import (
    KINDS,
    LATTICE,
    day,
    desk,
    make_template,
    named,
    near,
    parts_of,
    texts,
)

REPORT = sweep_report(LATTICE, "n", [1, 2])


@pytest.fixture
def old(tmp_path):
    """A file that has to come through whole, and alone."""
    path = tmp_path / "old.xlsx"
    path.write_bytes(b"last week's")
    yield path
    assert path.read_bytes() == b"last week's"
    assert not list(tmp_path.glob("*.tmp"))


@pytest.mark.parametrize("kind", KINDS)
def test_an_export_holds_the_whole_report_as_values(kind, tmp_path):
    report, path = KINDS[kind][0](1.0), tmp_path / "out.xlsx"
    assert save(report, path) == ()
    assert_whole(path)
    workbook = openpyxl.load_workbook(path)
    assert {report.title, report.answer, *report.assumptions, *report.warnings} <= {
        *texts(workbook)
    }
    for figure in (*report.inputs, *report.results):
        assert named(workbook, f"madxl_{figure.name}").value == pytest.approx(figure.value, 1e-15)
    for table in report.tables:
        rows = list(workbook[table.name].values)
        head = [row[0] for row in rows].index(table.columns[0].label, 2)  # a chart may be above it
        assert tuple(rows[head + 1 :]) == near(table.rows, 1e-15)
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in workbook)
    assert not any(b"<f>" in xml for name, xml in parts_of(path).items() if "worksheets" in name)


@pytest.mark.parametrize(("live", "columns"), [(False, "ACABAE"), (True, "AGAFAH")])
def test_the_chart_reads_the_table(live, columns, tmp_path):
    save(REPORT, tmp_path / "out.xlsx", live=live)
    chart = parts_of(tmp_path / "out.xlsx")["xl/charts/chart1.xml"].decode()
    assert re.findall("<f>(.*?)</f>", chart) == [f"'Table'!${c}$4:${c}$5" for c in columns]


def test_live_formulas_bring_their_values_for_a_preview(tmp_path):
    save(REPORT, tmp_path / "out.xlsx", live=True)
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Table"]["F5"].value.startswith("=")
    shown = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["Table"]
    assert [shown["F4"].value, shown["F5"].value] == pytest.approx([1 / 4, 5 / 16])


def test_many_warnings_all_arrive_but_below_the_results(tmp_path):
    warnings = tuple(f"Warning {i}" for i in range(9))
    save(
        replace(REPORT, notices=tuple(Notice("", text) for text in warnings)), tmp_path / "out.xlsx"
    )
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    rows = named(workbook, "madxl_warnings")
    assert tuple(cell.value for (cell,) in rows) == warnings
    assert rows[0][0].row > named(workbook, "madxl_upper").row


def test_what_cannot_be_live_is_said(tmp_path):
    report = bounds_report(Queue(Gamma(4, 2), desk().services))
    (warning,) = save(report, tmp_path / "out.xlsx", live=True)
    assert warning.startswith("The best case and the worst case went in as values only.")


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", " =A1", "<b>&P</b>", "#N/A", "{row}"])
def test_users_text_stays_text(text, tmp_path):
    report = profile_report(day(), labels=[text, "b", "c"], unit=text)
    save(report, tmp_path / "out.xlsx", title=text, live=True)
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    for cell in (named(workbook, "madxl_title"), workbook["Periods"]["A4"]):
        assert (cell.value, cell.data_type) == (text, "s")
        assert cell.quotePrefix == (text.strip()[0] in "=+-@")
    assert not workbook["Periods"]["A5"].quotePrefix


def test_characters_that_xml_cannot_hold_do_not_spoil_the_file(tmp_path):
    text = "a\0\x1b\udc80\uffffé"
    save(
        sweep_report(LATTICE, "n", [1], unit=text), tmp_path / "out.xlsx", title=text + "x" * 40_000
    )
    for xml in parts_of(tmp_path / "out.xlsx").values():
        ElementTree.fromstring(xml)
    title = named(openpyxl.load_workbook(tmp_path / "out.xlsx"), "madxl_title").value
    assert (title[:7], len(title)) == ("a\ufffd\ufffd\ufffd\ufffdéx", 32_767)


def test_progress_rises_to_one_and_a_cancel_at_any_step_leaves_the_old_file(old, tmp_path):
    shares = []
    save(REPORT, tmp_path / "new.xlsx", progress=lambda stage, share: shares.append(share))
    assert shares == sorted(shares)
    assert shares[-1] == 1
    for last in set(shares):

        def cancel(stage, share, last=last):
            if share >= last:
                raise InterruptedError

        with pytest.raises(InterruptedError):
            save(REPORT, old, progress=cancel)


@pytest.mark.parametrize("marker", [".~lock.old.xlsx#", "~$old.xlsx"])
def test_a_file_that_is_open_is_left_alone(marker, old):
    old.with_name(marker).touch()
    with pytest.raises(MadxlError, match="open in a spreadsheet program"):
        save(REPORT, old)


def test_a_file_that_windows_has_locked_is_left_alone(old, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(pathlib.Path, "replace", refuse)
    with pytest.raises(MadxlError, match=r"Access is denied.*close that"):
        save(REPORT, old)


def test_a_read_only_file_is_left_alone(old):
    old.chmod(0o444)
    with pytest.raises(MadxlError, match="read-only"):
        save(REPORT, old)


def test_a_disk_that_fills_halfway_leaves_the_old_file(old, monkeypatch):
    def fill_up(file):
        os.truncate(file, 1000)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_up)
    with pytest.raises(MadxlError, match=r"No space left.*Nothing was changed"):
        save(REPORT, old)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("out.csv", "ends in .xlsx"),
        ("missing/out.xlsx", "no folder"),
        ("folder.xlsx", "not a file"),
        ("x" * 300 + ".xlsx", "Cannot write"),
    ],
    ids=range(4),
)
def test_a_bad_path_is_refused(name, words, tmp_path):
    (tmp_path / "folder.xlsx").mkdir()
    with pytest.raises(MadxlError, match=words):
        save(REPORT, tmp_path / name)


def test_the_template_is_never_overwritten_under_any_name(tmp_path):
    template = make_template(tmp_path / "template.xlsx", rest="$A$1")
    before = template.read_bytes()
    (tmp_path / "link.xlsx").hardlink_to(template)
    for target in (template, tmp_path / "link.xlsx"):
        with pytest.raises(MadxlError, match="that is the template"):
            save(REPORT, target, template=template)
    assert template.read_bytes() == before


def test_the_shipped_template_is_never_overwritten(tmp_path, monkeypatch):
    shipped = tmp_path / default_template().name
    shipped.write_bytes(default_template().read_bytes())
    monkeypatch.setattr("madxl.export.shipped.folder", lambda: tmp_path)
    with pytest.raises(MadxlError, match="that is the template"):
        save(REPORT, shipped)


def test_the_log_is_never_overwritten(old):
    with pytest.raises(MadxlError, match="that is the log"):
        save(replace(REPORT, source=old), old)
