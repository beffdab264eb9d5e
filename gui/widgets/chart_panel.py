"""A result's charts: which one, over what values, and its picture, its numbers or the notes."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QApplication,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from madxl_gui.answers.result import ChartOption, Plot
from madxl_gui.document import Document
from madxl_gui.scenario.entries import write_entry
from madxl_gui.scenario.inputs import ChartChoice
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import ComboBox, decimal_mark, label, row, scrolling
from madxl_gui.widgets.chart import ChartView
from madxl_gui.widgets.fields import NumberField
from madxl_gui.widgets.table import ReportTable

CHART, NUMBERS, NOTES = range(3)


class ChartPanel(QWidget):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__()
        self._document, self._key = document, key
        self._options: Sequence[ChartOption] = ()
        self._has_problem = False
        self._wanted_tab = CHART

        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Chart, numbers or notes")
        for name in ("Chart", "Numbers", "Notes"):
            self.tabs.addTab(name)
        self.choice = ComboBox()
        self.choice.setAccessibleName("Which chart")
        self.choice.setMinimumContentsLength(18)
        self.choice.activated.connect(self._choose)
        self._choosing = row(self.choice, *self._reach_fields())

        self.chart = ChartView()
        self.numbers = ReportTable("The chart's numbers")
        self.notes = label()
        self.notes.setObjectName("notes")
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.problem = label(role="muted")
        self.problem.setAlignment(Qt.AlignmentFlag.AlignCenter)
        notes = scrolling(self.notes)
        notes.setAccessibleName("Warnings and assumptions")
        notes.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._stack = QStackedWidget()
        for widget in (self.chart, self.numbers, notes, self.problem):
            self._stack.addWidget(widget)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)
        layout.addWidget(self._choosing)
        layout.addWidget(self._stack, 1)
        self.tabs.currentChanged.connect(self._switch)

    @property
    def chosen(self) -> ChartOption | None:
        name = self._document.scenario.get(self._key).name
        first = self._options[0] if self._options else None
        return next((option for option in self._options if option.name == name), first)

    def offer(self, options: Sequence[ChartOption]) -> None:
        self._options = options
        chosen = self.chosen
        self.choice.offer([(each.name, each.title) for each in options], chosen and chosen.name)
        reach = chosen.reach if chosen else None
        for widget in self._reach_widgets:
            widget.setVisible(reach is not None)
        for name, field in self._fields.items():
            default = write_entry(getattr(reach, name), decimal_mark(), 3) if reach else ""
            unit = self._unit() * (name != "points")
            field.setPlaceholderText(f"{default} {unit}")
            field.refresh()
        wanted = self._wanted_tab
        for tab in (CHART, NUMBERS):
            self.tabs.setTabVisible(tab, bool(options))
        self.tabs.setCurrentIndex(wanted if options else NOTES)
        self._wanted_tab = wanted
        self._arrange()

    def show_plot(self, plot: Plot | None, problem: str = "", argument: str | None = None) -> None:
        self.chart.draw(plot)
        self.numbers.show_table(plot.table if plot else None)
        self.problem.setText(problem)
        self._has_problem = bool(problem)
        for field in self._fields.values():
            theme.set_state(field, "invalid", argument in field.arguments)
        self._arrange()

    def show_notes(self, warnings: Sequence[str], assumptions: Sequence[str]) -> None:
        self.notes.setText("\n\n".join([*(f"Warning: {each}" for each in warnings), *assumptions]))
        count = f" ({len(warnings)} warning{'s' * (len(warnings) > 1)})" if warnings else ""
        self.tabs.setTabText(NOTES, f"Notes{count}")

    def image(self) -> bytes:
        self.tabs.setCurrentIndex(CHART)  # a hidden chart has not been laid out
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        return self.chart.image()

    def _reach_fields(self) -> list[QWidget]:
        self._fields: dict[str, NumberField] = {}
        self._reach_widgets: list[QWidget] = []
        for name, argument, caption in (
            ("start", "from", "from"),
            ("stop", "to", "to"),
            ("points", "count", "points"),
        ):
            unit = str if name == "points" else self._unit
            field = NumberField(self._document, f"{self._key}.{name}", unit)
            field.arguments = (argument,)
            field.setAccessibleName(f"Chart: {caption}")
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 11) + 8)
            self._fields[name] = field
            self._reach_widgets += label(caption, "muted", wrap=False), field
        for widget in self._reach_widgets:
            widget.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        return self._reach_widgets

    def _unit(self) -> str:
        chosen = self.chosen
        return chosen.reach.unit if chosen and chosen.reach else ""

    def _choose(self, index: int) -> None:
        self._document.set(self._key, ChartChoice(self._options[index].name))

    def _switch(self, tab: int) -> None:
        self._wanted_tab = tab
        self._arrange()

    def _arrange(self) -> None:
        tab = self.tabs.currentIndex()
        self._choosing.setVisible(tab != NOTES)
        is_problem = self._has_problem and tab != NOTES
        self._stack.setCurrentWidget(self.problem if is_problem else self._stack.widget(tab))
