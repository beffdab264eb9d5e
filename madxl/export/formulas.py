"""The worksheet formulas that recompute a report's values. `report` explains their braces."""

from collections.abc import Iterable, Mapping

from madxl.bounds.queue import Queue
from madxl.bounds.walk import Walk
from madxl.export.report import Figure
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.known import Exponential
from madxl.sheets.functions import FUNCTIONS

#: For each argument's name, the expression that gives it.
Terms = Mapping[str, str]

_ARGUMENTS = {function.name: function.arguments for function in FUNCTIONS}


def call(function: str, terms: Terms, **keywords: str) -> str | None:
    """A call with those of `terms` that the function takes, or None if it needs another."""
    given = {**terms, **{name: f'"{word.strip().lower()}"' for name, word in keywords.items()}}
    arguments = _ARGUMENTS[function]
    if any(a.name not in given and not (a.optional or a.may_be_blank) for a in arguments):
        return None
    return f"{function}({','.join(given.get(a.name, '') for a in arguments).rstrip(',')})"


def terms_of(inputs: Iterable[Figure]) -> Terms:
    return {figure.name: f"{{{figure.name}}}" for figure in inputs}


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


def bound(model: Queue | Walk, side: str, stat: str, terms: Terms) -> str | None:
    """None where no worksheet function covers the model."""
    question = {} if stat == "mean" else {"stat": stat}
    if isinstance(model, Walk):
        return call("MADUPPER" if side == "upper" else "MADLOWER", terms, **question)
    if "servers" in terms:
        function = "MADGG1"
    elif isinstance(model.arrivals, Exponential):
        function = "MADMG1"
    elif isinstance(model.services, Exponential):
        function = "MADGM1"
    else:
        return None
    return call(function, terms, bound=side, **question)


def classic(queue: Queue, method: str, terms: Terms) -> str | None:
    """At the largest variance that fits, which is MAD·range/2."""
    spreads = {}
    for side, times in (("arrival", queue.arrivals), ("service", queue.services)):
        if isinstance(times, Ambiguity):
            mad, low, high = (terms[f"{side}_{each}"] for each in ("mad", "min", "max"))
            spreads[f"{side}_sd"] = f"SQRT({mad}*({high}-{low})/2)"
        elif isinstance(times, Exponential):
            spreads[f"{side}_sd"] = terms[f"{side}_mean"]
    formula = call("MADCLASSIC", {**terms, **spreads}, method=method)
    return f"IF({terms['servers']}=1,{formula},NA())" if formula and "servers" in terms else formula
