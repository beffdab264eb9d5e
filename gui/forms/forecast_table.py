"""The forecast's table, which a paste replaces, and the words on how the paste was read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from madxl.data.options import Options
from madxl.errors import MadxlError
from madxl.progress import Progress
from madxl_gui.background import Worker
from madxl_gui.captions import as_action
from madxl_gui.forms import question_rows
from madxl_gui.scenario.inputs import Entry, ForecastRow, Scenario
from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import button, label
from madxl_gui.widgets.form import Form
from madxl_gui.widgets.grid import MOST_ROWS, Column

if TYPE_CHECKING:
    from madxl_gui.answers.pasted_forecast import PastedForecast

_COLUMNS = (
    Column("day", "Day", "A blank is the same day as the row above.", is_text=True),
    Column("label", "Period", "Any name, such as the time it starts.", is_text=True),
    Column("calls", "Calls", "How many you expect in the period. It may be 0."),
    Column("handling", "Handling\n(s)", "Optional: this period's own handling time.", unit="s"),
    question_rows.YOUR_AGENTS,
)


class ForecastTable:
    def __init__(self, form: Form) -> None:
        self._document, self._worker = form.document, Worker(form)
        self.grid = form.table("forecast", "Forecast", ForecastRow(), _COLUMNS)
        self.grid.hand_over_pastes(self._read, but=("handling", "agents"))
        self._words = label(role="muted")
        self._words.setObjectName("pasted")
        self._remedy = button("", lambda: self._read_again())
        self._read_again: Callable[[], object] = lambda: None
        #: The table that the words are about.
        self._about: object = None
        group = form.group("", stretch=1)
        group.wide(self.grid)
        group.wide(self.grid.buttons())
        group.wide(self._words, self._has_words)
        group.wide(self._remedy, lambda now: self._has_words(now) and self._remedy.text())
        group.follow(self._choose_columns)
        question_rows.follow_own_heading(group, self.grid)
        self._refresh = form.refresh

    def _has_words(self, now: Scenario) -> bool:
        return now.staffing.forecast == self._about

    def _choose_columns(self, now: Scenario) -> None:
        has_days = any(row.day for row in now.staffing.forecast)
        self.grid.show_columns([column.name for column in _COLUMNS[not has_days :]])

    def _read(self, text: str, options: Options | None = None) -> None:
        options, minutes = options or Options(), self._document.scenario.staffing.interval
        work = partial(_read_forecast, text, options, minutes)
        self._worker.start(work, partial(self._take, text, options))

    def _take(self, text: str, options: Options, outcome: PastedForecast | MadxlError) -> None:
        inputs = self._document.scenario.staffing
        if isinstance(outcome, MadxlError):
            words, remedies = f"Nothing was pasted. {outcome.cause}", [outcome.remedy]
        elif len(outcome.rows) > MOST_ROWS:
            words = f"Nothing was pasted. The table takes {MOST_ROWS:,} rows: open more as a log."
            remedies = []
        else:
            inputs = replace(inputs, forecast=outcome.rows, interval=outcome.minutes)
            words = " ".join([outcome.how, *(notice.finding for notice in outcome.notices)])
            remedies = [notice.remedy for notice in outcome.notices]
        remedy = next((each for each in remedies if each and each.changes), None)
        self._words.setText(words)
        theme.set_state(self._words, "role", "warning" if remedies else "muted")
        self._remedy.setText(as_action(remedy.changes) if remedy else "")
        if remedy:
            self._read_again = lambda: self._read(text, options.remedied(remedy))
        self._about = inputs.forecast
        self._document.set("staffing", inputs)
        self._refresh()


def _read_forecast(text: str, options: Options, minutes: Entry, progress: Progress) -> object:
    from madxl_gui.answers.pasted_forecast import read_forecast  # the readers are slow to import

    return read_forecast(text, options, minutes, progress)
