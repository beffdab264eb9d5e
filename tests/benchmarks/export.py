"""An export of 10,000 rows, against openpyxl writing the same cells with no style or chart."""

import tempfile
from pathlib import Path

import numpy as np
import openpyxl

from madxl import Ambiguity, Bound, Queue
from madxl.bounds.sweep import Interval, interval_at
from madxl.export import save, sweep_report
from tests.benchmarks.measure import Scorecard, ratio

ROWS = 10_000
QUEUE = Queue(Ambiguity(1, 0.7, 0, 5, 0.4), Ambiguity(0.5, 0.1, 0, 2, 0.5))


def export_ratio(path, live):
    loads = np.linspace(0.1, 0.9, ROWS).tolist()
    # Only the writing is timed, so any numbers with all their digits will do.
    found = [Interval(Bound(x / (1 - x), 0, True), Bound(x / 3, 0, True)) for x in loads]

    def export():
        save(sweep_report(QUEUE, "load", loads, result=found), path, live=live)

    export()
    cells = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}

    def bare():
        workbook = openpyxl.Workbook()
        for name, rows in cells.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        workbook.save(path)

    return ratio(export, bare, 5)


def main():
    card = Scorecard()
    with tempfile.TemporaryDirectory() as folder:
        for live, what in ((False, "values"), (True, "live formulas")):
            figure = export_ratio(Path(folder) / "out.xlsx", live)
            card.at_most(f"Export of 10,000 rows of {what} / openpyxl alone", figure, 2)
    loads = np.linspace(0.1, 0.95, 100).tolist()
    figure = ratio(
        lambda: sweep_report(QUEUE, "load", loads),
        lambda: [interval_at(QUEUE, {"load": x}) for x in loads],
        5,
    )
    card.at_most("Report of a 100-point sweep / its calculation", figure, 1.5)
    card.finish()


if __name__ == "__main__":
    main()
