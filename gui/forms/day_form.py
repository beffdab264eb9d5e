"""One server's day: a row a period."""

from madxl_gui.document import Document
from madxl_gui.forms import common
from madxl_gui.forms.common import equals
from madxl_gui.scenario.inputs import PeriodRow, Scenario
from madxl_gui.widgets.fields import CheckField
from madxl_gui.widgets.form import Form
from madxl_gui.widgets.grid import Column

_COLUMNS = (
    Column("label", "Period", "Any name, such as the time it starts.", is_text=True),
    Column("customers", "Customers", "How many arrive in the period."),
    *common.figure_columns("arrival", "Arrival"),
    *common.figure_columns("service", "Service"),
    Column("observed", "Observed\nwait", "Optional: drawn over the bounds.", unit=None),
)
_ARRIVALS = ((True, "At random"), (False, "By my own figures"))


class DayForm(Form):
    section = "day"
    preferred_width = 68

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.grid = self.table("periods", "Periods", PeriodRow(), _COLUMNS)
        group = self.group("", stretch=1)
        group.wide(self.grid)
        group.wide(self.grid.buttons())
        group.follow(self._choose_columns)

        group = self.group("")
        by_clock, same = equals("day.by_clock", True), equals("day.service_by_period", False)
        group.row("Customers come", self.choice("by_clock", _ARRIVALS))
        group.row("Each period lasts", self.time("length"), when=by_clock)
        group.hint(
            "Arrival figures are times between arrivals. A period lasts its customers times their "
            "mean, so more customers make it longer, and not busier.",
            when=equals("day.by_clock", False),
        )
        group.row("Average service", self.time("service_mean"), when=same)
        common.spread_rows(self, group, "day", self.unit, same)
        group.row(
            "Target for the mean wait",
            self.time("target", "optional"),
            help="Periods whose worst case is longer are marked.",
        )

        group = self.further("")
        common.unit_row(self, group)
        beta = self.number("service_beta", "optional")
        is_own = equals("day.service_spread", "own")
        group.row(
            common.CAPTIONS["beta"],
            beta,
            help=common.HELP["beta"],
            when=lambda now: same(now) and is_own(now),
        )
        group.wide(CheckField(document, "day.service_by_period", "Service differs by period"))

    def _choose_columns(self, scenario: Scenario) -> None:
        day = scenario.day
        hidden = ("arrival",) * day.by_clock + ("service",) * (not day.service_by_period)
        self.grid.show_columns([c.name for c in _COLUMNS if not c.name.startswith(hidden)])
