"""The form that asks what a log says about the wait."""

from functools import partial

from madxl_gui.captions import CAPTIONS
from madxl_gui.document import Document
from madxl_gui.forms import common
from madxl_gui.forms.common import equals
from madxl_gui.forms.log_file import LogFileForm, has_file
from madxl_gui.widgets.fields import CheckField, NumberField
from madxl_gui.widgets.form import Condition, Group


class LogForm(LogFileForm):
    example = "example-log.csv", "madxl.data.example:write_example"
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
        self._typed_rows(group, "service", None)
        self.service_unit_row(group)
        self._typed_rows(
            group,
            "arrival",
            lambda now: now.log.arrival_typed or not (now.log.arrival or now.log.gap),
        )

        self.time_rows(self.further("Which rows", has_file))
        self.add_reading()
        self._add_figures(self.further("Figures", has_file))

    def _typed_rows(self, group: Group, side: str, when: Condition | None) -> None:
        group.wide(CheckField(self.document, f"log.{side}_typed", CAPTIONS[f"{side}s"]), when)
        for figure, caption in common.CAPTIONS.items():
            if figure != "beta":
                field = NumberField(
                    self.document, f"log.{side}_{figure}", partial(self._unit_of, side)
                )
            elif side == "service":
                field = self.number("service_beta", "optional")
            else:
                continue
            field.arguments += (f"{side}s",)
            field.setAccessibleName(f"{side.title()}: {caption}")
            group.row(
                caption, field, help=common.HELP[figure], when=equals(f"log.{side}_typed", True)
            )

    def _unit_of(self, side: str) -> str:
        return getattr(self.document.scenario.log, f"{side}_unit") or ""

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
