"""One queue, written as other systems would write it, always gives the same customers."""

import datetime
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from madxl.data.columns.preview import preview
from madxl.data.counts.interval_report import read_intervals
from madxl.data.customers.log import known, read_log
from madxl.data.options import Options
from madxl.errors import ArgumentError
from tests.data.logs import (
    GAPS,
    MORNING,
    SERVICES,
    TIMED,
    WAITS,
    as_text,
    assert_is_the_log,
    clock,
    moments,
    read,
    save,
)

HOUR, DAY = datetime.timedelta(hours=1), datetime.timedelta(days=1)
EVENTS = {"id": "case", "event": "event", "time": "time", "arrival": "a", "start": "s", "end": "e"}
HEADER = ("case", "event", "time")


def as_guessed(folder, text):
    path = save(folder, text)
    return read_log(path, preview(path).guess)


def events(names="ase", opens=MORNING):
    rows = enumerate(moments(opens))
    return [(k, name, time) for k, row in rows for name, time in zip(names, row, strict=True)]


def unix(moment):
    return int(moment.replace(tzinfo=datetime.UTC).timestamp())


@settings(max_examples=20)
@given(st.permutations(events() + events(opens=MORNING + DAY)))
def test_events_in_any_order_give_their_customers_though_ids_come_back(tmp_path_factory, rows):
    log = read(tmp_path_factory.getbasetemp(), as_text(rows, header=HEADER), **EVENTS)
    assert (log.services.tolist(), log.waits.tolist()) == (SERVICES * 2, WAITS * 2)
    assert known(log.gaps).tolist() == GAPS * 2


@pytest.mark.parametrize("by", [0, 1, 2])
def test_events_with_bare_clock_times_may_be_sorted_by_any_column(tmp_path, by):
    rows = [(k, name, clock(time)) for k, name, time in sorted(events(), key=lambda r: r[by])]
    assert_is_the_log(read(tmp_path, as_text(rows, header=HEADER), **EVENTS))


@pytest.mark.parametrize("names", [("Checked in", "Called", "Done"), ("tulo", "alku", "loppu")])
def test_events_are_guessed_by_their_names_or_their_order(tmp_path, names):
    assert_is_the_log(as_guessed(tmp_path, as_text(events(names), header=HEADER)))


def test_missing_events_are_counted_and_not_paired_with_those_of_others(tmp_path):
    gone = {(2, "s"), (2, "e"), (4, "e"), (6, "a")}
    rows = [row for row in events() if row[:2] not in gone]
    log = read(tmp_path, as_text(rows, header=HEADER), **EVENTS)
    assert {notice.code for notice in log.notices} == {"gave-up", "no-service", "no-arrival"}
    assert known(log.services).tolist() == [s for k, s in enumerate(SERVICES) if k not in (2, 4, 6)]
    with pytest.raises(ArgumentError, match="a, s and e"):
        read(tmp_path, as_text(rows, header=HEADER), **{**EVENTS, "end": "done"})


def test_each_activity_of_a_process_is_a_queue_of_its_own(tmp_path):
    stages = ("schedule", "start", "complete")
    rows = [
        (case, activity, stage, time)
        for activity, opens in (("Check", MORNING), ("Pay", MORNING + HOUR))
        for case, stage, time in events(stages, opens)
    ]
    header = ("case:concept:name", "concept:name", "lifecycle:transition", "time:timestamp")
    path = save(tmp_path, as_text(rows, header=header))
    guess = preview(path).guess
    assert_is_the_log(read_log(path, guess))
    with pytest.raises(ArgumentError, match="several activities") as caught:
        read_log(path, replace(guess, where=()))
    assert_is_the_log(read_log(path, replace(guess, where=()).remedied(caught.value.remedy)))


def test_an_activity_without_arrivals_is_joined_when_the_one_before_completes(tmp_path):
    rows = []
    for case, (arrival, start, end) in enumerate(moments()):
        rows += [
            (case, "Register", "start", arrival - HOUR),
            (case, "Register", "complete", arrival),
        ]
        rows += [(case, "Triage", "start", start), (case, "Triage", "complete", end)]
    rows.sort(key=lambda row: row[2], reverse=True)
    header = ("patient", "handling", "type", "time")
    assert_is_the_log(as_guessed(tmp_path, as_text(rows, header=header)))


def test_a_queue_log_of_asterisk_is_read_as_it_is(tmp_path):
    lines = [f"{unix(MORNING) - 9}|NONE|NONE|NONE|QUEUESTART|"]
    for k, (arrival, start, end) in enumerate([map(unix, row) for row in moments()]):
        call, last = f"{arrival}.{k}|help", ("COMPLETEAGENT", "COMPLETECALLER", "BLINDTRANSFER")
        lines += [
            f"{arrival}|{call}|NONE|ENTERQUEUE||555|1",
            f"{arrival}|{call}|SIP/9|RINGNOANSWER|0",
        ]
        lines += [
            f"{start}|{call}|SIP/{k % 2}|CONNECT|3|x|1",
            f"{end}|{call}|SIP/1|{last[k % 3]}|3|9",
        ]
    lines += [f"{end}|9.9|help|NONE|ENTERQUEUE||555|1", f"{end + 8}|9.9|help|NONE|ABANDON|1|1|8"]
    log = as_guessed(tmp_path, "\n".join(sorted(lines, key=lambda line: line[:10])))
    assert (known(log.services).tolist(), known(log.waits).tolist()) == (SERVICES, WAITS)
    assert log.gave_up.tolist() == [False] * 13 + [True]
    assert [log.agent_names[code] for code in log.agents[:3]] == ["SIP/0", "SIP/1", "SIP/0"]


@pytest.mark.parametrize("more", ["", ',"{unique}"', ',"{unique}","","","{unique}",7'])
def test_call_records_of_asterisk_are_read_as_they_are(tmp_path, more):
    lines = []
    for k, (arrival, start, end) in enumerate(moments()):
        call = f'"","555","600","in","""Bo"" <555>","SIP/in-{k:08x}","SIP/1-{k}","Queue","help,t"'
        rest = '"DOCUMENTATION"' + more.format(unique=f"{unix(arrival)}.{k}")
        lines.append(f'{call},"{arrival}",,"{start}",3,0,"NO ANSWER",{rest}')
        lines.append(f'{call},"{arrival}","{start}","{end}",9,6,"ANSWERED",{rest}')
    assert_is_the_log(as_guessed(tmp_path, "\n".join(lines)))


def test_the_legs_of_a_call_add_up_and_a_repeated_row_does_not(tmp_path):
    def at(*seconds):
        return ["" if s is None else MORNING + datetime.timedelta(seconds=s) for s in seconds]

    rows = [
        *(["rang twice", *at(0, None, 15)], ["rang twice", *at(15, 20, 80)]),
        *(["passed on", *at(100, 105, 135)], ["passed on", *at(135, 150, 190)]),
        *(["repeated", *at(300, 302, 332)], ["repeated", *at(300, 302, 332)]),
        *(["left", *at(400, None, 415)], ["left", *at(415, None, 425)]),
        ["rang twice", *at(9000, 9001, 9011)],
    ]
    log = read(tmp_path, as_text(rows, header=("id", *TIMED)), **TIMED, id="id", closed_after=999)
    assert known(log.gaps).tolist() == [100, 200, 100, 8600]
    assert (known(log.waits).tolist(), known(log.patience).tolist()) == ([20, 5, 2, 1], [25])
    assert known(log.services).tolist() == [60, 70, 30, 10]


def test_people_who_come_back_and_appointments_are_still_customers(tmp_path):
    rows = [
        (
            k % 20,
            ["Answered", "Completed"][k % 3 % 2],
            MORNING + k * HOUR / 2,
            25 + k % 4,
            20 + k % 37,
        )
        for k in range(90)
    ]
    header = ("patient id", "status", "time", "minutes", "age")
    log = read(tmp_path, as_text(rows, header=header), arrival="time", service="minutes")
    assert len(log.arrivals) == 90


REPORT = [
    (f"2024-03-0{day}", f"{hour:02}:00 - {hour + 1:02}:00", queue, calls + hour, f"0:0{length}:00")
    for day in (8, 9)
    for hour in range(8, 14)
    for queue, calls, length in (("A", 22, 2), ("B", 2, 6))
]


def test_the_rows_of_one_interval_are_added_up_and_can_be_chosen(tmp_path):
    header = ("Date", "Interval", "Queue", "Offered", "Avg Handle Time")
    path = save(tmp_path, as_text(REPORT, header=header))
    guess = preview(path).guess
    report = read_intervals(path, guess)
    assert report.counts.tolist() == [24 + 2 * hour for hour in range(8, 14)] * 2
    assert (report.minutes, report.services[0]) == (60, (30 * 120 + 10 * 360) / 40)
    chosen = read_intervals(path, replace(guess, where="Queue=B", days="sat", between=("9", "11")))
    assert (chosen.counts.tolist(), chosen.day_names) == ([11, 12], ["2024-03-09"])


@pytest.mark.parametrize(
    ("header", "options"),
    [
        (("d", "Uhrzeit", "q", "Gespräche", "Dauer"), {"arrival": "Uhrzeit", "service": "Dauer"}),
        (("d", "t", "q", "Incoming Calls", "Talk (AVG)"), {"service": "Talk (AVG)"}),
        (("d", "t", "q", "people_count", "x"), {"arrival": "t", "service": "people_count"}),
    ],
)
def test_totals_never_pass_for_customers(tmp_path, header, options):
    rows = [(d, t[:5], q, calls**2 % 41, s) for d, t, q, calls, s in REPORT if q == "A"]
    typed = {} if "arrival" in options else {"arrivals": (9, 0, 9, 9)}
    with pytest.raises(ArgumentError, match="interval report"):
        read(tmp_path, as_text(rows, header=header), **options, **typed)


@pytest.mark.parametrize("spelling", ["{}.0", "{:.1E}", "1,0{}"])
def test_counts_are_known_however_they_are_written(tmp_path, spelling):
    rows = [(f"{hour}:00", spelling.format(20 + hour**2 % 17), 200) for hour in range(8, 20)]
    text = as_text(rows, header=("Time", "Calls", "AHT (s)"), separator="\t")
    expected = Options(arrival="Time", count="Calls", service="AHT (s)")
    assert preview(save(tmp_path, text)).guess == expected


def test_no_guess_is_better_than_one_that_the_rows_refute(tmp_path):
    random = np.random.default_rng(1)
    rows = [[clock(MORNING + hours * HOUR) for hours in row] for row in random.random((40, 3)) * 9]
    assert not preview(save(tmp_path, as_text(rows))).guess.complete


def test_a_name_does_not_make_a_duration_a_moment(tmp_path):
    rows = [
        (row[0].date(), clock(row[0]), "Y", wait, f"00:0{service // 60}:{service % 60:02}")
        for row, wait, service in zip(moments(), WAITS, SERVICES, strict=True)
    ]
    header = ("Date", "Time", "Answered (Y/N)", "Speed of answer in seconds", "AvgTalkDuration")
    assert_is_the_log(as_guessed(tmp_path, as_text(rows, header=header)))


def test_half_hours_written_as_digits_are_told_by_the_times_beside_them(tmp_path):
    arrivals = [MORNING.replace(minute=0, second=0) + k * HOUR / 2 for k in range(20)]
    rows = [[t + minutes * HOUR / 60 for minutes in (0, k, k + 35)] for k, t in enumerate(arrivals)]
    log = read_log(
        save(tmp_path, as_text(rows, lambda t: f"{t:%H%M}".lstrip("0"))), Options(**TIMED)
    )
    assert set(log.services) == {35 * 60}
