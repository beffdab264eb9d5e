"""`madxl week` on two banks' reports: its speed, and how its plans do in its own backtest.

Give either of the names `speed` and `marks` to run only that part. Both need ../shared/logs.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from madxl import Options, Question, udfs, week
from tests.benchmarks.core import typical
from tests.benchmarks.measure import run_parts
from tests.needs import ROOT
from tests.oracles import random_queue

LOGS = ROOT.parent / "shared" / "logs"
LARGE, SMALL = LOGS / "large_bank_20weeks.csv", LOGS / "small_bank_26weeks.csv"
SERVICES = (200, 129, 0, 2400)

# The child reports its processor time, start-up included, and its peak memory in kilobytes (Linux).
CHILD = """
import re, sys, time
from pathlib import Path
from madxl.cli import main
assert main(sys.argv[1:]) == 0
peak = re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
print(time.process_time(), peak, file=sys.stderr)
"""


def run(path):
    flags = f"--services {' '.join(map(str, SERVICES))} --service-unit s --goal 0.8 --target 20"
    command = [sys.executable, "-c", CHILD, "week", path, *flags.split(), "--json"]
    done = subprocess.run(command, capture_output=True, check=True, text=True)
    assert json.loads(done.stdout)["plans"]["tested"]["backtest"]["days"] > 7 * 5
    return tuple(map(float, done.stderr.split()[-2:]))


def write_ten_times(path):
    """The same twenty weeks ten times over, ending where they do."""
    header, *rows = LARGE.read_text().splitlines()
    dates = np.array([row[:10] for row in rows], "datetime64[D]")
    with path.open("w") as file:
        file.write(header + "\n")
        for back in range(9, -1, -1):
            earlier = (dates - 140 * back).astype(str)
            file.writelines(f"{day}{row[10:]}\n" for day, row in zip(earlier, rows, strict=True))


def speed(card):
    random = np.random.default_rng(1)
    unit = typical(udfs.MADGG1, [random_queue(random) for _ in range(100)])
    time, peak = run(LARGE)
    with tempfile.TemporaryDirectory() as folder:
        write_ten_times(path := Path(folder, "years.csv"))
        longer, _ = run(path)
    print(f"the large bank's week: {time:.1f} s")
    card.at_most("the whole command, in long-run means", time / unit, 50_000)
    card.at_most("its peak memory (MB)", peak / 1000, 1000)
    card.at_most("ten times the history, to that", longer / time, 3)


def marks(card):
    for name, path, hours, error, limits in (
        ("large bank", LARGE, None, 7, {"sure": (85, 18), "tested": (78, 10)}),
        ("small bank", SMALL, ("07:00", "24:00"), 28, {"sure": (85, 38), "tested": (76, 12)}),
    ):
        options = Options(services=SERVICES, service_unit="s", between=hours)
        result = week(path, options, Question(0.8, 20))
        test = result.backtest
        missed = result.forecast.basis.accuracy.by_interval
        card.at_most(f"{name}: forecast error by half hour (%)", 100 * missed, error)
        for plan, (least, most) in limits.items():
            extra = test.hours[plan] / test.hours["erlang"] - 1
            card.at_least(
                f"{name}, {plan}: calls in time (%)", 100 * test.trials[plan].share, least
            )
            card.at_most(f"{name}, {plan}: hours over Erlang C's (%)", 100 * extra, most)
        for plan, trial in test.trials.items():
            days = f"{trial.days_meeting(0.8)} of {len(trial.days)} days"
            print(f"  {plan}: {test.hours[plan]:,.0f} hours, {trial.share:.1%}, {days}")


if __name__ == "__main__":
    run_parts(speed, marks)
