"""The forms that ask a log: what it says about the wait, and how many people it calls for."""

from madxl.data.example import write_example
from madxl.planning.team_example import write_team_example
from madxl_gui.captions import CAPTIONS
from madxl_gui.document import Document
from madxl_gui.forms import common, staffing_forms
from madxl_gui.forms.common import equals
from madxl_gui.forms.log_file import LogFileForm, has_file
from madxl_gui.scenario.inputs import ForecastRow
from madxl_gui.widgets.form import Group
from madxl_gui.widgets.grid import Column

_ROSTER = (
    Column("label", "Period", "When it starts.", is_text=True, is_fixed=True),
    Column("calls", "Calls", "On an average day.", is_fixed=True),
    staffing_forms.YOUR_AGENTS,
)


class LogForm(LogFileForm):
    example = "example-log.csv", write_example
    promise = (
        "madxl works out the figures, bounds the wait, and checks the bounds against what happened."
    )

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        group = self.group("", has_file)
        group.row("Servers", self.number("servers"), help=common.SERVERS_HELP)
        group.row(
            CAPTIONS["period"],
            self.number("period", "the whole log at once", "min"),
            help="Fit the arrivals anew every so many minutes, to allow for a rush.",
            when=self.asks("period"),
        )
        by_period = self.asks("services_by_period")
        self.check(group, "services_by_period", lambda now: now.log.period and by_period(now))
        group = self.add_columns()
        self.typed_rows(
            group,
            "arrival",
            lambda now: now.log.arrival_typed or not (now.log.arrival or now.log.gap),
        )

        self.time_rows(self.further("Which rows", has_file))
        self.add_reading()
        self._add_figures(self.further("Figures", has_file))

    def _add_figures(self, group: Group) -> None:
        for name in ("arrival_range", "service_range"):
            ends = [self.number(f"{name}_{end}", end) for end in ("min", "max")]
            for field in ends:
                field.arguments += (name,)
                field.setAccessibleName(f"{CAPTIONS[name]}: {field.placeholderText()}")
            group.row(
                CAPTIONS[name],
                *ends,
                help="The true shortest and longest time, in the unit of the results.",
                when=equals(f"log.{name.removesuffix('_range')}_typed", False),
            )
        group.row(
            CAPTIONS["widen"],
            self.number("widen", "as in the log", "×"),
            help="Move each min and max this many times as far from its mean, such as 1.5.",
        )
        group.row("Confidence", self.number("confidence", "optional"), help=common.CONFIDENCE_HELP)
        common.measure_rows(self, group, "log")
        common.horizon_row(self, group, "log")


class HistoryForm(LogFileForm):
    example = "example-calls.csv", write_team_example
    promise = (
        "A report of the calls in each half hour will do too. madxl plans an average day, and "
        "tries the plan on the days in the log."
    )

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.grid = self.table(".staffing.roster", "Your roster", ForecastRow(), _ROSTER)
        group = self.group("", lambda now: has_file(now) and now.staffing.roster, stretch=1)
        group.wide(self.grid)

        group = self.group("", has_file)
        staffing_forms.goal_rows(self, group)
        self.time_rows(group)
        group.row(
            CAPTIONS["period"],
            self.number(".staffing.period", "chosen to suit", "min"),
            help="How often the number of agents may change.",
        )
        group.row(
            CAPTIONS["volume"],
            self.number(".staffing.volume", "as in the log", "×"),
            help="For a tenth more calls than in the log, type 1.1.",
        )
        self.add_columns()

        group = self.further("", has_file)
        staffing_forms.cap_row(self, group)
        staffing_forms.error_rows(self, group, "from the log", ".staffing.log_")
        spreads = self.choice(".staffing.log_spread", common.SPREAD_CHOICES[:-1])
        group.row(
            CAPTIONS["spread"], spreads, help=common.SPREAD_HELP, when=lambda now: now.log.count
        )
        self.add_reading()
