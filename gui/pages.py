"""The window's pages, in the order of their tabs."""

from madxl_gui.answers import converters, day, log, planning, queue, walk
from madxl_gui.forms.converters import ConvertersForm
from madxl_gui.forms.day import DayForm
from madxl_gui.forms.log import LogForm
from madxl_gui.forms.queue import PlanningForm, QueueForm
from madxl_gui.forms.walk import WalkForm
from madxl_gui.page import PageKind

PAGES = (
    PageKind("queue", "Queue", QueueForm, queue.answer, ("queue", "unit")),
    PageKind("log", "From a log", LogForm, log.answer, ("log",), pure=False),
    PageKind("planning", "Planning", PlanningForm, planning.answer, ("planning", "queue", "unit")),
    PageKind("day", "Day profile", DayForm, day.answer, ("day", "unit")),
    PageKind("walk", "Random walk", WalkForm, walk.answer, ("walk",)),
    PageKind("converters", "Converters", ConvertersForm, converters.answer, ("converters", "unit")),
)
