"""Reports on one queue, walk or path."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from madxl.bounds.classic import classic_bounds
from madxl.bounds.queue import Queue
from madxl.bounds.statistic import Statistic
from madxl.bounds.sweep import FIGURES, Interval, interval
from madxl.bounds.walk import Path, Walk
from madxl.laws.argument_checks import count
from madxl.progress import Progress
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted
from madxl.reports.input_figures import figures_of, model_inputs
from madxl.reports.queues.several_servers import looseness
from madxl.reports.report import UP, Chart, Column, Figure, Formula, Reach, Report, Table, View
from madxl.rounding import counted, shown, span

_POINTS = 20


def bounds_report(
    model: Queue | Walk,
    *,
    stat: str = "mean",
    n: int | None = None,
    unit: str = "",
    result: Interval | None = None,
) -> Report:
    """The best and the worst case; for a queue also the likely value and the classic bounds."""
    result = result or interval(model, stat, n)
    inputs = model_inputs(model, n, unit)
    terms = formulas.terms_of(inputs)
    stat_unit = wording.unit_of(stat, unit)
    results = cases(result, stat_unit, lambda side: formulas.bound(model, side, stat, terms))
    results += wording.likely(
        result.likely, stat_unit, formulas.bound(model, "likely", stat, terms)
    )
    report = Report(
        wording.quantity(model, stat) + (" of a random walk" if isinstance(model, Walk) else ""),
        headline(model, result, stat, n, unit),
        results,
        inputs,
        assumptions=wording.assumptions_of(model, unit),
        notices=(result.reason,) if result.reason else (),
        caveat="This assumes independent steps.",
        details=trust(result, model, stat),
        compared=len(results),
    )
    if isinstance(model, Walk):
        return report
    if result.upper and _is_mean_wait(model, stat, n):
        results += _classic(model, terms, unit)
    report = about_queue(
        replace(report, results=results, compared=len(results)), model, terms, unit
    )
    return doubted(report, doubt_of(model))


def about_queue(report: Report, queue: Queue, terms: formulas.Terms, unit: str) -> Report:
    """`report` with the queue's load, and what it rests on."""
    note = "Work that arrives, as a share of capacity"
    load = Figure("load", "Load", queue.load, "", note, "percent", formulas.load(terms))
    gap = f"People arrive {shown(queue.arrival_mean, unit)} apart on average."
    estimated = (wording.LIKELY,) * any(figure.name == "likely" for figure in report.results)
    spreads = (wording.assumed(times, unit) for times in (queue.arrivals, queue.services))
    has_worst_case = any(figure.name in ("upper", "share") for figure in report.results)
    return replace(
        report,
        sequel=wording.sentences(report.sequel, *spreads),
        results=(*report.results, load),
        notices=(*report.notices, *(looseness(queue) if has_worst_case else ())),
        assumptions=(*report.assumptions, *estimated),
        caveat=wording.STEADY,
        details=(*report.details, *estimated, f"{gap} {wording.traffic(queue, unit)}"),
    )


def headline(model: Queue | Walk, result: Interval, stat: str, n: int | None, unit: str) -> str:
    if not (result.upper or result.lower):
        question = wording.about(model, stat, n)
        if result.likely is None:
            return f"These figures give no bound on the {question}."
        about = shown(result.likely, wording.unit_of(stat, unit))
        return f"As an estimate, and no guarantee, the {question} is about {about}."
    extent = extent_of(result, wording.unit_of(stat, unit))
    if _is_mean_wait(model, stat, n):
        return f"On average people wait {extent}."
    return f"The {wording.about(model, stat, n)} is {extent}."


def extent_of(result: Interval, unit: str) -> str:
    """Such as "at most 7.46 min". One of the two bounds must be there."""
    if result.upper:
        return span(wording.value_of(result.lower), result.upper.value, unit)
    assert result.lower
    return f"at least {shown(result.lower.value, unit, 'down')}"


def cases(result: Interval, unit: str, formula: Callable[[str], Formula]) -> tuple[Figure, ...]:
    """The best and the worst case as results, as far as they exist."""
    return tuple(
        wording.guarantee(side, label, bound, unit, wording.OUTWARDS[side], formula(side))
        for side, label in wording.CASES.items()
        if (bound := getattr(result, side))
    )


def trust(result: Interval, model: object = None, stat: str = "mean") -> tuple[str, ...]:
    why_not = {
        "upper": "it lies beyond that percentile"
        if Statistic.parse(stat).kind == "percentile"
        else "the truth can be well clear of it",
        "lower": "give beta, the share of times at or above the mean, to make it tight",
    }
    if isinstance(model, Queue) and model.servers > 1:
        why_not = dict.fromkeys(why_not, "with several servers the truth can be far from it")
    return tuple(
        wording.trust(wording.CASES[side].lower(), bound, reason)
        for side, reason in why_not.items()
        if (bound := getattr(result, side))
    )


def classic_figure(method: str, value: float, unit: str, formula: Formula) -> Figure:
    label = f"{method.title()} bound".replace("-", "–")
    figure = Figure(method.replace("-", "_"), label, value, unit, formula=formula, rounding=UP)
    if method == "chen-whitt":
        return replace(figure, status="estimate", note="a classic bound that rests on a conjecture")
    return replace(figure, status="guarantee", note="a classic upper bound")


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
    results = cases(result, unit, lambda side: formulas.call("MADPATH", terms, bound=side))
    what = f"mean maximum over {counted(len(rows), 'step')}"
    caveat = "Steps are independent, each with its own figures."
    return Report(
        "Mean maximum of a path",
        f"The {what} is {extent_of(result, unit)}."
        if results
        else f"There is no bound on the {what}.",
        results,
        tables=(Table("Steps", (Column("step", "Step", "count"), *columns), rows),),
        assumptions=wording.assumptions(caveat, unit),
        notices=(result.reason,) if result.reason else (),
        caveat=caveat,
        details=trust(result),
        compared=len(results),
        views=(_growth(path),),
    )


def each_value(values: Sequence[float], progress: Progress) -> Iterable[float]:
    """The values of a view's axis, with progress."""
    for place, value in enumerate(values):
        progress("Computing the table", place / len(values))
        yield value


def _growth(path: Path) -> View:
    """The bounds for the first so many steps."""

    def draw(values: Sequence[float], progress: Progress) -> Table:
        rows = []
        for n in each_value(values, progress):
            start = Path(path.steps[: count(n, "n", len(path.steps))])
            rows.append((n, start.lower().value, start.upper().value))
        title, series = "Mean maximum by horizon", ("upper", "lower")
        chart = Chart("curve", title, "Steps", "Mean maximum", "n", series)
        columns = (wording.case_column(side, "") for side in wording.CASES)
        return Table("Horizons", (Column("n", "Steps", "count"), *columns), tuple(rows), chart)

    size = len(path.steps)
    return View("steps", "Against horizon", draw, Reach(1, size, min(size, _POINTS)))


def _is_mean_wait(model: Queue | Walk, stat: str, n: int | None) -> bool:
    return isinstance(model, Queue) and n is None and Statistic.parse(stat).kind == "mean"


def _classic(queue: Queue, terms: formulas.Terms, unit: str) -> tuple[Figure, ...]:
    return tuple(
        replace(
            classic_figure(method, value, unit, formulas.classic(queue, method, terms)), aside=True
        )
        for method, value in reversed(classic_bounds(queue).items())
    )
