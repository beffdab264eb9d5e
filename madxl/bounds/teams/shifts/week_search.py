"""Shifts for a week: for each day alone, or under a running start for all the days together."""

from collections.abc import Callable

import numpy as np

from madxl.arrays import Ints, Mask
from madxl.bounds.teams.day import Day
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.shift_menu import ShiftMenu
from madxl.bounds.teams.shifts.shift_search import (
    Choice,
    GuaranteeSearch,
    cheapest_cover,
    to_roster,
)
from madxl.bounds.teams.week import Week
from madxl.progress import Meter, part

Grid = tuple[tuple[int, ...], ...]


def as_grid(values: Ints, week: Week) -> Grid:
    """From one array through all the days."""
    return tuple(map(tuple, values.reshape(len(week.days), -1).tolist()))


def guaranteeing(
    week: Week, menu: ShiftMenu, question: Question, meter: Meter, *, quick: bool = False
) -> tuple[Choice, Ints]:
    """The cheapest people who are sure of the goal, and the agents of the plan by period.

    Some shift takes calls in every period that has any.
    """
    plan = np.zeros(menu.cover.shape[0], np.intp)

    def search(day: Day, rows: slice, own: ShiftMenu, meter: Meter) -> Choice:
        nonlocal quick
        cap = question.max_occupancy
        plan[rows] = day.staff(question.service_level, question.target, max_occupancy=cap).agents
        choice = GuaranteeSearch(own, day, question, meter).cheapest(plan[rows], quick=quick)
        quick |= own.over_caps(choice.people) > 0
        return choice

    has_calls = np.concatenate([day.calls for day in week.days]) > 0
    return _by_part(week, menu, has_calls, search, meter), plan


def covering(
    week: Week,
    menu: ShiftMenu,
    question: Question,
    agents: Ints,
    meter: Meter,
    *,
    quick: bool = False,
) -> Choice:
    """The cheapest people who keep these `agents` on calls, in each period of each day."""

    def search(day: Day, rows: slice, own: ShiftMenu, meter: Meter) -> Choice:
        return cheapest_cover(own, to_roster(agents[rows], question), quick=quick)

    return _by_part(week, menu, agents > 0, search, meter)


def _by_part(
    week: Week,
    menu: ShiftMenu,
    is_needed: Mask,
    search: Callable[[Day, slice, ShiftMenu, Meter], Choice],
    meter: Meter,
) -> Choice:
    people, least, count = np.zeros(len(menu.costs), np.intp), 0.0, len(week.parts)
    for number, day in enumerate(week.parts):
        meter(number / count)
        rows = slice(number * len(day.calls), (number + 1) * len(day.calls))
        if is_needed[rows].any():
            used, own = menu.within(rows)
            choice = search(day, rows, own, part(meter, number / count, (number + 1) / count))
            people[used] = choice.people
            least += min(choice.least, own.objective(choice.people))
    meter(1.0)
    return Choice(people, least)
