"""The random walk's answer. Steps have no unit."""

from functools import partial

from madxl import Path, Walk
from madxl.progress import Progress
from madxl.reports.queues.chart_views import explored
from madxl.reports.queues.queue_reports import path_report
from madxl_gui.answers import entry_values
from madxl_gui.answers.outcome import Result
from madxl_gui.scenario.entries import together
from madxl_gui.scenario.inputs import Scenario


def answer(scenario: Scenario, progress: Progress) -> Result:
    inputs = scenario.walk
    if inputs.steps_differ:
        return Result(
            path_report(Path(entry_values.each_row(inputs.steps, entry_values.ambiguity)))
        )
    readers = (
        partial(entry_values.ambiguity, open_ended=True),
        entry_values.statistic,
        entry_values.steps,
    )
    step, stat, n = together(*(partial(read, inputs) for read in readers))
    return Result(explored(Walk(step), stat, n))
