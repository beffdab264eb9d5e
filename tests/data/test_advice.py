"""Known calls, logged in layouts drawn at random, and read by typing what madxl advises."""

import datetime
import shlex

import numpy as np
import pytest

from madxl.cli import build_parser
from madxl.cli.log_flags import log_options
from madxl.data.columns.preview import with_guess
from madxl.data.customers.log import known, read_log
from madxl.errors import MadxlError
from madxl.notices import as_flag
from tests.data.logs import simulate

PARSER = build_parser()
CALLS, OPENS = 60, datetime.datetime(2025, 3, 13, 9)
ARRIVALS = ("arrival", "Call Start", "Start Time", "calldate", "Timestamp", "Ankunft", "Eingang")
STARTS = ("start", "Answered At", "Connect Time", "Beginn", "Réponse")
ENDS = ("end", "Call End", "Hangup", "Ende", "Koniec")
SERVICES = ("Talk (s)", "billsec", "Handle Time", "Talk Time", "Gesprächsdauer", "Service time")
WAITS = ("Wait (s)", "Queue Time", "Ring Time", "Wartezeit", "Time to answer")
CALLERS = ("clid", "Caller ID", "From", "ANI", "Number", "Customer ID", "Contact No", "Anrufer")
NULLS = ("NULL", "", "0", "-", "N/A", "\\N", "None", "-1", "(null)", "undefined", "#N/A")
STAMPS = ("%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%H:%M:%S")


class CallLog:
    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.gaps = random.exponential(self.any(20, 90), CALLS - 1).round()
        services = 5 + random.exponential(1.2 * self.gaps.mean(), CALLS).round()
        arrivals, starts, ends = np.array(simulate(self.gaps, services, servers=2)).T
        served = random.random(CALLS) >= self.any(0, 0.15)
        self.services, self.waits = services[served], (starts - arrivals)[served]
        self.style, self.is_stopwatch = self.any(*STAMPS), self.any(False, True)

        columns = {self.any(*ARRIVALS): self.stamps(arrivals)}
        start = {self.any(*STARTS): np.where(served, self.stamps(starts), self.any("", "NULL"))}
        end = {self.any(*ENDS): self.stamps(np.where(served, ends, starts))}
        service = {self.any(*SERVICES): self.lengths(services * served)}
        wait = {self.any(*WAITS): self.lengths(starts - arrivals)}
        whole = {"Duration": self.lengths(starts - arrivals + services * served)}
        columns |= self.any(
            start | end, start | end | wait, service, wait | service, whole | service, end | service
        )
        if not served.all():
            columns["disposition"] = np.where(served, "ANSWERED", "NO ANSWER")
        columns |= self.any({}, self.callers()) | self.any({}, self.ids())
        names = list(columns)
        if self.any(False, True):
            random.shuffle(names)
        rows = list(zip(*(columns[name] for name in names), strict=True))[:: self.any(1, 1, -1)]
        titles, separator = self.any([], [["Call detail report"], []]), self.any(",", ";", "\t")
        self.text = "\n".join(separator.join(row) for row in [*titles, names, *rows])

    def any(self, *choices):
        return choices[self.random.integers(len(choices))]

    def stamps(self, seconds):
        return [(OPENS + datetime.timedelta(seconds=s)).strftime(self.style) for s in seconds]

    def lengths(self, seconds):
        spell = (lambda s: datetime.timedelta(seconds=s)) if self.is_stopwatch else round
        return [str(spell(s)) for s in seconds.tolist()]

    def callers(self):
        """People who often ring again at once."""
        people = np.cumsum(self.random.random(CALLS) < 0.5)
        number = self.any("+4420794600{:02}", "2{:02}", "55501234{:02}", "Desk <2{:02}>")
        return {self.any(*CALLERS): [number.format(person) for person in people]}

    def ids(self):
        null, lacks = self.any(*NULLS), self.random.random(CALLS) < self.any(0.1, 0.4)
        ids = [null if lacks[k] else self.any_id(k) for k in range(CALLS)]
        return {self.any("callid", "Call ID", "uniqueid", "Ticket"): ids}

    def any_id(self, number):
        return f"c{number}" if self.is_stopwatch else str(1000 + number)


def following_the_advice(path):
    """The log; or None after a refusal that has no flags to type."""
    commands = [["fit", str(path)]]
    while True:
        options = log_options(PARSER.parse_args(commands[-1]))
        try:
            settled = with_guess(path, options, reports=False)
            if settled.has_services_alone:  # `fit` asks for the arrivals' figures
                return None
            log = read_log(path, settled)
            remedy = next((each.remedy for each in log.notices if each.code == "same-id"), None)
            if not remedy:
                return log
        except MadxlError as error:
            if not (remedy := error.remedy):
                return None
        changes = {name: value for name, value in remedy.changes if value is not None}
        if not changes and "service_unit" in remedy.names:  # a question that the user can answer
            changes = {"service_unit": "s"}
        if not changes:
            return None
        flags = shlex.split(" ".join(as_flag(*change) for change in changes.items()))
        commands.append([*commands[-1], *flags])
        typed = log_options(PARSER.parse_args(commands[-1]))
        assert typed != options, "the advice leads back to itself"
        assert len(commands) < 6, "the advice has no end"


def check(seed, folder):
    """Whether the layout was read."""
    calls = CallLog(seed)
    (path := folder / "calls.csv").write_text(calls.text, "utf-8")
    if not (log := following_the_advice(path)):
        return False
    assert known(log.gaps).tolist() == pytest.approx(calls.gaps.tolist()), seed
    assert sorted(known(log.services)) == pytest.approx(sorted(calls.services)), seed
    waits = known(log.waits[~log.gave_up])
    assert not len(waits) or sorted(waits) == pytest.approx(sorted(calls.waits)), seed
    return True


def test_following_the_advice_on_a_log_gives_the_right_answer_or_a_refusal(tmp_path):
    assert np.mean([check(seed, tmp_path) for seed in range(100)]) >= 0.95
