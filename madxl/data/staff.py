"""A path that earlier releases documented. New programs import these names from `madxl`."""

from madxl.bounds.teams.question import Question
from madxl.planning.day_plan import staff
from madxl.planning.staff_plan import StaffPlan

__all__ = ["Question", "StaffPlan", "staff"]
