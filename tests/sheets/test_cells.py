"""The cell rules, through the worksheet functions."""

import datetime
import math
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from madxl import udfs
from madxl.rounding import shown
from madxl.sheets import calling, queue_answers
from madxl.sheets.formula import formula
from madxl.sheets.functions import FUNCTIONS
from madxl.udfs import MADDATA, MADFIT, MADGG1, MADPATH, MADPROFILE, MADUPPER, MADWHY

QUEUE = [1, 1, 0, 10, 0.5, 0.1, 0, 10]
WAIT = pytest.approx(2.031361959, rel=1e-6)
NUM, VALUE = "#NUM!", "#VALUE!"

CONTRACT = """
MADUPPER(mean, mad, min, max, [n], [stat])
MADLOWER(mean, mad, beta, [n], [stat])
MADGG1(QUEUE, [bound], [n], [stat], [arrival_beta], [service_beta], [servers])
MADPATH(means, mads, mins, maxs, [bound], [betas])
MADPROFILE(customers, QUEUE, [bound], [arrival_beta], [service_beta])
MADWITHIN(QUEUE, target, [n], [servers])
MADSLA(QUEUE, target, [n], [servers])
MADCAPACITY(QUEUE, target, [solve_for], [n], [stat], [servers])
MADMG1(arrival_mean, SERVICE, [bound], [n], [stat], [service_beta])
MADGM1(ARRIVAL, service_mean, [bound], [n], [stat], [arrival_beta])
MADCLASSIC(method, arrival_mean, arrival_sd, service_mean, service_sd)
MADFIT(data)
MADDATA(gaps, services, [bound], [n], [stat], [confidence])
MADEXTREMAL(mean, mad, min, max, [beta])
MADFROMSD(mean, sd, min, max)
MADRANGE(mean, mad, k, [floor])
MADOF(distribution, mean, [sd])
"""


def changed(place, value):
    arguments = [*QUEUE, *[None] * 6]
    arguments[place] = value
    return arguments


def column(*values):
    return [[value] for value in values]


def test_released_signatures_never_change():
    text = CONTRACT.replace("QUEUE", "ARRIVAL, SERVICE")
    for side in ("arrival", "service"):
        text = text.replace(side.upper(), f"{side}_mean, {side}_mad, {side}_min, {side}_max")
    assert set(text.strip().splitlines()) <= {function.signature for function in FUNCTIONS}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_each_example_works_and_is_explained(function):
    result = getattr(udfs, function.name)(*function.example)
    assert not {NUM, VALUE} & set(np.ravel(result).tolist())
    assert all(
        len(text) <= 255 for text in (function.summary, *(a.help for a in function.arguments))
    )
    if function.name != "MADWHY":
        words = MADWHY(function.name, *function.example)
        assert words.endswith(".")
        assert isinstance(result, list) or shown(result)[:2] in words or "%" in words


def test_a_single_result_is_a_float_even_from_ranges_of_one_cell():
    result = MADGG1(*([[cell]] for cell in changed(8, "  Upper ")))
    assert type(result) is float
    assert result == WAIT
    assert MADGG1(*QUEUE, "", " ", stat="MEAN") == WAIT


def test_a_column_against_a_row_fills_a_table_and_a_bad_row_spoils_only_itself():
    table = MADGG1(1, [[1, 0.1]], 0, 10, column(0.5, 1.2, "x", None), [[0.1, 0.025]], 0, 10)
    assert table == [[WAIT, pytest.approx(0.1491907867)], [NUM] * 2, [VALUE] * 2, [VALUE] * 2]


def test_rows_of_results_stack():
    assert udfs.MADRANGE(column(4, "x", 6), 1, 2) == [[2, 6], [VALUE, VALUE], [4, 8]]
    assert udfs.MADRANGE([[4, 6]], 1, 2) == VALUE
    both = MADPROFILE(column(1, 1), 1, 0, 1, 1, 3, 0, 3, 3, [["lower", "upper"]])
    assert both == [[0, 0], [2, 2]]


@pytest.mark.parametrize(
    ("place", "cell", "shown", "words"),
    [
        (4, 1.2, NUM, "The load is 120%"),
        (4, 1.2, NUM, "horizon n"),
        (
            5,
            3,
            NUM,
            "can be at most 0.95. If it is a standard deviation, convert it with MADFROMSD",
        ),
        (2, 11, NUM, "Arrival min 11 is above"),
        (4, 11, NUM, "Service mean 11 lies outside"),
        (6, -1, NUM, "Service min -1 is negative"),
        (1, -1, NUM, "Arrival MAD -1 is negative"),
        (11, 0.9, NUM, "Arrival beta 0.9 is impossible"),
        (9, 2.5, NUM, "n is 2.5"),
        (9, 0, NUM, "n is 0"),
        (13, 0, NUM, "Servers is 0"),
        (0, math.nan, NUM, "Arrival mean"),
        (3, math.inf, NUM, "Arrival max"),
        (0, True, VALUE, "Arrival mean must be a number, not TRUE"),
        (9, True, VALUE, "n must be a number"),
        (7, None, VALUE, "Service max is blank"),
        (0, "1,234", VALUE, "Arrival mean: The text 1,234"),
        (0, "01:19", VALUE, "minutes and seconds, or hours and minutes"),
        (8, "worst", VALUE, 'Bound must be one of "upper", "lower"'),
        (10, 5, VALUE, "Stat must be a word"),
        (9, "#N/A", VALUE, "n holds the error #N/A"),
        (8, "#SPILL!", VALUE, "Bound holds the error"),
        (9, -2146826243, VALUE, "n holds an error"),
        (9, NUM, NUM, "n holds the error #NUM!"),
        (0, [], VALUE, "empty range"),
        (0, [[1, 2], [3]], VALUE, "different lengths"),
        (0, [[1.0]] * 10_001, NUM, "at most 10,000"),
    ],
)
def test_a_bad_argument_is_an_error_that_madwhy_names(place, cell, shown, words):
    assert MADGG1(*changed(place, cell)) == shown
    assert words in MADWHY("madgg1", *changed(place, cell))


def test_mismatched_ranges_are_refused():
    arguments = [column(1, 2), *QUEUE[1:4], column(0.1, 0.2, 0.3), *QUEUE[5:]]
    assert MADGG1(*arguments) == VALUE
    assert "same size" in MADWHY("MADGG1", *arguments)


@pytest.mark.parametrize(
    "cell",
    [
        79 / 86400,
        "0:01:19",
        datetime.time(0, 1, 19),
        datetime.timedelta(seconds=79),
        datetime.datetime(1899, 12, 30, 0, 1, 19),
        Decimal(79) / 86400,
        f" {79 / 86400:.15f} ".replace(".", ","),
    ],
)
def test_a_time_counts_in_days_however_it_is_stored(cell):
    assert udfs.MADOF("exponential", cell) == pytest.approx(79 / 86400 * 2 / math.e)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_tiny_and_huge_units_give_the_same_answer(unit):
    assert MADGG1(*(unit * x for x in QUEUE)) / unit == WAIT


def test_a_result_past_a_cells_range_is_an_error():
    assert MADGG1(*(1e90 * x for x in QUEUE), "upper", None, "m6") == NUM


def test_madwhy_gives_meaning_rate_load_tightness_and_accuracy():
    words = MADWHY("MADGG1", *QUEUE)
    for part in ("wait at most 2.04", "rate of 1 per", "load of 50%", "is tight", "error"):
        assert part in words
    assert "valid but not tight" in MADWHY("MADGG1", *QUEUE, "lower")
    assert "valid but not tight" in MADWHY("MADGG1", *changed(13, 2))
    assert "valid but not tight" in MADWHY("MADGG1", *changed(10, "p95"))
    assert "conjecture" in MADWHY("MADCLASSIC", "chen-whitt", 1, 1, 0.5, 0.5)
    assert "row 2, column 1: The load" in MADWHY("MADGG1", *changed(4, column(0.5, 2)))
    assert "too many" in MADWHY("MADOF", "normal", 1, 1, 1)
    assert "Function must be one of" in MADWHY("SUM", 1)


def test_a_blank_max_needs_a_horizon():
    assert MADUPPER(-1, 1, -3, None, 40) == pytest.approx(20)
    assert MADUPPER(-1, 1, -3, None) == NUM


def test_observations_skip_blanks_and_a_header_but_nothing_else():
    whole_column = column("Service", 1, None, "1", " 1,0 ", "", 1, 10) + [[None]] * 1_048_568
    assert MADFIT(whole_column) == [pytest.approx([2.8, 2.88, 1, 10, 0.2, 5])]
    assert MADFIT(column("0:00:30", "0:01:30"))[0][0] == pytest.approx(60 / 86400)
    assert MADFIT(column("2,5", "1,234"))[0][2:4] == [1.234, 2.5]
    for cells in ([1, "12x", 3], [1, True], [1, "#N/A"], ["#N/A", 1], ["Gap", None], ["1,234"]):
        assert MADFIT(column(*cells)) == VALUE


def test_maddata_is_madgg1_on_madfits_figures():
    gaps, services = column("gap", 4, 1, 7, 2, 6, None), column(2, 3, 1, 4, 2, 1)
    [arrival], [service] = MADFIT(gaps), MADFIT(services)
    typed = MADGG1(*arrival[:4], *service[:4], "lower", 9, "m2", arrival[4], service[4])
    assert MADDATA(gaps, services, "lower", 9, "m2") == typed > 0
    assert MADDATA(gaps, services, "upper", 9, None, 0.95) > MADDATA(gaps, services, "upper", 9)
    assert MADDATA(column(4, -1, 9), services) == NUM


def test_tables_take_rows_or_columns_single_values_and_blank_rows_at_the_end():

    assert MADPATH(column(0, 0, None), 1, -1, column(1, 1, "")) == pytest.approx(0.75)
    assert MADPATH([[0, 1]], [[1, 0]], -1, 1) == pytest.approx(1)  # ±1, and then +1


@pytest.mark.parametrize(
    ("arguments", "shown", "words"),
    [
        ((column(0, 0), column(1, 1, 1), -2, 2), VALUE, "same size"),
        ((column(None, None), None, None, None), VALUE, "Row 1: Means is blank"),
        ((column(0, None, 0), 1, -2, 2), VALUE, "Row 2: Means is blank"),
        ((column(0, 0), column(1, None), -2, 2), VALUE, "Row 2: Mads is blank"),
        ((column(0, 3), 1, -2, 2), NUM, "Row 2: Mean 3 lies outside"),
        (([[0, 0], [0, 0]], 1, -2, 2), VALUE, "one column or one row"),
        (([[0]] * 2001, 1, -2, 2), NUM, "at most 2,000"),
        (([[0]] * 500_000, 1, -2, 2), NUM, "500,000 rows"),
    ],
)
def test_a_bad_table_is_refused(arguments, shown, words):
    assert MADPATH(*arguments) == shown
    assert words in MADWHY("MADPATH", *arguments)


def test_extremal_laws_are_rows_of_value_and_probability():
    assert udfs.MADEXTREMAL(1, 0.5, 0, 5) == [[0, 0.25], [1, 0.6875], [5, 0.0625]]
    assert udfs.MADEXTREMAL(1, 0.75, 0, 5, 0.25) == [[0.5, 0.75], [2.5, 0.25]]


def test_unchanged_inputs_come_from_the_cache_and_results_are_not_shared(monkeypatch):
    calling.clear_cache()
    first = udfs.MADEXTREMAL(1, 0.5, 0, 5)
    first[0][0] = "spoiled"
    monkeypatch.setattr(queue_answers, "Ambiguity", None)
    assert udfs.MADEXTREMAL(1, 0.5, 0, 5)[0][0] == 0
    assert udfs.MADEXTREMAL(1, 0.4, 0, 5) == NUM  # a fault of ours is no traceback either


def test_a_call_that_runs_too_long_stops(monkeypatch):
    monkeypatch.setattr(calling, "MOST_SECONDS", -1)
    assert MADGG1(*changed(4, column(0.5, 0.6))) == [[NUM], [NUM]]


CELLS = st.sampled_from(
    [None, "", "x", "lower", "p90", "m3", "var", True, "#N/A", math.inf, math.nan, 1e300, 1e-300]
) | st.sampled_from([0, -1, 1, 2, 0.5, 3, 10, 1e-9, 1e6, 0.999, [[1], [2]], [[0.5, 1]]])


@settings(max_examples=600)
@given(st.sampled_from(FUNCTIONS[:-1]), st.dictionaries(st.integers(0, 13), CELLS, max_size=3))
def test_no_cells_give_a_fault_a_nan_or_a_negative_wait(function, changes):
    padded = [*function.example, *[None] * 14][: len(function.arguments)]
    arguments = [changes.get(place, cell) for place, cell in enumerate(padded)]
    for row in calling.evaluate(function, arguments):
        for outcome in row:
            assert "madxl failed" not in str(outcome)
    result = calling.call(function, arguments)
    signed = function.name in ("MADFIT", "MADEXTREMAL", "MADRANGE")
    for cell in np.ravel(np.array(result, object)):
        assert cell in (NUM, VALUE) or (math.isfinite(cell) and (signed or cell >= 0))


def test_formulas_are_written_for_either_decimal_mark():
    arguments = [0.5, 1e-9, None, 'say "x"', None]
    assert formula("F", arguments) == '=F(0.5,1E-09,,"say ""x""")'
    assert formula("F", arguments, decimal_comma=True) == '=F(0,5;1E-09;;"say ""x""")'


def test_the_formulas_load_neither_qt_nor_a_log_reader():
    code = "import sys, madxl.udfs; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded
    heavy = {"PySide6", "openpyxl", "python_calamine", "madxl.data.fit", "dateutil", "xlwings"}
    assert not loaded & heavy
