"""Logs and reports at scale, the cost and coverage of confidence limits, and false alarms.

Give any of the names `scale`, `reports`, `cost`, `coverage` and `alarms` to run only those parts.
"""

import datetime
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import stats

from madxl import Ambiguity, Queue
from madxl.data.checks.confidence import confidence_limit
from madxl.data.checks.lindley_replay import Trace, is_correlated
from madxl.data.options import Options
from madxl.errors import LimitError, NoBoundError
from madxl.planning.past.layout import read_history
from tests.benchmarks.measure import run_parts, seconds

SAMPLES = 1000
# Laws with mean 1. The promise of coverage is for those with a finite range.
LAWS = {
    "uniform": stats.uniform(0, 2),
    "triangular": stats.triang(0.5, 0, 2),
    "skewed triangular": stats.triang(0, 0, 3),
    "exponential": stats.expon(),
    "lognormal": stats.lognorm(0.8, scale=np.exp(-0.32)),
}
# The child reports its processor time after start-up, and its peak memory in kilobytes (Linux).
CHILD = """
import re, sys, time
from pathlib import Path
from madxl.data.fit import fit
from madxl.data.options import Options
start = time.process_time()
events = {"id": "id", "event": "event", "time": "time"} if "events.csv" in sys.argv[1] else {}
fit(sys.argv[1], Options(arrival="arrival", start="start", end="end", confidence=0.95, **events))
peak = re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
print(time.process_time() - start, peak)
"""
# Likewise for a report with no column named. It also prints the calls that it found.
REPORT_CHILD = """
import re, sys, time
from pathlib import Path
from madxl.data.options import Options
from madxl.planning.past.layout import read_history
start = time.process_time()
calls = read_history(sys.argv[1], Options()).history.counts.sum()
peak = re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
print(time.process_time() - start, peak, calls)
"""
TEN_YEARS = 3650
FIVE_MINUTES = [f"{k // 12:02}:{k % 12 * 5:02}" for k in range(288)]


def write_log(path, count):
    """`count` rows. In a file called events.csv there are three for each customer."""
    has_events = path.name.endswith("events.csv")
    count //= 3 if has_events else 1
    random = np.random.default_rng(1)
    gaps, services = random.exponential(30, count).round(), random.uniform(5, 35, count).round()
    arrivals = np.cumsum(gaps)
    starts = arrivals + Trace(gaps, services, np.array([0])).waits()
    opens = np.datetime64("2024-01-01T00:00:00")
    columns = [opens + times.astype(int) for times in (arrivals, starts, starts + services)]
    if has_events:
        times = np.concatenate(columns)
        with path.open("w") as file:
            file.write("id,event,time\n")
            for k in np.argsort(times, kind="stable").tolist():
                file.write(f"{k % count},{('arrival', 'start', 'end')[k // count]},{times[k]}\n")
        return
    if path.suffix == ".csv":
        with path.open("w") as file:
            file.write("id,arrival,start,end\n")
            for k, row in enumerate(zip(*columns, strict=True)):
                file.write(f"{k},{row[0]},{row[1]},{row[2]}\n")
        return
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["id", "arrival", "start", "end"])
    for k, row in enumerate(zip(*(c.astype(datetime.datetime) for c in columns), strict=True)):
        sheet.append([k, *row])
    book.save(path)


def write_report(path, days):
    """Five-minute counts round the clock, in the layout that the file's name gives: their sum."""
    random = np.random.default_rng(1)
    counts = random.poisson(30 - 25 * np.cos(np.linspace(0, 2 * np.pi, 288)), (days, 288))
    dates = (np.datetime64("2015-01-01") + np.arange(days)).tolist()
    if "row-a-day" in path.name:
        rows = [["Date", *FIVE_MINUTES]]
        rows += [[date, *day] for date, day in zip(dates, counts.tolist(), strict=True)]
    elif "column-a-day" in path.name:
        rows = [["Time", *dates]]
        rows += [[start, *day] for start, day in zip(FIVE_MINUTES, counts.T.tolist(), strict=True)]
    else:
        means = random.integers(200, 300, counts.shape).tolist()
        rows = [["Date", "Interval", "Calls", "AHT (s)"]]
        for date, *day in zip(dates, counts.tolist(), means, strict=True):
            rows += [[date, *cells] for cells in zip(FIVE_MINUTES, *day, strict=True)]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return counts.sum()


def run_child(code, path):
    return tuple(map(float, subprocess.check_output([sys.executable, "-c", code, path]).split()))


def scale(card):
    """Ten small fits stand round the large one, so that both meet the same machine for as long."""
    for suffix in (".csv", "-events.csv", ".xlsx"):
        with tempfile.TemporaryDirectory() as folder:
            short, long = Path(folder, "short" + suffix), Path(folder, "long" + suffix)
            write_log(short, 100_000)
            write_log(long, 1_000_000)
            runs = [run_child(CHILD, path) for path in [short] * 5 + [long] + [short] * 5]
        large, peak = runs.pop(5)
        small = np.mean([run[0] for run in runs])
        print(f"{suffix}: 100,000 rows in {small:.1f} s, a million in {large:.1f} s")
        card.at_most(f"{suffix}: a million rows against 100,000", large / small, 12)
        card.at_most(f"{suffix}: peak memory for a million rows (MB)", peak / 1000, 700)


def reports(card):
    """Ten years against one, as in `scale`; and a grid of twice ten years, which is refused."""
    for layout in ("row-an-interval", "row-a-day", "column-a-day"):
        with tempfile.TemporaryDirectory() as folder:
            short, long, huge = (Path(folder, f"{k}-{layout}.csv") for k in range(3))
            write_report(short, TEN_YEARS // 10)
            calls = write_report(long, TEN_YEARS)
            runs = [run_child(REPORT_CHILD, path) for path in [short] * 3 + [long] + [short] * 3]
            large, peak, found = runs.pop(3)
            assert found == calls
            small = np.mean([run[0] for run in runs])
            print(f"{layout}: one year in {small:.1f} s, ten in {large:.1f} s")
            card.at_most(f"{layout}: ten years against one", large / small, 12)
            card.at_most(f"{layout}: peak memory for ten years (MB)", peak / 1000, 700)
            if "a-day" in layout:
                write_report(huge, 2 * TEN_YEARS)
                card.at_most(
                    f"{layout}: refusing twenty years against reading one", refusal(huge) / small, 1
                )


def refusal(path):
    """The processor time until a file is refused as too large."""
    start = time.process_time()
    try:
        read_history(path, Options())
    except LimitError:
        return time.process_time() - start
    return np.inf


def cost(card):
    random = np.random.default_rng(1)
    for count in (300, 100_000):
        ratios = []
        for _ in range(10):
            gaps, services = random.uniform(0, 10, count), random.uniform(0, 6, count)
            queue = Queue(Ambiguity.from_sample(gaps), Ambiguity.from_sample(services))
            limit = seconds(confidence_limit, gaps, services, 0.95, repeat=3)
            ratios.append(limit / seconds(queue.upper, repeat=3))
        card.at_most(f"limit from {count:,} observations, in long-run means", max(ratios), 100)


def true_figures(law):
    """An endless range is cut where one time in 10,000 lies beyond it."""
    top = law.support()[1] if np.isfinite(law.support()[1]) else law.ppf(0.9999)
    return Ambiguity(1, 2 * law.expect(lambda x: 1 - x, ub=1), 0, top, law.sf(1))


def limits(law, load, count, bound, samples, seed=1):
    """The true bound, and each sample's limit on it. A refusal claims nothing: it is infinite."""
    figures = true_figures(law)
    true = getattr(Queue(figures, figures.scaled(load)), bound)().value
    random, found = np.random.default_rng(seed), []
    for gaps, services in law.rvs((samples, 2, count), random_state=random):
        try:
            found.append(confidence_limit(gaps, load * services, 0.95, bound=bound))
        except NoBoundError:
            found.append(np.inf if bound == "upper" else 0)
    return true, np.array(found)


def coverage(card):
    for name, law in LAWS.items():
        for count, load in ((150, 0.15), (150, 0.6), (150, 0.85), (300, 0.6), (2000, 0.6)):
            true, upper = limits(law, load, count, "upper", SAMPLES)
            true_lower, lower = limits(law, load, count, "lower", SAMPLES, seed=2)
            shares = 100 * np.mean(upper >= true), 100 * np.mean(lower <= true_lower)
            ratio = np.median(upper) / true
            case = f"{name}, {count} observations, load {load}"
            print(
                f"{case}: upper {shares[0]:.1f}%, lower {shares[1]:.1f}%, median {ratio:.2f} "
                f"times the bound, {np.isinf(upper).mean():.0%} refused"
            )
            if np.isfinite(law.support()[1]):
                card.at_least(f"{case} (%)", min(shares), 92)
            if (name, count) == ("uniform", 300):
                card.at_most(f"{case}: median ratio", ratio, 1.6)


def alarms(card):
    random = np.random.default_rng(1)
    for name in ("uniform", "exponential", "lognormal"):
        for count, load in ((80, 0.7), (300, 0.5), (300, 0.9)):
            raised = [
                Trace(gaps, load * services, np.array([0])).order_effect() != 0
                or is_correlated(gaps)
                or is_correlated(services)
                for gaps, services in LAWS[name].rvs((SAMPLES, 2, count), random_state=random)
            ]
            card.at_most(
                f"false alarms: {name}, {count} rows, load {load} (%)", 100 * np.mean(raised), 5
            )


if __name__ == "__main__":
    run_parts(scale, reports, cost, coverage, alarms)
