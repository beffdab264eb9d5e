"""The worksheet calls that recompute a report's values. `report` explains their braces."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from madxl.bounds.queue import Queue
from madxl.bounds.walk import Walk
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.known import Exponential
from madxl.reports.report import Call, Figure, Report

#: For each argument's name, the expression that gives it.
Terms = Mapping[str, str]

#: What an argument means when it is left out.
_DEFAULTS = {"stat": "mean", "bound": "upper", "servers": 1, "measure": "level"}

_CELLS = re.compile(r"\{(?:table\[(?P<column>\w+)]|(?P<input>\w+))}")


def call(function: str, terms: Terms, within: str = "@", **keywords: str) -> Call:
    """Terms that the function does not take are passed over when the call is written."""
    words = {name: word.strip().lower() for name, word in keywords.items()}
    return replace(with_values(function, words), terms=tuple(terms.items()), within=within)


def with_values(function: str, values: Mapping[str, object]) -> Call:
    """A call that needs no cells."""
    return Call(function, (), tuple((k, x) for k, x in values.items() if x != _DEFAULTS.get(k)))


def terms_of(inputs: Iterable[Figure]) -> Terms:
    return {figure.name: f"{{{figure.name}}}" for figure in inputs}


def has_figures(terms: Terms, *sides: str) -> bool:
    """Whether these sides, or else both, have a MAD and a range. A known law has neither."""
    return all(f"{side}_mad" in terms for side in sides or ("arrival", "service"))


def with_mean(terms: Terms, side: str, mean: str) -> Terms:
    """`terms` with one side's mean, MAD and range scaled together to a new mean."""
    old = terms[f"{side}_mean"]
    names = [name for each in ("mad", "min", "max") if (name := f"{side}_{each}") in terms]
    return {**terms, f"{side}_mean": mean, **{x: f"{terms[x]}*({mean})/{old}" for x in names}}


def with_change(terms: Terms, name: str, value: str) -> Terms:
    """What `madxl.bounds.sweep.interval_at` does to a model, done to its terms."""
    if name != "load":
        return {**terms, name: value}
    per_server = f"/{terms['servers']}" if "servers" in terms else ""
    return with_mean(terms, "arrival", f"{terms['service_mean']}{per_server}/{value}")


def load(terms: Terms) -> str:
    per_server = f"/{terms['servers']}" if "servers" in terms else ""
    return f"({terms['service_mean']})/({terms['arrival_mean']}){per_server}"


def bound(model: Queue | Walk, side: str, stat: str, terms: Terms) -> Call | None:
    """None where no worksheet function covers the model."""
    if isinstance(model, Walk):
        function, needed = ("MADUPPER", "min") if side == "upper" else ("MADLOWER", "beta")
        return call(function, terms, stat=stat) if needed in terms else None
    if "servers" in terms:
        function, is_covered = "MADGG1", has_figures(terms)
    elif isinstance(model.arrivals, Exponential):
        function, is_covered = "MADMG1", has_figures(terms, "service")
    else:
        function = "MADGM1"
        is_covered = isinstance(model.services, Exponential) and has_figures(terms, "arrival")
    return call(function, terms, bound=side, stat=stat) if is_covered else None


def classic(queue: Queue, method: str, terms: Terms) -> Call | None:
    """At the largest variance that fits, which is MAD·range/2."""
    spreads = {}
    for side, times in (("arrival", queue.arrivals), ("service", queue.services)):
        if isinstance(times, Ambiguity):
            mad, low, high = (terms[f"{side}_{each}"] for each in ("mad", "min", "max"))
            spreads[f"{side}_sd"] = f"SQRT({mad}*({high}-{low})/2)"
        elif isinstance(times, Exponential):
            spreads[f"{side}_sd"] = terms[f"{side}_mean"]
        else:
            return None
    within = f"IF({terms['servers']}=1,@,NA())" if "servers" in terms else "@"
    return call("MADCLASSIC", {**terms, **spreads}, within, method=method)


def to_copy(report: Report) -> Iterator[tuple[str, Call]]:
    """The report's calls that can stand alone, each with its label, and values for its cells.

    A guarantee from above comes first, being the one that people act on.
    """
    results = sorted(report.results, key=lambda figure: figure.rounding.towards != "up")
    for label, formula in (*((x.label, x.formula) for x in results), *report.calls):
        if isinstance(formula, Call) and (alone := _with_values(formula, report)):
            yield label, alone


def _with_values(formula: Call, report: Report) -> Call | None:
    """None if the call needs more than the report's inputs, each as it is."""
    inputs = {figure.name: figure.value for figure in report.inputs}
    values = dict(formula.values)
    is_best_case = formula.function == "MADLOWER" or "bound" in values
    for name, term in formula.terms:
        if "beta" in name and not is_best_case:
            continue
        cells = _CELLS.fullmatch(term)
        if cells and cells["column"]:
            column = report.tables[0].values(cells["column"])
            # One number stands for a whole column, once another has given the length.
            has_length = any(isinstance(value, tuple) for value in values.values())
            values[name] = column[0] if has_length and len(set(column)) == 1 else column
        elif cells and cells["input"] in inputs:
            values[name] = inputs[cells["input"]]
        else:
            return None
    return with_values(formula.function, values) if formula.within == "@" else None
