"""Known days, written out in layouts drawn at random. No layout may change them in silence."""

import datetime

import numpy as np

from madxl.data.files.sheet import Pasted
from madxl.data.options import Options
from madxl.errors import MadxlError
from madxl.planning.past.layout import read_history

DATES = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%a %d %b %Y", "%Y%m%d", "%A", "%a")


def clock(minutes, style):
    return (datetime.datetime(2000, 1, 1) + datetime.timedelta(minutes=minutes)).strftime(style)


def dial(minutes, mark=""):
    return clock(minutes, f"%I:%M{mark}").lstrip("0")


TIMES = (
    lambda t, _: clock(t, "%H:%M"),
    lambda t, _: clock(t, "%H:%M:%S"),
    lambda t, _: dial(t, " %p"),
    lambda t, _: dial(t),
    lambda t, step: f"{clock(t, '%H:%M')} - {clock(t + step, '%H:%M')}",
    lambda t, step: f"{clock(t, '%H:%M')}-{clock(t + step - 1, '%H:%M')}",
    lambda t, step: f"{clock(t, '%H%M')}-{clock(t + step, '%H%M')}",
    lambda t, step: f"{dial(t)} - {dial(t + step, ' %p')}",
)
SERVICES = {
    "AHT (s)": lambda mean, _: mean,
    "AHT": lambda mean, _: mean,
    "Avg Handle Time": lambda mean, _: f"0:{mean // 60:02}:{mean % 60:02}",
    "Duration": lambda mean, _: f"{mean // 60}:{mean % 60:02}",
    "Service (min)": lambda mean, _: mean / 60,
    "Handle time (sec)": lambda mean, calls: mean * calls,
}


class Report:
    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.step, self.opens = self.any(15, 30, 60), 60 * self.any(7, 8, 9)
        self.starts = self.opens + self.step * np.arange(60 * self.any(8, 10, 14) // self.step)
        shape = 0.3 + np.sin(np.linspace(0, np.pi, len(self.starts)))
        self.counts = random.poisson(self.any(2, 30, 900) * shape, (self.any(2, 3, 5), len(shape)))
        self.means = random.integers(200, 300, self.counts.shape)
        self.dates, time = self.any(*DATES), self.any(*TIMES)
        first = datetime.date(2025, 3, self.any(3, 10, 31))
        days = (first + datetime.timedelta(k) for k in range(len(self.counts)))
        self.days = [day.strftime(self.dates) for day in days]
        self.times = [time(int(start), self.step) for start in self.starts]
        self.has_services, self.zero = False, self.any(0, 0, "-")
        rows = self.any(self.long, self.long, self.long, self.grid)()
        titles = self.any([], [["Contact centre report"], []], [["Printed", "2025-04-30"], []])
        separator = self.any(",", ";", "\t")
        self.text = "\n".join(separator.join(map(str, row)) for row in [*titles, *rows])

    def any(self, *choices):
        return choices[self.random.integers(len(choices))]

    def grid(self):
        cells = [[calls or self.zero for calls in day] for day in self.counts.tolist()]
        rows = [[self.any("", "Day"), *self.times]]
        rows += [[day, *calls] for day, calls in zip(self.days, cells, strict=True)]
        if self.any(False, True):
            rows.append(["Total", *self.counts.sum(axis=0)])
            for row, total in zip(
                rows, ["Total", *self.counts.sum(axis=1), self.counts.sum()], strict=True
            ):
                row.append(total)
        return self.any(rows, list(zip(*rows, strict=True)))

    def long(self):
        count = self.any("Calls", "Calls offered", "Contacts", "n", "Puhelut")
        service = self.any(None, *SERVICES)
        queues = self.any([], [], ["North", "South"], ["North", "South", self.any("Total", "Yht.")])
        is_joined = self.any(False, True) and self.dates not in ("%Y%m%d", "%A")
        subtotal = self.any(None, None, "Total", "")
        self.has_services, extra = bool(service), self.any([], ["Agents"], ["Abandon rate"])
        rows = []
        for day, counts, means in zip(
            self.days, self.counts.tolist(), self.means.tolist(), strict=True
        ):
            cells = [*zip(self.times, counts, means, strict=True)]
            cells += [(subtotal, sum(counts), 250)] * (subtotal is not None)
            for time, calls, mean in cells:
                south = int(self.random.binomial(calls, 0.4))
                parts = zip(queues, (calls - south, south, calls), strict=False)
                for queue, part in parts if queues else [(None, calls)]:
                    when = [f"{day} {time}".strip()] if is_joined else [day, time]
                    handling = [SERVICES[service](mean, part) if part else ""] if service else []
                    more = [self.any(3, 4, 7) for _ in extra]
                    rows.append(
                        [*when, *filter(None, [queue]), part or self.zero, *handling, *more]
                    )
        names = ["Interval"] if is_joined else ["Date", self.any("Time", "Interval", "Aika")]
        names += [*["Queue"] * bool(queues), count, *filter(None, [service]), *extra]
        return [names, *rows]


def following_the_advice(text):
    """The reading, or None for a refusal that offers no change."""
    tried = [Options(one_line=True)]
    while True:
        try:
            return read_history(Pasted(text), tried[-1])
        except MadxlError as error:
            if not (error.remedy and error.remedy.changes):
                return None
            options = tried[-1].remedied(error.remedy)
        assert options not in tried, "the advice leads back to itself"
        tried.append(options)


def check(seed):
    """Whether the layout was read."""
    report = Report(seed)
    if not (reading := following_the_advice(report.text)):
        return False
    history, counts = reading.history, report.counts
    assert history.counts.tolist() == counts.tolist(), seed
    assert (history.periods.start, history.periods.length) == (
        60 * report.opens,
        60 * report.step,
    ), seed
    assert history.weekdays.tolist() == list(range(len(counts))), seed
    assert (history.logged == 1).all(), seed
    assert np.allclose(history.work, counts * report.means * report.has_services), seed
    return True


def test_following_the_advice_gives_the_right_answer_or_a_refusal():
    assert np.mean([check(seed) for seed in range(80)]) >= 0.95
