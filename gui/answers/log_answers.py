"""The log form's answer, and the ways to take its figures further."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from madxl import Ambiguity
from madxl.data.fitting.fit_result import Fit, FittedProfile
from madxl.progress import Progress
from madxl.reports.doubts import doubt_of
from madxl.reports.logs.fit_reports import fit_report, services_report, without_changeover
from madxl_gui.answers import entry_values
from madxl_gui.answers.log_options import read_options
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.answers.wait_answers import with_figures
from madxl_gui.captions import PLACES
from madxl_gui.scenario.inputs import DayInputs, Doubt, LogInputs, PeriodRow, Scenario
from madxl_gui.scenario.units import in_unit


def answer(scenario: Scenario, progress: Progress) -> Result:
    from madxl.data.columns.preview import with_guess  # the readers take long to import
    from madxl.data.fit import fit, fit_services

    inputs = scenario.log
    assert inputs.path
    options = read_options(inputs)
    if (settled := with_guess(inputs.path, options)).has_services_alone:
        report = services_report(fit_services(inputs.path, settled), source=inputs.path)
        typed = Offer("Type the arrival figures", lambda now: now.set("log.arrival_typed", True))
        return Result(report, (typed,))
    found = fit(inputs.path, options, progress)
    return Result(fit_report(found, source=inputs.path), tuple(_offers(found, inputs)))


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
