"""What a form's calculation hands to the window."""

from collections.abc import Callable
from dataclasses import dataclass

from madxl.bounds.sweep import sweep_values
from madxl.notices import READ_AS, Notice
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
    #: Slow work whose result then takes the place of this one, such as a plan with its backtest.
    fuller: Callable[[Progress], "Result"] | None = None

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(each for each in self.report.notices if each.code != READ_AS)

    @property
    def read_as(self) -> str:
        """How the file was read, if its columns were guessed. It is no warning."""
        return next((each.finding for each in self.report.notices if each.code == READ_AS), "")

    @property
    def views(self) -> tuple[View, ...]:
        """The report's own tables, its further charts, and last the tables of its working."""
        tables, charts = self.report.tables, self.report.views
        working = [table for table in tables if (table.aside or charts) and not table.chart]
        first = (table for table in tables if table not in working)
        return (*map(_ready, first), *charts, *map(_ready, working))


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
    title = table.chart.title if table.chart else table.name
    return View(table.name.lower(), title, lambda *_: table)
