"""How numbers read in a German Calc, which writes 1.234,5 for 1,234.5."""

import random
import re
from decimal import Decimal

import openpyxl
import pytest

from madxl.export import Report, save
from madxl.reports.report import DOWN, NEAREST, UP, Chart, Column, Figure, Table
from tests.export.integrity import assert_whole
from tests.export.samples import address, make_template, parts_of
from tests.hosts.calc import Calc

GERMAN = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>de-DE</value></prop>
</item></oor:items>"""

CHANCE = random.Random(3)
#: Ties, carries and both ends of the scale, and then values of any size.
NUMBERS = [3932.4, 0, 0.5, 999.2, 9.996, 1.005, 2.675, -1.2349, 1.2349e-7, 9.9996e11]
NUMBERS += [10 ** CHANCE.uniform(-4, 6) for _ in range(20)]
SHARES = [0.79996, 0.99996, 1 - 3e-9, 1.0, 0.8, 0.5555, 0.0004449]
SHARES += [CHANCE.random() for _ in NUMBERS[len(SHARES) :]]


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calc")
    (folder / "profile/user").mkdir(parents=True)
    (folder / "profile/user/registrymodifications.xcu").write_text(GERMAN)
    with Calc(folder, install=False) as calc:
        yield calc


def as_a_german_reads(shown):
    digits = shown.strip().replace(".", "").replace(",", ".")
    return float(Decimal(digits.removesuffix("%")) / (100 if "%" in digits else 1))


def assert_safe(shown, value, rounding):
    read = as_a_german_reads(shown)
    assert read == pytest.approx(value, rel=0.006), shown
    if rounding is not NEAREST:
        assert (read - value) * (1 if rounding is UP else -1) >= -1e-6 * abs(value), shown
    assert read != 1 or value == 1 or "%" not in shown


def test_a_result_keeps_its_value_and_never_reads_on_its_unsafe_side(calc, tmp_path):
    cases = [(x, "number", way) for x in NUMBERS for way in (UP, DOWN, NEAREST)]
    cases += [(x, "percent", DOWN) for x in SHARES]
    figures = [
        Figure(f"x{i}", "X", value, format=kind, status="guarantee", rounding=rounding)
        for i, (value, kind, rounding) in enumerate(cases)
    ]
    save(Report("All", "Figures.", tuple(figures)), tmp_path / "out.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    cells = [address(workbook, f"madxl_{figure.name}") for figure in figures]
    with calc.open(tmp_path / "out.xlsx") as book:
        assert [book.shown(cell) for cell in cells[:3]] == ["3.932,4", "3.932", "3.932"]
        assert book.shown(cells[-len(SHARES)]) == "79,996%"
        for figure, cell in zip(figures, cells, strict=True):
            assert_safe(book.shown(cell), figure.value, figure.rounding)
            assert book[cell] == pytest.approx(figure.value, 1e-15)


def test_a_tables_guarantees_never_read_as_more_than_they_are(calc, tmp_path):
    columns = (
        Column("share", "Share", "percent", status="guarantee", rounding=DOWN),
        Column("upper", "Worst case", status="guarantee", rounding=UP),
        Column("replay", "Replayed", "percent", status="estimate", rounding=DOWN),
    )
    waits = [2739.2, 3932.4, 5897.6, *(CHANCE.uniform(100, 9000) for _ in SHARES[3:])]
    replays = [0.79996, *[0.93456] * (len(SHARES) - 1)]
    chart = Chart("curve", "", "", "", "upper", ("replay",), target=0.8)
    table = Table("Table", columns, tuple(zip(SHARES, waits, replays, strict=True)), chart)
    save(Report("A", "B.", tables=(table,)), tmp_path / "out.xlsx")
    with calc.open(tmp_path / "out.xlsx") as book:
        for row, (share, wait, _) in enumerate(table.rows, 4):
            assert_safe(book.shown(f"Table!A{row}"), share, DOWN)
            assert_safe(book.shown(f"Table!B{row}"), wait, UP)
        # An estimate gains digits only where it would otherwise seem to reach its target.
        assert [book.shown(f"Table!C{row}").strip() for row in (4, 5)] == ["79,996%", "93,5%"]


@pytest.mark.parametrize(("own", "most"), [(120, 145), (195, 199)])
def test_formats_spell_no_text_and_stay_within_what_excel_holds(own, most, tmp_path):
    template = openpyxl.load_workbook(make_template(tmp_path / "t.xlsx", rest="$A$1"))
    for row in range(1, own + 1):
        template.active.cell(row, 20).number_format = "0" * row + ".0"
    template.save(tmp_path / "t.xlsx")
    columns = (Column("upper", "Worst case", status="guarantee", rounding=UP),)
    tables = tuple(
        Table(f"T{k}", columns, tuple((CHANCE.uniform(1, 9) * 10**k,) for _ in range(800)))
        for k in (0, 1, 2)
    )
    save(Report("A", "B.", tables=tables), tmp_path / "out.xlsx", template=tmp_path / "t.xlsx")
    assert_whole(tmp_path / "out.xlsx")
    codes = re.findall(
        'formatCode="(.*?)"', parts_of(tmp_path / "out.xlsx")["xl/styles.xml"].decode()
    )
    assert own < len(codes) <= most
    assert all(re.fullmatch("[#,.0_]+", code) for code in codes)
