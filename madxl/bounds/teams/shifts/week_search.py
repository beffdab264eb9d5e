"""Shifts for a week: for each day alone, or under a running start for all the days together."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import numpy as np

from madxl.arrays import Ints, Mask
from madxl.bounds.teams.day import Day
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.lateness import Lateness, floors
from madxl.bounds.teams.shifts.shift_menu import ShiftMenu, on_calls
from madxl.bounds.teams.shifts.shift_search import Choice, ShiftSearch
from madxl.bounds.teams.week import Week
from madxl.progress import Meter, part

Grid = tuple[tuple[int, ...], ...]

#: The search stops this close to the cheapest. No forecast is that good.
GAP = 0.005

#: A cover is the yardstick for the guarantee's cost, and is quick to solve.
_COVER_GAP = 0.001

#: Any rota is within this gap, so a quick search never branches.
_ANY_GAP = 1.0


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
        choices = _candidates(own, day, plan[rows], question, meter, _ANY_GAP if quick else GAP)
        for choice in choices:
            agents = on_calls(own.rostered(choice.people), question).tolist()
            if day.share(agents, question.target).value >= question.service_level:
                break
        # Past a cap, the other days are only wanted for the message.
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
        gap = _ANY_GAP if quick and len(week.parts) < len(week.days) else _COVER_GAP
        return _cover(own, agents[rows], question, meter, gap)

    return _by_part(week, menu, agents > 0, search, meter)


def _candidates(
    menu: ShiftMenu, day: Day, plan: Ints, question: Question, meter: Meter, gap: float
) -> Iterator[Choice]:
    """The search's rota, and in case that fails, covers of the guaranteed `plan`.

    More agents only lower the bound, but it is computed to a tolerance. So even a cover may take a
    few more.
    """
    floor = floors(day, question)
    bound = partial(Lateness.near, day, question.target, floor)
    if choice := ShiftSearch(menu, floor, bound, question, meter).cheapest(plan, gap):
        yield choice
    least = _cover(menu, floor, question, meter, gap).least
    for extra in count():
        agents = np.maximum(plan, floor) + extra * (plan > 0) * (1 + plan // 100)
        yield Choice(_cover(menu, agents, question, meter, gap).people, least)


def _cover(menu: ShiftMenu, agents: Ints, question: Question, meter: Meter, gap: float) -> Choice:
    nothing = Lateness.none(agents)
    choice = ShiftSearch(menu, agents, lambda _: nothing, question, meter).cheapest(agents, gap)
    assert choice, "a cover is always feasible, as it may pass the caps"
    return choice


def _by_part(
    week: Week,
    menu: ShiftMenu,
    is_needed: Mask,
    search: Callable[[Day, slice, ShiftMenu, Meter], Choice],
    meter: Meter,
) -> Choice:
    people, least, parts = np.zeros(len(menu.costs), np.intp), 0.0, len(week.parts)
    for number, day in enumerate(week.parts):
        meter(number / parts)
        rows = slice(number * len(day.calls), (number + 1) * len(day.calls))
        if is_needed[rows].any():
            used = menu.cover[rows].sum(axis=0) > 0
            own = menu.only(used, rows)
            choice = search(day, rows, own, part(meter, number / parts, (number + 1) / parts))
            people[used] = choice.people
            least += min(choice.least, own.objective(choice.people))
    meter(1.0)
    return Choice(people, least)
