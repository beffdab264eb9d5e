"""A queue's or a walk's report with the charts that go with it, for a reader to choose from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from madxl.bounds.queue import Queue
from madxl.bounds.sweep import sweep_values
from madxl.bounds.walk import Walk
from madxl.laws.ambiguity import Ambiguity
from madxl.progress import Progress
from madxl.reports.queues.conversion_reports import law_calls, law_view
from madxl.reports.queues.queue_reports import bounds_report
from madxl.reports.queues.sweep_reports import grid_report, sweep_report
from madxl.reports.report import Reach, Report, View
from madxl.reports.wording import SIDES

_POINTS = 25
_CURVES = 5


def explored(model: Queue | Walk, stat: str, n: int | None, unit: str = "") -> Report:
    """Its bounds; and as views, how they move with each figure, and its extremal laws."""
    sweeps = _Sweeps(model, stat, n, unit)
    if isinstance(model, Queue):
        pairs = (("service", model.services), ("arrival", model.arrivals))
        sides = {side: known for side, known in pairs if isinstance(known, Ambiguity)}
        views = [*_queue_views(sweeps, model, sides)]
    else:
        sides = {"": model.step} if math.isfinite(model.step.max) else {}
        views = [sweeps.horizon(), *sweeps.spreads(model.step, "", "largest step")]
    return replace(
        bounds_report(model, stat=stat, n=n, unit=unit),
        views=(*views, *(law_view(known, side, unit) for side, known in sides.items())),
        calls=tuple(call for side, known in sides.items() for call in law_calls(known, side)),
    )


@dataclass(frozen=True)
class _Sweeps:
    model: Queue | Walk
    stat: str
    n: int | None
    unit: str

    @property
    def _options(self) -> dict[str, Any]:
        return {"stat": self.stat, "n": self.n, "unit": self.unit}

    def sweep(self, name: str, title: str, reach: Reach, now: float | None) -> View:
        def draw(values: Sequence[float], progress: Progress) -> Report:
            report = sweep_report(self.model, name, values, progress=progress, **self._options)
            (table,) = report.tables
            assert table.chart
            chart = replace(table.chart, marker=None if now is None else (now, "Your figures"))
            return replace(report, tables=(replace(table, chart=chart),))

        return View(name, f"Against {title}", draw, reach)

    def two_way(self, across: str, title: str, others: list[float]) -> View:
        """Loads down, and values of another figure across."""

        def draw(values: Sequence[float], progress: Progress) -> Report:
            axes = ("load", values), (across, others)
            return grid_report(self.model, *axes, progress=progress, **self._options)

        return View(f"load_by_{across}", f"Two-way: load and {title}", draw, Reach(50, 95, 10, "%"))

    def horizon(self) -> View:
        return self.sweep("n", "horizon", Reach(1, 2 * self.n if self.n else 100, _POINTS), self.n)

    def spreads(self, known: Ambiguity, side: str, longest: str) -> Iterator[View]:
        """Against the MAD, and against the range."""
        prefix = f"{side}_" if side else ""
        reach = Reach(0, _widest_mad(known), _POINTS, self.unit)
        yield self.sweep(f"{prefix}mad", f"{side} MAD".strip(), reach, known.mad)
        if math.isfinite(known.max):
            above = known.max - known.mean
            reach = Reach(known.mean + above / 3, known.mean + 3 * above, _POINTS, self.unit)
            yield self.sweep(f"{prefix}max", f"range: {longest}", reach, known.max)


def _queue_views(sweeps: _Sweeps, queue: Queue, sides: dict[str, Ambiguity]) -> Iterator[View]:
    n, load = sweeps.n, 100 * queue.load
    top = max(load, 95 if n is None else 120)
    if queue.service_mean:
        yield sweeps.sweep("load", "load", Reach(20, top, 31, "%"), queue.load)
    if queue.servers == 1:
        yield sweeps.horizon()
    fewest = math.floor(queue.load * queue.servers) + 1
    if n is None:
        most = max(fewest + 5, queue.servers + 1)
        reach = Reach(fewest, most, min(most - fewest + 1, _POINTS))
        yield sweeps.sweep("servers", "servers", reach, queue.servers)
    for side, known in sides.items():
        yield from sweeps.spreads(known, side, f"longest {SIDES[side]}")
    if "service" in sides and sides["service"].mad:
        mads = sweep_values("", 0, _widest_mad(sides["service"]), _CURVES)
        yield sweeps.two_way("service_mad", "service MAD", mads)
    if n is None and queue.service_mean:
        servers = [float(queue.servers + more) for more in range(_CURVES)]
        yield sweeps.two_way("servers", "servers", servers)


def _widest_mad(known: Ambiguity) -> float:
    return min(known.largest_mad, 2 * known.mad or math.inf)
