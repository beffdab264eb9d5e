"""The queue form, and the planning form that asks other questions of the same queue."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QWidget

from madxl.reports.wording import SIDES, unit_of
from madxl.time_units import SECONDS
from madxl_gui.answers.wait_answers import traffic
from madxl_gui.captions import localised
from madxl_gui.document import Document
from madxl_gui.forms import common
from madxl_gui.forms.common import equals
from madxl_gui.scenario.inputs import Scenario
from madxl_gui.scenario.settings import SPREAD_HELP
from madxl_gui.widgets.basic import decimal_mark
from madxl_gui.widgets.fields import ChoiceField, NumberField, RateField
from madxl_gui.widgets.form import Condition, Form, Group


class QueueForm(Form):
    section = "queue"
    preferred_width = 62

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        group = _add_figures(self, "Arrivals and service")
        common.measure_rows(self, group, "queue")
        _add_further(self)


class PlanningForm(Form):
    section = "planning"
    preferred_width = QueueForm.preferred_width

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        questions = (
            ("servers", "How many servers are needed?"),
            ("arrival_mean", "How much traffic can we take?"),
            ("service_mean", "How long may service take?"),
            ("service_level", "What share is served in time?"),
        )
        is_capacity = equals("planning.solve_for", "servers", "arrival_mean", "service_mean")
        has_servers = equals("planning.solve_for", "arrival_mean", "service_mean", "service_level")
        group = self.group("The plan")
        group.row("Question", self.choice("solve_for", questions))
        common.measure_rows(self, group, "queue", when=is_capacity)
        group.row(
            "Target: at most",
            NumberField(document, "planning.target", self._target_unit),
            help="The most that the measure may be, or the longest wait that counts as in time.",
        )
        _add_figures(self, "Arrivals and service", has_servers)
        _add_further(self, has_servers)

    def _target_unit(self) -> str:
        scenario = self.document.scenario
        stat = scenario.queue.stat
        if scenario.planning.solve_for == "service_level" or stat in ("p", "cvar"):
            return scenario.unit
        return "people" if stat in ("queue", "system") else unit_of(stat, scenario.unit)


class _SpreadField(ChoiceField):
    """A side's spread; or its exponential law, which only one side can have."""

    def __init__(self, document: Document, side: str) -> None:
        known = (side, "At random" if side == "arrival" else "Exponential")
        super().__init__(document, f"queue.{side}_spread", (known, *common.SPREAD_CHOICES))
        self._side = side

    def _value(self) -> object:
        is_known = self._document.scenario.queue.exponential == self._side
        return self._side if is_known else super()._value()

    def _chosen(self, index: int) -> None:
        now, chosen = self._document.scenario, self.values[index]
        if chosen == self._side:
            now = now.set("queue.exponential", chosen)
        elif now.queue.exponential == self._side:
            now = now.set("queue.exponential", "neither").set(self.key, chosen)
        else:
            now = now.set(self.key, chosen)
        self._document.set("queue", now.queue)


def _add_figures(form: Form, title: str, has_servers: Condition = bool) -> Group:
    def gap(rate: float) -> float | None:
        return 1 / rate / SECONDS[form.unit()] if rate and form.unit() else None

    group = form.group(title)
    common.unit_row(form, group)
    group.headings("Between arrivals", "Service time")
    arrivals = RateField(form.document, "queue.arrival_mean", form.unit, gap)
    group.row(
        common.CAPTIONS["mean"],
        arrivals,
        form.time(".queue.service_mean"),
        help=common.HELP["mean"],
    )
    spreads = (_SpreadField(form.document, side) for side in SIDES)
    group.row("How it varies", *spreads, help=SPREAD_HELP)
    for figure in ("mad", "min", "max"):
        _own_row(group, figure, [form.time(f".queue.{side}_{figure}") for side in SIDES])
    group.hint(
        "For times of 2, 4 and 9, the mean is 5. They lie 3, 1 and 4 from it: a MAD of 2⅔.",
        _has_own,
    )
    group.row("Servers", form.number(".queue.servers"), help=common.SERVERS_HELP, when=has_servers)

    def implied(scenario: Scenario) -> str:
        one = scenario if has_servers(scenario) else scenario.set("queue.servers", 1.0)
        return localised(traffic(one), decimal_mark())

    group.hint(implied)
    return group


def _add_further(form: Form, has_horizon: Condition = bool) -> None:
    group = form.further("")
    common.horizon_row(form, group, "queue", when=has_horizon)
    group.hint(
        "With n, the answer is for someone who has n people before them since opening.", has_horizon
    )
    group.headings("Between arrivals", "Service time", when=_has_own)
    _own_row(group, "beta", [form.number(f".queue.{side}_beta", "optional") for side in SIDES])


def _own_row(group: Group, figure: str, fields: list[NumberField]) -> None:
    """A figure of each side, which counts only for a side that has its own."""
    group.row(common.CAPTIONS[figure], *fields, help=common.HELP[figure], when=_has_own)
    for side, field in zip(SIDES, fields, strict=True):
        group.follow(partial(_enable, field, partial(_has_own, sides=(side,))))


def _has_own(scenario: Scenario, sides: Iterable[str] = SIDES) -> bool:
    queue = scenario.queue
    return any(getattr(queue, f"{x}_spread") == "own" and queue.exponential != x for x in sides)


def _enable(field: QWidget, when: Condition, scenario: Scenario) -> None:
    field.setEnabled(bool(when(scenario)))
