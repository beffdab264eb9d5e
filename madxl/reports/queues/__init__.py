"""Reports on the paper's models: a queue, a random walk and a profile.

A cell needs its report only for MADWHY, so these modules load when they are first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["capacity_reports", "conversion_reports", "profile_reports", "queue_reports"]

if TYPE_CHECKING:
    from madxl.reports.queues import (
        capacity_reports,
        conversion_reports,
        profile_reports,
        queue_reports,
    )
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module(f"{__name__}.{name}")
