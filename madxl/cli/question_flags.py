"""The flags of a `Question`, in one table. Each command takes the rows that it can use."""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

from madxl.bounds.teams.question import OPENINGS, Question, read_volume
from madxl.errors import ArgumentError
from madxl.laws.spreads import DEFAULT_SPREAD, SPREADS

_ERRORS = ("error_mad", "error_max", "period_error")


def number(text: str) -> float:
    """0.8 and 80% are the same."""
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def _one_or_each(agents: list[float]) -> list[float] | float:
    """One number stands for every period."""
    return agents[0] if len(agents) == 1 else agents


def _errors(sizes: list[float]) -> dict[str, float]:
    if len(sizes) > len(_ERRORS):
        raise ArgumentError(
            "--error takes a day's mean error, its largest, and a period's: three numbers at most."
        )
    return dict(zip(_ERRORS, sizes, strict=False))


def _days(pairs: list[list[str]]) -> list[tuple[str, float]]:
    try:
        return [(day, float(calls)) for day, calls in pairs]
    except ValueError:
        raise ArgumentError("--day-calls takes a date, and then a number of calls.") from None


class _Flag(NamedTuple):
    metavar: str | tuple[str, ...]
    help: str
    type: Callable[[str], object] = number
    nargs: str | int | None = None
    #: From what argparse holds to the field's value, or to several fields by name.
    read: Callable[[Any], object] = lambda value: value
    #: For a flag that may be repeated, the field that holds them all.
    appends_to: str | None = None


_FLAGS = {
    "goal": _Flag("SHARE", "the share of calls to answer in time, such as 0.8"),
    "target": _Flag("SECONDS", "the longest acceptable wait (default 0)", float),
    "measure": _Flag(
        "WORD",
        "make the goal a limit on the mean wait, or on the share that is queued, gives up or is "
        "turned away: wait, queued, abandon or blocked",
        str,
    ),
    "shrinkage": _Flag("X", "the share of paid time not spent taking calls"),
    "max_occupancy": _Flag("X", "the most that agents may be busy, such as 0.85"),
    "volume": _Flag(
        "FACTOR", "the calls to plan for, over the forecast: 1.1 or +10%%", str, read=read_volume
    ),
    "error": _Flag(
        "X",
        "the forecast's mean absolute error as a share, then its largest, then a period's own "
        "error on top of the day's: such as 0.05 0.2 0.03",
        nargs="+",
        read=_errors,
    ),
    "spread": _Flag(
        "WORD",
        f"of services that have only a mean: {', '.join(SPREADS)} (default {DEFAULT_SPREAD})",
        lambda word: word.replace("-", " "),
    ),
    "opening": _Flag(
        "|".join(OPENINGS), "whether each day starts with nobody there, or the line carries on", str
    ),
    "agents": _Flag(
        "C", "your own agents taking calls: one number, or one a period", float, "+", _one_or_each
    ),
    "rostered": _Flag(
        "N", "like --agents, with shrinkage still to come off", float, "+", _one_or_each
    ),
    "patience": _Flag("T", "the mean wait before a caller gives up, for Erlang A", float),
    "shift": _Flag(
        "KIND",
        "a kind of shift, which may be repeated: HOURS[,break=MINUTES@FROM-TO]"
        "[,starts=HH:MM-HH:MM][,most=N][,cost=X]",
        str,
        appends_to="shifts",
    ),
    "week_hours": _Flag("H", "the paid hours of a full-time week (default 40)", float),
    "rate": _Flag("COST", "what a paid hour costs", float),
    "week_of": _Flag(
        "DATE", "the first of the seven days to plan (default: the day after the history)", str
    ),
    "day_calls": _Flag(
        ("DATE", "CALLS"),
        "a day whose calls you know better than the forecast; it may be repeated",
        str,
        2,
        _days,
        "day_calls",
    ),
}


def add_flags(group: argparse._ActionsContainer, *names: str, **changes: dict[str, Any]) -> None:
    """The flags with these `names`. `changes` go to argparse: goal={"required": True}."""
    for name in names:
        flag = _FLAGS[name]
        settings: dict[str, Any] = {
            "metavar": flag.metavar,
            "help": flag.help,
            "type": flag.type,
            "nargs": flag.nargs,
            "action": "append" if flag.appends_to else "store",
        }
        group.add_argument(f"--{name.replace('_', '-')}", **settings | changes.get(name, {}))
    group.set_defaults(question_flags=(*(group.get_default("question_flags") or ()), *names))


def read_question(arguments: argparse.Namespace, **fields: Any) -> Question:
    """What the flags of `add_flags` ask. A flag that is left out keeps the default of its field."""
    for name in arguments.question_flags:
        if (given := getattr(arguments, name)) is not None:
            flag = _FLAGS[name]
            value = flag.read(given)
            fields |= value if isinstance(value, dict) else {flag.appends_to or name: value}
    return Question(**fields)
