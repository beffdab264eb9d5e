"""Reports on one queue, walk or path."""

from madxl.bounds.classic import classic_bounds
from madxl.bounds.queue import Queue
from madxl.bounds.statistic import Statistic
from madxl.bounds.sweep import FIGURES, Interval, interval
from madxl.bounds.walk import Path, Walk
from madxl.export import formulas, wording
from madxl.export.inputs import figures_of, model_inputs
from madxl.export.report import Column, Figure, Report, Table


def bounds_report(
    model: Queue | Walk,
    *,
    stat: str = "mean",
    n: int | None = None,
    unit: str = "",
    result: Interval | None = None,
) -> Report:
    """The best and the worst case, with the classic bounds where they apply."""
    result = result or interval(model, stat, n)
    inputs = model_inputs(model, n, unit)
    terms = formulas.terms_of(inputs)
    live = {side: formulas.bound(model, side, stat, terms) for side in wording.CASES}
    results = cases(result, wording.unit_of(stat, unit), live)
    if isinstance(model, Queue) and result.upper and n is None and _is_mean_wait(stat):
        results += _classic(model, terms, unit)
    compared = len(results)
    if isinstance(model, Queue):
        results += (load_figure(model, terms),)
    return Report(
        wording.quantity(model, stat) + (" of a random walk" if isinstance(model, Walk) else ""),
        wording.headline(model, result, stat, n, unit),
        results,
        inputs,
        assumptions=wording.assumptions_of(model, unit),
        warnings=(result.reason,) if result.reason else (),
        compared=compared,
    )


def path_report(path: Path, *, unit: str = "", result: Interval | None = None) -> Report:
    """The mean maximum of a walk whose steps differ."""
    result = result or Interval(path.upper(), path.lower())
    has_beta = any(step.beta is not None for step in path.steps)
    names = FIGURES if has_beta else FIGURES[:-1]
    columns = [
        Column(x, wording.with_unit(wording.name_of(x), unit * (x != "beta")), "exact")
        for x in names
    ]
    rows = tuple(
        (place, *(figures[name] for name in names))
        for place, figures in enumerate(map(figures_of, path.steps), 1)
    )
    terms = {f"{name}s": f"{{table[{name}]}}" for name in names}
    live = {side: formulas.call("MADPATH", terms, bound=side) for side in wording.CASES}
    results = cases(result, unit, live)
    steps = f"{len(rows):,} step{'s' * (len(rows) > 1)}"
    if result.upper is None:
        answer = f"These figures give no bound on the mean maximum over {steps}."
    else:
        extent = wording.span(wording.value_of(result.lower), result.upper.value, unit)
        answer = f"The mean maximum over {steps} is {extent}."
    return Report(
        "Mean maximum of a path",
        answer,
        results,
        tables=(Table("Steps", (Column("step", "Step", "count"), *columns), rows),),
        assumptions=wording.assumptions("Steps are independent, each with its own figures.", unit),
        warnings=(result.reason,) if result.reason else (),
        compared=len(results),
    )


def cases(result: Interval, unit: str, live: dict[str, str | None]) -> tuple[Figure, ...]:
    """The best and the worst case as results, as far as they exist."""
    return tuple(
        Figure(side, label, bound.value, unit, wording.status(bound), formula=live[side])
        for side, label in wording.CASES.items()
        if (bound := getattr(result, side))
    )


def load_figure(queue: Queue, terms: formulas.Terms, label: str = "Load") -> Figure:
    note = "Work that arrives, as a share of capacity"
    return Figure("load", label, queue.load, "", note, "percent", formulas.load(terms))


def _is_mean_wait(stat: str) -> bool:
    return Statistic.parse(stat).kind == "mean"


def _classic(queue: Queue, terms: formulas.Terms, unit: str) -> tuple[Figure, ...]:
    return tuple(
        Figure(
            method.replace("-", "_"),
            f"{method.title()} bound".replace("-", "–"),
            value,
            unit,
            "Classic; rests on a conjecture" if method == "chen-whitt" else "Classic upper bound",
            formula=formulas.classic(queue, method, terms),
        )
        for method, value in reversed(classic_bounds(queue).items())
    )
