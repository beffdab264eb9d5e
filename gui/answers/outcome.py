"""What a form's calculation hands to the window."""

from collections.abc import Callable
from dataclasses import dataclass

from madxl.bounds.sweep import sweep_values
from madxl.progress import Progress
from madxl.reports.report import Report, Table, View
from madxl_gui.scenario.entries import optional
from madxl_gui.scenario.inputs import ChartChoice, Scenario


@dataclass(frozen=True)
class Offer:
    """A next step: a button's text, the change it makes, and what to say afterwards."""

    text: str
    change: Callable[[Scenario], Scenario]
    done: str = ""


@dataclass(frozen=True)
class Result:
    report: Report
    offers: tuple[Offer, ...] = ()

    @property
    def views(self) -> tuple[View, ...]:
        """The report's own charts, and then the further ones."""
        return (*(_ready(x) for x in self.report.tables if x.chart), *self.report.views)


def draw(view: View, choice: ChartChoice, progress: Progress) -> Table | Report:
    """The view over the values that the user chose, or else its own."""
    if (reach := view.reach) is None:
        return view.draw((), progress)
    start, stop, points = (
        default if (value := optional(entry, argument)) is None else value
        for entry, argument, default in (
            (choice.start, "from", reach.start),
            (choice.stop, "to", reach.stop),
            (choice.points, "count", reach.points),
        )
    )
    scale = 100 if reach.unit == "%" else 1
    axis = "n" if view.name == "steps" else view.name
    return view.draw(sweep_values(axis, start / scale, stop / scale, points), progress)


def _ready(table: Table) -> View:
    assert table.chart
    return View(table.name.lower(), table.chart.title, lambda *_: table)
