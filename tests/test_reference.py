"""Values computed apart from madxl, reached through the worksheet functions."""

import csv
import math

import numpy as np
import pytest

from madxl import udfs
from madxl.bounds import paper_results
from tests.oracles import CASES, REFERENCE


def rows(name):
    reader = csv.DictReader((REFERENCE / name).read_text().splitlines())
    return [{k: v if k == "table" else float(v) for k, v in row.items()} for row in reader]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_case(case):
    tolerance = 1e-4 if case["kind"] in ("tail", "profile") else 1e-6
    result = getattr(udfs, case["function"])(*case["args"])
    np.testing.assert_allclose(result, case["value"], rtol=tolerance)


@pytest.mark.parametrize("row", rows("paper_queue.csv"), ids=lambda row: row["table"])
def test_queue_table(row):
    figures = list(row.values())[1:9]
    assert udfs.MADGG1(*figures) == pytest.approx(row["exact"], rel=1e-6)
    gap_sd, service_sd = math.sqrt(5 * row["arrival_mad"]), math.sqrt(5 * row["service_mad"])
    for method in ("kingman", "daley", "chen_whitt"):
        value = udfs.MADCLASSIC(method.replace("_", "-"), 1, gap_sd, figures[4], service_sd)
        assert value == pytest.approx(row[method], rel=1e-9)


@pytest.mark.parametrize("row", rows("paper_walk.csv"), ids=lambda row: f"k={row['k']}")
def test_walk_table(row):
    [[low, high]] = udfs.MADRANGE(row["mean"], row["mad"], row["k"])
    assert (low, high) == pytest.approx((row["min"], row["max"]))
    value = udfs.MADUPPER(row["mean"], row["mad"], low, high)
    assert value == pytest.approx(row["exact"], rel=1e-6)


def test_recomputed_tables_match_the_exact_values_and_nearly_the_printed_ones():
    tables = {table.number: table for table in paper_results.tables()}
    assert len(tables) == 11
    tight = [e for i in range(1, 6) for e in tables[f"EC.{i}"].entries if e.column == "tight"]
    expected = rows("paper_walk.csv") + rows("paper_queue.csv")
    for entry, row in zip([*tables["1"].entries, *tight], expected, strict=True):
        assert entry.printed == row["printed"]
        assert entry.ours == pytest.approx(row["exact"], rel=1e-6)
    for table in tables.values():
        for entry in table.entries:
            assert entry.ours == pytest.approx(entry.printed, abs=6e-4)


def test_uniform_steps_lie_between_the_curves():
    by_horizon, by_range = paper_results.figures()
    # For steps uniform on (-2, 2), E[S_1⁺] = 1/2 and E[S_2⁺] = 2/3.
    assert [point[2] for point in by_horizon.points[:2]] == pytest.approx([1 / 2, 5 / 6], rel=1e-6)
    for _, lower, uniform, upper in by_horizon.points[1:] + by_range.points:
        assert lower < uniform < upper
