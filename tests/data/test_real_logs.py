import csv
import datetime

import numpy as np
import pytest

from madxl.data.columns.preview import preview
from madxl.data.fit import fit
from madxl.data.options import Options
from tests.needs import shared

CANTEEN = {"arrival": "wk", "start": "wmd", "end": "wsd"}
BANK = {"arrival": "Waktu_Masuk_Antrean", "service": "Waktu_Pelayanan_menit"}
BOOTH = {"arrival": "Arrive", "start": "Serv_start", "end": "Serv_end", "date": "Date"}
FUEL = {"arrival": "Antrian", "start": "Dilayani", "end": "Selesai"}


def fitted(name, **options):
    result = fit(shared(f"logs/{name}"), Options(**options))
    return result, {notice.code: notice for notice in result.warnings}


def column(name, heading):
    with shared(f"logs/{name}").open(encoding="utf-8-sig", newline="") as file:
        return [row[heading] for row in csv.DictReader(file)]


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("canteen_cashier.csv", CANTEEN),
        ("bank_atm_5days.csv", {**BANK, "end": "Waktu_Selesai_Dilayani"}),
        ("wellington_ticket_booth.csv", BOOTH),
        ("fuel_cars_3days.xlsx", FUEL),
        ("azure_llm_code.csv", {"arrival": "TIMESTAMP"}),
    ],
)
def test_the_columns_are_guessed(name, columns):
    assert preview(shared(f"logs/{name}")).guess == Options(**columns)


def test_the_canteens_rush_breaks_the_bounds_and_a_profile_holds():
    result, warnings = fitted("canteen_cashier.csv", **CANTEEN)
    assert (result.lower.value, result.upper.value) == pytest.approx((25.231397, 79.086876))
    assert (result.observed_wait, result.replayed_wait) == pytest.approx((120.3, 120.0), abs=0.05)
    assert {"dependence", "outside"} <= set(warnings)
    assert result.suggested_period == 10

    result, warnings = fitted("canteen_cashier.csv", **CANTEEN, period=10)
    assert (result.profile.lower, result.profile.upper) == pytest.approx((112, 145), abs=0.5)
    assert (result.holds, set(warnings)) == ("profile", {"few-rows"})
    assert "120 s" in result.arrivals.doubt

    result, warnings = fitted("canteen_cashier.csv", **CANTEEN, period=15)
    assert result.profile.upper < result.replayed_wait
    assert "--period 10" in warnings["profile-misses"].message


@pytest.mark.parametrize("groups", [(), ("Hari",), ("hari", "sesi")])
def test_the_banks_closed_hours_are_not_gaps(groups):
    result, warnings = fitted("bank_atm_5days.csv", **BANK, groups=groups)
    assert (len(result.gaps), result.sessions) == (298, 15)
    minutes = np.array(column("bank_atm_5days.csv", BANK["service"]), dtype=float)
    assert result.services.mean == pytest.approx(60 * minutes.mean())
    assert "49 gaps are 0" in warnings["coarse-clock"].message


def test_the_ticket_booth_needs_its_servers():
    result, warnings = fitted("wellington_ticket_booth.csv", **BOOTH)
    assert result.upper is None
    assert result.warnings[0].remedy.changes == (("servers", 3),)
    assert len(warnings["negative-wait"].rows) == 1  # the other is only 4 s early

    result, warnings = fitted("wellington_ticket_booth.csv", **BOOTH, servers=4)
    assert (len(result.gaps), "overlap" in warnings) == (399, False)
    assert result.lower.value <= result.observed_wait <= result.upper.value


def test_the_fuel_stations_faulty_rows_are_pointed_out():
    _, warnings = fitted("fuel_cars_3days.xlsx", **FUEL)
    assert warnings["mistyped"].rows == (("Day 1", 40), ("Day 3", 4), ("Day 3", 10), ("Day 3", 34))
    assert warnings["no-arrival"].rows == (("Day 1", 2),)
    assert len(warnings["gave-up"].rows) == 6
    assert "overload" in fitted("fuel_cars_3days.xlsx", **FUEL, sheet="Day 1")[1]
    assert fitted("fuel_cars_3days.xlsx", **FUEL, sheet="Day 1", drop_mistyped=True)[0].load < 1


def test_a_log_of_arrivals_only_is_fitted_with_typed_services():
    result, warnings = fitted("azure_llm_code.csv", arrival="TIMESTAMP", services=(0.2, 0.05, 0, 1))
    times = [datetime.datetime.fromisoformat(t) for t in column("azure_llm_code.csv", "TIMESTAMP")]
    assert result.gaps == pytest.approx([gap.total_seconds() for gap in np.diff(times)], abs=1e-9)
    assert result.lower.value < result.replayed_wait < result.upper.value
    assert "dependence" in warnings


def test_the_banks_calls_are_read_with_options_alone():
    guess = preview(shared("logs/bank_calls_2weeks.tsv")).guess
    assert (guess.arrival, guess.start, guess.end) == ("vru_exit", "ser_start", "ser_exit")
    outcomes = {"where": "outcome!=PHANTOM", "outcome": "outcome", "served": "AGENT"}
    columns = {"arrival": "vru_exit", "start": "ser_start", "end": "ser_exit", "date": "date"}
    result, _ = fitted("bank_calls_2weeks.tsv", **columns, **outcomes)
    assert (result.rows, result.customers - result.abandoned) == (17_456, 14_405)
    assert (result.services.mean, result.observed_wait) == pytest.approx((167, 34), abs=0.5)
