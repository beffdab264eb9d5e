"""A model's figures as a report's inputs."""

import math

from madxl.bounds.queue import Queue
from madxl.bounds.sweep import FIGURES
from madxl.bounds.walk import Walk
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.known import Exponential
from madxl.laws.law import Law
from madxl.reports.report import FINE, Figure, Format
from madxl.reports.wording import SIDES, name_of

_NOTES = {
    "mean": "Mean {}",
    "mad": "Its mean absolute deviation",
    "min": "Its smallest possible value",
    "max": "Its largest possible value",
    "beta": "Share at or above the mean",
}


def model_inputs(
    model: Queue | Walk, n: int | None, unit: str, format: Format = "exact"
) -> tuple[Figure, ...]:
    if isinstance(model, Walk):
        inputs = _side_inputs(model.step, "", unit, format)
    else:
        inputs = [
            *_side_inputs(model.arrivals, "arrival", unit, format),
            *_side_inputs(model.services, "service", unit, format),
        ]
        # The formulas for a known side take no servers, so such a cell would do nothing.
        if model.servers > 1 or not any(
            isinstance(t, Law) for t in (model.arrivals, model.services)
        ):
            inputs.append(Figure("servers", "Servers", model.servers, "", "", "count"))
    if n is not None:
        note = f"{'Steps' if isinstance(model, Walk) else 'Customers'} since an empty start"
        inputs.append(Figure("n", name_of("n"), int(n), "", note, "count"))
    return tuple(inputs)


def figures_of(known: Ambiguity | Law) -> dict[str, float | None]:
    """Mean, MAD, min, max and beta. A known law has only its mean, and an open end is None."""
    if isinstance(known, Law):
        return dict.fromkeys(FIGURES) | {"mean": known.expectation}
    values = {figure: getattr(known, figure) for figure in FIGURES}
    return {key: None if x in (math.inf, -math.inf) else x for key, x in values.items()}


def describe_law(law: Law) -> str:
    if isinstance(law, Exponential):
        return "exponential"
    return f"{type(law).__name__.lower()}, sd {math.sqrt(law.variance):.6g}"


def _side_inputs(known: Ambiguity | Law, side: str, unit: str, format: Format) -> list[Figure]:
    inputs = []
    for figure, value in figures_of(known).items():
        name = f"{side}_{figure}".lstrip("_")
        note = _NOTES[figure].format(SIDES.get(side, "step"))
        if isinstance(known, Law):
            note += f" (known law: {describe_law(known)})"
        if value is not None:
            inputs.append(
                Figure(
                    name,
                    name_of(name),
                    value,
                    unit * (figure != "beta"),
                    note,
                    format,
                    rounding=FINE,
                )
            )
    return inputs
