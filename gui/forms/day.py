"""The day profile: a row a period."""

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
    Column("observed", "Observed\nwait", "Optional: drawn over the bounds.", is_time=True),
)


class DayForm(Form):
    section = "day"
    preferred_width = 91

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.grid = self.table("periods", "Periods", PeriodRow(), _COLUMNS)
        group = self.group("Periods of the day", stretch=1)
        group.hint("One server. Arrival figures are times between arrivals. Beta is optional.")
        group.wide(self.grid)
        group.wide(self.grid.buttons())
        group.follow(self._choose_columns)

        group = self.group("Service time")
        common.unit_row(self, group)
        same = equals("day.service_by_period", False)
        for caption, figures in (
            ("Mean and MAD", ("mean", "mad")),
            ("Min and max", ("min", "max")),
        ):
            fields = [self.time(f"service_{figure}") for figure in figures]
            for field, figure in zip(fields, figures, strict=True):
                field.setAccessibleName(f"Service time: {common.CAPTIONS[figure]}")
            group.row(caption, *fields, help=common.HELP[figures[1]], when=same)
        beta = self.number("service_beta", "optional")
        group.row(common.CAPTIONS["beta"], beta, help=common.HELP["beta"], when=same)
        group.wide(CheckField(document, "day.service_by_period", "Service differs by period"))

    def _choose_columns(self, scenario: Scenario) -> None:
        by_period = scenario.day.service_by_period
        self.grid.show_columns(
            [c.name for c in _COLUMNS if by_period or not c.name.startswith("service")]
        )
