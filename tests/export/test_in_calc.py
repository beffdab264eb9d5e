"""Exports in a real Calc. A stored value could pass for a result, so an input is changed first."""

import random
import re

import openpyxl
import pytest

from madxl.data.fit import fit
from madxl.data.options import Options
from madxl.export import fit_report, save, sweep_report
from tests.export.integrity import assert_whole
from tests.export.samples import KINDS, LATTICE, address, desk, make_template
from tests.export.test_templates import FORMAT_1
from tests.hosts.calc import Calc, Error


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    with Calc(tmp_path_factory.mktemp("calc")) as calc:
        yield calc


def assert_live_cells_show(report, book, workbook):
    checked = 0
    for figure in report.results:
        if figure.formula:
            shown = book[address(workbook, f"madxl_{figure.name}")]
            assert shown == pytest.approx(figure.value, rel=1e-5), figure.name
            checked += 1
    for table in report.tables:
        live = [column for column in table.columns if column.formula]
        sheet = workbook[table.name]
        top = int(sheet.print_title_rows.rpartition("$")[2]) + 1
        corner = sheet.cell(top + len(table.rows) - 1, len(table.columns) + len(live)).coordinate
        rows = book[f"{table.name}!A{top}:{corner}"] if live else []
        for place, column in enumerate(live, len(table.columns)):
            for row, value in zip(rows, table.values(column.name), strict=True):
                assert row[place] == (
                    Error("#N/A") if value is None else pytest.approx(value, 1e-5)
                )
                checked += 1
    assert checked >= 2


@pytest.mark.parametrize("kind", KINDS)
def test_a_live_export_follows_its_inputs_and_returns_to_its_values(kind, calc, tmp_path):
    (make, cell), path = KINDS[kind], tmp_path / "out.xlsx"
    exported, changed = make(1.0), make(1.3)
    assert exported.results != changed.results
    assert save(exported, path, live=True) == ()
    assert_whole(path)
    workbook = openpyxl.load_workbook(path)
    cell = cell if "!" in cell else address(workbook, f"madxl_{cell}")
    with calc.open(path) as book:
        assert book[cell] == 1
        book[cell] = 1.3
        assert_live_cells_show(changed, book, workbook)
        book[cell] = 1
        book.recalculate()
        assert_live_cells_show(exported, book, workbook)


def test_a_live_fit_starts_each_session_with_an_empty_queue(calc, tmp_path):
    rows = [
        f"{day},9:{k * k % 7 + 3 * k:02}:00,{100 + 37 * k % 150}" for day in "ab" for k in range(15)
    ]
    (tmp_path / "log.csv").write_text("\n".join(["day,at,took", *rows, "c,9:00:00,100"]))
    options = Options(arrival="at", service="took", service_unit="s", groups=("day",), period=15)
    report = fit_report(fit(tmp_path / "log.csv", options))
    assert len(report.tables[0].groups) == 2
    save(report, tmp_path / "out.xlsx", live=True)
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    with calc.open(tmp_path / "out.xlsx") as book:
        cell, day = (address(workbook, f"madxl_{x}") for x in ("service_max", "profile_upper"))
        longest, before = book[cell], book[day]
        book[cell] = 3 * longest
        assert book[day] > 1.01 * before
        book[cell] = longest
        assert_live_cells_show(report, book, workbook)


def test_a_live_export_says_when_its_values_are_out_of_date(calc, tmp_path):
    save(sweep_report(desk(), "load", [0.5]), tmp_path / "out.xlsx", live=True)
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    notice, mad = (address(workbook, f"madxl_{name}") for name in ("warnings", "service_mad"))
    with calc.open(tmp_path / "out.xlsx") as book:
        for value, words in ((1.1, "have changed"), (None, "is blank"), (1, "as exported")):
            book[mad] = value
            assert words in book[notice]


def test_a_templates_own_formulas_work_on_the_result(calc, tmp_path):
    report = sweep_report(LATTICE, "n", [1, 2])
    save(report, tmp_path / "out.xlsx", template=FORMAT_1, live=True)
    with calc.open(tmp_path / "out.xlsx") as book:
        assert [book["B5"], book["B7"]] == pytest.approx([12 * 0.5, 5 / 16])
        book["B6"] = 1.5  # the template's own cell for the service mean: an overload
        assert book["B5"] == Error("#NUM!")
        assert book["Anna's data!G3"] == pytest.approx(3 / 4)


def test_an_export_opens_with_its_text_and_prints_on_two_pages(calc, tmp_path):
    title = '=HYPERLINK("x") _x0041_ <b>'
    save(sweep_report(desk(), "load", [0.5, 0.9, 1.1]), tmp_path / "out.xlsx", title=title)
    with calc.open(tmp_path / "out.xlsx") as book:
        assert (book["A1"], book.errors()) == (title, {})
        assert book.shown("Table!A4") == "50.0%"
        printed = book.save(tmp_path / "out.pdf").read_bytes()
    assert len(re.findall(rb"/Type/Page\b", printed)) == 2


def test_no_stored_value_is_out_of_date_and_the_others_stay(calc, tmp_path):
    """Calc stores the values of a seeded web of formulas, and then judges them."""
    chance = random.Random(5)
    cells = {f"{column}1": chance.randint(1, 9) for column in "ABCDEFGH"}
    for row in range(2, 9):
        for column in "ABCDEFGH":
            first, second = (f"{chance.choice('ABCDEFGH')}{chance.randrange(1, row)}" for _ in "ab")
            forms = f"={first}+1", f"={first}*2-{second}", f"=SUM({first[0]}$1:{first})"
            cells[f"{column}{row}"] = chance.choice(forms)
    cells |= {"J1": '=INDIRECT("A"&1)', "J2": "=OFFSET(B1,0,-1)", "J3": "=madxl_upper"}
    with calc.open(make_template(tmp_path / "new.xlsx", cells, upper="$A$1")) as book:
        template = book.save(tmp_path / "t.xlsx")
    save(sweep_report(LATTICE, "n", [1]), tmp_path / "out.xlsx", template=template)
    with calc.open(tmp_path / "out.xlsx") as book:
        opened = book["A1:J8"]
        book.recalculate()
        right = {cell: book[cell] for cell in cells}
        assert opened == book["A1:J8"]
    before, after = (
        openpyxl.load_workbook(path, data_only=True)["Sheet"]
        for path in (template, tmp_path / "out.xlsx")
    )
    del right["A1"]
    moved = {cell for cell in right if right[cell] != before[cell].value}
    assert 5 < len(moved) < len(right) - 20
    assert moved == {cell for cell in right if after[cell].value != before[cell].value}
    assert all(after[cell].value is None for cell in moved)
