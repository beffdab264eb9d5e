"""The rows of the staffing question, which every form that asks it shares."""

from PySide6.QtWidgets import QWidget

from madxl_gui.answers.questions import counts_rostered
from madxl_gui.captions import CAPTIONS
from madxl_gui.scenario.inputs import Scenario
from madxl_gui.scenario.phrases import goal_in
from madxl_gui.scenario.settings import FROM_A_LOG, Setting, settings_of, stored_name
from madxl_gui.widgets.fields import ChoiceField, FactorField, NumberField
from madxl_gui.widgets.form import Condition, Form, Group
from madxl_gui.widgets.grid import Column, Grid
from madxl_gui.widgets.text_field import TextField

YOUR_AGENTS = Column("agents", "Your\nagents", "Optional. A blank keeps the plan's number.")

_GOALS = (
    "80% within 20 s",
    "90% within 15 s",
    "90% within 2 min",
    "90% within 20 min",
    "80% at once",
)
_COUNTED = (("rostered", "People rostered"), ("on calls", "People on calls"))


def goal_row(form: Form, group: Group, when: Condition | None = None) -> None:
    group.row(
        CAPTIONS["goal"],
        TextField(form.document, "staffing.goal", lambda: _GOALS, f"such as {_GOALS[0]}", goal_in),
        help="The share to answer in time, such as 80% within 20 s, 80/20 or 90% in 15 min.",
        when=when,
    )


def setting_rows(form: Form, group: Group, page: str, *, plain: bool) -> None:
    """The page's settings that are in `plain` view, or else the others."""
    for setting in settings_of(page):
        if (page in setting.plain) == plain:
            field = _field(form, setting, page)
            group.row(CAPTIONS[setting.name], field, help=setting.help, when=setting.when)


def counted_row(form: Form, group: Group, when: Condition = bool) -> None:
    group.row(
        "Your numbers count",
        form.choice(".staffing.counted", _COUNTED),
        help="Shrinkage still comes off the people rostered. It is off those on calls already.",
        when=lambda now: now.staffing.shrinkage and when(now),
    )


def own_caption(scenario: Scenario) -> str:
    """What the user's own numbers are called."""
    if counts_rostered(scenario.staffing):
        return CAPTIONS["rostered"]
    return "People on calls" if scenario.staffing.shrinkage else CAPTIONS["agents"]


def follow_own_heading(group: Group, grid: Grid) -> None:
    group.follow(lambda now: grid.rename("agents", own_caption(now).replace(" ", "\n", 1)))


def _field(form: Form, setting: Setting, page: str) -> QWidget:
    document, key = form.document, f"staffing.{stored_name(setting.name, page)}"
    blank = setting.measured if setting.measured and page in FROM_A_LOG else setting.blank
    field: ChoiceField | TextField | NumberField
    if setting.choices:
        field = ChoiceField(document, key, setting.choices)
    elif setting.unit == "date":
        field = TextField(document, key, (), blank)
    else:
        kind = FactorField if setting.unit == "×" else NumberField
        field = kind(document, key, lambda: setting.unit, blank)
    field.arguments = (setting.name,)
    return field
