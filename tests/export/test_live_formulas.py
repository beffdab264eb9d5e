"""Formulas over blocks of tables, and a live export in a Calc that has no add-in."""

import openpyxl
import pytest

from madxl import Team
from madxl.export import Report, save, sweep_report, team_report
from madxl.export.xlsx.live_formulas import NO_ADD_IN
from madxl.reports.report import Column, Figure, Table
from tests.export.integrity import assert_whole
from tests.export.samples import address, desk, make_template
from tests.export.test_presentation import calc  # noqa: F401


def grids():
    """Calls by day; twice those, as one array; and each day's share of its group's calls."""
    period, days = Column("period", "Period", "text"), ("mon", "tue")
    calls = Table(
        "Anna's calls", (period, *(Column(x, x) for x in days)), (("a", 1, 2), ("b", 3, 4))
    )
    doubled = [Column(x, x, formula="{factor}*{Anna's calls[mon:tue]}") for x in days]
    shares = Column("part", "Part", formula="{group[calls]}/SUM({group[calls]})")
    return Report(
        "A",
        "B.",
        (Figure("total", "Total", 20, formula="SUM({table[mon:tue]})"),),
        (Figure("factor", "Factor", 2),),
        (
            Table("Twice", (period, *doubled), (("a", 2, 4), ("b", 6, 8))),
            calls,
            Table(
                "Parts",
                (Column("calls", "Calls"), shares),
                ((1, 0.25), (3, 0.75), (5, 1)),
                None,
                (2, 1),
            ),
        ),
    )


@pytest.mark.parametrize("names", [{"rest": "$A$1"}, {"rest": "$A$1", "table": "$K$3"}])
def test_a_formula_over_a_block_is_entered_once_and_follows_it(names, calc, tmp_path):  # noqa: F811
    path = tmp_path / "out.xlsx"
    save(grids(), path, live=True, template=make_template(tmp_path / "t.xlsx", **names))
    assert_whole(path)
    workbook = openpyxl.load_workbook(path)
    arrays = sorted(cells for sheet in workbook for cells in sheet.array_formulae.values())
    assert arrays == ["C4:C5", "C6", "N4:O5" if "table" in names else "D4:E5"]
    with calc.open(path) as book:
        book[address(workbook, "madxl_factor")] = 3
        assert book[address(workbook, "madxl_total")] == 30  # before the array has been looked at
        book["Anna's calls!C5"] = 10
        book["Parts!A4"] = 9
        assert [row[3:] for row in book[address(workbook, "madxl_table")][1:]] == [[3, 6], [9, 30]]
        assert book[address(workbook, "madxl_total")] == 48
        assert book["Parts!C4:C6"] == [[0.75], [0.25], [1]]


@pytest.mark.parametrize(
    ("report", "name"),
    [
        (lambda: sweep_report(desk(), "load", [0.5]), "service_mad"),
        (lambda: team_report(Team(8, 3600, 900), goal=0.9, target=1800, unit="s"), "calls"),
    ],
)
@pytest.mark.parametrize("names", [None, {"warnings": "$A$1", "rest": "$A$9"}])
def test_without_the_add_in_an_edit_says_what_happened(report, name, names, calc, tmp_path):  # noqa: F811
    path, report = tmp_path / "out.xlsx", report()
    save(report, path, live=True, template=names and make_template(tmp_path / "t.xlsx", **names))
    workbook = openpyxl.load_workbook(path)
    notice, results = (address(workbook, f"madxl_{x}") for x in ("warnings", "results"))
    with calc.open(path) as book:
        book[address(workbook, f"madxl_{name}")] = 1.1
        assert book.errors()
        assert book[notice.partition(":")[0]].startswith(NO_ADD_IN)
        values = sorted(row[1] for row in book[results][1:])
    assert values == pytest.approx(sorted(figure.value for figure in report.results))
