"""The one place where the staffing forms become a `Question`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from madxl import ArgumentError
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import head_count
from madxl_gui.answers import entry_values
from madxl_gui.captions import CAPTIONS
from madxl_gui.scenario.entries import optional, required, together
from madxl_gui.scenario.inputs import StaffingInputs
from madxl_gui.scenario.phrases import read_goal
from madxl_gui.scenario.settings import Setting, settings_of, stored_name


def read_question(inputs: StaffingInputs, page: str, **more: Callable[[], Any]) -> Question:
    """What `page` asks, in seconds. `more` reads the fields that are no plain settings."""
    readers = {
        each.name: partial(_read, each, getattr(inputs, stored_name(each.name, page)))
        for each in settings_of(page)
    } | more
    goal, *values = together(partial(_goal, inputs, page), *readers.values())
    given = {name: x for name, x in zip(readers, values, strict=True) if x is not None}
    return Question(**goal, **given, unit="s")


def counts_rostered(inputs: StaffingInputs) -> bool:
    """Whether the user's own numbers are people rostered, from whom shrinkage is still to come."""
    return bool(inputs.shrinkage) and inputs.counted == "rostered"


def roster_field(inputs: StaffingInputs) -> str:
    """The field of a question that takes the user's own numbers."""
    return "rostered" if counts_rostered(inputs) else "agents"


def own_count(row: object) -> int | None:
    agents = entry_values.given(row, "agents")
    return None if agents is None else head_count(agents)


def filled(own: Sequence[int | None], planned: Sequence[int]) -> tuple[int, ...]:
    """The user's own numbers, with the plan's in the blanks."""
    return tuple(plan if x is None else x for x, plan in zip(own, planned, strict=True))


def _goal(inputs: StaffingInputs, page: str) -> dict[str, Any]:
    measure = inputs.measure if page == "period" else "level"
    if measure == "level":
        return dict(zip(("goal", "target"), read_goal(inputs.goal), strict=True))
    if measure == "wait":
        return {"measure": measure, "goal": required(inputs.wait_limit, "goal")}
    if not 0 < (percent := required(inputs.share_limit, "goal")) < 100:
        raise ArgumentError(
            f"The limit is {percent:g}%: it must be above 0 and below 100.", argument="goal"
        )
    return {"measure": measure, "goal": percent / 100}


def _read(setting: Setting, entry: Any) -> object:
    if setting.choices or setting.unit == "date":
        return entry
    value = optional(entry, setting.name)
    if setting.unit != "%" or not value:
        return value
    if not 1 <= value <= setting.most:  # one under 1 was probably meant as a fraction
        hint = f" For {100 * value:g}%, type {100 * value:g}." if 0 < value < 1 else ""
        raise ArgumentError(
            f"{CAPTIONS[setting.name]} is {value:g}%: give 1 to {setting.most:g}, or leave it "
            f"blank.{hint}",
            argument=setting.name,
        )
    return value / 100
