"""A form beside its results, kept in step with the scenario."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pkgutil import resolve_name

from PySide6.QtCore import QEvent, QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QSplitter, QTabBar, QVBoxLayout, QWidget

from madxl.errors import MadxlError
from madxl.notices import Notice
from madxl.progress import Progress
from madxl.reports.report import Report, Table
from madxl_gui.answers.outcome import Offer, Result, draw
from madxl_gui.answers.remedies import offer_for
from madxl_gui.background import Worker
from madxl_gui.captions import as_field, localised
from madxl_gui.document import Document
from madxl_gui.scenario.entries import faults_of
from madxl_gui.scenario.inputs import Scenario
from madxl_gui.widgets.basic import decimal_mark, scrolling
from madxl_gui.widgets.form import Form
from madxl_gui.widgets.results import ResultsView

#: An outdated result cannot be copied or exported, and is wiped after this long. Most answers come
#: sooner, so that typing does not make the page flicker.
_WIPE_MS = 200

_MOST_MESSAGES = 6


@dataclass(frozen=True)
class PageKind:
    name: str
    #: The question that it answers, which is its tab, and its place among the pages that do.
    question: str
    title: str
    #: Its class in `forms` and its function in `answers`. They are loaded when it is first shown.
    form: str
    answer: str
    #: The keys of the scenario on which the answer depends.
    reads: tuple[str, ...]
    #: Whether the answer is only calculated, with no file read, and so can be broken off anywhere.
    pure: bool = False
    #: The name that an export is offered under.
    file: str = "waits.xlsx"

    def load(self) -> tuple[Callable[[Document], Form], Callable[[Scenario, Progress], Result]]:
        form = resolve_name(f"madxl_gui.forms.{self.form}")
        return form, resolve_name(f"madxl_gui.answers.{self.answer}")


class Page(QSplitter):
    #: What is on show has changed.
    shown = Signal()
    #: A sentence for the status bar.
    said = Signal(str)

    def __init__(self, document: Document, kind: PageKind, siblings: Sequence[PageKind]) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        self._document, self.kind, self._chart_key = document, kind, f"view.{kind.name}"
        self.result: Result | None = None
        self._drawn: Table | Report | None = None
        self._offers: tuple[Offer, ...] = ()
        self._answered: object = None
        self._charted: object = None
        form, self._compute = kind.load()
        self.form = form(document)
        self.view = ResultsView(document, self._chart_key, self._take)
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setObjectName("pages")
        self.tabs.setAccessibleName(kind.question)
        for each in siblings:
            self.tabs.addTab(each.title)
        self._place = siblings.index(kind)
        self.tabs.setCurrentIndex(self._place)
        self.tabs.currentChanged.connect(lambda i: document.set("view.form", siblings[i].name))
        left = QWidget()
        layout = QVBoxLayout(left)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs)
        layout.addWidget(scrolling(self.form))
        self.tabs.setVisible(len(siblings) > 1)
        self.addWidget(left)
        self.addWidget(scrolling(self.view))
        self.setStretchFactor(1, 1)
        width = self.fontMetrics().horizontalAdvance("x" * self.form.preferred_width) + 32
        self.setSizes([min(width, self.screen().availableGeometry().width() * 11 // 20), 1])

        self._answering, self._charting = Worker(self, pure=kind.pure), Worker(self, pure=True)
        self._completing = Worker(self, pure=kind.pure)
        self.workers = self.findChildren(Worker)
        self._wipe = QTimer(self, singleShot=True, interval=_WIPE_MS)
        self._wipe.timeout.connect(self.wipe_outdated)
        self.form.outdated.connect(self.recalculate)
        self.form.said.connect(self.said)
        self.view.retry.clicked.connect(self.recalculate)

    @property
    def busy(self) -> bool:
        return any(worker.busy for worker in self.workers)

    @property
    def plot(self) -> Table | None:
        """The table on show, as a chart if it has one."""
        return self._drawn.tables[0] if isinstance(self._drawn, Report) else self._drawn

    def refresh(self) -> None:
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(self._place)
        self.form.refresh()
        scenario = self._document.scenario
        if (inputs := [scenario.get(key) for key in self.kind.reads]) != self._answered:
            self._answered = inputs
            self._answer(scenario)
        elif self.result and scenario.get(self._chart_key) != self._charted:
            self.view.panel.offer(self.result.views)
            self._draw_chart()

    def recalculate(self) -> None:
        self._answered = None
        self.refresh()

    def cancel(self) -> None:
        was_answering, was_charting = self._answering.busy, self._charting.busy
        if self._completing.busy:
            self.said.emit("Cancelled, so this answer is not complete. Press F5 for the rest.")
        for worker in self.workers:
            worker.cancel()
        if was_answering:
            self._show_message("Cancelled.", "Change a field, or calculate again.", retry=True)
        elif was_charting:
            self.view.panel.show_plot(None, "Cancelled. Take fewer points, or press F5 to retry.")
            self.shown.emit()

    def report_maker(self) -> Callable[[Progress], Report]:
        """Gives the answer with its chart. What is still on its way is finished first."""
        assert self.result
        report, plot, option = self.result.report, self._drawn, self.view.panel.chosen
        choice, is_pending = self.view.panel.settings(), self._charting.busy
        fuller = self.result.fuller if self._completing.busy else None

        def make(progress: Progress) -> Report:
            if fuller:
                return fuller(progress).report
            drawn = draw(option, choice, progress) if option and is_pending else plot
            return report.with_table(drawn) if isinstance(drawn, Table) else drawn or report

        return make

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "_drawn", None):
            self.view.panel.draw(self.plot)
        super().changeEvent(event)

    def _answer(self, scenario: Scenario) -> None:
        self.result = self._drawn = None
        self._charting.cancel()
        self._completing.cancel()
        if invitation := self.form.invitation():
            self._answering.cancel()
            self.form.mark(())
            self._show_message(*invitation)
        else:
            self._answering.start(partial(self._compute, scenario), self._show_answer)
            self._wipe_soon()

    def _show_answer(self, outcome: Result | MadxlError) -> None:
        if isinstance(outcome, MadxlError):
            self._show_errors(faults_of(outcome))
            return
        self.result = outcome
        self.form.mark(())
        self.form.show_reading(outcome.read_as)
        first = outcome.warnings[:1]
        self._offers = tuple(
            {x.text: x for x in (*self._remedies(first), *outcome.offers)}.values()
        )
        self.view.show_result(outcome, self._offers)
        self._draw_chart()
        if outcome.fuller:
            self._completing.start(outcome.fuller, self._show_fuller)
        self.shown.emit()

    def _show_fuller(self, outcome: Result | MadxlError) -> None:
        if isinstance(outcome, MadxlError):
            self.said.emit(f"This answer is not complete. {self._words(outcome)}")
        else:
            self._show_answer(outcome)

    def _show_errors(self, errors: Sequence[MadxlError]) -> None:
        headline = "There is no answer."
        if self.form.mark(errors):
            headline = f"The marked field{'s need' if errors[1:] else ' needs'} a change."
        messages = [self._words(error) for error in errors[:_MOST_MESSAGES]]
        if errors[_MOST_MESSAGES:]:
            messages.append(f"There are {len(errors) - _MOST_MESSAGES:,} more.")
        self._show_message(headline, "\n\n".join(messages), offers=self._remedies(errors))

    def _remedies(self, causes: Sequence[MadxlError | Notice]) -> tuple[Offer, ...]:
        """A button for the first of these whose remedy this page can apply."""
        where = self._document.scenario, self.kind.name, self.kind.reads
        remedies = (each.remedy for each in causes if each.remedy)
        offers = (offer_for(each, *where, is_answered=bool(self.result)) for each in remedies)
        return tuple(islice(filter(None, offers), 1))

    def _draw_chart(self) -> None:
        self._drawn, self._charted = None, self._document.scenario.get(self._chart_key)
        if option := self.view.panel.chosen:
            self._charting.start(
                partial(draw, option, self.view.panel.settings()), self._show_chart
            )
            self._wipe_soon()
        else:
            self.view.panel.show_plot(None)

    def _show_chart(self, outcome: Table | Report | MadxlError) -> None:
        self._wipe.stop()
        if isinstance(outcome, MadxlError):
            self.view.panel.show_plot(None, self._words(outcome), outcome.argument)
        else:
            self._drawn = outcome
            self.view.panel.show_plot(self.plot)
            if isinstance(outcome, Report) and self.result:
                said = self.result.report.notices
                for notice in [each for each in outcome.notices if each not in said][-1:]:
                    self.view.panel.explain(notice.worded(as_field))
        self.shown.emit()

    def _wipe_soon(self) -> None:
        if not self._wipe.isActive():
            self._wipe.start()

    def wipe_outdated(self) -> None:
        if self._answering.busy:
            self.form.mark(())
            self._show_message("Calculating…")
        elif self._charting.busy:
            self.view.panel.show_plot(None, "Calculating…")
            self.shown.emit()

    def _show_message(
        self,
        headline: str,
        detail: str = "",
        *,
        offers: tuple[Offer, ...] = (),
        retry: bool = False,
    ) -> None:
        self._offers = offers
        if not self._answering.busy:
            self.form.show_reading("")
        self.view.show_message(headline, detail, offers, retry=retry)
        self.shown.emit()

    def _take(self, place: int) -> None:
        if not self._answering.busy:
            offer = self._offers[place]
            self._document.update(offer.change(self._document.scenario))
            self.said.emit(offer.done)

    @staticmethod
    def _words(error: MadxlError) -> str:
        message = error.worded(as_field)
        # A message about how to read a file's numbers must quote them as they are.
        return message if error.argument == "decimal" else localised(message, decimal_mark())
