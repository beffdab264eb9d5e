"""Timing and reporting shared by the benchmarks. Each figure is a ratio within one run."""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc


def seconds(work, *args, repeat=1):
    """The shortest wall time of `repeat` calls."""
    best = float("inf")
    for _ in range(repeat):
        start = time.perf_counter()
        work(*args)
        best = min(best, time.perf_counter() - start)
    return best


def ratio(work, baseline, rounds=7):
    """The two take turns, so that a busy spell slows both, and each counts at its quickest."""
    times = [(seconds(work), seconds(baseline)) for _ in range(rounds)]
    return min(first for first, _ in times) / min(second for _, second in times)


def start_up(work, baseline, rounds=7):
    """The ratio of two programs' times, each in a new process.

    After its first run each has compiled modules, as an installed program has. Both end at once, so
    that neither is charged for Python's shutdown.
    """

    def program(code):
        command = [sys.executable, "-c", f"{code}\nimport os; os._exit(0)"]
        return lambda: subprocess.run(command, env=environment, check=True, capture_output=True)

    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        return ratio(program(work), program(baseline), rounds)


def megabytes(work, *args):
    """The most memory that Python and NumPy held at once during the call."""
    tracemalloc.start()
    try:
        work(*args)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


class Scorecard:
    """Prints each figure beside its target. `finish` exits 1 if one was missed."""

    def __init__(self):
        self.missed = False

    def at_most(self, what, figure, target):
        self._record(what, figure, f"at most {target:g}", figure <= target)

    def at_least(self, what, figure, target):
        self._record(what, figure, f"at least {target:g}", figure >= target)

    def _record(self, what, figure, target, met):
        self.missed |= not met
        print(f"{what:<62}{figure:>10.4g}   {target:<15}{'ok' if met else 'MISSED'}", flush=True)

    def finish(self):
        sys.exit(1 if self.missed else 0)


def run_parts(*parts):
    """Those that the command line names, or else all. Each takes the `Scorecard`."""
    card, names = Scorecard(), sys.argv[1:]
    for part in parts:
        if part.__name__ in names or not names:
            part(card)
    card.finish()
