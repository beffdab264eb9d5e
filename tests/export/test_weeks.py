"""A week's export: its printed pages, its live formulas, and templates that are older than it."""

import datetime
import random
import re
from dataclasses import replace

import openpyxl
import pytest

from madxl import Options, Question, staff, week
from madxl.export import save, staff_report, week_report
from madxl.export.xlsx.house_style import BLUE
from madxl.export.xlsx.placing.figure_rows import side_by_side
from madxl.notices import Notice
from tests.export.integrity import assert_whole
from tests.export.samples import address, make_template, named, texts
from tests.export.test_in_calc import assert_live_cells_show, calc  # noqa: F401
from tests.export.test_templates import FORMAT_1

QUESTION = Question(0.8, 20, shrinkage=0.3, rate=24)


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """Three weeks of three days, by the hour. Handling times grow over the day."""
    chance, path = random.Random(1), tmp_path_factory.mktemp("week") / "calls.csv"
    rows = (
        f"{datetime.date(2025, 3, 3) + datetime.timedelta(7 * k + day)},{hour}:00,"
        f"{round(chance.gauss(calls * (1 - day / 10), 6))},{150 + 10 * hour}"
        for k in range(3)
        for day in range(3)
        for hour, calls in enumerate((40, 80, 70, 50, 30), 9)
    )
    path.write_text("\n".join(["Date,Time,Calls,AHT (s)", *rows]))
    return path


@pytest.fixture(scope="module")
def report(history):
    return week_report(week(history, Options(), QUESTION), source=history)


def exported(report, folder, **options):
    warnings = save(report, folder / "out.xlsx", **options)
    assert_whole(folder / "out.xlsx")
    return openpyxl.load_workbook(folder / "out.xlsx"), warnings


def test_the_managers_page_is_one_page_however_much_there_is_to_say(report, calc, tmp_path):  # noqa: F811
    notices = tuple(Notice("", f"Warning {k}. " + "Long words. " * 30) for k in range(12))
    workbook, _ = exported(replace(report, notices=notices), tmp_path)
    shown = [sheet.title for sheet in workbook if sheet.sheet_state == "visible"]
    assert (shown[:3], shown[-1]) == (["Report", "Agents rostered", "Calls"], "Details")
    assert "Paces" not in shown
    assert "The sheet Details has 9 further warnings." in texts([workbook["Report"]])
    assert {x.finding for x in notices} | {*report.assumptions} <= {*texts([workbook["Details"]])}
    with calc.open(tmp_path / "out.xlsx") as book:
        printed = book.save(tmp_path / "out.pdf").read_bytes()
    assert len(re.findall(rb"/Type/Page\b", printed)) == len(shown)


def test_the_plans_stand_side_by_side_and_read_as_in_a_sentence(report, tmp_path):
    page, plans = exported(report, tmp_path)[0]["Report"], report.tables[0]
    rows = {row[0]: row[1:4] for row in page.iter_rows(values_only=True)}
    assert rows["Plans"] == plans.values("plan")
    share = plans.column("share")
    for shown, exact in zip(rows[share.label], plans.values("share"), strict=True):
        assert exact - 0.001 < shown <= exact
    (chart,) = page._charts
    assert {series.tx.v for series in chart.series} >= {*plans.values("plan"), "Goal"}


def test_a_small_guarantee_in_the_comparison_is_not_rounded_up(report):
    plans = report.tables[0]
    place = [column.name for column in plans.columns].index("share")
    rows = tuple((*row[:place], 0.04499, *row[place + 1 :]) for row in plans.rows[:1])
    turned = side_by_side(replace(plans, rows=(*rows, *plans.rows[1:])), "Plans")
    value, style = next(row[1] for row in turned if row[0][0] == plans.column("share").label)
    assert (value, style.number_format) == (0.0449, "0.00%")


def test_a_live_week_is_one_array_formula_that_follows_the_goal(history, report, calc, tmp_path):  # noqa: F811
    workbook, warnings = exported(report, tmp_path, live=True)
    grid = workbook["Agents on calls"]
    ((first, cells),) = grid.array_formulae.items()
    assert (warnings, len(grid[cells]), len(grid[cells][0])) == ((), 5, 3)
    assert "MADPLAN(" in grid[first].value.text
    # Excel's add-in can only enter an array formula again if it has at most 255 characters.
    assert len(re.sub(r"'(\w+)'!", r"\1!", grid[first].value.text)) <= 255
    changed = week_report(week(history, Options(), replace(QUESTION, goal=0.95, shrinkage=0.2)))
    assert changed.result("cost").value != report.result("cost").value
    with calc.open(tmp_path / "out.xlsx") as book:
        book[address(workbook, "madxl_goal")] = 0.95
        book[address(workbook, "madxl_shrinkage")] = 0.2
        assert_live_cells_show(changed, book, workbook)
        assert book.errors() == {}


def test_each_shift_has_its_bar_and_each_day_stays_on_one_page(history, tmp_path):
    question = replace(QUESTION, shifts=("4,break=60@1-2", "2"))
    report = week_report(week(history, Options(), question))
    rota = next(table for table in report.tables if table.pinned)
    workbook, _ = exported(report, tmp_path)
    rows = list(workbook["Rota"].iter_rows(min_row=3))
    hours = {cell.column: cell.value for cell in rows[0][len(rota.columns) + 1 :]}
    for (_, start, end, breaks, *_), row in zip(rota.rows, rows[1:], strict=False):
        drawn = [hours[cell.column] for cell in row if cell.fill.fgColor.rgb == f"FF{BLUE}"]
        assert drawn == [x for x in hours.values() if start <= x < end and x != breaks[:5]]
    assert len(workbook["Cover"]._charts) == 3

    long = replace(rota, rows=rota.rows[:1] * 100, groups=(30, 40, 20, 10))
    sheet = exported(replace(report, tables=(report.tables[0], long)), tmp_path)[0]["Rota"]
    assert [each.id - 3 for each in sheet.row_breaks.brk] == [30, 70]


@pytest.mark.parametrize("live", [False, True])
def test_a_released_template_takes_a_week(report, live, tmp_path):
    workbook, _ = exported(report, tmp_path, template=FORMAT_1, live=live)
    assert workbook["Our report"]["A2"].value == report.answer
    assert {*report.assumptions} <= {*texts(workbook)}
    stored = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    for figure in (*report.results, *report.inputs):
        assert named(stored, f"madxl_{figure.name}").value == pytest.approx(figure.value)


def test_a_part_with_no_room_moves_to_a_new_sheet(report, tmp_path):
    template = make_template(tmp_path / "t.xlsx", {"C1": "Ours"}, table="$A$1", title="$A$9")
    workbook, (warning,) = exported(report, tmp_path, template=template)
    assert warning == "Put on another sheet, for want of room in the template: madxl_table."
    assert workbook["Sheet"]["C1"].value == "Ours"
    assert address(workbook, "madxl_table").startswith("Plans!")
    assert "Cost" in texts([workbook["Plans"]])


def test_a_live_staffing_plan_gives_no_warning_about_its_table_of_plans(history, tmp_path):
    report = staff_report(staff(history, Options(), replace(QUESTION, rate=None)))
    assert exported(report, tmp_path, live=True)[1] == ()


def test_a_template_with_room_for_the_first_staffing_report_keeps_its_places(history, tmp_path):
    report = staff_report(staff(history, Options(), replace(QUESTION, rate=None)))
    ends = dict.fromkeys(("A13", "A32", "A48", "H60"), "Ours")
    names = {"results": "$A$1", "inputs": "$A$20", "assumptions": "$A$40", "table": "$A$60"}
    template = make_template(tmp_path / "t.xlsx", ends, **names)
    workbook, (left_out, continued) = exported(report, tmp_path, template=template)
    results = """share agents_time rostered_time erlang_agents_time erlang_rostered_time extra
        plan_days erlang_days plan_backtest erlang_backtest worst_day"""
    inputs = """interval service_mean service_mad service_min service_max error_mad error_max goal
        target shrinkage max_occupancy"""
    for first, listed in ((2, results), (21, inputs)):
        for row, name in enumerate(listed.split(), first):
            assert address(workbook, f"madxl_{name}") == f"Sheet!B{row}"
    assert address(workbook, "madxl_table") == "Sheet!A60:G65"
    assert address(workbook, "madxl_period_error").startswith("Details!")
    assert {*report.assumptions} <= {*texts(workbook)}
    assert "Handling time" in left_out
    assert continued.endswith("madxl_results, madxl_inputs, madxl_assumptions.")
