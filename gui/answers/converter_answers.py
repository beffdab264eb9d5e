"""From the figures that people have to the ones that the other forms ask for."""

from dataclasses import replace
from functools import partial
from typing import Any

from madxl import Ambiguity, ArgumentError, MadxlError, Queue
from madxl.bounds.bound import SIDES
from madxl.bounds.sweep import FIGURES, interval_at
from madxl.data.checks.confidence import check_level, confidence_limit
from madxl.laws.argument_checks import not_negative
from madxl.progress import Progress
from madxl.reports import wording
from madxl.reports.queues import conversion_reports
from madxl_gui.answers import entry_values
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.answers.wait_answers import with_figures
from madxl_gui.scenario.entries import together
from madxl_gui.scenario.inputs import ConverterInputs, ObservationRow, Scenario


def answer(scenario: Scenario, progress: Progress) -> Result:
    inputs, unit = scenario.converters, scenario.unit

    def given(*names: str) -> dict[str, Any]:
        values = together(*(partial(entry_values.needed, inputs, name) for name in names))
        return dict(zip(names, values, strict=True))

    match inputs.source:
        case "observations":
            return _from_observations(inputs, unit)
        case "classic":
            known = given("arrival_mean", "arrival_sd", "service_mean", "service_sd")
            return Result(conversion_reports.classic_report(unit=unit, **known))
        case "sd":
            report = conversion_reports.from_sd_report(unit, **given("mean", "sd", "min", "max"))
        case "distribution":
            spread = () if inputs.distribution == "exponential" else ("sd",)
            report = conversion_reports.mad_of_report(
                inputs.distribution, unit, **given("mean", *spread)
            )
        case "range":
            floor = () if inputs.floor is None else ("floor",)
            report = conversion_reports.range_report(unit, **given("mean", "mad", "k", *floor))
    # An old beta would be about other figures, so it is cleared.
    found = {x.name: x.value for x in (*report.inputs, *report.results) if x.name in FIGURES}
    offers = (
        _offer(f"Use as the {noun}", {f"{side}_{k}": x for k, x in {**found, "beta": None}.items()})
        for side, noun in wording.SIDES.items()
    )
    return Result(report, tuple(offers))


def _from_observations(inputs: ConverterInputs, unit: str) -> Result:
    def read(row: ObservationRow, name: str) -> float | None:
        value = entry_values.given(row, name)
        return value and not_negative(value, name)

    samples = {}
    for side, name in (("arrival", "gap"), ("service", "service")):
        values = entry_values.each_row(inputs.observations, partial(read, name=name))
        if sample := [value for value in values if value is not None]:
            samples[side] = sample
    if not samples:
        raise ArgumentError("Type or paste some observed times.")
    fitted = {side: Ambiguity.from_sample(sample, name=side) for side, sample in samples.items()}
    found = {
        k: x for side, known in fitted.items() for k, x in entry_values.figures(known, side).items()
    }
    offers = (_offer("Use these figures", found),)
    if len(samples) == 1:
        ((side, sample),) = samples.items()
        return Result(conversion_reports.sample_report(sample, side, unit), offers)

    if (level := entry_values.given(inputs, "confidence")) is not None:
        check_level(level)
    queue, refusals = Queue(fitted["arrival"], fitted["service"]), []
    limits: dict[str, float] = {}
    bounds = interval_at(queue, {})
    for side in SIDES if level and bounds.upper else ():
        try:
            assert level
            limit = confidence_limit(samples["arrival"], samples["service"], level, bound=side)
            limits[side] = float(limit)
        except MadxlError as error:
            refusals.append(error.as_notice("no-confidence"))
    report = conversion_reports.samples_report(samples, queue, bounds, level, limits, unit=unit)
    return Result(replace(report, notices=(*report.notices, *dict.fromkeys(refusals))), offers)


def _offer(text: str, changes: dict[str, Any]) -> Offer:
    def send(scenario: Scenario) -> Scenario:
        return replace(scenario, queue=with_figures(scenario.queue, changes)).set(
            "view.form", "queue"
        )

    return Offer(text, send, "These figures are filled in. Check the others.")
