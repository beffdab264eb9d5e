"""The worksheet functions for teams, declared."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from madxl.sheets.declaration import Argument, Function, Kind


def _answer(name: str, module: str = "team_answers") -> Callable[..., Any]:
    """That function of the `module`, which loads only when a sheet first asks about a team."""
    return lambda *sets, **given: getattr(import_module(f"madxl.sheets.{module}"), name)(
        *sets, **given
    )


def _optional(*arguments: Argument) -> tuple[Argument, ...]:
    return tuple(replace(argument, optional=True) for argument in arguments)


CALLS = Argument("calls", "Calls expected in one interval, arriving at random; 0 is allowed.")
TRAFFIC = (
    CALLS,
    Argument("interval", "The time that the calls are counted in, such as 1800 for half an hour."),
    Argument("service_mean", "Average handling time with wrap-up, in the unit of the interval."),
)
SPREAD = (
    Argument(
        "service_mad",
        "MAD of the handling time: its mean absolute deviation about the mean (AVEDEV). It goes "
        "with the min and the max.",
    ),
    Argument("service_min", "Shortest possible handling time."),
    Argument("service_max", "Longest possible handling time."),
)
AGENTS = Argument(
    "agents",
    "Agents who are taking calls, so without shrinkage. A guarantee leaves out part of an agent, "
    "and Erlang's estimate interpolates.",
)
GOAL = Argument("goal", "Share of calls to answer in time, such as 0.8 or 80%; under 100%.")
TARGET, PATIENCE, PACES = _optional(
    Argument("target", "The longest acceptable wait; 0 if omitted."),
    Argument("patience", "Mean time before a caller gives up, for Erlang A. Omit for Erlang C."),
    Argument(
        "paces",
        "A row a period: 1.2 makes its handling times 1.2 times as long; 1 if omitted.",
        Kind.COLUMN,
    ),
)
LIMITS = _optional(
    Argument("shrinkage", "Share of paid time that is not spent taking calls; 0 if omitted."),
    Argument("max_occupancy", "The most that agents may be busy, such as 0.85; no cap if omitted."),
)
ERROR = _optional(
    Argument("error_mad", "The forecast's mean absolute error as a share of calls, such as 0.05."),
    Argument(
        "error_max",
        "The forecast's largest error, such as 0.2. If omitted, the volume can be anything.",
    ),
)
SURE_MEASURE, GOAL_MEASURE = (
    Argument(
        "measure", f'"level" (the default); or the goal is a limit on {words}.', Kind.KEYWORD, True
    )
    for words in (
        'the mean "wait" (which takes the spread), or the share "blocked" if nobody can queue',
        'the mean "wait" (ASA), or the share "queued", that "abandon" or "blocked" (Erlang B)',
    )
)
DAY = (
    Argument("calls", "Calls expected in each period, a row a period; up to 672.", Kind.COLUMN),
    Argument("interval", "The length of one period."),
    TRAFFIC[2],
    *SPREAD,
)
WEEK = (
    Argument(
        "calls",
        "Calls expected, with a row a period and a column a day. A blank is 0.",
        Kind.GRID,
    ),
    DAY[1],
    Argument(
        "service_mean",
        "Average handling time with wrap-up: one cell, a column, or a grid like the calls.",
        Kind.GRID,
    ),
)
#: What every function for a week ends with.
WEEK_OPTIONS = _optional(
    Argument(
        "service_mad",
        "The most that the MAD (AVEDEV) of a call of the overall mean length can be. With the min "
        "and max, it scales with each period's mean. If omitted, a typical spread is assumed.",
    ),
    *SPREAD[1:],
    *ERROR,
    Argument(
        "period_error",
        "A period's own mean absolute error on top of the day's, as a share, such as 0.03.",
    ),
    Argument(
        "opening",
        '"empty" (the default: each day starts with nobody there), or "running" (the days follow '
        "each other and repeat, and the goal is for them all together).",
        Kind.KEYWORD,
    ),
)

_EXAMPLE_WEEK = ([[40, 30], [100, 80], [60, 50]], 1800, 300)
_EXAMPLE_TEAM = (200, 3600, 300)
_EXAMPLE_DAY = ([[40], [100], [60]], 1800, 300, 220, 0, 1800)

FUNCTIONS = (
    Function(
        "MADTEAM",
        "Share of calls that a team is sure to answer within the target, whatever the "
        "distribution of handling times.",
        (*TRAFFIC, AGENTS, TARGET, *_optional(*SPREAD), *ERROR),
        _answer("team_share"),
        (*_EXAMPLE_TEAM, 23, 20),
    ),
    Function(
        "MADSTAFF",
        "Fewest agents who are sure to meet a goal such as 80% within 20 seconds, with shrinkage.",
        (*TRAFFIC, GOAL, TARGET, *LIMITS, *_optional(*SPREAD), *ERROR, SURE_MEASURE),
        _answer("team_staff"),
        (*_EXAMPLE_TEAM, 0.8, 20),
        _answer("team_staff_together"),
    ),
    Function(
        "MADCALLS",
        "Most whole calls in an interval with which a team is sure to meet a goal.",
        (AGENTS, *TRAFFIC[1:], GOAL, TARGET, LIMITS[1], *_optional(*SPREAD), *ERROR),
        _answer("team_calls"),
        (10, 3600, 300, 0.8, 20),
    ),
    Function(
        "MADTEAMWAIT",
        "The most that a team's mean wait can be, for every distribution of handling times with "
        "these figures.",
        (*TRAFFIC, AGENTS, *SPREAD),
        _answer("team_wait"),
        (*_EXAMPLE_TEAM, 20, 220, 0, 1800),
    ),
    Function(
        "MADPLAN",
        "Agents for each period of a day or a week, who are sure to meet the goal on each day; "
        "with shrinkage.",
        (*WEEK, GOAL, TARGET, *LIMITS, *WEEK_OPTIONS),
        _answer("plan", "week_answers"),
        (*_EXAMPLE_WEEK, 0.8, 20),
    ),
    Function(
        "MADROSTER",
        "Share of all the calls of a day or a week that a roster is sure to answer within the "
        "target, with work spilling from each period into the next.",
        (
            *WEEK,
            Argument(
                "agents",
                "Agents who are taking calls, so without shrinkage: one cell, a column, or a grid "
                "like the calls. Part of an agent is left out.",
                Kind.GRID,
            ),
            TARGET,
            *WEEK_OPTIONS,
        ),
        _answer("roster", "week_answers"),
        (*_EXAMPLE_WEEK, [[10, 8], [22, 18], [16, 14]], 20),
    ),
    Function(
        "MADSHIFTS",
        "The cheapest people on each shift who are sure to meet the goal, with a column a pattern "
        "and a row a day; with shrinkage.",
        (
            *WEEK,
            GOAL,
            Argument(
                "patterns",
                "A row a period and a column a shift, with 1 where the shift takes calls.",
                Kind.GRID,
            ),
            Argument(
                "costs",
                "A row of what each shift costs. If omitted, it costs its periods on calls.",
                Kind.COLUMN,
                True,
            ),
            TARGET,
            *LIMITS,
            *WEEK_OPTIONS,
        ),
        _answer("shifts", "week_answers"),
        (*_EXAMPLE_WEEK, 0.8, [[1, 0], [1, 1], [0, 1]], None, 20),
    ),
    Function(
        "MADDAY",
        "Share of a day's calls sure to be answered at once. MADROSTER supersedes it.",
        (
            *DAY,
            Argument("agents", "Agents who are taking calls, a row a period.", Kind.COLUMN),
            *ERROR,
            PACES,
        ),
        _answer("day_share"),
        (*_EXAMPLE_DAY, [[10], [22], [16]]),
        superseded=True,
    ),
    Function(
        "MADDAYSTAFF",
        "Agents by period who are sure to answer a share of a day's calls at once. MADPLAN "
        "supersedes it.",
        (*DAY, GOAL, *LIMITS, *ERROR, PACES),
        _answer("day_staff"),
        (*_EXAMPLE_DAY, 0.8),
        superseded=True,
    ),
    Function(
        "MADERLANG",
        "Erlang C, A or B: the usual estimate for a team, which assumes exponential handling "
        "times. It is no guarantee.",
        (
            *TRAFFIC,
            AGENTS,
            Argument(
                "measure",
                '"level" (the default: the share answered within the target), "queued", "wait" '
                '(the mean), "abandon", "occupancy", or "blocked" (Erlang B).',
                Kind.KEYWORD,
                True,
            ),
            TARGET,
            PATIENCE,
        ),
        _answer("erlang"),
        (*_EXAMPLE_TEAM, 21, "level", 20),
    ),
    Function(
        "MADERLANGSTAFF",
        "Agents that Erlang C, or A with a patience, asks for, with shrinkage. It is an estimate.",
        (*TRAFFIC, GOAL, TARGET, *LIMITS, PATIENCE, GOAL_MEASURE),
        _answer("erlang_staff"),
        (*_EXAMPLE_TEAM, 0.8, 20),
    ),
    Function(
        "MADERLANGCALLS",
        "Most whole calls in an interval with which Erlang's estimate meets a goal.",
        (AGENTS, *TRAFFIC[1:], GOAL, TARGET, LIMITS[1], PATIENCE, GOAL_MEASURE),
        _answer("erlang_calls"),
        (10, 3600, 300, 0.8, 20),
    ),
)
