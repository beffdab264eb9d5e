"""The forms for "how many people do I need?" from typed figures: one period, and a forecast."""

from madxl.time_units import SECONDS
from madxl_gui.captions import CAPTIONS
from madxl_gui.document import Document
from madxl_gui.forms import common, question_rows
from madxl_gui.forms.common import equals
from madxl_gui.forms.forecast_table import ForecastTable
from madxl_gui.scenario.inputs import Scenario
from madxl_gui.widgets.fields import RateField
from madxl_gui.widgets.form import Form, Group

_FIND = (("agents", "The agents I need"), ("calls", "The most calls"))
_MEASURES = (
    ("level", "Calls answered in time"),
    ("wait", "The mean wait (ASA)"),
    ("queued", "Calls that have to wait"),
    ("abandon", "Callers who give up"),
    ("blocked", "Calls turned away"),
)


class PeriodForm(Form):
    section = "staffing"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        group = self.group("The work")
        group.row("Find", self.choice("find", _FIND))
        calls = RateField(
            document, "staffing.calls", lambda: "an hour", lambda rate: SECONDS["h"] * rate
        )
        group.row(
            "Calls",
            calls,
            help="A number an hour, or a rate such as 100 per 30 min.",
            when=equals("staffing.find", "agents"),
        )
        _handling_rows(self, group)
        group = self.group("The goal")
        self._goal_rows(group)
        question_rows.setting_rows(self, group, "period", plain=True)
        self._team_rows(group)
        group.hint(
            "Shrinkage is paid time away from calls: breaks, meetings, absence. The forecast's "
            "error is how far the real volume is from it on an average day."
        )
        question_rows.setting_rows(self, self.further(""), "period", plain=False)

    def _goal_rows(self, group: Group) -> None:
        group.row(
            CAPTIONS["measure"],
            self.choice("measure", _MEASURES),
            help="Calls are turned away where nobody can wait, as with lines or beds (Erlang B).",
        )
        question_rows.goal_row(self, group, equals("staffing.measure", "level"))
        for name, unit, measures in (
            ("wait_limit", "s", ("wait",)),
            ("share_limit", "%", ("queued", "abandon", "blocked")),
        ):
            field = self.number(name, unit=unit)
            field.arguments = ("goal",)
            group.row("At most", field, when=equals("staffing.measure", *measures))

    def _team_rows(self, group: Group) -> None:
        field = self.number("agents")
        field.arguments += ("rostered",)
        caption = group.row(
            CAPTIONS["agents"], field, help="Type a number to see what is sure with that many."
        )

        def follow(now: Scenario) -> None:
            caption.setText(question_rows.own_caption(now))
            field.setAccessibleName(caption.text())
            field.setPlaceholderText("optional" * (now.staffing.find == "agents"))

        group.follow(follow)
        question_rows.counted_row(self, group)


class ForecastForm(Form):
    section = "staffing"
    preferred_width = 70

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.forecast = ForecastTable(self)
        group = self.group("")
        group.row(CAPTIONS["interval"], self.number("interval", unit="min"))
        _handling_rows(self, group)
        question_rows.goal_row(self, group)
        question_rows.setting_rows(self, group, "forecast", plain=True)
        question_rows.counted_row(
            self, group, lambda now: any(row.agents is not None for row in now.staffing.forecast)
        )
        question_rows.setting_rows(self, self.further(""), "forecast", plain=False)


def _handling_rows(form: Form, group: Group) -> None:
    group.row(
        CAPTIONS["handling"],
        form.number("service_mean", unit="s"),
        help="The average (AHT), with wrap-up. Seconds, or a time such as 5 min or 0:04:30.",
    )
    common.spread_rows(form, group, "staffing", lambda: "s")
