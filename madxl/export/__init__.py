"""Reports as workbooks, and the public names of the reports. Only `save` loads openpyxl."""

from madxl.export.saving import save
from madxl.reports.logs.fit_reports import fit_report
from madxl.reports.plans.staff_reports import staff_report
from madxl.reports.plans.week_reports import week_report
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
