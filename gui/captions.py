"""The window's names for settings, and numbers with the user's decimal mark."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from madxl.laws.argument_checks import label
from madxl.notices import as_caption, spelled
from madxl.rounding import listed
from madxl_gui.scenario.settings import SETTINGS

#: The caption of each setting that a remedy can name.
CAPTIONS = {
    "sheet": "Sheet",
    "arrival": "Arrival time",
    "gap": "Time since last arrival",
    "service": "Service duration",
    "start": "Service start",
    "end": "Service end",
    "date": "Date",
    "group": "Day or shift",
    "wait": "Wait duration",
    "outcome": "Outcome",
    "served": "Means served",
    "agent": "Agent",
    "id": "Customer or call id",
    "event": "Event",
    "time": "Time of event",
    "count": "Calls in the interval",
    "where": "Only rows where",
    "between": "Only between",
    "days": "Only on",
    "dates": "Only the dates",
    "from_date": "Only the dates: from",
    "to_date": "Only the dates: to",
    "skip": "Leave out the dates",
    "layout": "The file has",
    "abandoned": "Abandoned calls",
    "wrap_up": "Wrap-up",
    "service_is": "Handling time is",
    "one_line": "The queues share one line",
    "arrivals": "Type the arrival figures",
    "occupied": "Count time lost between customers",
    "services_by_period": "Fit the services by period too",
    "arrival_unit": "Arrival unit",
    "service_unit": "Service unit",
    "date_order": "Date order",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "separator": "Separator",
    "closed_after": "Closed after",
    "drop_mistyped": "Leave out mistyped hours",
    "services": "Type the service figures",
    "handling": "Handling time",
    "service_beta": "Share above average (beta)",
    "arrival_range": "Arrival range",
    "service_range": "Service range",
    "widen": "Widen ranges",
    "servers": "Servers",
    "n": "After so many (n)",
    "period": "Period",
    "confidence": "Confidence",
    "goal": "Goal",
    "interval": "Each period lasts",
    "length": "Each period lasts",
    "agents": "Your agents",
    "rostered": "People rostered",
    "measure": "The goal is for",
    "shrinkage": "Shrinkage",
    "max_occupancy": "Busy at most",
    "error": "Forecast error",
    "error_mad": "Forecast error",
    "error_max": "Largest error",
    "period_error": "Error by period",
    "opening": "Each day opens",
    "week_of": "The week starts on",
    "day_calls": "Your calls",
    "rate": "A paid hour costs",
    "week_hours": "A full-time week",
    "shifts": "Kinds of shift",
    "plan": "The plan",
    "forecast": "The file is the forecast itself",
    "patience": "Callers give up after",
    "volume": "Volume to plan for",
    "spread": "How it varies",
}

#: The settings that a form holds in percent.
PERCENTAGES = tuple(setting.name for setting in SETTINGS if setting.unit == "%")


class Place(NamedTuple):
    """The page that does the work of a worksheet function or a command."""

    page: str
    name: str
    action: str


_CONVERTERS = Place("converters", "Converters, under More tools", "Go to Converters")
_TEAM = Place("period", "“One period”", "Plan a team")
PLACES = {
    "MADGG1": Place("queue", "“Steady traffic”", "Go to Steady traffic"),
    "MADFROMSD": _CONVERTERS,
    "MADRANGE": _CONVERTERS,
    "STAFF": Place("history", "“An average day”", "Plan an average day"),
    "WEEK": Place("week", "“Next week”", "Plan next week"),
    **dict.fromkeys(("MADTEAM", "MADSTAFF", "MADTEAMWAIT", "MADCALLS"), _TEAM),
}

#: How a button tells of a change, where the setting's caption would read badly.
_ACTIONS = {
    "period": "use {}-minute periods",
    "servers": "set the servers to {}",
    "days": "keep only {}",
    "shrinkage": "allow {} for shrinkage",
    "confidence": "allow for sampling error",
    "id": "count each call once",
    "roster": "clear your roster",
    **dict.fromkeys(("week_rota", "history_rota"), "go back to the planned shifts"),
    "day_calls": "go back to the forecast",
    "shifts": "use those shifts",
    "skip": "leave out those days",
    "layout": "read it as a {}",
    "where": "keep only {}",
    "service_unit": "read the service times in {}",
}

_QUOTED_OR_NUMBER = re.compile(
    r"""(?<!\w)'[^']*'|"[^"]*"|(?<![\w.,:/])(?P<number>\d+(?:,\d{3})*(?:\.\d+)?)(?![.,:/]?\d|\.\w)"""
)


def as_field(name: str, value: object) -> str:
    """The voice of the window."""
    if name.isupper():
        return PLACES[name].name
    if name == "shifts" and value:
        return listed([f"“{kind}”" for kind in spelled(value)])
    if name == "target" and value == 0:  # the forms have it in the goal
        return "a goal such as 80% at once"
    return name if name == "n" else as_caption(CAPTIONS.get(name, label(name)), _typed(name, value))


def as_action(changes: Sequence[tuple[str, object]]) -> str:
    """The text of the button that makes these changes."""
    text = ", and ".join(_action(name, value) for name, value in changes[:2])
    return "Make these changes" if changes[2:] else text[0].upper() + text[1:]


def _action(name: str, value: object) -> str:
    if name in _ACTIONS:
        return _ACTIONS[name].format(" ".join(spelled(_typed(name, value))))
    return (
        CAPTIONS.get(name, label(name)).lower() if value is True else f"use {as_field(name, value)}"
    )


def _typed(name: str, value: object) -> object:
    if name in PERCENTAGES and isinstance(value, float):
        return f"{100 * value:.6g}%"
    return None if name in ("agents", "rostered") else value


def localised(text: str, mark: str) -> str:
    """The numbers in a sentence with the decimal `mark`. Quotations are left as they are."""
    if mark == ".":
        return text

    def swap(found: re.Match[str]) -> str:
        return found[0].replace(",", "\u00a0").replace(".", mark) if found["number"] else found[0]

    return _QUOTED_OR_NUMBER.sub(swap, text)
