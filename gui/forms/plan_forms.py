"""The forms that plan from a log or an interval report: the coming week, and an average day."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QModelIndex

from madxl_gui.answers.shift_rows import chart_of
from madxl_gui.captions import CAPTIONS
from madxl_gui.document import Document
from madxl_gui.forms import common, question_rows
from madxl_gui.forms.common import equals
from madxl_gui.forms.log_file import LogFileForm, has_file
from madxl_gui.scenario.inputs import DayRow, ForecastRow, KindRow, Scenario, ShiftRow
from madxl_gui.widgets.fields import CheckField, NumberField
from madxl_gui.widgets.form import Condition, Group
from madxl_gui.widgets.grid import Column, Grid

_PLANS = (("sure", "Guaranteed"), ("tested", "Tested"), ("erlang", "Erlang C"))
_ROSTER = (
    Column("label", "Period", "When it starts.", is_text=True, is_fixed=True),
    Column("calls", "Calls", "On an average day.", is_fixed=True),
    question_rows.YOUR_AGENTS,
)
_DAYS = (
    Column("day", "Day", "", is_text=True, is_fixed=True),
    Column("forecast", "Forecast", "The calls that madxl expects.", is_fixed=True),
    Column("calls", CAPTIONS["day_calls"], "A blank keeps the forecast, and 0 closes the day."),
)
_ROTA = (
    Column("day", "Day", "", is_text=True, is_fixed=True),
    Column("shift", "Shift", "Its hours, and when its breaks start.", is_text=True, is_fixed=True),
    Column("people", "People", "Rostered on it. A blank keeps the plan's number."),
)
_KINDS = (
    Column("hours", "Hours", "From start to end, with the breaks.", unit="h"),
    Column("break_minutes", "Break\n(min)", "Unpaid. For several, type 30; 15.", is_text=True),
    Column(
        "break_window",
        "After\n(hours)",
        "How far into the shift the break may start, such as 3.5-4.5. For several, 3-4; 6-7.",
        is_text=True,
    ),
    Column("starts", "Starts", "Optional: when it may start, such as 07:00-10:00.", is_text=True),
    Column("most", "Most\npeople", "Optional: the most people on such shifts in a day."),
    Column("cost", "Cost\nfactor", "Optional: 1.2 makes each of its hours a fifth dearer."),
)


class _HandlingField(NumberField):
    """The log's typed mean service, which counts as long as the field is not blank."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "log.service_mean", partial(_unit, document), "from the file")
        self.arguments += ("services",)

    def _value(self) -> object:
        return super()._value() if self._document.scenario.log.service_typed else None

    def _store(self) -> None:
        self.setModified(True)
        log, mean = self._document.scenario.log, self._typed()
        typed = replace(log, service_typed=mean is not None, service_mean=mean)
        self._document.type_in("log", typed)


class _PlanForm(LogFileForm):
    #: Its name among the pages.
    page: str

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._add_changes()
        self._add_rota()
        group = self.group("", has_file)
        question_rows.goal_row(self, group)
        self._add_plans(group)
        group.row(
            CAPTIONS["handling"],
            _HandlingField(document),
            help="The average (AHT) with wrap-up, such as 240 or 4 min. It replaces the file's.",
        )
        question_rows.setting_rows(self, group, self.page, plain=True)
        self._add_shifts(group)
        self.time_rows(self.group("What to learn from", has_file))
        self.service_unit_row(self.add_columns())

        group = self.further("The plan", has_file)
        group.row(
            CAPTIONS["period"],
            self.number(".staffing.period", "chosen to suit", "min"),
            help="How often the number of agents may change.",
        )
        question_rows.setting_rows(self, group, self.page, plain=False)
        group = self.further("Your own spread of handling times", equals("log.service_typed", True))
        for figure in ("mad", "min", "max"):
            field = NumberField(document, f"log.service_{figure}", partial(_unit, document))
            group.row(common.CAPTIONS[figure], field, help=common.HELP[figure])
        self.add_reading()

    def _add_changes(self) -> None:
        """The page's own table in which the planner overrules the answer."""

    def _add_rota(self) -> None:
        """The chart follows the cursor to each day."""
        name = f"{self.page}_rota"
        grid = self._changes(name, "The people on each shift", ShiftRow(), _ROTA, _has_shifts)[1]
        grid.show_columns([column.name for column in _ROTA[self.page != "week" :]])

        def show_day(cell: QModelIndex) -> None:
            if cell.isValid() and grid.hasFocus():
                self.document.set(f"view.{self.page}", chart_of(cell.siblingAtColumn(0).data()))

        grid.selectionModel().currentRowChanged.connect(show_day)

    def _add_plans(self, group: Group) -> None:
        plans = self.choice(".staffing.plan", _PLANS)
        group.row(
            CAPTIONS["plan"],
            plans,
            help="The one to show and to export. Only the first has a guarantee. The tested plan "
            "is Erlang C's, with the margin that earlier days needed.",
        )

        def is_changed(now: Scenario) -> object:
            """The planner's own shifts or agents stand in for one plan."""
            has_roster = self.page == "history" and now.staffing.roster
            return has_roster or (_has_shifts(now) and now.get(f"staffing.{self.page}_rota"))

        group.follow(lambda now: plans.setEnabled(not is_changed(now)))

    def _changes(
        self,
        name: str,
        title: str,
        blank: object,
        columns: Sequence[Column],
        when: Condition = bool,
    ) -> tuple[Group, Grid]:
        """A table that is on show once a button under the answer has filled it."""
        grid = self.table(f".staffing.{name}", title, blank, columns)
        grid.setMinimumHeight(9 * grid.verticalHeader().defaultSectionSize())
        group = self.group("", lambda now: has_file(now) and now.get(grid.key) and when(now))
        group.wide(grid)
        return group, grid

    def _add_shifts(self, group: Group) -> None:
        group.wide(CheckField(self.document, "staffing.has_shifts", "Plan shifts of these kinds"))
        grid = self.table(".staffing.shifts", CAPTIONS["shifts"], KindRow(), _KINDS)
        grid.arguments += ("shifts",)
        grid.verticalHeader().hide()
        group.wide(grid)
        group.follow(lambda now: grid.fit_height(len(now.staffing.shifts) + 1))


class WeekForm(_PlanForm):
    page = "week"
    example = "example-weeks.csv", "madxl.planning.week_example:write_week_example"
    promise = (
        "A report of the calls in each half hour will do too. From a few weeks of either, madxl "
        "forecasts the next week, plans it, and tries its plans on the weeks before."
    )

    def _add_changes(self) -> None:
        self._changes("day_calls", "Each day's calls", DayRow(), _DAYS)[1].arguments += (
            "day_calls",
        )

    def add_reading(self) -> Group:
        group = super().add_reading()
        group.wide(CheckField(self.document, "staffing.is_forecast", CAPTIONS["forecast"]))
        return group


class DayPlanForm(_PlanForm):
    page = "history"
    example = "example-calls.csv", "madxl.planning.team_example:write_team_example"
    promise = (
        "A report of the calls in each half hour will do too. madxl plans an average day, and "
        "tries the plan on the days in the log."
    )

    def _add_changes(self) -> None:
        group, grid = self._changes("roster", "Your roster", ForecastRow(), _ROSTER)
        question_rows.follow_own_heading(group, grid)
        question_rows.counted_row(self, group)


def _unit(document: Document) -> str:
    return document.scenario.log.service_unit or "s"


def _has_shifts(scenario: Scenario) -> bool:
    return scenario.staffing.has_shifts
