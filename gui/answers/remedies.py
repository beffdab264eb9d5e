"""A remedy as a button: its changes made in the form, or the page that it points to."""

from collections.abc import Sequence
from functools import partial

from madxl.notices import Remedy
from madxl_gui.answers.outcome import Offer
from madxl_gui.captions import PERCENTAGES, PLACES, as_action
from madxl_gui.scenario.inputs import Scenario


def offer_for(remedy: Remedy, scenario: Scenario, sections: Sequence[str]) -> Offer | None:
    """Each setting is looked for in these `sections` of the scenario, in their order."""
    entries = {k: x for name, value in remedy.changes for k, x in _entries(name, value).items()}
    if "where" in entries and scenario.log.where:  # one more condition, not another
        entries["where"] = f"{scenario.log.where}; {entries['where']}"
    changes = {
        key: value
        for name, value in entries.items()
        for key in [f"{s}.{name}" for s in sections if hasattr(scenario.get(s), name)][:1]
    }
    is_new = any(scenario.get(key) != value for key, value in changes.items())
    if is_new and len(changes) == len(entries) and "agents" not in entries:  # see `history`
        return Offer(as_action(remedy.changes), partial(_changed, changes))
    place = next((PLACES[name] for name in remedy.names if name in PLACES), None)
    if place and place.page == "period" and "log" in sections:
        place = PLACES["STAFF"]  # a team is best planned from the log itself
    return place and Offer(place.action, partial(_changed, {"view.form": place.page}))


def _changed(changes: dict[str, object], scenario: Scenario) -> Scenario:
    for key, value in changes.items():
        scenario = scenario.set(key, value)
    return scenario


def _entries(option: str, value: object) -> dict[str, object]:
    """An option's value as a form holds it."""
    if isinstance(value, tuple) and option not in ("groups", "roster"):
        if option in ("served", "where", "days"):
            return {option: ("," if option == "days" else "; ").join(value) or None}
        if option == "between":
            return dict(zip(("between_from", "between_to"), value, strict=True))
        if option.endswith("_range"):
            return {f"{option}_min": float(value[0]), f"{option}_max": float(value[1])}
    if isinstance(value, int | float) and not isinstance(value, bool):
        return {option: float(f"{100 * value:.12g}") if option in PERCENTAGES else float(value)}
    return {option: value}
