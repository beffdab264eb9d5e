"""Results as reports, and reports as workbooks. Only `save` loads openpyxl."""

from madxl.export.bounds import bounds_report, path_report
from madxl.export.fits import fit_report
from madxl.export.planning import capacity_report, service_level_report
from madxl.export.profiles import profile_report
from madxl.export.report import Report
from madxl.export.saving import save
from madxl.export.sweeps import grid_report, sweep_report

__all__ = [
    "Report",
    "bounds_report",
    "capacity_report",
    "fit_report",
    "grid_report",
    "path_report",
    "profile_report",
    "save",
    "service_level_report",
    "sweep_report",
]
