"""A remedy as a button: its changes made in the form, or the page that it points to."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from madxl.notices import Remedy
from madxl_gui.answers.log_options import as_entries
from madxl_gui.answers.outcome import Offer
from madxl_gui.captions import PERCENTAGES, PLACES, as_action
from madxl_gui.scenario.inputs import Scenario
from madxl_gui.scenario.settings import stored_name

#: A roster that is advised gets its button from the answer, which knows its periods.
_ROSTERS = {"agents", "rostered"}


def offer_for(
    remedy: Remedy, now: Scenario, page: str, sections: Sequence[str], *, is_answered: bool
) -> Offer | None:
    """Each setting is looked for in these `sections` of the scenario, in their order."""
    entries = {
        stored_name(name, page): entry
        for option, value in remedy.changes
        for name, entry in _entries(option, value, now).items()
    }
    changes = {
        key: value
        for name, value in entries.items()
        for key in [f"{s}.{name}" for s in sections if hasattr(now.get(s), name)][:1]
    }
    is_new = any(now.get(key) != value for key, value in changes.items())
    is_elsewhere = any(name in PLACES for name in remedy.names[:1])
    if is_new and not is_elsewhere and len(changes) == len(entries) and not _ROSTERS & {*entries}:
        return Offer(as_action(remedy.changes), partial(_changed, changes))
    place = next((PLACES[name] for name in remedy.names if name in PLACES), None)
    if place and place.page == "period" and page == "log" and is_answered:
        place = PLACES["STAFF"]  # a team is best planned from the log itself
    if place is None or place.page == page:
        return None
    return Offer(place.action, partial(_changed, {"view.form": place.page}))


def _changed(changes: dict[str, object], scenario: Scenario) -> Scenario:
    for key, value in changes.items():
        scenario = scenario.set(key, value)
    return scenario


def _entries(option: str, value: Any, now: Scenario) -> dict[str, object]:
    """A setting's value as its form holds it. A group or a condition joins those that are there."""
    if option == "group":
        return {"groups": (*now.log.groups, value)}
    if option == "where" and now.log.where:
        return {option: f"{now.log.where}; {as_entries(option, value)[option]}"}
    if option == "shifts":
        from madxl_gui.answers.shift_rows import as_rows  # the solver is slow to import

        return {option: as_rows(value)}
    if option in PERCENTAGES and isinstance(value, int | float):
        return {option: float(f"{100 * value:.12g}")}
    if option == "forecast":
        return {"is_forecast": value}
    return as_entries(option, str(value) if option == "week_of" else value)
