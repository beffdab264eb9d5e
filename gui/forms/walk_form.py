"""The random walk: steps that are alike, or a row a step."""

from madxl_gui.document import Document
from madxl_gui.forms import common
from madxl_gui.forms.common import equals
from madxl_gui.scenario.inputs import StepRow
from madxl_gui.widgets.form import Form


class WalkForm(Form):
    section = "walk"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        group = self.group("Random walk")
        group.hint("How high can a running total of independent steps get, such as a backlog?")
        kinds = ((False, "All have the same figures"), (True, "Each has its own figures"))
        group.row("Steps", self.choice("steps_differ", kinds))

        alike = equals("walk.steps_differ", False)
        group = self.group("One step", alike)
        captions = common.CAPTIONS | {"min": "Smallest (min)", "max": "Largest (max)"}
        helps = common.HELP | {"mean": "The mean step. For the long run it must be below 0."}
        placeholders = {"max": "no limit (needs a horizon)", "beta": "optional"}
        for figure, caption in captions.items():
            group.row(
                caption, self.number(figure, placeholders.get(figure, "")), help=helps[figure]
            )

        group = self.group("What to bound", alike)
        common.measure_rows(self, group, "walk", "maximum")
        common.horizon_row(self, group, "walk", "steps")
        self.shows_more = True  # whoever is here wants every measure

        self.grid = self.table("steps", "Steps", StepRow(), common.figure_columns(""))
        group = self.group("A row a step", equals("walk.steps_differ", True), stretch=1)
        group.wide(self.grid)
        group.wide(self.grid.buttons())
