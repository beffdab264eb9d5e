"""The people on each of a planner's own patterns, as a sheet lays them out."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.shift_menu import MOST_PATTERNS, ShiftMenu, on_calls
from madxl.bounds.teams.shifts.week_search import Grid, as_grid, guaranteeing
from madxl.bounds.teams.week import Week
from madxl.errors import ArgumentError, InfeasibleError, LimitError
from madxl.laws.argument_checks import each_named, is_list, not_negative, positive, show
from madxl.progress import Meter, silent
from madxl.rounding import counted, listed

#: The dearest shift over the cheapest. Past this, the solver's tolerances would hide the cheapest.
_MOST_COST_RATIO = 1e6


@dataclass(frozen=True)
class PatternStaffing:
    """The `people` by day and pattern. The other grids are by day and period."""

    people: Grid
    rostered: Grid
    agents: Grid
    #: The agents of the guaranteed plan by period, which the shifts need not cover.
    needs: Grid
    share: Share
    cost: float
    #: The share of its cost that the cheapest choice could save.
    gap: float


def staff_patterns(
    week: Week,
    patterns: Iterable[Iterable[float]],
    costs: Iterable[float] | float | None,
    question: Question,
    meter: Meter = silent,
) -> PatternStaffing:
    """The cheapest people on each pattern whose guarantee meets the question's goal.

    `patterns` has a row a period and a column a shift, with 1 where the shift takes calls. A shift
    costs its periods on calls, unless `costs` says otherwise. Under a running start it begins after
    its longest time off, so the morning of a night shift falls on the next day.
    """
    works = _checked_patterns(patterns, len(week.days[0].calls))
    calls = np.array([day.calls for day in week.days])
    if bare := [str(k + 1) for k in np.flatnonzero(calls.any(axis=0) & ~works.any(axis=0))]:
        raise InfeasibleError(
            f"No pattern takes the calls of period{'s' * (len(bare) > 1)} {listed(bare)}. Put a 1 "
            "there in some pattern, or add one.",
            argument="patterns",
        )
    days, periods = calls.shape
    runs_on = len(week.parts) < days
    own = [_periods_worked(each) if runs_on else np.flatnonzero(each) for each in works]
    menu = ShiftMenu.of(
        [(day * periods + each) % calls.size for day in range(days) for each in own],
        calls.size,
        np.tile(_checked_costs(costs, works), days),
        np.repeat(np.arange(days), len(works)),
        np.zeros(days * len(works), np.intp),
        np.array([np.inf]),
    )
    choice, plan = guaranteeing(week, menu, question, meter)
    rostered = menu.rostered(choice.people)
    agents = as_grid(on_calls(rostered, question), week)
    return PatternStaffing(
        as_grid(choice.people, week),
        as_grid(rostered, week),
        agents,
        as_grid(plan, week),
        week.share(agents, question.target),
        menu.objective(choice.people),
        choice.gap(menu),
    )


def _periods_worked(works: Mask) -> Ints:
    """Counted from the first period of the day on which the shift begins."""
    periods = np.flatnonzero(works)
    if len(periods):
        first = np.diff(periods, prepend=periods[-1] - len(works)).argmax()
        periods[:first] += len(works)
    return periods


def _checked_patterns(patterns: object, periods: int) -> Mask:
    """With a row a pattern."""
    rows = [list(row) if is_list(row) else [row] for row in patterns] if is_list(patterns) else []
    if len(rows) != periods or len({len(row) for row in rows}) != 1 or not rows[0]:
        raise ArgumentError(
            f"Patterns has {counted(len(rows), 'row')}. Give a row for each of the "
            f"{counted(periods, 'period')} of calls, and a whole column for each shift.",
            argument="patterns",
        )
    if len(rows[0]) > MOST_PATTERNS:
        raise LimitError(
            f"Patterns has {len(rows[0]):,} shifts: it can have at most {MOST_PATTERNS:,}. Keep "
            "fewer starts, or fewer places for a break.",
            argument="patterns",
        )

    def works(cell: object) -> bool:
        if (value := not_negative(cell, "patterns")) not in (0, 1):
            raise InfeasibleError(
                f"Patterns holds {show(value)}. Give 1 where a shift takes calls, and else 0.",
                argument="patterns",
            )
        return bool(value)

    columns = zip(*rows, strict=True)
    return np.array(each_named("Pattern", lambda each: each_named("Period", works, each), columns))


def _checked_costs(costs: object, works: Mask) -> Floats:
    if costs is None:
        return np.asarray(works.sum(axis=1), float)
    given = list(costs) if is_list(costs) else [costs] * len(works)
    if len(given) != len(works):
        raise ArgumentError(
            f"Costs has {counted(len(given), 'number')}, but patterns has "
            f"{counted(len(works), 'shift')}. Give one for each.",
            argument="costs",
        )

    def cost(shift: tuple[object, bool]) -> float:
        """A sheet's spare columns have no periods, and need no cost."""
        return (positive if shift[1] else not_negative)(shift[0], "costs")

    is_used = np.asarray(works.any(axis=1))
    checked: Floats = np.array(each_named("Pattern", cost, zip(given, is_used, strict=True)))
    if is_used.any() and checked[is_used].max() > _MOST_COST_RATIO * checked[is_used].min():
        raise LimitError(
            f"The dearest shift costs over {_MOST_COST_RATIO:,.0f} times the cheapest, which is "
            "the limit. To rule a shift out, leave out its pattern.",
            argument="costs",
        )
    return checked
