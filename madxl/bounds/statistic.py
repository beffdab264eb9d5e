"""The statistics of a wait that can be asked for, and their names."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from madxl.errors import ArgumentError, LimitError

#: A "quantile" (q95) and a "percentile" (p95) are the same wait. The second has a looser bound.
StatisticKind = Literal[
    "mean", "cumulant", "sd", "moment", "cvar", "quantile", "percentile",
    "sojourn", "queue", "system",
]  # fmt: skip

HIGHEST_ORDER = 6
LOWEST_LEVEL, HIGHEST_LEVEL = 50.0, 99.9

CHOICES = (
    '"mean", "var", "sd", "c1" to "c6", "m1" to "m6", "q95", "cvar95" or "p95" (at any level from '
    '50 to 99.9), and for queues "sojourn", "queue" or "system"'
)


@dataclass(frozen=True)
class Statistic:
    kind: StatisticKind
    #: The order of a cumulant or moment.
    order: int = 1
    #: The level of a tail statistic, in percent.
    level: float = 0.0

    @staticmethod
    def parse(name: object) -> Statistic:
        statistic = _parse(name.strip().lower()) if isinstance(name, str) else None
        if statistic is None:
            raise ArgumentError(f"Stat must be {CHOICES}; not {name!r}.", argument="stat")
        return statistic

    @property
    def is_mean(self) -> bool:
        """Whether it follows from the mean wait alone."""
        return self.kind == "mean" or self.is_for_queues

    @property
    def is_for_queues(self) -> bool:
        return self.kind in ("sojourn", "queue", "system")

    @property
    def is_spread(self) -> bool:
        """Whether it is a cumulant past the first, which convex order alone does not bound."""
        return self.kind in ("cumulant", "sd")

    @property
    def is_tail(self) -> bool:
        return self.kind == "cvar" or self.is_percentile

    @property
    def is_percentile(self) -> bool:
        return self.kind in ("quantile", "percentile")

    @property
    def time_power(self) -> int:
        """The power of the time unit in which it is measured: 0 for a number of people."""
        if self.kind in ("queue", "system"):
            return 0
        return self.order if self.kind in ("cumulant", "moment") else 1

    def describe(self, noun: str = "wait") -> str:
        """In words, such as "mean wait". A random walk's `noun` is "maximum"."""
        cumulant = "variance" if self.order == 2 else f"cumulant {self.order}"
        percentile = f"{noun} not exceeded in {self.level:g}% of cases"
        return {
            "mean": f"mean {noun}",
            "cumulant": f"{cumulant} of the {noun}",
            "sd": f"standard deviation of the {noun}",
            "moment": f"raw moment {self.order} of the {noun}",
            "cvar": f"mean {noun} in the worst {100 - self.level:.6g}% of cases",
            "quantile": percentile,
            "percentile": percentile,
            "sojourn": "mean time in the system (wait plus service)",
            "queue": "mean number waiting",
            "system": "mean number present",
        }[self.kind]


_NAMED = {
    "mean": Statistic("mean"),
    "c1": Statistic("mean"),
    "m1": Statistic("mean"),
    "var": Statistic("cumulant", 2),
    "sd": Statistic("sd", 2),
    "sojourn": Statistic("sojourn"),
    "queue": Statistic("queue"),
    "system": Statistic("system"),
    **{f"c{order}": Statistic("cumulant", order) for order in range(2, HIGHEST_ORDER + 1)},
    **{f"m{order}": Statistic("moment", order) for order in range(2, HIGHEST_ORDER + 1)},
}

_TAILS: dict[str, StatisticKind] = {"cvar": "cvar", "q": "quantile", "p": "percentile"}


@lru_cache(maxsize=256)
def _parse(name: str) -> Statistic | None:
    tail = re.fullmatch(r"(cvar|q|p)([0-9]+(?:[.,][0-9]+)?)", name)
    if tail is None:
        return _NAMED.get(name)
    level = float(tail[2].replace(",", "."))
    if not LOWEST_LEVEL <= level <= HIGHEST_LEVEL:
        raise LimitError(
            f'Stat "{name}" has level {level:g}: it must lie between {LOWEST_LEVEL:g} and '
            f"{HIGHEST_LEVEL:g}.",
            argument="stat",
        )
    return Statistic(_TAILS[tail[1]], level=level)
