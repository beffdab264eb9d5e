"""Reports that lead to a mean, a MAD and a range from what people have, or use something else."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from madxl.bounds.classic import METHODS, classic_bound
from madxl.bounds.queue import Queue
from madxl.bounds.sweep import FIGURES, Interval
from madxl.laws import conversions
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.condensing import observed_law
from madxl.notices import Notice
from madxl.reports import formulas, wording
from madxl.reports.input_figures import figures_of, model_inputs
from madxl.reports.queues.queue_reports import bounds_report, classic_figure
from madxl.reports.report import FINE, Call, Chart, Column, Figure, Report, Table, View
from madxl.rounding import span

Samples = Mapping[str, Sequence[float]]


def sample_report(sample: Sequence[float], side: str = "", unit: str = "") -> Report:
    known = Ambiguity.from_sample(sample, name=side)
    results = tuple(
        replace(each, format="number", status="observation", rounding=FINE)
        for each in _listed(
            unit, **{f"{side}_{k}".lstrip("_"): x for k, x in figures_of(known).items()}
        )
    )
    noun = f" {wording.SIDES[side]}" if side else ""
    return Report(
        "Figures from observations",
        f"The mean{noun} is {results[0].text}, with a MAD of {results[1].text}.",
        results,
        caveat=wording.SAMPLE_RANGE,
        details=(
            "The row holds the mean, the mean absolute deviation, min, max, beta (the share at or "
            f"above the mean) and the count, {len(sample):,}.",
        ),
        fitted=fitted_table({side: known}, {side: len(sample)}, unit),
        calls=(
            (
                f"{side} figures".strip().capitalize(),
                formulas.with_values("MADFIT", {"data": tuple(sample)}),
            ),
        ),
        views=(law_view(known, side, unit),),
    )


def samples_report(
    samples: Samples,
    queue: Queue,
    result: Interval,
    level: float | None = None,
    limits: Mapping[str, float] | None = None,
    *,
    stat: str = "mean",
    n: int | None = None,
    unit: str = "",
) -> Report:
    """One server's bounds from observed times. `limits` are those at the confidence `level`.

    The likely value, if `result` has one, is found anew from the times themselves.
    """
    if result.likely is not None:
        result = replace(result, likely=likely_from(samples, stat, n))
    report = bounds_report(queue, stat=stat, n=n, unit=unit, result=result)
    each_side = [sample_report(sample, side, unit) for side, sample in samples.items()]
    data = {"gaps": tuple(samples["arrival"]), "services": tuple(samples["service"])}
    question: dict[str, object] = {**data, "stat": stat, "n": n}
    limited = limit_figures(level, limits or {}, wording.unit_of(stat, unit))
    results = [
        *(x for x in report.results if x.name in wording.CASES),
        *wording.likely(result.likely, wording.unit_of(stat, unit), note=wording.OWN_TIMES),
        report.result("load"),
        *limited,
    ]
    calls = [
        (
            x.label,
            formulas.with_values(
                "MADDATA", question | {"bound": side, "confidence": level if x in limited else None}
            ),
        )
        for x in reversed(results)
        if (side := x.name.removeprefix("confidence_")) in (*wording.CASES, "likely")
    ]
    origin = f"from {len(data['gaps']):,} gaps and {len(data['services']):,} services"
    sides = {"arrival": queue.arrivals, "service": queue.services}
    return replace(
        report,
        headline=f"{report.headline[:-1]}, with one server.",
        sequel=" ".join(
            f"{x.label}: {x.text}, which is approximate and one-sided." for x in limited
        ),
        results=tuple(results),
        inputs=model_inputs(queue, n, unit, "number"),
        assumptions=(wording.SAMPLE_RANGE, *wording.assumptions_of(queue, unit)),
        details=(
            *(line for line in report.details if line != wording.LIKELY),
            f"The figures are estimates {origin}. {wording.SAMPLE_RANGE}",
        ),
        compared=0,
        fitted=fitted_table(sides, {side: len(x) for side, x in samples.items()}, unit),  # type: ignore[arg-type]
        calls=(
            *((f"{k}, from the data", c) for k, c in calls),
            *(c for r in each_side for c in r.calls),
        ),
        views=tuple(view for each in each_side for view in each.views),
    )


def likely_from(samples: Samples, stat: str, n: int | None) -> float:
    """For one server whose gaps and services are drawn from the observed ones."""
    gaps, services = (observed_law(samples[side], side) for side in wording.SIDES)
    return Queue(gaps, services).likely(stat, n)


def limit_figures(
    level: float | None, limits: Mapping[str, float | None], unit: str
) -> list[Figure]:
    """The confidence limits that there are."""
    note = "one-sided; allows for sampling error, but not for a rare long time"
    return [
        Figure(
            f"confidence_{side}",
            f"{label}, {100 * level:g}% limit",
            value,
            unit,
            note,
            status="estimate",
            rounding=wording.OUTWARDS[side],
        )
        for side, label in wording.CASES.items()
        if level and (value := limits.get(side)) is not None
    ]


def fitted_table(sides: Mapping[str, Ambiguity], counts: Mapping[str, int], unit: str) -> Table:
    """The figures that were estimated, a row a side."""
    columns = (
        Column("side", "", "text"),
        *(
            Column(x, wording.with_unit(wording.name_of(x), unit * (x != "beta")), rounding=FINE)
            for x in FIGURES
        ),
        Column("count", "Count", "count"),
    )
    rows = tuple(
        (
            wording.SIDES.get(side, "").capitalize(),
            *figures_of(known).values(),
            counts[side] or None,
        )
        for side, known in sides.items()
    )
    return Table("Figures", columns, rows)


def law_report(known: Ambiguity) -> Report:
    waits = "longest" if known.beta is None else "shortest"
    return Report(
        "Extremal distribution",
        f"Of all distributions with these figures, this one gives the {waits} mean waits.",
        caveat="Its own tail probabilities are not bounds.",
        details=("Each row is a value and its probability.",),
    )


def law_view(known: Ambiguity, side: str, unit: str) -> View:
    noun = wording.SIDES.get(side, "step")
    axis, title = wording.with_unit(noun.capitalize(), unit), f"Extremal distributions: {noun}"

    def draw(*_: object) -> Table:
        worst, best = (
            dict(zip(law.values.tolist(), law.probabilities.tolist(), strict=True))
            for law in (known.worst_law(), known.best_law())
        )
        series = ("worst_law", "best_law")
        return Table(
            "Distributions",
            (
                Column("value", axis, rounding=FINE),
                Column("best_law", "Best case", "percent"),
                Column("worst_law", "Worst case", "percent"),
            ),
            tuple((value, best.get(value), worst.get(value)) for value in sorted({*worst, *best})),
            Chart("stems", title, axis, "Probability", "value", series, (known.mean, "Mean")),
        )

    return View(f"{side}_laws".lstrip("_"), title, draw)


def law_calls(known: Ambiguity, side: str) -> list[tuple[str, Call]]:
    figures, noun = figures_of(known), f"{side} distribution".strip()
    betas = {"Worst": None} if known.beta is None else {"Worst": None, "Best": known.beta}
    return [
        (f"{case}-case {noun}", formulas.with_values("MADEXTREMAL", figures | {"beta": beta}))
        for case, beta in betas.items()
    ]


def from_sd_report(unit: str = "", **given: float) -> Report:
    smaller, larger = conversions.mads_from_sd(*(given[x] for x in ("mean", "sd", "min", "max")))
    safe = Figure("mad", "Safe MAD", larger, unit, "Its worst case is a guarantee", "exact")
    other = Figure("smaller", "Smaller MAD", smaller, unit, "Its worst case is not", rounding=FINE)
    return _conversion(
        Report(
            "MAD from a standard deviation", f"To be safe, use a MAD of {safe.text}.", (safe, other)
        ),
        f"The worst case for this standard deviation lies between those for a MAD of {other.text} "
        f"and of {safe.text}.",
        ("Both MADs", "MADFROMSD"),
        given,
        unit,
    )


def mad_of_report(distribution: str, unit: str = "", **given: float) -> Report:
    mad = Figure("mad", "MAD", conversions.mad_of(distribution, **given), unit, rounding=FINE)
    return _conversion(
        Report(
            f"MAD of the {distribution} distribution",
            f"That {distribution} distribution has a MAD of {mad.text}.",
            (mad,),
        ),
        "It is the mean absolute deviation about the mean.",
        ("MAD", "MADOF"),
        given,
        unit,
        distribution=distribution,
    )


def range_report(unit: str = "", **given: float) -> Report:
    ends = dict(zip(("min", "max"), conversions.range_rule(**given), strict=True))
    low, high = (replace(x, format="number", rounding=FINE) for x in _listed(unit, **ends))
    warning = "It is a modelling choice, not a guarantee: no time may ever fall outside it."
    return _conversion(
        Report(
            "A range from the mean and the MAD",
            f"Take a range of {low.text} to {high.text}.",
            (low, high),
            notices=(Notice("range-rule", warning),),
        ),
        f"That is the mean ± {given['k']:g} MADs.",
        ("Min and max", "MADRANGE"),
        given,
        unit,
    )


def classic_report(methods: Sequence[str] = METHODS, unit: str = "", **given: float) -> Report:
    """The classic bounds, from means and standard deviations."""
    inputs = _listed(unit, **given)
    terms = formulas.terms_of(inputs)
    bounds = {method: classic_bound(method, **given) for method in methods}
    proved = [value for method, value in bounds.items() if method != "chen-whitt"]
    wait = f"people wait {span(None, min(proved or bounds.values()), unit)}, with one server."
    return Report(
        "Classic bounds on the mean wait",
        f"On average {wait}"
        if proved
        else f"If Chen and Whitt's conjecture holds, on average {wait}",
        tuple(
            classic_figure(method, value, unit, formulas.call("MADCLASSIC", terms, method=method))
            for method, value in bounds.items()
        ),
        inputs,
        assumptions=(wording.STEADY,),
        caveat=wording.STEADY,
        compared=len(bounds),
    )


def _conversion(
    report: Report,
    sequel: str,
    call: tuple[str, str],
    given: Mapping[str, float],
    unit: str,
    **keywords: str,
) -> Report:
    label, function = call
    inputs = _listed(unit, **given)
    formula = formulas.call(function, formulas.terms_of(inputs), "@", **keywords)
    return replace(report, sequel=sequel, inputs=inputs, calls=((label, formula),))


def _listed(unit: str, **values: float | None) -> tuple[Figure, ...]:
    return tuple(
        Figure(
            name,
            wording.name_of(name),
            x,
            "" if name.endswith(("beta", "k")) else unit,
            format="exact",
        )
        for name, x in values.items()
    )
