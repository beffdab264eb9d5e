import io
import json
import sys
import time

import openpyxl
import pytest

from madxl.cli import main
from madxl.cli.commands.fit_command import progress_bar
from madxl.rounding import rounded
from tests.data.logs import GAPS, SERVICES, as_text, moments, save
from tests.formulas import evaluate
from tests.needs import shared

COLUMNS = ["--arrival", "arrival", "--start", "start", "--end", "end"]


@pytest.fixture
def log(tmp_path):
    return str(save(tmp_path, as_text(moments())))


def last_formula(output):
    return evaluate(output.splitlines()[-1])


def printed(output, label):
    line = next(line for line in output.splitlines() if line.startswith(label))
    return float(line.removeprefix(label).split()[0].replace(",", ""))


def rounded_up(output):
    """The formula's value, as the worst case beside it should read."""
    return float(rounded(last_formula(output), "up"))


def test_the_demo_says_it_is_generated_and_ends_with_a_formula_that_works(capsys):
    assert main(["demo"]) == 0
    out, err = capsys.readouterr()
    assert "generated" in out
    assert not err
    assert printed(out, "Best case") < printed(out, "Observed mean wait") < last_formula(out)
    assert rounded_up(out) == printed(out, "Worst case")


def test_the_demo_saves_its_log_but_never_over_a_file(tmp_path, capsys):
    path = tmp_path / "example.csv"
    assert main(["demo", "--save", str(path)]) == 0
    shown = printed(capsys.readouterr().out, "Worst case")
    assert path.read_text().startswith("Generated")
    assert main(["fit", str(path), *COLUMNS]) == 0
    assert printed(capsys.readouterr().out, "Worst case") == shown
    assert main(["demo", "--save", str(path)]) == 2
    assert main(["demo", "--save", str(path / "inside.csv")]) == 2


@pytest.mark.parametrize("question", [["--n", "7", "--stat", "m2"], ["--servers", "2"]])
def test_the_formula_asks_the_same_question(log, capsys, question):
    assert main(["fit", log, *COLUMNS, *question]) == 0
    out = capsys.readouterr().out
    assert rounded_up(out) == printed(out, "Worst case")


def test_json_is_alone_on_standard_output(log, capsys):
    assert main(["fit", log, *COLUMNS, "--json", "--period", "5", "--confidence", "0.6"]) == 0
    out, err = capsys.readouterr()
    record = json.loads(out)
    assert record["unit"] == "s"
    assert (record["arrivals"]["count"], record["services"]["max"]) == (len(GAPS), max(SERVICES))
    assert set(record["confidence"]) == {"level", "upper", "lower"}
    assert sum(period["customers"] for period in record["profile"]["periods"]) == len(SERVICES)
    assert err.splitlines() == [f"warning: {warning['message']}" for warning in record["warnings"]]


def test_without_columns_it_runs_on_a_guess_and_begins_by_saying_so(log, capsys):
    assert main(["fit", log]) == 0
    out = capsys.readouterr().out
    assert out.startswith("log.csv was read as a row for each customer, with arrivals in 'arrival'")
    assert main(["fit", log, *COLUMNS]) == 0
    assert out.endswith(capsys.readouterr().out)


def test_the_reading_flags_reach_the_reader(tmp_path, capsys):
    text = "däy\tu\n1\t1,000\n1\t3,000\n2\t2,000\n"
    flags = "--gap u --group däy --arrival-unit min --decimal , --separator tab --encoding cp850"
    typed = "--services 60 0 60 60 --service-unit s --arrival-range 0 600 --json"
    assert (
        main(["fit", str(save(tmp_path, text.encode("cp850"))), *f"{flags} {typed}".split()]) == 0
    )
    record = json.loads(capsys.readouterr().out)
    assert (record["arrivals"]["mean"], record["arrivals"]["max"]) == (120, 600)
    assert record["sessions"] == 2


def test_the_fit_can_be_exported(log, tmp_path, capsys):
    target = tmp_path / "fit.xlsx"
    assert main(["fit", log, *COLUMNS, "--json", "--export", str(target)]) == 0
    upper = json.loads(capsys.readouterr().out)["upper"]
    cells = [
        cell for sheet in openpyxl.load_workbook(target) for row in sheet.values for cell in row
    ]
    assert pytest.approx(upper) in [cell for cell in cells if isinstance(cell, float)]


def test_the_canteens_observed_wait_is_said_to_lie_outside(capsys):
    path = str(shared("logs/canteen_cashier.csv"))
    assert main(["fit", path, "--arrival", "wk", "--start", "wmd", "--end", "wsd"]) == 0
    out, err = capsys.readouterr()
    assert printed(out, "Best case") == 25.2
    assert last_formula(out) == pytest.approx(79.086876)
    assert "120 s, lies outside" in err
    assert "--period 10" in err


@pytest.mark.parametrize("on_terminal", [True, False])
def test_a_long_job_shows_a_bar_on_a_terminal(monkeypatch, on_terminal):
    screen = io.StringIO()
    screen.isatty = lambda: on_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    with progress_bar() as progress:
        time.sleep(0.6)
        progress("Reading", 0.4)
    assert ("Reading" in screen.getvalue() and "40%" in screen.getvalue()) == on_terminal
