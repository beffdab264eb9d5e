"""`staff` against `fit` on a year of calls, and the false alarms of its test for bursts.

Give either of the names `scale` and `alarms` to run only that part.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from madxl.planning.evidence.fcfs_replay import replay
from madxl.planning.past.bursts import clock_tick, find_bursts
from tests.benchmarks.measure import run_parts
from tests.planning.days import RUSH, arrivals

AGENTS = 24
SAMPLES = 1000
# The child reports its processor time after start-up, and its peak memory in kilobytes (Linux).
CHILD = f"""
import re, sys, time
from pathlib import Path
from madxl.data.fit import fit
from madxl.data.options import Options
from madxl.data.staff import Question, staff
columns = dict(arrival="arrival", start="start", end="end")
start = time.process_time()
if sys.argv[2] == "fit":
    fit(sys.argv[1], Options(**columns, servers={AGENTS}))
else:
    assert staff(sys.argv[1], Options(**columns), Question(0.8, 20)).backtest.held_out == "block"
peak = re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
print(time.process_time() - start, peak)
"""


def write_year(path):
    """A million calls, from 07:00 to 23:00 on 365 days whose volume varies by up to a fifth."""
    random = np.random.default_rng(1)
    shape = np.interp(np.linspace(0, len(RUSH) - 1, 32), np.arange(len(RUSH)), RUSH)
    volumes = random.uniform(0.8, 1.2, 365)
    days = np.outer(volumes, shape) * 1e6 / volumes.sum() / shape.sum()
    times = np.concatenate(
        [86400 * k + arrivals(random, day) for k, day in enumerate(days)]
    ).round()
    services = random.lognormal(4.9, 0.8, len(times)).round()
    starts = times + replay(times, services, np.zeros(1), np.array([AGENTS]))
    opens = np.datetime64("2025-01-01T07:00:00")
    columns = [(opens + x.astype(int)).astype(str) for x in (times, starts, starts + services)]
    with path.open("w") as file:
        file.write("arrival,start,end\n")
        file.writelines(",".join(row) + "\n" for row in zip(*columns, strict=True))


def run(path, command):
    printed = subprocess.check_output([sys.executable, "-c", CHILD, path, command])
    return tuple(map(float, printed.split()))


def scale(card):
    with tempfile.TemporaryDirectory() as folder:
        write_year(path := Path(folder, "year.csv"))
        (before, _), (time, peak), (after, _) = (run(path, x) for x in ("fit", "staff", "fit"))
    print(f"a million calls: staff in {time:.1f} s, fit in {before:.1f} s and {after:.1f} s")
    card.at_most("staff against the quicker fit", time / min(before, after), 3)
    card.at_most("staff's peak memory (MB)", peak / 1000, 1000)


def alarms(card):
    random = np.random.default_rng(1)
    ramp = np.interp(np.arange(360) / 30, np.arange(12), 5 * RUSH) / 30
    for name, calls, length, count in (
        ("one hour, 80 calls", [40, 40], 1800, 1),
        ("three thin days", RUSH / 10, 1800, 3),
        ("ten days", RUSH, 1800, 10),
        ("a rate that changes by the minute", ramp, 60, 1),
    ):
        for tick in (1, 60, 300):
            raised = 0
            for _ in range(SAMPLES):
                days = [arrivals(random, calls, length) // tick * tick for _ in range(count)]
                numbers, times = np.repeat(range(count), list(map(len, days))), np.concatenate(days)
                bursts = find_bursts(numbers, times, 1800, clock_tick(times))
                raised += bool(bursts and bursts.found)
            card.at_most(f"false alarms: {name}, {tick} s clock (%)", 100 * raised / SAMPLES, 5)


if __name__ == "__main__":
    run_parts(scale, alarms)
