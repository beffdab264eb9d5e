"""What a reader sees: the first page, how figures read, and the charts. Calc does the showing."""

import datetime
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from madxl import Ambiguity, Queue, Team
from madxl.data.files.origins import Origins
from madxl.data.fit import fit
from madxl.data.options import Options
from madxl.export import Report, bounds_report, capacity_report, fit_report, save, team_report
from madxl.notices import Notice
from madxl.reports.report import Chart, Column, Figure, Table
from tests.export.integrity import assert_whole
from tests.export.samples import address, desk, make_template, named, parts_of, texts
from tests.hosts.calc import Calc


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    with Calc(tmp_path_factory.mktemp("calc"), install=False) as calc:
        yield calc


def exported(report, folder, **options):
    save(report, folder / "out.xlsx", **options)
    assert_whole(folder / "out.xlsx")
    return openpyxl.load_workbook(folder / "out.xlsx", rich_text=True)


def plotted(workbook, folder):
    """The cells of each series of the first chart, x and then y, by the series' name."""
    chart = parts_of(folder / "out.xlsx")["xl/charts/chart1.xml"].decode()
    return {
        re.search("<v>(.*?)</v>", series)[1]: [
            [cell.value for (cell,) in workbook[sheet][cells]]
            for sheet, cells in re.findall("<f>'(.*?)'!(.*?)</f>", series)
        ]
        for series in re.findall("<ser>.*?</ser>", chart)
    }


def test_the_first_page_gives_the_date_the_source_and_one_sentence_in_bold(tmp_path):
    report = Report("Plan", "Roster 12.", sequel="Erlang says 11.", source=Path("/logs/R&D.csv"))
    workbook = exported(report, tmp_path)
    origin = named(workbook, "madxl_origin").value
    day = datetime.date.fromisoformat(re.search(r"\d{4}-\d\d-\d\d", origin)[0])
    assert abs(day - datetime.datetime.now(datetime.UTC).date()).days <= 1
    assert "from R&D.csv" in origin
    answer = named(workbook, "madxl_answer")
    headline, sequel = answer.value
    assert (headline, sequel.text) == ("Roster 12.", " Erlang says 11.")
    assert (answer.font.b, sequel.font.b, sequel.font.sz) == (True, False, answer.font.sz)


def test_only_the_headlines_figures_are_bold_and_an_estimate_slants(tmp_path):
    results = (
        Figure("upper", "Worst case", 2.0, "s", status="estimate"),
        Figure("observed", "Observed", 12.0, "s", status="observation"),
        Figure("replayed", "Replayed", 12.0, "s", status="estimate"),
    )
    workbook = exported(Report("Log", "The mean wait was 12 s.", results), tmp_path)
    fonts = [named(workbook, f"madxl_{each.name}").font for each in results]
    assert [(font.b, font.i) for font in fonts] == [(False, True), (True, False), (False, True)]


def test_an_input_shows_as_typed_or_else_rounded(calc, tmp_path):
    queue = Queue(Ambiguity(10 / 3, 1.2345678, 0, 15), desk().services)
    workbook = exported(bounds_report(queue), tmp_path)
    with calc.open(tmp_path / "out.xlsx") as book:
        shown = [book.shown(address(workbook, f"madxl_arrival_{x}")) for x in ("mean", "mad")]
    assert shown == ["3.33333", "1.2345678"]


def test_a_logs_histograms_are_drawn_and_their_bins_are_not_printed(calc, tmp_path):
    rows = (f"{7 * k + k * k % 5},{1 + k * k % 7}" for k in range(200))
    (tmp_path / "log.csv").write_text("\n".join(["at,took", *rows]))
    report = fit_report(fit(tmp_path / "log.csv", Options(arrival="at", service="took")))
    workbook = exported(report, tmp_path)
    assert [sheet.title for sheet in workbook if sheet.sheet_state == "visible"] == ["Report"]
    assert len(workbook["Report"]._charts) >= 2
    with calc.open(tmp_path / "out.xlsx") as book:
        printed = book.save(tmp_path / "out.pdf").read_bytes()
    assert len(re.findall(rb"/Type/Page\b", printed)) <= 2


@pytest.mark.parametrize("live", [False, True])
def test_a_chart_shows_its_target_and_its_marker(live, tmp_path):
    report = capacity_report(desk(), 3, "servers")
    table = report.views[0].draw([1, 2, 3, 4], lambda *_: None)
    workbook = exported(report.with_table(table), tmp_path, live=live)
    lines, top = plotted(workbook, tmp_path), pytest.approx(table.values("upper")[0])
    target, fewest = 3, 2
    if live:
        target, fewest = (
            f"={workbook.defined_names[f'madxl_{x}'].value}" for x in ("target", "capacity")
        )
    assert lines["Target"] == [[1, 4], [target, target]]
    assert lines["Fewest servers"] == [[fewest, fewest], [0, top]]


def test_lines_break_between_days_and_say_what_they_are(tmp_path):
    columns = (
        Column("period", "Period", "text"),
        Column("upper", "Worst case", formula="{seen}*2", status="guarantee"),
        Column("seen", "In the log", status="observation"),
    )
    chart = Chart("periods", "Waits", "", "", "period", ("upper", "seen"), target=5)
    table = Table("Days", columns, (("a", 2, 1), ("b", 4, 2), ("c", 6, 3)), chart, (2, 1))
    report = Report("A", "B.", tables=(table,))
    lines = plotted(exported(report, tmp_path), tmp_path)
    assert lines["Worst case, guarantee"] == [["a", "b", None, "c"], [2, 4, None, 6]]
    assert lines["In the log, observation"][1] == [1, 2, None, 3]
    assert lines["Target"][1] == [5] * 4
    lines = plotted(exported(report, tmp_path, live=True), tmp_path)
    assert lines["Worst case, guarantee"][1][2:] == [None, "='Days'!$D$6"]


def test_a_template_takes_the_date_and_source_only_where_it_has_room(tmp_path):
    parts = ("title", "answer", "results", "inputs", "assumptions", "chart", "warnings")
    names = {name: f"$A${1 + 20 * i}" for i, name in enumerate(parts)}
    report = replace(bounds_report(desk()), source=Path("week.csv"))
    template = make_template(tmp_path / "t.xlsx", **names)
    assert exported(report, tmp_path, template=template).sheetnames == ["Sheet"]
    template = make_template(tmp_path / "t.xlsx", **names, origin="$A$2")
    assert "week.csv" in exported(report, tmp_path, template=template)["Sheet"]["A2"].value


def test_a_long_report_turns_at_its_inputs_and_other_charts_stay_by_their_tables(tmp_path):
    chart = Chart("periods", "Agents", "", "", "period", ("agents",))
    columns = (Column("period", "Period", "text"), Column("agents", "Agents", "count"))
    tables = tuple(Table(name, columns, (("a", 1), ("b", 2)), chart) for name in ("Plan", "Days"))
    report = replace(bounds_report(desk()), tables=tables, assumptions=("It holds.",) * 20)
    workbook = exported(report, tmp_path)
    assert [len(sheet._charts) for sheet in workbook] == [1, 0, 1]
    (turn,) = workbook["Report"].row_breaks.brk
    assert turn.id + 1 == named(workbook, "madxl_inputs")[0][0].row


def test_a_chart_names_each_day_once(tmp_path):
    columns = (Column("period", "Period", "text"), Column("upper", "Worst case"))
    rows = (("3 June 09:00", 1), ("3 June 10:00", 2), ("4 June 09:00", 3))
    chart = Chart("periods", "Waits", "", "", "period", ("upper",))
    report = Report("A", "B.", tables=(Table("Days", columns, rows, chart, (2, 1)),))
    levels = exported(report, tmp_path)["Chart data"].iter_cols(max_col=2, values_only=True)
    assert list(levels) == [("3 June", None, None, "4 June"), ("09:00", "10:00", None, "09:00")]
    assert b"'Chart data'!$A$1:$B$4" in parts_of(tmp_path / "out.xlsx")["xl/charts/chart1.xml"]


@pytest.mark.parametrize(
    ("values", "groups"),
    [
        ([0.9] * 16, (1,) * 16),  # a backtest, in which each day stands alone
        ([0.9] * 200, (1,) * 200),
        ([0.9] * 41, (20, 1, 20)),  # a day of one period, between long ones
        ([*[0.9] * 40, None, 0.8, None], ()),  # a value between two that are missing
    ],
)
def test_a_point_that_no_line_reaches_has_a_marker(values, groups, tmp_path):
    columns = (Column("day", "Day", "text"), Column("share", "Share", "percent"))
    rows = tuple((f"Mon {day} May", value) for day, value in enumerate(values))
    table = Table("Days", columns, rows, Chart("periods", "", "", "", "day", ("share",)), groups)
    workbook = exported(Report("A", "B.", tables=(table,)), tmp_path)
    (series,) = workbook["Report"]._charts[0].series
    assert series.marker.symbol == "circle"
    labels, drawn = plotted(workbook, tmp_path)["Share"]
    assert [x for x in drawn if x] == [x for x in values if x]
    if set(groups) == {1}:
        assert labels == list(table.values("day"))


@pytest.mark.parametrize("sheets", [(None,), ("May (2)", "June")])
def test_the_first_page_counts_faulty_rows_and_the_details_list_them(sheets, tmp_path):
    rows = Origins(sheets, np.arange(1500) % len(sheets), np.arange(7001, 8501))
    notices = (Notice("a", f"No service in {rows}. Check (all) {rows[:2]}."),)
    workbook = exported(Report("A", "B.", notices=notices), tmp_path)
    assert (
        named(workbook, "madxl_warnings").value == "No service in 1,500 rows. Check (all) 2 rows."
    )
    assert notices[0].finding in texts([workbook["Details"]])


def test_a_target_of_half_an_hour_is_listed_in_minutes_and_named_in_seconds(tmp_path):
    report = team_report(Team(8, 3600, 900), goal=0.9, target=1800, unit="s")
    workbook = exported(report, tmp_path)
    inputs = {row[0].value: (row[1].value, row[2].value) for row in named(workbook, "madxl_inputs")}
    assert inputs["Target (min)"][0] == 30
    assert inputs["Interval (s)"][1].endswith("(1 h)")
    assert named(workbook, "madxl_target").value == 1800
    assert not any("1,800" in str(text) for text in texts(workbook))
