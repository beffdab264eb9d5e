"""The converters: from what the user has to what the other forms ask for."""

from madxl.laws.conversions import DISTRIBUTIONS
from madxl_gui.document import Document
from madxl_gui.forms import common
from madxl_gui.forms.common import CAPTIONS, HELP, equals
from madxl_gui.scenario.inputs import ObservationRow
from madxl_gui.widgets.form import Condition, Form
from madxl_gui.widgets.grid import Column

_SOURCES = (
    ("observations", "Observed times"),
    ("sd", "A standard deviation, no MAD"),
    ("distribution", "A named distribution, no MAD"),
    ("range", "A mean and MAD, no range"),
    ("classic", "Means and deviations only"),
)
_COLUMNS = (
    Column("gap", "Time between arrivals", "Durations, not clock times.", unit=None),
    Column("service", "Service time", "How long a service took.", unit=None),
)


def _source(*names: str) -> Condition:
    return equals("converters.source", *names)


class ConvertersForm(Form):
    section = "converters"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        group = self.group("Get the figures that the other forms need")
        group.row("What I have", self.choice("source", _SOURCES))
        common.unit_row(self, group)

        self.grid = self.table("observations", "Observed times", ObservationRow(), _COLUMNS)
        group = self.group("Type or paste one column, or both", _source("observations"), stretch=1)
        group.wide(self.grid)
        group.wide(self.grid.buttons())
        group.row("Confidence", self.number("confidence", "optional"), help=common.CONFIDENCE_HELP)

        group = self.group("Figures of one kind of time", _source("sd", "distribution", "range"))
        laws = [(name, name.title()) for name in DISTRIBUTIONS]
        group.row("Distribution", self.choice("distribution", laws), when=_source("distribution"))
        group.row(CAPTIONS["mean"], self.time("mean"), help=HELP["mean"])
        group.row(
            "Standard deviation (sd)",
            self.time("sd"),
            when=lambda now: (
                now.converters.source == "sd"
                or (
                    now.converters.source == "distribution"
                    and now.converters.distribution != "exponential"
                )
            ),
        )
        for figure, source in (("min", "sd"), ("max", "sd"), ("mad", "range")):
            group.row(CAPTIONS[figure], self.time(figure), help=HELP[figure], when=_source(source))
        group.row(
            "Reach k",
            self.number("k", unit="MADs"),
            help="How many MADs the range reaches to each side of the mean.",
            when=_source("range"),
        )
        group.row(
            "Floor",
            self.time("floor", "none"),
            help="The least that the min may be: 0 for a time.",
            when=_source("range"),
        )

        group = self.group("The classic bounds need no range", _source("classic"))
        group.headings("Between arrivals", "Service time")
        for figure, caption in (("mean", CAPTIONS["mean"]), ("sd", "Standard deviation (sd)")):
            group.row(caption, self.time(f"arrival_{figure}"), self.time(f"service_{figure}"))
