"""The plain settings of the staffing `Question`, in one table for the forms and their answers.

A new one needs a row here, a caption, and a field of the same name in `StaffingInputs`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from madxl.laws.spreads import SPREADS
from madxl_gui.scenario.inputs import Scenario, StaffingInputs

#: The pages that plan from a log or an interval report.
FROM_A_LOG = ("week", "history")
_TYPED = ("period", "forecast")
_EVERYWHERE = (*_TYPED, *FROM_A_LOG)

SPREAD_WORDS = tuple((word, word.capitalize()) for word in SPREADS)
SPREAD_HELP = " ".join(
    ["How much the times vary. Each word is an assumption, and the answer says so."]
    + [f"{word.capitalize()} fits {spread.fits}." for word, spread in SPREADS.items()]
)

_EMPTY, _RUNNING = ("empty", "With nobody there"), ("running", "With the last day's line")
_OPENING_HELP = "At a desk that never closes, the line and the work carry over from day to day."


@dataclass(frozen=True)
class Setting:
    #: Its field in a `Question`.
    name: str
    pages: tuple[str, ...]
    help: str
    #: What a blank means, and what it means for a log if that differs.
    blank: str = ""
    measured: str = ""
    #: With "%", the form holds a percentage from 1 to `most`, and the question a fraction.
    unit: str = ""
    most: float = 100
    choices: Sequence[tuple[object, str]] = ()
    #: The pages on which it is in plain view. The others have it under More options.
    plain: tuple[str, ...] = ()
    #: When it is on show, if not always.
    when: Callable[[Scenario], object] | None = None


def _has_only_averages(now: Scenario) -> object:
    is_chosen = now.staffing.log_spread != StaffingInputs.log_spread
    return is_chosen or now.log.count or now.log.service_typed


SETTINGS = (
    Setting(
        "spread",
        FROM_A_LOG,
        SPREAD_HELP,
        choices=SPREAD_WORDS,
        plain=FROM_A_LOG,
        when=_has_only_averages,
    ),
    Setting(
        "shrinkage",
        _EVERYWHERE,
        "The share of paid time in which people take no calls. The roster makes up for it.",
        "none",
        unit="%",
        plain=_EVERYWHERE,
    ),
    Setting(
        "week_of",
        ("week",),
        "The first of the seven days to plan, such as 2025-03-17.",
        "after the log's last day",
        unit="date",
        plain=("week",),
    ),
    Setting(
        "volume",
        FROM_A_LOG,
        "For a tenth more calls, type +10% or 1.1.",
        "unchanged",
        unit="×",
        plain=FROM_A_LOG,
    ),
    Setting("rate", ("week",), "With it, each plan gets its cost.", "optional", plain=("week",)),
    Setting(
        "max_occupancy",
        _EVERYWHERE,
        "The most of their time that agents may be busy, such as 85.",
        "no limit",
        unit="%",
    ),
    Setting(
        "error_mad",
        _EVERYWHERE,
        "How far a day's real volume is from the forecast on average, such as 8.",
        "none",
        "from the log",
        "%",
        plain=_TYPED,
    ),
    Setting(
        "error_max",
        _EVERYWHERE,
        "The most that a day can be off, either way, such as 25. A limit saves agents.",
        "no limit",
        "from the log",
        "%",
        most=400,
        plain=_TYPED,
    ),
    Setting(
        "period_error",
        ("forecast", *FROM_A_LOG),
        "How far a period is off on average, beyond its day's error and beyond chance, such as 5.",
        "none",
        "from the log",
        "%",
    ),
    Setting("opening", ("forecast",), _OPENING_HELP, choices=((None, _EMPTY[1]), _RUNNING)),
    Setting(
        "opening", FROM_A_LOG, _OPENING_HELP, choices=((None, "As the log shows"), _EMPTY, _RUNNING)
    ),
    Setting(
        "patience",
        _TYPED,
        "How long callers wait on average before they give up. Erlang A then gives the estimate, "
        "and the share who give up.",
        "they never do",
        unit="s",
    ),
    Setting("week_hours", ("week",), "For counting full-time equivalents.", "40", unit="h"),
)


def settings_of(page: str) -> list[Setting]:
    return [setting for setting in SETTINGS if page in setting.pages]


def stored_name(name: str, page: str) -> str:
    """A setting that a log can measure is stored apart for it, so that a guess does not win."""
    apart = f"log_{name}"
    return apart if page in FROM_A_LOG and hasattr(StaffingInputs, apart) else name
