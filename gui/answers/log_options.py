"""Between the log's form and the reader's `Options`."""

from dataclasses import fields, replace
from typing import Any

from madxl.bounds.queue import MOST_SERVERS
from madxl.data.options import COLUMN_ROLES, Options
from madxl.laws.argument_checks import count
from madxl_gui.answers import entry_values
from madxl_gui.scenario.inputs import Entry, LogInputs

#: The options that decide what the file's cells are, before any is understood.
FILE_OPTIONS = ("sheet", "encoding", "separator")

#: Those that hold several texts, which the form has in one, with semicolons between them.
_LISTS = ("served", "where", "wrap_up", "skip")

_AS_THEY_ARE = (
    *FILE_OPTIONS,
    *COLUMN_ROLES,
    *("groups", "arrival_unit", "service_unit", "date_order", "decimal", "drop_mistyped"),
    *("days", "occupied", "from_date", "to_date", "layout", "abandoned", "service_is", "one_line"),
)
_TIME_FILTERS = ("between", "days", "from_date", "to_date", "skip")

#: What the log page asks of a log, and a plan does not.
_FOR_A_FIT = (
    *("servers", "n", "stat", "level", "confidence", "arrival_typed", "services_by_period"),
    *("service_beta", "arrival_range_min", "arrival_range_max"),
)


def read_options(inputs: LogInputs, *, is_for_a_plan: bool = False) -> Options:
    options = _texts(inputs)
    for name in ("closed_after", "widen", "period", "confidence"):
        if (value := entry_values.given(inputs, name)) is not None:
            options[name] = value
    options["services_by_period"] = inputs.services_by_period and "period" in options
    for side in ("arrival", "service"):
        ends = f"{side}_range_min", f"{side}_range_max"
        if getattr(inputs, f"{side}_typed"):
            figures = [f"{side}_{figure}" for figure in ("mean", "mad", "min", "max")]
            if is_for_a_plan and all(getattr(inputs, name) is None for name in figures[1:]):
                del figures[1:]  # a plan then assumes the spread, and says so
            options[f"{side}s"] = tuple(entry_values.needed(inputs, name) for name in figures)
        elif any(getattr(inputs, end) is not None for end in ends):
            options[f"{side}_range"] = tuple(entry_values.needed(inputs, end) for end in ends)
    if inputs.service_typed:
        options["service_beta"] = entry_values.given(inputs, "service_beta")
    return Options(
        **{name: value for name, value in options.items() if is_asked(inputs, name)},
        servers=count(entry_values.needed(inputs, "servers"), "servers", MOST_SERVERS),
        n=entry_values.steps(inputs),
        stat=entry_values.statistic(inputs),
    )


def plan_options(inputs: LogInputs, period: Entry) -> Options:
    usual = {name: getattr(LogInputs, name) for name in _FOR_A_FIT}
    return read_options(replace(inputs, **usual, period=period), is_for_a_plan=True)


def guess_options(inputs: LogInputs) -> dict[str, Any]:
    """The options on which the guess at the columns depends: not on what the typed figures are."""
    typed = [side for side in ("arrival", "service") if getattr(inputs, f"{side}_typed")]
    options = _texts(inputs) | {f"{side}s": (1.0, 0.0, 1.0, 1.0) for side in typed}
    return {x: value for x, value in options.items() if is_asked(inputs, x)}


def changed_entries(before: Options, after: Options) -> dict[str, Any]:
    """What the form would hold differently for `after`."""
    values = ((each.name, getattr(after, each.name)) for each in fields(after))
    changed = (as_entries(name, x) for name, x in values if x != getattr(before, name))
    return {name: entry for entries in changed for name, entry in entries.items()}


def as_entries(option: str, value: Any) -> dict[str, object]:
    """An option's value as the form holds it."""
    if option in (*_LISTS, "days"):
        texts = map(str, value if isinstance(value, tuple) else (value,))
        return {option: ("," if option == "days" else "; ").join(texts) or None}
    if option == "between":
        return dict(zip(("between_from", "between_to"), value or (None, None), strict=True))
    if option.endswith("_range"):
        return {f"{option}_min": float(value[0]), f"{option}_max": float(value[1])}
    if isinstance(value, int | float) and not isinstance(value, bool):
        return {option: float(value)}
    return {option: str(value) if option.endswith("_date") and value else value}


def is_asked(inputs: LogInputs, option: str) -> bool:
    """Whether the form shows an option. One that it hides keeps its value, but does not count."""
    hidden = (
        (inputs.service_typed, ("service", "start", "end", "occupied", "services_by_period")),
        (inputs.service_typed, ("wrap_up", "service_is")),
        (inputs.arrival_typed, ("arrival", "gap", "date", "period", "count", *_TIME_FILTERS)),
        (inputs.arrival_typed, ("id", "event", "time", "wait", "services_by_period")),
        (inputs.event, ("service", "wait", "gap", "count")),
        (not inputs.event, ("time",)),
        (not inputs.outcome, ("served",)),
    )
    return not any(reason and option in options for reason, options in hidden)


def _texts(inputs: LogInputs) -> dict[str, Any]:
    options = {name: getattr(inputs, name) for name in _AS_THEY_ARE}
    for name in _LISTS:
        texts = (getattr(inputs, name) or "").split(";")
        options[name] = tuple(filter(None, map(str.strip, texts)))
    if inputs.between_from or inputs.between_to:
        options["between"] = inputs.between_from or "0:00", inputs.between_to or "24:00"
    return options
