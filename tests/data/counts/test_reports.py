"""Interval reports as planners keep them, read with no column named."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from madxl.data.files.origins import without_row_numbers
from madxl.data.files.sheet import Pasted
from madxl.data.options import Options
from madxl.errors import ArgumentError, LimitError
from madxl.planning.past.layout import read_history
from tests.needs import shared

FOLDER = Path(__file__).parents[1] / "awkward"
WEEK = [946, 727, 724, 703, 575]


def read(name, **options):
    return read_history(FOLDER / name, Options(**options))


def paste(text, **options):
    return read_history(Pasted(text.replace("|", "\t").replace(" / ", "\n")), Options(**options))


def daily(reading):
    return reading.history.counts.sum(axis=1).tolist()


def rates(reading):
    return (reading.history.counts.sum(axis=0) / reading.history.logged.sum(axis=0)).tolist()


def service(reading):
    return reading.history.work.sum() / reading.history.timed.sum()


def codes(reading):
    return [notice.code for notice in (*reading.failed, *reading.notices)]


@pytest.mark.parametrize(
    ("name", "days", "calls", "hours"),
    [
        ("hourly-counts.csv", 10, 373.8, ("00:00", "00:00")),
        ("sorted-by-time.csv", 5, 1122.8, ("08:00", "18:00")),
        ("queue-totals.csv", 2, 480, ("09:00", "11:00")),
        ("day-subtotals.csv", 2, 240, ("09:00", "11:00")),
        ("pivot-rows.csv", 2, 240, ("09:00", "11:00")),
        ("skill-report.csv", 1, 641 + 93, ("09:00", "17:00")),
        ("pm-once.csv", 2, 360, ("11:00", "14:00")),
        ("dot-thousands.tsv", 2, 950 + 1200 + 1150 + 980, ("09:00", "11:00")),
        ("dashes.csv", 2, 3, ("09:00", "11:00")),
        ("hhmm-ranges.csv", 2, 240, ("09:00", "11:00")),
    ],
)
def test_a_report_gives_its_known_days_and_says_how_it_was_read(name, days, calls, hours):
    reading = read(name)
    assert (len(daily(reading)), np.mean(daily(reading))) == (days, pytest.approx(calls))
    edges = reading.history.periods.edges
    assert (edges[0], edges[-1]) == hours
    assert f"{days * calls:,.0f} calls" in reading.how
    assert (reading.notices[0].code, reading.notices[0].finding) == ("read-as", reading.how)
    again = read_history(FOLDER / name, reading.options)
    assert (again.how, "read-as" in codes(again)) == (reading.how, False)


@pytest.mark.parametrize("named", [{}, {"arrival": "interval", "count": "calls offered"}])
def test_the_date_is_found_whether_or_not_other_columns_are_named(named):
    history = read("report-with-date.csv", **named).history
    assert (len(history.labels), history.counts[history.weekdays == 5].sum()) == (11, 262)


def test_a_day_may_be_a_column_or_a_row():
    columns, rows = read("a-column-a-weekday.csv"), read("a-row-a-day.csv")
    assert daily(columns) == daily(rows) == WEEK
    assert columns.history.weekdays.tolist() == rows.history.weekdays.tolist() == [0, 1, 2, 3, 4]
    assert (columns.is_forecast, rows.is_forecast) == (True, False)
    monday = read("a-column-a-weekday.csv", arrival="Interval", count="Monday")
    remedy = next(each.remedy for each in monday.notices if each.code == "other-days")
    assert daily(monday) == WEEK[:1]
    assert (
        daily(read_history(FOLDER / "a-column-a-weekday.csv", monday.options.remedied(remedy)))
        == WEEK
    )


@pytest.mark.parametrize("named", [{}, {"groups": "Queue"}])
def test_queues_are_named_and_offered_alone_or_as_one_line(named):
    both = read("two-queues.csv", **named)
    (pooled,) = both.failed
    assert "Sales 520 and Support 368" in pooled.finding
    sales = read_history(FOLDER / "two-queues.csv", both.options.remedied(pooled.remedy))
    assert (np.mean(daily(sales)), service(sales), sales.failed) == (
        pytest.approx(1561 / 3),
        200,
        (),
    )
    line = read("two-queues.csv", one_line=True)
    assert (daily(line), line.failed) == (daily(both), ())


def test_handling_times_may_be_totals_or_in_parts():
    assert service(read("total-handle-time.csv")) == pytest.approx(298.5, abs=0.05)
    assert service(read("total-handle-time.csv", service_is="mean")) > 4000
    assert service(read("skill-report.csv")) == 300
    talk = read("skill-report.csv", abandoned="none", wrap_up="none")
    assert (daily(talk), service(talk)) == ([641], 240)


def test_minutes_that_a_spreadsheet_took_for_hours_are_named_and_mended():
    with pytest.raises(ArgumentError, match="typed as 4:05") as caught:
        read("minutes-as-hours.xlsx")
    assert service(read("minutes-as-hours.xlsx", **dict(caught.value.remedy.changes))) == 245
    assert service(read("minutes-as-hours.xlsx", service_unit="h")) == 245 * 60


def test_an_unknown_count_is_not_a_quiet_interval():
    reading = read("error-cell.xlsx")
    assert rates(reading) == [60] * 4
    assert {"no-interval", "unknown-count"} <= set(codes(reading))
    hole = paste("Mon|9:00|60 / Mon|9:30|60 / Mon|10:00|60 / Tue|9:00|60 / Tue|10:00|60")
    assert (rates(hole), "unknown-count" in codes(hole)) == ([60] * 3, True)
    quiet = paste("Mon|9:00|2 / Mon|9:30|1 / Mon|10:00|2 / Tue|9:00|2 / Tue|10:00|2")
    assert rates(quiet) == [2, 0.5, 2]
    assert codes(paste("Time|Calls / 9:00|60 / 9:30|#REF! / 10:00|60"))[0] == "never-counted"


def test_an_interval_counts_for_its_own_length():
    assert rates(read("mixed-lengths.csv")) == [60] * 4
    assert rates(read("mixed-lengths.csv", period=15)) == [30] * 8
    reading = read("part-period.csv", period=30)
    lines = (FOLDER / "part-period.csv").read_text().splitlines()
    last = [float(line.split(",")[1]) for line in lines if "11:00" in line]
    assert rates(reading)[-1] == pytest.approx(6 * np.mean(last))
    assert not reading.history.part_days.any()
    assert len(reading.history.intervals.counts) == 100


def test_short_intervals_are_merged_unless_that_hides_a_rush_or_the_counts_are_named():
    assert read("part-period.csv").history.periods.length == 1800
    assert read("part-period.csv", arrival="DateTime", count="Calls").history.periods.length == 300
    rush = " / ".join(f"9:{5 * k:02}|{calls}" for k, calls in enumerate([9, 9, 9, 90, 90, 90] * 2))
    assert (paste(rush).history.periods.length, paste(rush).failed) == (900, ())
    assert codes(paste(rush, period=30))[0] == "long-periods"


@pytest.mark.parametrize("name", ["daily-totals.csv", "no-time-column.csv"])
@pytest.mark.parametrize("options", [{}, {"period": 30}, {"layout": "report"}])
def test_totals_without_a_time_of_day_are_refused_as_such(name, options):
    with pytest.raises(ArgumentError, match=r"totals of \d+ calls on average, and no time of day"):
        read(name, **options)


@pytest.mark.parametrize("choice", [{"where": "Interval!=2025-03-12"}, {"skip": "2025-03-12"}])
def test_a_day_can_be_left_out(choice):
    reading = read("holiday.csv", **choice)
    assert (len(daily(reading)), round(np.mean(daily(reading)), 1)) == (14, 885.6)
    assert "idle-filter" not in codes(reading)


@pytest.mark.parametrize(
    "choice",
    [
        {"where": "Interval!=2025-03-15"},
        {"skip": "2025-03-15"},
        {"from_date": "2025-03-03"},
        {"to_date": "2025-03-21"},
        {"days": "mon-fri"},
        {"between": ("8", "18")},
    ],
)
def test_a_filter_that_removes_nothing_says_so(choice):
    assert "idle-filter" in codes(read("holiday.csv", **choice))


@pytest.mark.parametrize(
    "dates", [{"skip": "12/03/2025"}, {"from_date": "2025-03-12", "to_date": "2025-03-11"}]
)
def test_dates_that_cannot_be_meant_are_refused(dates):
    with pytest.raises(ArgumentError, match="Cannot use"):
        Options(**dates)


def test_days_without_calls_count_where_calls_are_few_and_are_closed_where_they_are_many():
    quiet = read("quiet-days.csv", services=(60,), service_unit="s")
    assert (len(daily(quiet)), sum(daily(quiet)), codes(quiet)[-1]) == (196, 120, "quiet-days")
    rows = [f"2025-03-0{d} {h}:00|{90 * (d != 5)}" for d in (3, 4, 5, 6) for h in (10, 11, 12)]
    history = paste(" / ".join(rows)).history
    assert (history.labels[2], history.closed) == ("2025-03-06", (history.dates[1] + 1,))


def test_the_zeros_after_an_export_was_made_are_not_quiet_hours():
    rows = [f"2025-03-0{d} {h}:00|{90 * (d < 5 or h < 11)}" for d in (3, 4, 5) for h in (9, 10, 11)]
    assert rates(paste(" / ".join(rows))) == [90] * 3


def test_overlapping_exports_count_once():
    rows = [f"2025-03-0{d} {h}:00|{9 * h}" for d in (3, 4, 4, 5) for h in (10, 11, 12)]
    reading = paste(" / ".join(rows))
    assert (daily(reading), codes(reading)[-1]) == ([297] * 3, "repeated-rows")


def test_dates_with_two_readings_say_which_was_taken():
    day = "03/04/2025|9:00|5 / 03/04/2025|9:30|6 / 03/04/2025|10:00|9"
    assert "date-order" in codes(paste(day))
    assert paste(day, date_order="mdy").history.labels == ("2025-03-04",)
    assert paste(day.replace("|9:", "|Tue|9:").replace("|10", "|Tue|10")).history.labels == (
        "2025-03-04",
    )


def test_a_sheet_may_be_a_day(tmp_path):
    book = openpyxl.Workbook()
    for day in (3, 4):
        sheet = book.create_sheet(f"2025-03-0{day}")
        for row in [("Time", "Calls"), ("9:00", day), ("9:30", 7), ("10:00", 2 * day)]:
            sheet.append(row)
    book.save(path := tmp_path / "days.xlsx")
    reading = read_history(path, Options())
    assert (daily(reading), reading.history.weekdays.tolist()) == ([16, 19], [0, 1])


@pytest.mark.parametrize(
    ("text", "counts", "mean", "opens"),
    [
        ("09:00|60 / 09:30|90 / Total|150", [[60, 90]], None, "09:00"),
        ("09:00|60.5|0:04:00 / 09:30|90|0:04:00", [[60.5, 90]], 240, "09:00"),
        (
            "Time|Mon|Tue / 9:00|60|50 / 9:30|90|80 / Total|150|130",
            [[60, 90], [50, 80]],
            None,
            "09:00",
        ),
        (
            "Day|Time|Calls|AHT / Mon|9:00|6|240 / |9:30|9|240 / Tue|9:00|5|240 / |9:30|8|240",
            [[6, 9], [5, 8]],
            240,
            "09:00",
        ),
        (
            "|Mon||Tue| / Time|Calls|AHT|Calls|AHT / 9:00|1|200|3|300 / 9:30|1|200|5|300",
            [[1, 1], [3, 5]],
            280,
            "09:00",
        ),
        (
            "Time|Mon|Tue / 9:00|1|3 / 9:30|1|5 / AHT / Time|Mon|Tue / 9:00|200|300 / 9:30|200|300",
            [[1, 1], [3, 5]],
            280,
            "09:00",
        ),
        ("Time|9:00|9:30|10:00 / Calls|10|30|20 / AHT|200|200|200", [[10, 30, 20]], 200, "09:00"),
        (
            "Rows|Sum of Calls / 2025-03-03|3 / 9:00|1 / 9:30|2 / 2025-03-04|9 / 9:00|5 / 9:30|4",
            [[1, 2], [5, 4]],
            None,
            "09:00",
        ),
        ("Mon 23:30|60 / Mon 23:45|50 / Tue 0:00|40", [[60, 50, 40]], None, "23:30"),
        ("Hour|Calls / 11 AM|5 / 12 PM|6 / 1 PM|9", [[5, 6, 9]], None, "11:00"),
        ("Interval end|Calls / 9:30|5 / 10:00|6 / 10:30|9", [[5, 6, 9]], None, "09:00"),
    ],
)
def test_pasted_cells_are_read_as_the_same_file_is(tmp_path, text, counts, mean, opens):
    (path := tmp_path / "cells.tsv").write_text(text.replace("|", "\t").replace(" / ", "\n"))
    for reading in (paste(text), read_history(path, Options())):
        assert (reading.history.counts.tolist(), reading.history.periods.edges[0]) == (
            counts,
            opens,
        )
        assert (service(reading) if reading.history.timed.any() else None) == mean
        assert ("summary-row" in codes(reading)) == ("Total" in text or "Sum" in text)


def test_agents_and_a_service_level_are_kept():
    history = paste("Hour|Calls|Agents|Service level / 8|10|3|80% / 9|20|4|90% / 10|30||").history
    assert np.array_equal(history.staffed, [[3, 4, np.nan]], equal_nan=True)
    assert np.array_equal(history.in_time, [[8, 18, np.nan]], equal_nan=True)
    assert paste("9:00|60|240|5 / 9:30|90|250|9").history.staffed.tolist() == [[5, 9]]


@pytest.mark.parametrize(
    ("text", "counts", "names"),
    [
        ("60 / 120 / 30", [[60, 120, 30]], ()),
        ("60|120|30", [[60, 120, 30]], ()),
        ("|Calls / Early|60 / Late|30 / Total|90", [[60, 30]], ("Early", "Late")),
        ("9:00|60|50 / 9:30|120|100 / 10:00|30|20", [[60, 120, 30], [50, 100, 20]], ()),
        ("Time|Calls|AHT / 9:00|5|4.5 / 9:30|6|5", [[5, 6]], ()),
        ("Time|Calls / 9:00|1.200 / 9:30|1.350", [[1200, 1350]], ()),
    ],
)
def test_an_ambiguity_that_all_rows_share_has_one_remedy(text, counts, names):
    with pytest.raises(ArgumentError) as caught:
        paste(text)
    reading = paste(text, **dict(caught.value.remedy.changes))
    assert (reading.history.counts.tolist(), reading.period_names) == (counts, names)


def test_columns_that_may_be_queues_are_not_taken_for_days():
    with pytest.raises(ArgumentError, match="'Sales' and 'Support'"):
        paste("Time|Sales|Support / 9:00|5|6 / 9:30|7|8 / 10:00|9|7")


def test_a_grid_past_the_limit_is_refused_before_its_rows_are_read(tmp_path):
    times = ",".join(f"{k // 12}:{k % 12 * 5:02}" for k in range(288))
    rows = ["Mon" + ",5" * 288] * 100 + ['"unreadable'] * 7500
    (path := tmp_path / "grid.csv").write_text("\n".join([f"Day,{times}", *rows]))
    with pytest.raises(LimitError, match="2,000,000 cells"):
        read_history(path, Options())


def test_a_guess_goes_by_rows_from_the_whole_file(tmp_path):
    moments = np.datetime64("2025-03-03T00:00") + 30 * np.arange(4800)
    rows = [
        f"{t},{(k > 2400) * (9 + k % 5) or ''},{'300' * (k > 2400)}" for k, t in enumerate(moments)
    ]
    (path := tmp_path / "late.csv").write_text("\n".join(["t,n,AHT (s)", *rows]))
    assert read_history(path, Options()).options == Options(
        arrival="t", count="n", service="AHT (s)"
    )


def test_a_manager_is_spared_the_row_numbers():
    notice = read("queue-totals.csv").notices[-1]
    assert (len(notice.rows), "(rows 4, 7" in notice.finding) == (8, True)
    assert without_row_numbers(notice.finding) == "Left out as a total or an average: 8 rows."
    sheets = "In 12 rows (sheet 'Day (1)' row 4; sheet 'B' rows 4, 10 and 9 more): so (or not)."
    assert without_row_numbers(sheets) == "In 12 rows: so (or not)."


@pytest.mark.parametrize(
    ("name", "days", "periods"),
    [
        ("emergency_12weeks.csv", 84, 24),
        ("large_bank_20weeks.csv", 96, 29),
        ("small_bank_26weeks.csv", 184, 48),
    ],
)
def test_real_reports_are_read_whole_with_no_column_named(name, days, periods):
    path = shared(f"logs/{name}")
    reading = read_history(path, replace(Options(), services=(200, 100, 1, 900), service_unit="s"))
    history, calls = reading.history, np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
    assert (history.counts.shape, history.counts.sum()) == ((days, periods), calls.sum())
    assert (history.logged[:, :-1] == 1).all()
    assert history.logged[:, -1] == pytest.approx(1 / 6 if "large" in name else 1)
    assert codes(reading) == ["read-as"]
