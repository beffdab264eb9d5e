"""Reports as workbooks, and the public names of the reports. Only `save` loads openpyxl."""

from importlib import import_module
from typing import TYPE_CHECKING

from madxl.export.saving import save
from madxl.reports.logs.fit_reports import fit_report
from madxl.reports.queues.capacity_reports import (
    capacity_report,
    service_level_report,
    within_report,
)
from madxl.reports.queues.profile_reports import profile_report
from madxl.reports.queues.queue_reports import bounds_report, path_report
from madxl.reports.queues.sweep_reports import grid_report, sweep_report
from madxl.reports.report import Report
from madxl.reports.staffing.day_reports import day_report
from madxl.reports.staffing.team_reports import team_report

if TYPE_CHECKING:
    from madxl.reports.plans.staff_reports import staff_report
    from madxl.reports.plans.week_reports import week_report
else:

    def __getattr__(name):
        """These two bring the readers with them, which no other command should wait for."""
        if name not in ("staff_report", "week_report"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"madxl.reports.plans.{name}s"), name)


__all__ = [
    "Report",
    "bounds_report",
    "capacity_report",
    "day_report",
    "fit_report",
    "grid_report",
    "path_report",
    "profile_report",
    "save",
    "service_level_report",
    "staff_report",
    "sweep_report",
    "team_report",
    "week_report",
    "within_report",
]
