"""The window's pages, in the order of their tabs."""

from madxl_gui.page import PageKind

QUESTIONS = _NEED, _WAIT, _LOG, _TOOLS = (
    "How many people do I need?",
    "How long will people wait?",
    "What does my log say?",
    "More tools",
)

_PLAN = "staffing.xlsx"

PAGES = (
    PageKind(
        "period",
        _NEED,
        "One period",
        "staffing_forms:PeriodForm",
        "staffing_answers:for_a_period",
        ("staffing",),
        pure=True,
        file=_PLAN,
    ),
    PageKind(
        "forecast",
        _NEED,
        "A forecast",
        "staffing_forms:ForecastForm",
        "staffing_answers:for_a_forecast",
        ("staffing",),
        pure=True,
        file=_PLAN,
    ),
    PageKind(
        "week",
        _NEED,
        "Next week",
        "plan_forms:WeekForm",
        "history_answers:for_the_week",
        ("staffing", "log"),
        file="week.xlsx",
    ),
    PageKind(
        "history",
        _NEED,
        "An average day",
        "plan_forms:DayPlanForm",
        "history_answers:for_a_day",
        ("staffing", "log"),
        file=_PLAN,
    ),
    PageKind(
        "queue",
        _WAIT,
        "Steady traffic",
        "queue_forms:QueueForm",
        "wait_answers:answer",
        ("queue", "unit"),
        pure=True,
    ),
    PageKind(
        "planning",
        _WAIT,
        "Against a target",
        "queue_forms:PlanningForm",
        "wait_answers:plan",
        ("planning", "queue", "unit"),
        pure=True,
    ),
    PageKind(
        "day",
        _WAIT,
        "One server's day",
        "day_form:DayForm",
        "day_answers:answer",
        ("day", "unit"),
        pure=True,
    ),
    PageKind("log", _LOG, "The wait in a log", "log_form:LogForm", "log_answers:answer", ("log",)),
    PageKind(
        "converters",
        _TOOLS,
        "Converters",
        "converter_form:ConvertersForm",
        "converter_answers:answer",
        ("converters", "unit"),
        pure=True,
    ),
    PageKind(
        "walk",
        _TOOLS,
        "Random walk",
        "walk_form:WalkForm",
        "walk_answers:answer",
        ("walk",),
        pure=True,
    ),
)
