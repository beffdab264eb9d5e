"""How long can people have to wait? Queueing bounds from a mean, a MAD and a range.

The names exported here are the public Python API. Sub-packages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from madxl.bounds.bound import Bound
from madxl.bounds.classic import classic_bound
from madxl.bounds.profile import Period, Profile, ProfileBound
from madxl.bounds.queue import Capacity, Queue
from madxl.bounds.walk import Path, Walk
from madxl.errors import ArgumentError, InfeasibleError, LimitError, MadxlError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.conversions import mad_of, mads_from_sd, range_rule
from madxl.laws.known import Constant, Exponential, Gamma, Sample, Uniform
from madxl.laws.spreads import assumed_spread

#: The other public names and their modules, which load when first used, to keep a start quick.
_LATER = {
    "Day": "bounds.teams.day",
    "Erlang": "bounds.teams.erlang",
    "Options": "data.options",
    "Pasted": "data.files.sheet",
    "Plan": "bounds.teams.day",
    "Question": "bounds.teams.question",
    "Share": "bounds.teams.head_counts",
    "Staffing": "bounds.teams.head_counts",
    "Team": "bounds.teams.team",
    "Week": "bounds.teams.week",
    "fit": "data.fit",
    "staff": "planning.day_plan",
    "week": "planning.week_plan",
    "write_example": "data.example",
    "write_team_example": "planning.team_example",
    "write_week_example": "planning.week_example",
}

if TYPE_CHECKING:
    from madxl.bounds.teams.day import Day, Plan
    from madxl.bounds.teams.erlang import Erlang
    from madxl.bounds.teams.head_counts import Share, Staffing
    from madxl.bounds.teams.question import Question
    from madxl.bounds.teams.team import Team
    from madxl.bounds.teams.week import Week
    from madxl.data.example import write_example
    from madxl.data.files.sheet import Pasted
    from madxl.data.fit import fit
    from madxl.data.options import Options
    from madxl.planning.day_plan import staff
    from madxl.planning.team_example import write_team_example
    from madxl.planning.week_example import write_week_example
    from madxl.planning.week_plan import week
else:

    def __getattr__(name):
        if name not in _LATER:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"madxl.{_LATER[name]}"), name)

    def __dir__():
        return [*globals(), *_LATER]


__version__ = "0.1.0"

__all__ = [
    "Ambiguity",
    "ArgumentError",
    "Bound",
    "Capacity",
    "Constant",
    "Day",
    "Erlang",
    "Exponential",
    "Gamma",
    "InfeasibleError",
    "LimitError",
    "MadxlError",
    "NoBoundError",
    "Options",
    "Pasted",
    "Path",
    "Period",
    "Plan",
    "Profile",
    "ProfileBound",
    "Question",
    "Queue",
    "Sample",
    "Share",
    "Staffing",
    "Team",
    "Uniform",
    "Walk",
    "Week",
    "assumed_spread",
    "classic_bound",
    "fit",
    "mad_of",
    "mads_from_sd",
    "range_rule",
    "staff",
    "week",
    "write_example",
    "write_team_example",
    "write_week_example",
]
