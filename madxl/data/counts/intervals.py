"""What an interval report holds, once it is read."""

from dataclasses import dataclass

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.options import Options
from madxl.notices import Notice


@dataclass(frozen=True, eq=False, kw_only=True)
class Intervals:
    """A value for each interval, by day and then by time. Rows of one interval are added up."""

    time_of_day: Floats  # of its start, in seconds
    lengths: Floats  # seconds
    counts: Floats  # with those who gave up. NaN is unknown
    blank: Mask  # listed with an empty count, which may mean none or unknown
    services: Floats  # the mean, in seconds. NaN where the report gives none
    staffed: Floats | None = None  # agents
    in_time: Floats | None = None  # the calls that were answered within the report's own target
    dates: Ints | None  # as ordinals
    day_places: Ints  # in `day_names`
    day_names: list[str]
    weekdays: Ints | None = None  # for each of `day_names`, if they have no dates. Monday is 0
    opening: float  # the time of day at which a day without a date starts

    options: Options  # with the columns that were found
    columns: str  # those columns, in words
    notices: tuple[Notice, ...]
    failed: tuple[Notice, ...] = ()  # after these, nothing is sure

    @property
    def usual_lengths(self) -> Floats:
        """The lengths in seconds, shortest first, but for that of a stray row."""
        lengths, often = np.unique(self.lengths, return_counts=True)
        return np.asarray(lengths[often >= min(3, often.max())])

    @property
    def minutes(self) -> float:
        """The length of the longest kind of interval."""
        return float(self.usual_lengths[-1] / 60)
