"""The log form's answer, and the ways to take its figures further."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from madxl import Ambiguity, ArgumentError
from madxl.bounds.queue import MOST_SERVERS
from madxl.data.fitting.fit_result import Fit, FittedProfile
from madxl.data.options import COLUMN_ROLES, Options
from madxl.laws.argument_checks import count
from madxl.progress import Progress
from madxl.reports.doubts import doubt_of
from madxl.reports.logs.fit_reports import fit_report, services_report, without_changeover
from madxl_gui.answers import entry_values
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.answers.wait_answers import with_figures
from madxl_gui.captions import PLACES
from madxl_gui.scenario.inputs import DayInputs, Doubt, LogInputs, PeriodRow, Scenario
from madxl_gui.scenario.units import in_unit

if TYPE_CHECKING:
    from madxl.data.columns.preview import Preview

#: The options that decide what the file's cells are, before any is understood.
FILE_OPTIONS = ("sheet", "encoding", "separator")

_AS_THEY_ARE = (
    *FILE_OPTIONS,
    *COLUMN_ROLES,
    *("groups", "arrival_unit", "service_unit", "date_order", "decimal", "drop_mistyped"),
    *("days", "occupied"),
)


def answer(scenario: Scenario, progress: Progress) -> Result:
    from madxl.data.fit import fit, fit_services  # the readers take long to import

    inputs = scenario.log
    assert inputs.path
    options = read_options(inputs)
    if options.has_services_alone and not _look(inputs.path, options).guess.has_arrivals:
        report = services_report(fit_services(inputs.path, options), source=inputs.path)
        typed = Offer("Type the arrival figures", lambda now: now.set("log.arrival_typed", True))
        return Result(report, (typed,))
    if not options.complete:
        ask_for_columns(inputs.path, options)
    found = fit(inputs.path, options, progress)
    return Result(fit_report(found, source=inputs.path), tuple(_offers(found, inputs)))


def read_options(inputs: LogInputs) -> Options:
    options: dict[str, Any] = {name: getattr(inputs, name) for name in _AS_THEY_ARE}
    for name in ("closed_after", "widen", "period", "confidence"):
        if (value := entry_values.given(inputs, name)) is not None:
            options[name] = value
    for name in ("served", "where"):
        options[name] = tuple(
            filter(None, map(str.strip, (getattr(inputs, name) or "").split(";")))
        )
    if inputs.between_from or inputs.between_to:
        options["between"] = inputs.between_from or "0:00", inputs.between_to or "24:00"
    options["services_by_period"] = inputs.services_by_period and "period" in options
    for side in ("arrival", "service"):
        ends = f"{side}_range_min", f"{side}_range_max"
        if getattr(inputs, f"{side}_typed"):
            figures = (f"{side}_{figure}" for figure in ("mean", "mad", "min", "max"))
            options[f"{side}s"] = tuple(entry_values.needed(inputs, name) for name in figures)
        elif any(getattr(inputs, end) is not None for end in ends):
            options[f"{side}_range"] = tuple(entry_values.needed(inputs, end) for end in ends)
    if inputs.service_typed:
        options["service_beta"] = entry_values.given(inputs, "service_beta")
    options = {name: value for name, value in options.items() if is_asked(inputs, name)}
    servers = count(entry_values.needed(inputs, "servers"), "servers", MOST_SERVERS)
    return Options(
        **options,
        servers=servers,
        n=entry_values.steps(inputs),
        stat=entry_values.statistic(inputs),
    )


def is_asked(inputs: LogInputs, option: str) -> bool:
    """Whether the form shows an option. One that it hides keeps its value, but does not count."""
    hidden = (
        (inputs.service_typed, ("service", "start", "end", "occupied", "services_by_period")),
        (inputs.arrival_typed, ("arrival", "gap", "date", "period", "between", "days", "count")),
        (inputs.arrival_typed, ("id", "event", "time", "wait", "services_by_period")),
        (inputs.event, ("service", "wait", "gap", "count")),
        (not inputs.event, ("time",)),
        (not inputs.outcome, ("served",)),
    )
    return not any(reason and option in options for reason, options in hidden)


def _look(path: str, options: Options) -> "Preview":
    from madxl.data.columns.preview import preview

    return preview(path, options)


def ask_for_columns(path: str, options: Options) -> None:
    look = _look(path, options)
    if not look.columns:
        return  # the reader says what is wrong with the file
    if look.shape and not options.event:
        raise look.shape
    if not options.has_arrivals:
        raise ArgumentError("Choose the column of arrival times.", argument="arrival")
    raise ArgumentError(
        "Choose the columns of service start and end, or of service durations. If the log has "
        "neither, type the service figures.",
        argument="end" if options.start else "start",
    )


def _offers(fit: Fit, inputs: LogInputs) -> Iterator[Offer]:
    figures = entry_values.figures(fit.arrivals, "arrival") | entry_values.figures(
        fit.services, "service"
    )
    figures |= {
        "servers": float(fit.queue.servers),
        "doubt": _doubt(fit, fit.arrivals, fit.services),
    }
    question: dict[str, Any] = {"n": inputs.n, "stat": inputs.stat, "level": inputs.level}
    day = _day(fit, fit.profile) if fit.profile and fit.queue.servers == 1 else None

    def send(scenario: Scenario) -> Scenario:
        sent = in_unit(scenario, "s" if fit.unit else "")
        queue = with_figures(sent.queue, figures | question)
        return replace(sent, queue=queue, day=day or sent.day).set(
            "view.form", "day" if day else "queue"
        )

    done = "“How long will people wait?” now has the log's figures"
    if day:
        done += f", and its {'busiest stretch' if fit.sessions > 1 else 'periods'}"
    yield Offer("Use these figures", send, f"{done}.")
    yield Offer(PLACES["STAFF"].action, lambda scenario: scenario.set("view.form", "history"))


def _day(fit: Fit, profile: FittedProfile) -> DayInputs:
    """The busiest session alone: the day profile would carry a queue over closed hours."""
    customers: Counter[int] = Counter()
    for period in profile.periods:
        customers[period.session] += period.customers
    busiest = customers.most_common(1)[0][0]
    by_period = fit.options.services_by_period
    rows = tuple(
        PeriodRow(
            period.label,
            float(period.customers),
            **entry_values.figures(period.arrivals, "arrival"),
            **(entry_values.figures(period.services, "service") if by_period else {}),
            observed=period.observed_wait,
        )
        for period in profile.periods
        if period.session == busiest
    )
    doubt = _doubt(fit, *(period.arrivals for period in profile.periods))
    services = entry_values.figures(fit.services, "service")
    return DayInputs(
        rows,
        by_clock=False,
        service_by_period=by_period,
        target=None,
        service_spread="own",
        **services,
        doubt=doubt,
    )


def _doubt(fit: Fit, *sides: Ambiguity) -> Doubt:
    text = doubt_of(*sides) or without_changeover(fit)
    return Doubt(text, tuple(x for side in sides for x in (side.mean, side.mad) if x and text))
