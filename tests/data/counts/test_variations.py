"""One known week under other headings and in other shapes: read rightly, or refused."""

import datetime

import numpy as np
import pytest

from madxl.errors import ArgumentError
from tests.data.counts.test_reports import codes, paste, service

RANDOM = np.random.default_rng(3)
CALLS = RANDOM.poisson(60 * (0.4 + np.sin(np.linspace(0, 3.1, 12))), (3, 12))
LOST, SALES = RANDOM.binomial(CALLS, 0.1), RANDOM.binomial(CALLS, 0.4)
AHT, WRAP = RANDOM.integers(220, 320, CALLS.shape), RANDOM.integers(30, 60, CALLS.shape)
ANSWERED, SUPPORT, TALK = CALLS - LOST, CALLS - SALES, AHT - WRAP
WEEKDAYS = ["Mon", "Tue", "Wed"]
MOMENTS = np.datetime64("2025-03-10T09:00") + 1440 * np.arange(3)[:, None] + 30 * np.arange(12)


def each(spell, values):
    return np.array([[spell(value) for value in day] for day in values.tolist()])


def written(style, later=0):
    return each(lambda moment: moment.strftime(style), MOMENTS + later)


def stopwatch(seconds):
    return each(lambda value: str(datetime.timedelta(seconds=value)), seconds)


DATES, TIMES = written("%Y-%m-%d"), written("%H:%M")


def text(rows):
    return " / ".join("|".join(map(str, row)) for row in rows)


def long(columns, when=(("Date", DATES), ("Time", TIMES))):
    columns = dict(when) | columns
    cells = (np.broadcast_to(values, CALLS.shape).ravel() for values in columns.values())
    return text([columns, *zip(*cells, strict=True)])


def labelled(name, **counts):
    """A row for each label in each interval."""
    rows = [
        (DATES[k], TIMES[k], label, values[k])
        for k in np.ndindex(CALLS.shape)
        for label, values in counts.items()
    ]
    return text([("Date", "Time", name, "Calls"), *rows])


def grid(*days, names=WEEKDAYS):
    return [["Time", *names], *zip(TIMES[0], *days, strict=True)]


def across(rows):
    return text(zip(*rows, strict=True))


def assert_is_the_week(reading, mean=None):
    history = reading.history
    assert history.counts.tolist() == CALLS.tolist()
    assert (history.periods.edges[0], history.periods.length) == ("09:00", 1800)
    assert (service(reading) if history.timed.any() else None) == pytest.approx(mean)


COUNTS = {
    "German outcomes": long({"Angenommen": ANSWERED, "Abgebrochen": LOST}),
    "French outcomes": long({"Appels traités": ANSWERED, "Appels perdus": LOST}),
    "incoming outcomes": long({"Incoming answered": ANSWERED, "Incoming missed": LOST}),
    "queued and handled": long({"Handled": ANSWERED, "Queued": CALLS}),
    "outbound too": long({"Total calls": CALLS + SALES, "Inbound": CALLS, "Outbound": SALES}),
    "forecast and actual": long({"Forecast": CALLS + 9, "Actual": CALLS}),
    "agents counted": long({"Puhelut": CALLS, "Agent count": CALLS // 5}),
    "a part with a plainer name": long({"Entered": CALLS, "Calls transferred": LOST}),
    "an hourly rate": long({"Calls per hour": 2 * CALLS}),
    "the interval's duration": long({"Duration (min)": 30, "Calls": CALLS}),
    "a service level": long({"Calls": CALLS, "Service %": WRAP, "Servicegrad": WRAP}),
    "outcomes in rows": labelled("Status", Answered=ANSWERED, Abandoned=LOST),
    "one queue and its total": labelled("Queue", Sales=CALLS, Alle=CALLS),
    "ends before starts": long(
        {"Calls": CALLS}, {"Date": DATES, "Bis": written("%H:%M", 30), "Von": TIMES}
    ),
    "two time zones": long({"Calls": CALLS}, {"Start (UTC)": MOMENTS - 300, "Start": MOMENTS}),
    "times that bear a date": long(
        {"Calls": CALLS}, {"Date": DATES, "Time": written("1899-12-30 %H:%M")}
    ),
    "hours and minutes apart": long(
        {"Calls": CALLS}, {"Date": DATES, "Hour": written("%H"), "Minute": written("%M")}
    ),
    "a job that runs late": long({"n": CALLS}, {"t": MOMENTS + (LOST % 4).astype("m8[s]")}),
    "totals at 23:59": long({"Calls": CALLS})
    + "".join(f" / {DATES[day, 0]}|23:59|{CALLS[day].sum()}" for day in range(3)),
    "a total with a time": long({"Calls": CALLS}) + f" / {DATES[2, 0]}|14:00 Total|99",
    "a sum in any language": across(grid(*CALLS, CALLS.sum(0), names=[*WEEKDAYS, "Yht."])),
    "a sum with no name": across(grid(*CALLS, CALLS.sum(0), names=[*DATES[:, 0], ""])),
    "a row of means": across(grid(*CALLS, CALLS.mean(0).round(), names=[*WEEKDAYS, "Ø"])),
    "a column of means": text(grid(*CALLS, CALLS.mean(0).round(), names=[*WEEKDAYS, "Ø"])),
    "a block for each outcome": text([["Answered"], *grid(*ANSWERED), ["Lost"], *grid(*LOST)]),
}


@pytest.mark.parametrize("name", COUNTS)
def test_the_calls_are_found(name):
    reading = paste(COUNTS[name])
    assert_is_the_week(reading)
    assert not reading.failed


SERVICES = {
    "ATT and ACW": long({"Calls": CALLS, "ATT": TALK, "ACW": WRAP}),
    "a duration and its wrap-up": long({"Calls": CALLS, "Duration (s)": TALK, "Wrap (s)": WRAP}),
    "totals that look like dates": long(
        {"Calls": CALLS, "Talk": stopwatch(CALLS * TALK), "Wrap": stopwatch(CALLS * WRAP)}
    ),
    "a mean and a total": long({"Calls": CALLS, "Talk": TALK, "Wrap": CALLS * WRAP}),
    "a total and a mean": long({"Calls": CALLS, "Talk": CALLS * TALK, "Avg ACW": WRAP}),
    "a total of those answered": long(
        {"Offered": CALLS, "Abandoned": LOST, "Handle time (s)": ANSWERED * AHT}
    ),
    "ringing first": long({"Calls": CALLS, "Ring duration (s)": WRAP, "Call duration (s)": AHT}),
    "grids side by side": text(
        [["", "Calls", "", "", "AHT"], *grid(*CALLS, *AHT, names=2 * WEEKDAYS)]
    ),
    "a grid below": text([["Anrufe"], *grid(*CALLS), ["Dauer (s)"], *grid(*AHT)]),
}


@pytest.mark.parametrize("name", SERVICES)
def test_the_whole_handling_time_is_found(name):
    reading = paste(SERVICES[name])
    assert_is_the_week(reading, np.average(AHT, weights=CALLS))
    assert "part-of-the-work" not in codes(reading)


def test_a_busy_queue_with_long_calls_does_not_pass_for_totals():
    rows = [("Date", "Time", "Queue", "Calls", "Handle time (s)")]
    for k in np.ndindex(CALLS.shape):
        rows += [
            (DATES[k], TIMES[k], "A", 9 * CALLS[k], 900),
            (DATES[k], TIMES[k], "B", CALLS[k], 100),
        ]
    assert service(paste(text(rows))) == pytest.approx(0.9 * 900 + 0.1 * 100)


@pytest.mark.parametrize(
    ("cells", "none"),
    [
        (long({"Answered": CALLS}), {"abandoned": "none"}),
        (long({"Calls": CALLS, "Talk (s)": TALK}), {"wrap_up": "none"}),
    ],
    ids=["answered", "talk"],
)
def test_part_of_the_work_is_not_taken_for_all_in_silence(cells, none):
    assert "part-of-the-work" in codes(paste(cells))
    assert "part-of-the-work" not in codes(paste(cells, **none))


def test_two_columns_of_those_who_gave_up_are_added_when_both_are_named():
    cells = long({"Answered": ANSWERED, "Lost": LOST // 2, "Missed": LOST - LOST // 2})
    with pytest.raises(ArgumentError, match="'Lost' and 'Missed'"):
        paste(cells)
    assert_is_the_week(paste(cells, abandoned="Lost + Missed"))


def test_grids_under_titles_are_queues_unless_the_titles_are_weeks():
    queues = text([["Sales"], *grid(*SALES), ["Support"], *grid(*SUPPORT)])
    assert_is_the_week(paste(queues))
    assert codes(paste(queues))[0] == "pooled"
    assert paste(queues, where="Queue=Sales").history.counts.tolist() == SALES.tolist()
    weeks = paste(queues.replace("Sales", "Week 1").replace("Support", "Week 2"))
    assert (weeks.history.counts.tolist(), weeks.failed) == (
        [*SALES.tolist(), *SUPPORT.tolist()],
        (),
    )


def test_rows_of_several_measures_are_not_added_up():
    cells = labelled("Measure", AHT=AHT, Offered=CALLS, Answered=ANSWERED)
    with pytest.raises(ArgumentError, match="several measures") as caught:
        paste(cells)
    assert_is_the_week(paste(cells, **dict(caught.value.remedy.changes)))


@pytest.mark.parametrize("year", [1985, 1999, 2025])
def test_a_spreadsheets_serial_dates_are_read_in_any_likely_year(year):
    first = datetime.date(year, 3, 10)
    days = (MOMENTS - np.datetime64("2025-03-10")) / np.timedelta64(1, "D")
    serials = days + (first - datetime.date(1899, 12, 30)).days
    history = paste(long({"Calls": CALLS}, when={"DateTime": serials.round(10)})).history
    assert history.counts.tolist() == CALLS.tolist()
    assert (history.labels[0], history.periods.start) == (first.isoformat(), 9 * 3600)


REFUSED = {
    "names no day": text(grid(*CALLS, names=["Monday", "Tuseday", "Wednesday"])),
    "may be a queue": text(
        [("Time", "Calls"), *grid(SALES[0])[1:], ["Support"], *grid(SUPPORT[0])[1:]]
    ),
    "'Sales' and 'Customer Service'": long({"Sales": SALES, "Customer Service": SUPPORT}),
    "'Answered' and 'Luopuneet'": long({"Answered": ANSWERED, "Luopuneet": LOST}),
    "'Abandon %'": long({"Answered": ANSWERED, "Abandon %": (100 * LOST / CALLS).round(1)}),
    "or its total": long({"Calls": CALLS, "AHT": CALLS * AHT}),
    "typed as 4:05": long({"Calls": CALLS, "Dauer": stopwatch(60 * AHT)}),
    "an interval or one customer": long({"yhat": CALLS + 0.25, "AHT (s)": AHT}),
    "'Calls' holds no counts": long({"Calls": "", "AHT (s)": AHT}),
    "'Mon' holds no counts": text([("Time", *WEEKDAYS), *([time] for time in TIMES[0])]),
    "days holds no counts": text([("Date", *TIMES[0])]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_the_rows_do_not_settle_is_refused_with_its_cause(cause):
    with pytest.raises(ArgumentError, match=cause):
        paste(REFUSED[cause])
