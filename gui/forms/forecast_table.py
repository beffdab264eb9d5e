"""The forecast's table, which a paste replaces, and the words on how the paste was read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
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
    from madxl_gui.answers.pasted_forecast import Paste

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
        self._buttons = [button("", partial(self._reread, place)) for place in range(2)]
        self._rereadings: Sequence[Callable[[], None]] = ()
        #: The table that the words are about.
        self._about: object = None
        group = form.group("", stretch=1)
        group.wide(self.grid)
        group.wide(self.grid.buttons())
        group.wide(self._words, self._has_words)
        for place, each in enumerate(self._buttons):
            group.wide(each, partial(self._offers, place))
        group.follow(self._choose_columns)
        question_rows.follow_own_heading(group, self.grid)
        self._refresh, self._said = form.refresh, form.said

    def _has_words(self, now: Scenario) -> bool:
        return now.staffing.forecast == self._about

    def _offers(self, place: int, now: Scenario) -> bool:
        return self._has_words(now) and place < len(self._rereadings)

    def _reread(self, place: int) -> None:
        self._rereadings[place]()

    def _choose_columns(self, now: Scenario) -> None:
        has_days = any(row.day for row in now.staffing.forecast)
        self.grid.show_columns([column.name for column in _COLUMNS[not has_days :]])

    def _read(self, text: str, options: Options | None = None) -> None:
        options, minutes = options or Options(), self._document.scenario.staffing.interval
        work = partial(_read_paste, text, options, minutes)
        self._worker.start(work, partial(self._take, text, options))

    def _take(self, text: str, options: Options, paste: Paste | MadxlError) -> None:
        if isinstance(paste, MadxlError):
            self._said.emit(f"Nothing was pasted. {paste.cause}")
            return
        inputs, words, is_doubtful = self._document.scenario.staffing, paste.words, True
        if len(paste.rows) > MOST_ROWS:
            words = f"Nothing was pasted. The table takes {MOST_ROWS:,} rows: open more as a log."
        elif paste.rows:
            inputs = replace(inputs, forecast=paste.rows, interval=paste.minutes)
            is_doubtful = paste.is_doubtful
        self._words.setText(words)
        theme.set_state(self._words, "role", "warning" if is_doubtful else "muted")
        self._rereadings = [partial(self._read, text, options.remedied(x)) for x in paste.remedies]
        for each, remedy in zip_longest(self._buttons, paste.remedies):
            each.setText(as_action(remedy.changes) if remedy else "")
        self._about = inputs.forecast
        self._document.set("staffing", inputs)
        self._refresh()


def _read_paste(text: str, options: Options, minutes: Entry, progress: Progress) -> Paste:
    from madxl_gui.answers.pasted_forecast import read_paste  # the readers are slow to import

    return read_paste(text, options, minutes, progress)
