"""The M/G/c bound on the share that waits, and Erlang C, in functions that every spreadsheet has.

With the load a, take N ~ Poisson(a) and L(k) = E(N − k)⁺. Of c agents' calls, at most the share
L(k)/(c − k) waits, for any whole k < c. So the goal is met from c = k + L(k)/(1 − goal) on. The
best k for that is N's quantile at the goal. For a given c it is the first with E[N | N > k] ≥ c.
Any other k is safe too, so a search that is off can only make the result more cautious.

A cell cannot loop. Each search finds the last whole number that meets a condition, digit by digit:
a column counts how many of nine hundreds do, the next how many of nine tens, and the last the ones.
"""

from collections.abc import Callable

from openpyxl.utils import get_column_letter

#: A search spans 1,000, which at this load is seven standard deviations of N on either side.
MOST_ERLANGS = 5000

METHOD = (
    "A row for each period. If N is a Poisson count with the load for its mean, then of the "
    "calls to c agents at most the share E(N − k)⁺/(c − k) has to wait, for any whole k below c. "
    "Each group of three columns is a search, by hundreds, tens and ones."
)

_STEPS = (100, 10, 1)
_COLUMNS = {
    "calls": "Calls",
    "handling": "Handling time (s)",
    "load": "Load (erlangs)",
    **{f"quantile_{step}": f"Below the quantile, by {step}" for step in _STEPS},
    "agents": "Agents on calls",
    **{f"best_k_{step}": f"Below the best k, by {step}" for step in _STEPS},
    "share": "Sure share",
    **{f"too_few_{step}": f"Too few for Erlang, by {step}" for step in _STEPS},
    "erlang_agents": "Erlang C's agents",
    "level": "Erlang C's share",
}
HEADINGS = list(_COLUMNS.values())
_LETTERS = {name: get_column_letter(place) for place, name in enumerate(_COLUMNS, 2)}

#: Smaller tails are lost in 1 − POISSON, and would mislead a search.
_LEAST_TAIL = "1E-12"


class Interval:
    """One row of the working sheet, whose cells go by the names of their columns."""

    last_column = _LETTERS["level"]

    def __init__(self, number: int) -> None:
        self.number = number

    def __getitem__(self, name: str) -> str:
        return f"{_LETTERS[name]}{self.number}"

    def formulas(self, calls: str, handling: str, fault: str, agents: str = "") -> dict[str, str]:
        """Each cell's formula. Given `agents`, it judges that team and plans none."""
        a = self["load"]
        cells = {
            "calls": calls,
            "handling": handling,
            "load": f'IF({fault}="",{self["calls"]}*{self["handling"]}/(60*minutes),0)',
            **self._guaranteed_agents(),
            **self._guaranteed_share(),
            **self._erlang(),
        }
        if agents:
            cells |= {name: '""' for name in cells if name.startswith(("quantile", "too_few"))}
            cells |= {"agents": agents, "erlang_agents": self["agents"]}
        for share, team in (("share", "agents"), ("level", "erlang_agents")):
            cells[share] = f"IF({a}=0,1,IF({self[team]}>{a},{cells[share]},0))"
        return {name: cells[name] for name in _COLUMNS}

    def _guaranteed_agents(self) -> dict[str, str]:
        k = f"({self['quantile_1']}+1)"
        least = f"ROUNDUP(ROUND({k}+{self._loss(k)}/(1-goal),9),0)"
        return {
            **self._search("quantile", self._far_below, lambda k: f"{self._up_to(k)}<goal"),
            "agents": self._within_cap(least),
        }

    def _guaranteed_share(self) -> dict[str, str]:
        a, c, k = self["load"], self["agents"], f"({self['best_k_1']}+1)"

        def is_below_best(k: str) -> str:
            return f"{a}*{self._mass(k)}<({c}-{a})*(1-{self._up_to(k)}-{_LEAST_TAIL})"

        return {
            **self._search("best_k", self._far_below, is_below_best),
            "share": f"MAX(0,1-MAX({self._loss(k)},{_LEAST_TAIL})/({c}-{k}))",
        }

    def _erlang(self) -> dict[str, str]:
        a = self["load"]

        def late(c: str) -> str:
            """Erlang C's share that waits longer than the target."""
            queued = f"{self._mass(c)}/({self._up_to(c)}-{a}/{c}*{self._up_to(f'{c}-1')})"
            return f"{queued}*EXP(({a}-{c})*N(target)/{self['handling']})"

        return {
            **self._search("too_few", f"INT({a})", lambda c: f"{late(c)}>1-goal+{_LEAST_TAIL}"),
            "erlang_agents": self._within_cap(f"{self['too_few_1']}+1"),
            "level": f"1-{late(self['erlang_agents'])}",
        }

    def _search(self, name: str, start: str, holds: Callable[[str], str]) -> dict[str, str]:
        """`holds` is true up to some number from `start` on, and false beyond it."""
        cells = {}
        for step in _STEPS:
            trials = ",".join(str(step * digit) for digit in range(1, 10))
            count = f"SUMPRODUCT(--({holds(f'({start}+{{{trials}}})')}))"
            cells[f"{name}_{step}"] = f"IF({self['load']}>0,{start}+{step}*{count},0)"
            start = self[f"{name}_{step}"]
        return cells

    def _within_cap(self, agents: str) -> str:
        a = self["load"]
        capped = f"ROUNDUP(ROUND({a}/IF(N(max_occupancy)>0,max_occupancy,1),9),0)"
        return f"IF({a}>0,MAX({agents},INT({a})+1,{capped}),0)"

    @property
    def _far_below(self) -> str:
        return f"MAX(-1,INT({self['load']}-7*SQRT({self['load']})))"

    def _mass(self, k: str) -> str:
        return f"POISSON({k},{self['load']},FALSE)"

    def _up_to(self, k: str) -> str:
        return f"POISSON({k},{self['load']},TRUE)"

    def _loss(self, k: str) -> str:
        a = self["load"]
        return f"(({a}-{k})*(1-{self._up_to(k)})+{a}*{self._mass(k)})"
