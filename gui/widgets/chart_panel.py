"""A result's charts: which one, over what values, and its picture, its numbers or the notes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from madxl.reports.report import Table, View
from madxl_gui.captions import localised
from madxl_gui.document import Document
from madxl_gui.scenario.entries import write_entry
from madxl_gui.scenario.inputs import ChartChoice
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import ComboBox, decimal_mark, label, row, scrolling
from madxl_gui.widgets.fields import NumberField
from madxl_gui.widgets.table_view import ReportTable

if TYPE_CHECKING:
    from madxl_gui.widgets.chart import ChartView

CHART, NUMBERS, FIGURES, NOTES = range(4)

_FEW_ROWS = 8


class _ReachField(NumberField):
    """One of a sweep's settings, which hold only for the chart they were typed for."""

    def __init__(
        self,
        document: Document,
        key: str,
        unit: Callable[[], str],
        settings: Callable[[], ChartChoice],
    ) -> None:
        super().__init__(document, key, unit)
        self._settings = settings
        self._chart_key, _, self._name = key.rpartition(".")

    def _value(self) -> Any:
        return getattr(self._settings(), self._name)

    def _store(self) -> None:
        self.setModified(True)
        typed: dict[str, Any] = {self._name: self._typed()}
        self._document.set(self._chart_key, replace(self._settings(), **typed))


class ChartPanel(QWidget):
    #: Another table or chart is on show.
    plotted = Signal()

    def __init__(self, document: Document, key: str, beside: QWidget) -> None:
        """`beside` shares the row of the tabs."""
        super().__init__()
        self._document, self._key = document, key
        self._options: Sequence[View] = ()
        self._wanted_tab = CHART

        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Chart, numbers or notes")
        for name in ("Chart", "Numbers", "Figures", "Notes"):
            self.tabs.addTab(name)
        self.choice = ComboBox()
        self.choice.setAccessibleName("Which chart")
        self.choice.setSizeAdjustPolicy(ComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choice.setMinimumWidth(90)
        self.choice.activated.connect(self._choose)
        self._reach = row(None, *self._reach_fields())
        self.remark = label(role="muted")

        self.chart: ChartView | None = None
        self._canvas = QStackedWidget()
        self.numbers = ReportTable("The chart's numbers")
        self.fitted = ReportTable("The estimated figures")
        self.notes = label()
        self.notes.setObjectName("notes")
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.problem = label(role="muted")
        self.problem.setAlignment(Qt.AlignmentFlag.AlignCenter)
        notes = scrolling(self.notes)
        notes.setAccessibleName("Warnings and assumptions")
        notes.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._stack = QStackedWidget()
        for widget in (self._canvas, self.numbers, self.fitted, notes, self.problem):
            self._stack.addWidget(widget)
        self._stack.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(self.tabs, None, beside, self.choice))
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.remark)
        layout.addWidget(self._reach)
        self.tabs.currentChanged.connect(self._switch)

    @property
    def chosen(self) -> View | None:
        """The one that the scenario names, or whose name starts so, or else the first."""
        name = self._document.scenario.get(self._key).name or ""
        order = sorted(self._options, key=lambda x: (x.name != name, not x.name.startswith(name)))
        return order[0] if order else None

    @property
    def is_tall(self) -> bool:
        """Whether what is on show needs all the room that it can get: bars, or a long table."""
        table = self.numbers.table
        return bool(table and (table.chart.bars if table.chart else table.rows[_FEW_ROWS:]))

    def settings(self) -> ChartChoice:
        stored: ChartChoice = self._document.scenario.get(self._key)
        name = self.chosen.name if self.chosen else None
        return stored if stored.name == name else ChartChoice(name)

    def offer(self, options: Sequence[View]) -> None:
        self._options = options
        chosen = self.chosen
        self.choice.offer([(each.name, each.title) for each in options], chosen and chosen.name)
        reach = chosen.reach if chosen else None
        for name, field in self._fields.items():
            default = write_entry(getattr(reach, name), decimal_mark(), 3) if reach else ""
            unit = self._unit() * (name != "points")
            field.setPlaceholderText(f"{default} {unit}")
            field.refresh()
        with QSignalBlocker(self.tabs):
            self.tabs.setTabVisible(CHART, bool(options))
            self.tabs.setTabVisible(NUMBERS, bool(options))
            self.tabs.setTabVisible(FIGURES, self.fitted.table is not None)
            is_there = self.tabs.isTabVisible(self._wanted_tab)
            self.tabs.setCurrentIndex(self._wanted_tab if is_there else NOTES)
        self._arrange()

    def show_plot(self, plot: Table | None, problem: str = "", argument: str | None = None) -> None:
        self.draw(plot)
        self.numbers.show_table(plot)
        self.remark.clear()
        self.problem.setText(problem)
        for field in self._fields.values():
            theme.set_state(field, "invalid", argument in field.arguments)
        self._arrange()
        if plot:
            self.plotted.emit()

    def explain(self, remark: str) -> None:
        """Say why some of the chart is blank."""
        self.remark.setText(localised(remark, decimal_mark()))
        self._arrange()

    def draw(self, plot: Table | None) -> None:
        plot = plot if plot and plot.chart else None
        if plot and self.chart is None:
            # pyqtgraph is a quarter of the start-up, so the first answer does not wait for it.
            from madxl_gui.widgets.chart import ChartView

            self.chart = ChartView()
            self._canvas.addWidget(self.chart)
            self.setTabOrder(self.choice, self.chart)
        if self.chart is not None:
            self.chart.draw(plot)

    def show_figures(self, figures: Table | None) -> None:
        self.fitted.show_table(figures)

    def show_notes(self, warnings: Sequence[str], assumptions: Sequence[str]) -> None:
        self.notes.setText("\n\n".join([*(f"Warning: {each}" for each in warnings), *assumptions]))
        count = f" ({len(warnings)} warning{'s' * (len(warnings) > 1)})" if warnings else ""
        self.tabs.setTabText(NOTES, f"Notes{count}")

    def _reach_fields(self) -> list[QWidget]:
        self._fields: dict[str, NumberField] = {}
        widgets: list[QWidget] = []
        for name, argument, caption in (
            ("start", "from", "From"),
            ("stop", "to", "to"),
            ("points", "count", "Points"),
        ):
            unit = str if name == "points" else self._unit
            field = _ReachField(self._document, f"{self._key}.{name}", unit, self.settings)
            field.arguments = (argument,)
            field.setAccessibleName(f"Chart: {caption}")
            field.setMaximumWidth(self.fontMetrics().horizontalAdvance("x" * 11) + 8)
            self._fields[name] = field
            widgets += label(caption, "muted", wrap=False), field
        return widgets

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
        chosen = self.chosen if tab in (CHART, NUMBERS) else None
        self.choice.setVisible(bool(chosen) and len(self._options) > 1)
        self._reach.setVisible(bool(chosen and chosen.reach))
        self.remark.setVisible(bool(chosen and self.remark.text()))
        table = self.numbers.table
        self._stack.setCurrentIndex(NUMBERS if chosen and table and not table.chart else tab)
        self._stack.setMinimumHeight((17 if self.is_tall else 11) * self.fontMetrics().height())
        if chosen and self.problem.text():
            self._stack.setCurrentWidget(self.problem)
