"""The forms for "how many people do I need?": one period, and a forecast. They share the rest."""

from madxl.time_units import SECONDS
from madxl_gui.captions import CAPTIONS
from madxl_gui.document import Document
from madxl_gui.forms import common
from madxl_gui.scenario.inputs import ForecastRow
from madxl_gui.scenario.phrases import goal_in
from madxl_gui.widgets.fields import RateField
from madxl_gui.widgets.form import Form, Group
from madxl_gui.widgets.grid import Column
from madxl_gui.widgets.text_field import TextField

YOUR_AGENTS = Column(
    "agents", "Your agents", "Optional: agents taking calls. A blank keeps the plan's."
)

_GOALS = (
    "80% within 20 s",
    "90% within 15 s",
    "90% within 2 min",
    "90% within 20 min",
    "80% at once",
)
_COLUMNS = (
    Column("label", "Period", "Any name, such as the time it starts.", is_text=True),
    Column("calls", "Calls", "How many you expect in the period. It may be 0."),
    Column("handling", "Handling (s)", "Optional: this period's own handling time.", unit="s"),
    YOUR_AGENTS,
)


class PeriodForm(Form):
    section = "staffing"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        group = self.group("The work")
        calls = RateField(
            document, "staffing.calls", lambda: "an hour", lambda rate: SECONDS["h"] * rate
        )
        group.row("Calls", calls, help="A number an hour, or a rate such as 100 per 30 min.")
        _handling_rows(self, group)
        group = self.group("The goal")
        goal_rows(self, group)
        error_rows(self, group, "none")
        group.row(
            CAPTIONS["agents"],
            self.number("agents", "optional"),
            help="Agents taking calls. Type a number to see what is sure with that many.",
        )
        group.hint(
            "Shrinkage is paid time away from calls: breaks, meetings, absence. The forecast's "
            "error is how far the real volume is from it on an average day."
        )
        _further_rows(self)


class ForecastForm(Form):
    section = "staffing"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.grid = self.table("forecast", "Forecast", ForecastRow(), _COLUMNS)
        group = self.group("", stretch=1)
        group.wide(self.grid)
        group.wide(self.grid.buttons())
        group = self.group("")
        group.row(CAPTIONS["interval"], self.number("interval", unit="min"))
        _handling_rows(self, group)
        goal_rows(self, group)
        error_rows(self, group, "none")
        _further_rows(self)


def goal_rows(form: Form, group: Group) -> None:
    group.row(
        CAPTIONS["goal"],
        TextField(form.document, "staffing.goal", lambda: _GOALS, f"such as {_GOALS[0]}", goal_in),
        help="The share to answer in time, such as 80% within 20 s, 80/20 or 90% in 15 min.",
    )
    group.row(
        CAPTIONS["shrinkage"],
        form.number(".staffing.shrinkage", "none", "%"),
        help="The share of paid time in which people take no calls. The roster makes up for it.",
    )


def cap_row(form: Form, group: Group) -> None:
    group.row(
        CAPTIONS["max_occupancy"],
        form.number(".staffing.max_occupancy", "no limit", "%"),
        help="The most of their time that agents may be busy, such as 85.",
    )


def _handling_rows(form: Form, group: Group) -> None:
    group.row(
        "Handling time",
        form.number("service_mean", unit="s"),
        help="The average, with wrap-up. Seconds, or a time such as 5 min or 0:04:30.",
    )
    common.spread_rows(form, group, "staffing", lambda: "s")


def error_rows(form: Form, group: Group, blank: str, prefix: str = ".staffing.") -> None:
    """`blank` says what counts if no error is typed."""
    mad, most = (
        form.number(f"{prefix}error_mad", blank, "%"),
        form.number(f"{prefix}error_max", "no limit", "%"),
    )
    mad.arguments, most.arguments = ("error_mad", *mad.arguments), ("error_max", *most.arguments)
    group.row(
        CAPTIONS["error_mad"],
        mad,
        help="How far the real volume is from the forecast on an average day, such as 8.",
    )
    group.row(
        CAPTIONS["error_max"],
        most,
        help="The most that it can be off, either way, such as 25. A limit saves agents.",
    )


def _further_rows(form: Form) -> None:
    group = form.further("")
    cap_row(form, group)
    group.row(
        CAPTIONS["patience"],
        form.number("patience", "they never do", "s"),
        help="How long callers wait on average before they give up. Erlang A then gives the "
        "estimate. The guarantee holds either way.",
    )
