"""Made-up files with the faults of real exports. Their right answers were worked out apart."""

import json
import shlex
from pathlib import Path

import pytest

from madxl.cli import main
from madxl.data.columns.preview import preview
from madxl.data.counts.interval_report import read_intervals
from madxl.data.fit import fit
from madxl.data.options import Options
from madxl.errors import ArgumentError
from madxl.reports.logs.fit_reports import fit_report

FOLDER = Path(__file__).parent / "awkward"
A = "--arrival arrival --start start --end end"
EVENTS = "--id case --event activity --time timestamp --arrival arrive --start start --end complete"
LEGS = "--arrival start --start answer --end end"


@pytest.fixture
def run(capsys):
    """The JSON, or else the error's text."""

    def run(name, flags=""):
        status = main(["fit", str(FOLDER / name), *shlex.split(flags), "--json"])
        out, err = capsys.readouterr()
        return err if status else json.loads(out)

    return run


def codes(record):
    return [warning["code"] for warning in record["warnings"]]


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("gave-up.csv", A, {"customers": 72, "abandoned": 12, "service": 128.15, "wait": 22.30}),
        ("gave-up.csv", f"{A} --outcome outcome --served agent", {"abandoned": 12, "wait": 22.30}),
        (
            "event-log.csv",
            EVENTS,
            {"customers": 30, "gap": 115.86, "service": 59.93, "wait": 20.07},
        ),
        ("call-legs.csv", f"{LEGS} --id 'call id'", {"customers": 30, "gap": 231.76, "wait": 8.93}),
        (
            "wait-column.csv",
            "--arrival 'Call time' --wait 'Queue time (s)' --service 'Talk time (s)'",
            {"wait": 8.88},
        ),
        ("second-early.csv", A, {"wait": 41.98}),
        ("sorted-by-line.csv", f"{A} --group date", {"sessions": 1, "gap": 112.73}),
        ("yymmdd.csv", f"{A} --date date", {"wait": 26.65}),
        ("copied-sheet.xlsx", A, {"customers": 30}),
        ("changeover.csv", A, {"changeover": 25, "wait": 120.44}),
        ("repeat-callers.csv", "", {"customers": 70, "abandoned": 8, "service": 42.8}),
        ("null-ids.csv", "", {"customers": 90, "service": 85.9}),
        ("call-start.csv", "", {"customers": 180, "service": 253.6, "wait": 14.0}),
        ("relative-seconds.csv", "", {"gap": 19.1, "service": 42.6}),
        ("edited-copy.xlsx", "", {"customers": 45}),
        ("serial-times.csv", "--days sat", {"customers": 9}),
        ("serial-times.csv", "--from 2025-03-16", {"customers": 11}),
        (
            "serial-times.csv",
            "--to 2025-03-16 --from 2025-03-15 --skip 2025-03-16",
            {"customers": 9},
        ),
    ],
)
def test_a_file_gives_its_known_figures(run, name, flags, expected):
    record = run(name, flags)
    record |= {"gap": record["arrivals"]["mean"], "service": record["services"]["mean"]}
    record |= {"wait": record["observed_wait"]}
    tolerance = 0.0051 if flags else 0.051  # the last decimal that is known
    assert {key: record[key] for key in expected} == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("event-log.csv", EVENTS),
        ("call-legs.csv", f"{LEGS} --id 'call id'"),
        ("six-clocks.csv", "--arrival vru_exit --start ser_start --end ser_exit"),
    ],
)
def test_the_file_alone_gives_what_its_named_columns_do_and_says_how(run, name, flags):
    guessed, named = run(name), run(name, flags)
    how, *others = guessed["warnings"]
    assert (how["code"], "30 customers" in how["message"]) == ("read-as", True)
    assert all(repr(word) in how["message"] for word in shlex.split(flags)[1::2])
    assert guessed | {"warnings": others} == named


def test_a_blank_service_keeps_the_code_that_it_first_had(run):
    warnings = {each["code"]: each["rows"] for each in run("gave-up.csv", A)["warnings"]}
    assert warnings["no-service"] == warnings["gave-up"]
    assert "no-service" not in codes(run("gave-up.csv", f"{A} --outcome outcome --served agent"))


def test_a_mistyped_year_spoils_no_figure(run, tmp_path):
    lines = (FOLDER / "mistyped-year.csv").read_text().splitlines()
    (clean := tmp_path / "clean.csv").write_text("\n".join(x for x in lines if "1925" not in x))
    found, right = (run(name, f"{A} --agent agent") for name in ("mistyped-year.csv", clean))
    assert "mistyped" in codes(found)
    assert all(found[key] == right[key] for key in ("arrivals", "services", "changeover"))


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("interval-report.csv", "", "madxl staff"),
        ("interval-report.csv", "--arrival Interval --service 'AHT (s)'", "madxl staff"),
        ("interval-report.csv", "--arrival Interval --services 200 50 0 900", "madxl staff"),
        ("event-log.csv", "--arrival timestamp --services 60 20 0 200", EVENTS),
        ("call-legs.csv", LEGS, '--id "call id"'),
        ("hourly-counts.csv", "", "madxl staff"),
        ("hourly-counts.csv", "--arrival arrival_1h --services 200 50 0 900", "madxl staff"),
        ("a-row-a-day.csv", "", "madxl staff"),
        ("daily-totals.csv", "", "130 daily totals of 295 calls"),
        ("daily-totals.csv", "--service 'Handle Time (s)'", "130 daily totals of 295 calls"),
        ("no-time-column.csv", "", "40 totals of 203 calls on average, and no time of day"),
        ("quiet-days.csv", "", "--services"),
        ("quiet-days.csv", "--services 5 1 0 9 --from 2026-01-01", "runs from 2025-03-04"),
        ("sorted-by-line.csv", f"{A} --date date", "--group date"),
    ],
)
def test_the_wrong_shape_is_refused_with_the_options_that_read_it(run, name, flags, said):
    assert said in run(name, flags)


def test_an_interval_report_is_read_as_counts():
    path = FOLDER / "interval-report.csv"
    report = read_intervals(path, preview(path).guess)
    assert (report.counts.sum(), report.minutes, report.services[0]) == (791, 30, 201)


def test_giving_up_leaves_only_the_worst_case_standing():
    path = FOLDER / "gave-up.csv"
    result = fit(path, Options(arrival="arrival", start="start", end="end", servers=4))
    assert "worst case still holds" in result.warnings[0].finding
    report = fit_report(result)
    assert "at most" in report.headline
    assert (report.result("lower").status, report.result("upper").status) == (
        "estimate",
        "guarantee",
    )


@pytest.mark.parametrize("remedy", ["", "--drop-mistyped"])
def test_rows_sorted_by_another_column_are_not_mistyped(run, remedy):
    record = run("sorted-by-fee.csv", f"{A} --date date {remedy}")
    assert (codes(record), record["upper"]) == ([], pytest.approx(185.7, abs=0.05))


def test_small_overlaps_are_not_a_second_server(run):
    record = run("small-overlaps.csv", A)
    assert not codes(record)
    assert record["upper"] > record["observed_wait"] == pytest.approx(76.69, abs=0.005)
    assert "--servers 1" in run("small-overlaps.csv", f"{A} --servers 2")["warnings"][0]["message"]


def test_several_servers_show_their_waits_by_period(run):
    record = run("rush-three-servers.csv", f"{A} --servers 3 --period 15")
    periods = record["profile"]["periods"]
    for wait in ("observed_wait", "replayed_wait"):
        mean = sum(period["customers"] * period[wait] for period in periods) / 120
        assert mean == pytest.approx(199.52, abs=0.005)
    assert record["holds"] is record["profile"]["upper"] is None
    assert "madxl staff" in record["warnings"][0]["message"]


def test_occupied_times_cover_a_changeover(run):
    plain = run("changeover.csv", A)
    assert plain["holds"] is None
    assert "25 s" in plain["warnings"][0]["message"]
    assert "--occupied" in plain["warnings"][0]["message"]
    record = run("changeover.csv", f"{A} --occupied")
    assert record["upper"] > record["observed_wait"] == pytest.approx(record["replayed_wait"])
    assert record["services"]["mean"] == pytest.approx(plain["services"]["mean"] + 25)


def test_a_slow_hour_needs_its_services_by_period(run):
    plain = run("slow-hour.csv", f"{A} --period 30")
    assert "is more than one day's chance" in plain["warnings"][0]["message"]
    assert "--services-by-period" in plain["warnings"][0]["message"]
    profile = run("slow-hour.csv", f"{A} --period 30 --services-by-period")["profile"]
    # The reference averages over the 299 who follow a gap; ours counts the first customer's 0 too.
    assert [round(profile[side] * 300 / 299) for side in ("lower", "upper")] == [299, 351]


def test_a_copied_sheet_is_named(run):
    assert codes(run("copied-sheet.xlsx", A))[0] == "copied-sheet"
    assert "copied-sheet" in codes(run("edited-copy.xlsx", A))


def test_a_wait_of_over_twelve_hours_counts_and_is_flagged(run):
    record = run("long-wait.csv", f"{A} --date date")
    assert 44_000 < 20 * record["observed_wait"] < 45_000
    assert (codes(record)[0], record["warnings"][0]["rows"][0]["number"]) == ("long-wait", 7)
    assert "negative-wait" not in codes(record)


def test_services_alone_give_their_figures_and_take_typed_arrivals(run):
    path = FOLDER / "services-only.csv"
    seconds = [float(line.split(",")[1]) for line in path.read_text().splitlines()[1:]]
    alone = run(path.name, "--service seconds")
    assert (alone["services"]["mean"], alone["upper"]) == (pytest.approx(sum(seconds) / 30), None)
    assert "--arrivals" in alone["warnings"][0]["message"]
    typed = run(path.name, "--service seconds --arrivals 0.5 0.3 0 2 --arrival-unit min")
    assert typed["load"] == pytest.approx(sum(seconds) / 30 / 30)
    assert typed["upper"] > 0
    with pytest.raises(ArgumentError, match="Services take"):
        fit(path, Options(service="seconds"))
