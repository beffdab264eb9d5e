"""What the way from Excel costs: one range call over COM, against the same call in plain Python.

Both run in Windows' Python under Wine, in turn, on the same random queues, new in each round.
"""

import statistics
import tempfile

import numpy as np

from installer import windows
from tests.benchmarks.measure import Scorecard
from tests.hosts.cases import PAPER_QUEUE
from tests.hosts.wine import PretendExcel, Wine

QUEUES, ROUNDS = 1000, 9


def random_columns(rng):
    """The eight figures of QUEUES feasible queues at loads from 0.3 to 0.95, a column each."""

    def side(mean):
        least, most = mean * rng.uniform(0, 0.7, QUEUES), mean * rng.uniform(2, 10, QUEUES)
        largest_mad = 2 * (mean - least) * (most - mean) / (most - least)
        return [mean, largest_mad * rng.uniform(0.2, 0.9, QUEUES), least, most]

    gap = rng.uniform(0.5, 2, QUEUES)
    figures = side(gap) + side(gap * rng.uniform(0.3, 0.95, QUEUES))
    return [column[:, None].tolist() for column in figures]


def measure(excel):
    rng = np.random.default_rng(2022)
    for route in ("plain", "COM"):
        excel.timed(route, "MADGG1", *PAPER_QUEUE)
    rounds = []
    for _ in range(ROUNDS):
        columns = random_columns(rng)
        plain, expected = excel.timed("plain", "MADGG1", *columns)
        fresh, answer = excel.timed("COM", "MADGG1", *columns)
        cached, again = excel.timed("COM", "MADGG1", *columns)
        assert answer == again == expected
        assert all(isinstance(wait, float) for [wait] in answer)
        rounds.append((fresh / plain, cached / fresh, plain))
    single = [excel.timed("COM", "MADGG1", *PAPER_QUEUE)[0] for _ in range(101)]
    return *map(statistics.median, zip(*rounds, strict=True)), statistics.median(single)


def main():
    with tempfile.TemporaryDirectory() as folder, Wine(f"{folder}/wine") as wine:
        home = wine.drive / "madxl"
        windows.stage(home, windows.stand_in())
        wine.run(home / "madxl.exe", "install", "excel")
        with PretendExcel(wine, home) as excel:
            overhead, cached, plain, single = measure(excel)
    print(f"plain Python: {plain:.2f} s a call; one cached cell over COM: {single * 1e3:.1f} ms")
    card = Scorecard()
    card.at_most(f"{QUEUES:,} queues in one call: COM / plain Python", overhead, 1.3)
    card.at_most("the same call again, from the cache / the first time", cached, 0.25)
    card.finish()


if __name__ == "__main__":
    main()
