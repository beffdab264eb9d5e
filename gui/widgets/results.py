"""The right-hand side of a page: the answer first, then its figures, then the charts."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from madxl.reports.report import Column, Figure, Table
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.captions import as_field, localised
from madxl_gui.document import Document
from madxl_gui.widgets.basic import button, decimal_mark, label
from madxl_gui.widgets.chart_panel import NOTES, ChartPanel
from madxl_gui.widgets.table_view import ReportTable

_COLUMNS = (
    Column("label", "Result", "text"),
    Column("value", "Value"),
    Column("unit", "Unit", "text"),
    Column("note", "Note", "text"),
)
#: With more figures than this on show, a small screen has no room for the chart.
_FIRST_ROWS = 5
#: The lines of text that a chart should have room for, with its tabs, its legend and its axis.
_CHART_LINES = 21
_MARGIN = 20
_MOST_OFFERS = 3
_LONGEST_BANNER = 420


class ResultsView(QFrame):
    def __init__(self, document: Document, key: str, take: Callable[[int], object]) -> None:
        """`take` is called with the place of an offer that is clicked."""
        super().__init__()
        self.setObjectName("results")
        self.headline = label(role="headline")
        self.headline.setObjectName("answer")
        self.detail = label()
        self.banner = label(role="warning")
        self.offers = [button("", partial(take, place)) for place in range(_MOST_OFFERS)]
        self.more = button("", lambda: self.panel.tabs.setCurrentIndex(NOTES), "link")
        self.retry = QPushButton("Calculate again")
        self.figures = ReportTable("Results")
        self.figures.setObjectName("figures")
        self.figures.horizontalHeader().hide()
        self.figures.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._results: Sequence[Figure] = ()
        self._shows_all = False
        self.aside = button("", partial(self._list_results, switch=True), "link")
        self.panel = ChartPanel(document, key, self.aside)
        self.panel.plotted.connect(self._list_results)

        self._buttons = QWidget()
        buttons = QHBoxLayout(self._buttons)
        buttons.setContentsMargins(0, 0, 0, 0)
        for each in (*self.offers, self.retry, self.more):
            buttons.addWidget(each)
        buttons.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(_MARGIN, 14, _MARGIN, 8)
        layout.setSpacing(8)
        for widget in (self.headline, self.detail, self.banner, self._buttons, self.figures):
            layout.addWidget(widget)
        layout.addWidget(self.panel, 1)
        layout.addStretch()
        self.show_message("")

    def show_message(
        self, headline: str, detail: str = "", offers: Sequence[Offer] = (), *, retry: bool = False
    ) -> None:
        """Words in place of a result, of which nothing stays."""
        self._say(headline, detail)
        self._results = ()
        self.figures.show_table(None)
        self.panel.show_plot(None)
        self.panel.show_figures(None)
        self.panel.show_notes((), ())
        for widget in (self.banner, self.figures, self.aside, self.panel):
            widget.hide()
        self._show_buttons(offers, 0, retry)

    def show_result(self, result: Result, offers: Sequence[Offer]) -> None:
        report, mark = result.report, decimal_mark()
        self._say(localised(report.headline, mark), localised(report.sequel or report.caveat, mark))
        warnings = [localised(each.worded(as_field), mark) for each in result.warnings]
        shown = textwrap.shorten(warnings[0], _LONGEST_BANNER, placeholder=" …") if warnings else ""
        self.banner.setText(shown)
        self.banner.setVisible(bool(warnings))
        self._show_buttons(offers, len(warnings) - 1, retry=False)

        self._results = report.results
        self._list_results()
        self.panel.show_figures(report.fitted)
        self.panel.offer(result.views)
        self.panel.show_notes(warnings, [localised(each, mark) for each in report.assumptions])
        self.panel.setVisible(bool(result.views or warnings[1:] or report.assumptions))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._results:
            self._list_results()

    def _list_results(self, *, switch: bool = False) -> None:
        """All of them, or the first few, or none above a chart that needs the room."""
        self._shows_all ^= switch
        usual = [x for x in self._results if not x.aside]
        first = usual[:_FIRST_ROWS] if len(usual) > _FIRST_ROWS + 1 else usual
        first = [] if self.panel.is_tall or self._crowds_chart(len(first)) else first
        listed = self._results if self._shows_all else first
        rows = tuple((x.label, x.value, x.unit, x.remark) for x in listed or usual)
        texts = [(x.label, x.text, x.unit, x.remark) for x in listed or usual]
        self.figures.show_table(Table("Results", _COLUMNS, rows), texts)
        self.figures.setColumnHidden(2, True)
        self.figures.fit_height(len(rows))
        self.figures.setVisible(bool(listed))
        self.aside.setText("Fewer figures" if self._shows_all else "More figures")
        self.aside.setVisible(len(first) < len(self._results))

    def _crowds_chart(self, rows: int) -> bool:
        """Whether so many figures, under a long answer on a small screen, squash the chart."""
        viewport, width = self.parentWidget(), self.width() - 2 * _MARGIN
        if not (viewport and self.isVisible() and self.panel.chosen):
            return False
        texts = (x for x in (self.headline, self.detail, self.banner) if not x.isHidden())
        above = sum(each.heightForWidth(width) for each in texts)
        above += self._buttons.sizeHint().height() * (not self._buttons.isHidden())
        above += rows * self.figures.verticalHeader().defaultSectionSize()
        return viewport.height() - above < _CHART_LINES * self.fontMetrics().height()

    def _say(self, headline: str, detail: str) -> None:
        self.headline.setText(headline)
        self.detail.setText(detail)
        self.detail.setVisible(bool(detail))
        if headline and QAccessible.isActive():
            event = QAccessibleAnnouncementEvent(self.headline, f"{headline} {detail}")
            QAccessible.updateAccessibility(event)

    def _show_buttons(self, offers: Sequence[Offer], more_warnings: int, retry: bool) -> None:
        for place, each in enumerate(self.offers):
            each.setText(localised(offers[place].text, decimal_mark()) if offers[place:] else "")
            each.setVisible(place < len(offers))
        self.more.setText(f"{more_warnings} more warning{'s' * (more_warnings > 1)}")
        self.more.setVisible(more_warnings > 0)
        self.retry.setVisible(retry)
        self._buttons.setVisible(bool(offers) or more_warnings > 0 or retry)
