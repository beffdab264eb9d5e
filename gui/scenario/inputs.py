"""The inputs of every form. The defaults are the worked example that the window opens on.

These names are the keys of the scenario file. Declare a new one with `added`, and see `storage`
before changing an old one.
"""

from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, Literal, TypeVar

#: A field's content: a number, nothing, or text that is no number, kept so that it can be mended.
Entry = float | str | None

Unit = Literal["ms", "s", "min", "h", "d", ""]

#: "p" and "cvar" are completed by a level.
Stat = Literal[
    "mean", "p", "cvar", "sojourn", "queue", "system", "sd", "var",
    "m2", "m3", "m4", "m5", "m6", "c3", "c4", "c5", "c6",
]  # fmt: skip

#: How a time varies: in a word of `SPREADS`, or by the user's own MAD and range.
Spread = Literal["steady", "typical", "very variable", "own"]

#: None leaves it to the hours that have calls.
Opening = Literal["empty", "running", None]

_Record = TypeVar("_Record")


def added(version: int, default: _Record, **older: object) -> _Record:
    """A field that files before `version` lack. They get its default, or else the value `old`."""
    return field(default=default, metadata={"since": version, "old": older.get("old", default)})


@dataclass(frozen=True)
class Doubt:
    """Why a log did not bear out the figures that were sent from it."""

    text: str = ""
    #: The log's means and MADs. The doubt is gone once the user has replaced them all.
    times: tuple[float, ...] = ()

    def about(self, *records: object) -> str:
        names = ("arrival_mean", "arrival_mad", "service_mean", "service_mad")
        now = {getattr(record, name, None) for record in records for name in names}
        return "" if now.isdisjoint(self.times) else self.text


@dataclass(frozen=True)
class ForecastRow:
    label: str | None = None
    calls: Entry = None
    handling: Entry = None
    agents: Entry = None
    #: In a forecast of several days, which one.
    day: str | None = added(3, None)


@dataclass(frozen=True)
class DayRow:
    """A day of the coming week, whose forecast the planner may overrule."""

    day: str | None = None
    forecast: Entry = None
    calls: Entry = None


@dataclass(frozen=True)
class KindRow:
    """A kind of shift, in the parts of its text. Several breaks have semicolons between them."""

    hours: Entry = None
    break_minutes: str | None = None
    break_window: str | None = None
    starts: str | None = None
    most: Entry = None
    cost: Entry = None


@dataclass(frozen=True)
class ShiftRow:
    """A shift of a plan's rota, with the people that the planner puts on it."""

    day: str | None = None
    shift: str | None = None
    people: Entry = None


@dataclass(frozen=True)
class StaffingInputs:
    """Times are in seconds, `interval` and `period` in minutes, and shares in percent."""

    #: For one period: calls an hour.
    calls: Entry = 200.0
    agents: Entry = None
    forecast: tuple[ForecastRow, ...] = tuple(
        ForecastRow(f"{8 + place // 2:02}:{30 * (place % 2):02}", float(calls))
        for place, calls in enumerate(
            (24, 42, 68, 90, 104, 108, 100, 92, 78, 70, 76, 88, 92, 86, 74, 60, 44, 28)
        )
    )
    interval: Entry = 30.0
    service_mean: Entry = 300.0
    service_spread: Spread = "typical"
    service_mad: Entry = None
    service_min: Entry = None
    service_max: Entry = None
    goal: str | None = "80% within 20 s"
    shrinkage: Entry = None
    max_occupancy: Entry = None
    error_mad: Entry = None
    error_max: Entry = None
    patience: Entry = None
    #: For the log of `LogInputs`.
    period: Entry = None
    volume: Entry = None
    log_error_mad: Entry = None
    log_error_max: Entry = None
    log_spread: Literal["steady", "typical", "very variable"] = "typical"
    roster: tuple[ForecastRow, ...] = ()
    #: Whom the user's own `agents` count, if there is shrinkage.
    counted: Literal["rostered", "on calls"] = added(3, "rostered", old="on calls")
    #: For one period. A goal on another `measure` than the service level is one of the two limits.
    find: Literal["agents", "calls"] = added(3, "agents")
    measure: Literal["level", "wait", "queued", "abandon", "blocked"] = added(3, "level")
    wait_limit: Entry = added(3, 30.0)
    share_limit: Entry = added(3, 3.0)
    period_error: Entry = added(3, None)
    opening: Opening = added(3, None)
    log_period_error: Entry = added(3, None)
    log_opening: Opening = added(3, None)
    #: For the coming week.
    is_forecast: bool = added(3, False)
    week_of: str | None = added(3, None)
    day_calls: tuple[DayRow, ...] = added(3, ())
    rate: Entry = added(3, None)
    week_hours: Entry = added(3, None)
    plan: Literal["sure", "tested", "erlang"] = added(3, "sure")
    has_shifts: bool = added(3, False)
    shifts: tuple[KindRow, ...] = added(3, (KindRow(8.5, "30", "3.5-4.5"), KindRow(4.0)))
    week_rota: tuple[ShiftRow, ...] = added(3, ())
    history_rota: tuple[ShiftRow, ...] = added(3, ())

    def for_another_log(self) -> "StaffingInputs":
        """Without what was only true of the last log, such as its volume and its roster."""
        usual = StaffingInputs()
        return replace(self, **{name: getattr(usual, name) for name in _ABOUT_ONE_LOG})


_ABOUT_ONE_LOG = (
    *("volume", "period", "roster", "is_forecast", "week_of", "day_calls"),
    *("log_error_mad", "log_error_max", "log_period_error", "log_opening"),
    *("plan", "week_rota", "history_rota"),
)


@dataclass(frozen=True)
class QueueInputs:
    exponential: Literal["neither", "arrival", "service"] = "neither"
    arrival_mean: Entry = 5.0
    arrival_spread: Spread = added(2, "typical", old="own")
    arrival_mad: Entry = None
    arrival_min: Entry = None
    arrival_max: Entry = None
    arrival_beta: Entry = None
    service_mean: Entry = 4.0
    service_spread: Spread = added(2, "steady", old="own")
    service_mad: Entry = None
    service_min: Entry = None
    service_max: Entry = None
    service_beta: Entry = None
    servers: Entry = 1.0
    n: Entry = None
    stat: Stat = "mean"
    level: Entry = 95.0
    doubt: Doubt = added(2, Doubt())


@dataclass(frozen=True)
class PlanningInputs:
    """A question about the queue of `QueueInputs`."""

    solve_for: Literal["service_level", "arrival_mean", "service_mean", "servers"] = "servers"
    target: Entry = 5.0


@dataclass(frozen=True)
class PeriodRow:
    label: str | None = None
    customers: Entry = None
    arrival_mean: Entry = None
    arrival_mad: Entry = None
    arrival_min: Entry = None
    arrival_max: Entry = None
    arrival_beta: Entry = None
    service_mean: Entry = None
    service_mad: Entry = None
    service_min: Entry = None
    service_max: Entry = None
    service_beta: Entry = None
    observed: Entry = None


@dataclass(frozen=True)
class DayInputs:
    periods: tuple[PeriodRow, ...] = (
        PeriodRow("09:00", 8.0),
        PeriodRow("10:00", 10.0),
        PeriodRow("11:00", 15.0),
        PeriodRow("12:00", 20.0),
        PeriodRow("13:00", 12.0),
        PeriodRow("14:00", 8.0),
        PeriodRow("15:00", 6.0),
    )
    #: Whether periods have one `length` and random arrivals, or else their own arrival figures.
    by_clock: bool = added(2, True, old=False)
    length: Entry = added(2, 60.0)
    target: Entry = added(2, 15.0, old=None)
    service_by_period: bool = False
    service_mean: Entry = 4.0
    service_spread: Spread = added(2, "steady", old="own")
    service_mad: Entry = None
    service_min: Entry = None
    service_max: Entry = None
    service_beta: Entry = None
    doubt: Doubt = added(2, Doubt())


@dataclass(frozen=True)
class LogInputs:
    """Where the log is, and the options of `madxl fit`. Columns that are not named are guessed."""

    path: str | None = None
    sheet: str | None = None
    arrival: str | None = None
    gap: str | None = None
    service: str | None = None
    start: str | None = None
    end: str | None = None
    date: str | None = None
    groups: tuple[str, ...] = ()
    arrival_unit: str | None = None
    service_unit: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    separator: str | None = None
    closed_after: Entry = None
    drop_mistyped: bool = False
    service_typed: bool = False
    service_mean: Entry = None
    service_mad: Entry = None
    service_min: Entry = None
    service_max: Entry = None
    service_beta: Entry = None
    arrival_range_min: Entry = None
    arrival_range_max: Entry = None
    service_range_min: Entry = None
    service_range_max: Entry = None
    widen: Entry = None
    servers: Entry = 1.0
    n: Entry = None
    stat: Stat = "mean"
    level: Entry = 95.0
    period: Entry = None
    confidence: Entry = None
    wait: str | None = added(2, None)
    outcome: str | None = added(2, None)
    agent: str | None = added(2, None)
    id: str | None = added(2, None)
    event: str | None = added(2, None)
    time: str | None = added(2, None)
    count: str | None = added(2, None)
    #: Several outcomes, or conditions, have semicolons between them.
    served: str | None = added(2, None)
    where: str | None = added(2, None)
    days: str | None = added(2, None)
    between_from: str | None = added(2, None)
    between_to: str | None = added(2, None)
    occupied: bool = added(2, False)
    services_by_period: bool = added(2, False)
    arrival_typed: bool = added(2, False)
    arrival_mean: Entry = added(2, None)
    arrival_mad: Entry = added(2, None)
    arrival_min: Entry = added(2, None)
    arrival_max: Entry = added(2, None)
    from_date: str | None = added(3, None)
    to_date: str | None = added(3, None)
    skip: str | None = added(3, None)
    layout: str | None = added(3, None)
    abandoned: str | None = added(3, None)
    wrap_up: str | None = added(3, None)
    service_is: str | None = added(3, None)
    one_line: bool = added(3, False)


@dataclass(frozen=True)
class StepRow:
    mean: Entry = None
    mad: Entry = None
    min: Entry = None
    max: Entry = None
    beta: Entry = None


@dataclass(frozen=True)
class WalkInputs:
    steps_differ: bool = False
    mean: Entry = -0.5
    mad: Entry = 1.5
    min: Entry = -3.0
    max: Entry = 3.0
    beta: Entry = None
    n: Entry = None
    stat: Stat = "mean"
    level: Entry = 95.0
    steps: tuple[StepRow, ...] = (
        StepRow(0.5, 1.0, -3.0, 3.0),
        StepRow(-1.0, 1.0, -3.0, 3.0),
        StepRow(0.0, 1.5, -3.0, 3.0),
        StepRow(0.5, 0.5, -1.0, 2.0),
    )


@dataclass(frozen=True)
class ObservationRow:
    gap: Entry = None
    service: Entry = None


@dataclass(frozen=True)
class ConverterInputs:
    source: Literal["observations", "sd", "distribution", "range", "classic"] = "observations"
    observations: tuple[ObservationRow, ...] = tuple(
        map(
            ObservationRow,
            (4.0, 1.0, 9.0, 2.0, 6.0, 13.0, 3.0, 5.0, 0.5, 7.0),
            (3.0, 5.0, 2.0, 4.0, 2.5, 7.0, 3.0, 1.5, 4.0, 3.5),
        )
    )
    confidence: Entry = None
    distribution: Literal["uniform", "normal", "exponential", "gamma", "lognormal"] = "lognormal"
    mean: Entry = 4.0
    sd: Entry = 2.0
    mad: Entry = 1.5
    min: Entry = 1.0
    max: Entry = 10.0
    k: Entry = 4.0
    floor: Entry = 0.0
    arrival_mean: Entry = 5.0
    arrival_sd: Entry = 4.0
    service_mean: Entry = 4.0
    service_sd: Entry = 2.0


@dataclass(frozen=True)
class ChartChoice:
    """Which chart is on show, and for a sweep its values. Blanks are chosen to suit."""

    name: str | None = None
    start: Entry = None
    stop: Entry = None
    points: Entry = None


@dataclass(frozen=True)
class View:
    form: Literal[
        "period", "forecast", "week", "history",
        "queue", "planning", "day", "log", "walk", "converters",
    ] = "period"  # fmt: skip
    period: ChartChoice = added(2, ChartChoice())
    forecast: ChartChoice = added(2, ChartChoice())
    week: ChartChoice = added(3, ChartChoice())
    history: ChartChoice = added(2, ChartChoice())
    queue: ChartChoice = ChartChoice()
    planning: ChartChoice = ChartChoice()
    day: ChartChoice = ChartChoice()
    log: ChartChoice = ChartChoice()
    walk: ChartChoice = ChartChoice()
    converters: ChartChoice = ChartChoice()


@dataclass(frozen=True)
class Scenario:
    unit: Unit = "min"
    staffing: StaffingInputs = added(2, StaffingInputs())
    queue: QueueInputs = QueueInputs()
    planning: PlanningInputs = PlanningInputs()
    day: DayInputs = DayInputs()
    log: LogInputs = LogInputs()
    walk: WalkInputs = WalkInputs()
    converters: ConverterInputs = ConverterInputs()
    #: Saved with the rest, but looking around is no change that needs saving.
    view: View = field(default=View(), compare=False)

    def get(self, key: str) -> Any:
        """The value at a key such as "queue.servers"."""
        return reduce(getattr, key.split("."), self)

    def set(self, key: str, value: object) -> "Scenario":
        return _replaced(self, key, value)


def _replaced(record: _Record, key: str, value: object) -> _Record:
    name, _, rest = key.partition(".")
    changed = _replaced(getattr(record, name), rest, value) if rest else value
    return replace(record, **{name: changed})  # type: ignore[type-var]
