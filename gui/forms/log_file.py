"""What the forms that read a log share: a file, its first rows, and which column is which."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog

from madxl.data.options import COLUMN_ROLES, EVENT_ROLES, Options
from madxl.errors import MadxlError
from madxl.progress import Progress
from madxl.reports.report import Column, Table
from madxl_gui.answers.log_answers import FILE_OPTIONS, is_asked
from madxl_gui.background import Worker
from madxl_gui.captions import CAPTIONS
from madxl_gui.document import Document
from madxl_gui.forms import common
from madxl_gui.forms.common import equals
from madxl_gui.scenario.inputs import LogInputs, Scenario
from madxl_gui.widgets.basic import button, label, row, tip
from madxl_gui.widgets.fields import CheckField, Choices, ListField, NumberField
from madxl_gui.widgets.form import Condition, Form, Group
from madxl_gui.widgets.table_view import ReportTable
from madxl_gui.widgets.text_field import TextField

if TYPE_CHECKING:
    from madxl.data.columns.preview import Preview

Writer = Callable[[Path], object]

_FILES = "Logs (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"
_WHAT_A_LOG_IS = (
    "A log is a CSV or spreadsheet file that says when each customer arrived, and when their "
    "service started and ended or how long it took."
)
_OPENING = object()
_DETECT = (None, "Detect")
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "shift_jis", "gb18030")
_READING: dict[str, Choices] = {
    "arrival_unit": (_DETECT, *common.UNITS),
    "service_unit": (_DETECT, *common.UNITS),
    "date_order": (
        _DETECT,
        ("dmy", "day first (dmy)"),
        ("mdy", "month first (mdy)"),
        ("ymd", "year first (ymd)"),
    ),
    "decimal": (_DETECT, (".", "point"), (",", "comma")),
    "separator": (_DETECT, (",", "comma"), (";", "semicolon"), ("\t", "tab"), ("|", "bar")),
    "encoding": (_DETECT, *((name, name) for name in _ENCODINGS)),
}
_COLUMN_HELP = {
    "arrival": "When each customer joined the line.",
    "start": "When each service started. With it, the observed wait is shown too.",
    "end": "When each service ended.",
    "service": "How long each service took, if the log has no start and end.",
    "gap": "Instead of arrival times: the time since the customer before.",
    "date": "The date, if the arrivals are bare clock times.",
    "wait": "How long each customer waited, if the log has no start.",
    "outcome": "Whether each customer was served. Those who gave up still count as arrivals.",
    "agent": "Who served. With it, time lost between customers is measured for each agent.",
    "id": "Rows with one id are one customer, such as the legs of a call.",
    "event": "For a log with a row for each event. The arrival, start and end then name events.",
    "time": "When each event happened.",
    "count": "For a report with a row for each interval, from which only staffing can be planned.",
}
_RARE = ("event", "id", "count", "wait", "date", "outcome", "agent", "where")
_DAYS = ("mon-fri", "sat,sun", "sun-thu", "mon-sat")
_HOURS = tuple(f"{hour:02}:00" for hour in range(25))
_MOST_VALUES = 12  # of a column whose values are suggested as conditions


class LogFileForm(Form):
    section = "log"
    #: What the page does with a log.
    promise: str
    #: The name of its generated example, and what writes it.
    example: tuple[str, Writer]

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.worker = Worker(self)
        self._preview: Preview | None = None
        self._previewed: object = None
        #: The file that the worker is reading, or _OPENING for one that is not in the scenario yet.
        self._reading: object = None
        self._add_file()

    def choose_file(self) -> None:
        folder = str(Path(self.document.scenario.log.path or "").parent)
        if path := QFileDialog.getOpenFileName(self, "Open a log", folder, _FILES)[0]:
            self.open(Path(path))

    def open(self, path: Path) -> None:
        """Show the file's first rows, with its columns guessed."""
        self._look_at(LogInputs(str(path.absolute())), guess=True)

    def open_example(self) -> None:
        cache = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation)
        name, write = self.example
        self._look_at(LogInputs(str(Path(cache, name))), guess=True, write=write)

    def invitation(self) -> tuple[str, str] | None:
        invitation = "Open a log, or drop one here.", f"{_WHAT_A_LOG_IS} {self.promise}"
        return None if has_file(self.document.scenario) else invitation

    def refresh(self) -> None:
        inputs = self.document.scenario.log
        is_coming = self.worker.busy and self._reading in (_OPENING, _file_of(inputs))
        if _file_of(inputs) != self._previewed and not is_coming:
            self.worker.cancel()
            self._show_preview(None, None)
            if inputs.path:
                self._look_at(inputs)
        super().refresh()

    def _add_file(self) -> None:
        group = self.group("")
        self.name = label(role="muted")
        group.follow(self._name_file)
        example = button("Try an example", self.open_example, "link")
        group.wide(row(button("Open a log…", self.choose_file), example, None))
        group.wide(self.name)

    def add_columns(self) -> Group:
        group = self.group("Which column is which", has_file)
        self.preview = ReportTable("The log's first rows")
        self.preview.setFixedHeight(5 * self.preview.verticalHeader().defaultSectionSize())
        group.wide(self.preview)
        self._choice(
            group,
            "sheet",
            lambda: [(None, "Every sheet with these columns"), *_named(self._sheets())],
            when=lambda now: len(self._sheets()) > 1 or now.log.sheet,
        )
        for role in ("event", "time", "id", "arrival", "count", "start", "end", "service", "wait"):
            self._column(group, role)
        for role in ("date", "outcome"):
            self._column(group, role)
        served = self._text(
            "served", lambda: self._values(self._inputs().outcome), "such as ANSWERED"
        )
        group.row(
            CAPTIONS["served"],
            served,
            help="The outcome of those who were served. Put semicolons between several.",
            when=self.asks("served"),
        )
        self._column(group, "agent")
        self._group_rows(group)
        group.row(
            CAPTIONS["where"],
            self._text("where", self._conditions, "all rows"),
            help="COLUMN=VALUE, or COLUMN!=VALUE for all others. Put semicolons between several.",
            when=self.asks("where"),
        )
        self.typed_rows(group, "service", None)
        self._choice(
            group,
            "service_unit",
            _READING["service_unit"],
            "Of service times that are plain numbers.",
            when=lambda now: now.log.service or now.log.service_typed or now.log.service_unit,
        )
        self.check(group, "occupied", self.asks("occupied"))
        return group

    def typed_rows(self, group: Group, side: str, when: Condition | None) -> None:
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

    def _group_rows(self, group: Group) -> None:
        for place in range(3):
            field = ListField(self.document, "log.groups", self._columns, place)
            group.row(
                "and also" if place else CAPTIONS["group"],
                field,
                help="A column that names the day, shift or queue. No gap spans two of them.",
                when=partial(_has_groups, place),
            )

    def add_reading(self) -> None:
        group = self.further("Reading", has_file)
        self._column(group, "gap")
        for name, choices in _READING.items():
            if name != "service_unit":
                self._choice(group, name, choices)
        group.row(
            CAPTIONS["closed_after"],
            self.number("closed_after", "detect", "min"),
            help="A longer pause is closed hours, not a time between arrivals.",
        )
        self.check(group, "drop_mistyped")

    def time_rows(self, group: Group) -> None:
        ends = [self._text(f"between_{end}", lambda: _HOURS, end) for end in ("from", "to")]
        for end, field in zip(("from", "to"), ends, strict=True):
            field.arguments += ("between",)
            field.setAccessibleName(f"{CAPTIONS['between']}: {end}")
        group.row(
            CAPTIONS["between"],
            *ends,
            help="Only those who arrive in these hours.",
            when=self.asks("between"),
        )
        group.row(
            CAPTIONS["days"],
            self._text("days", lambda: _DAYS, "every day"),
            help="Weekdays, such as mon,tue or mon-fri.",
            when=self.asks("days"),
        )

    def _text(self, name: str, suggest: Callable[[], Sequence[str]], placeholder: str) -> TextField:
        return TextField(self.document, f"log.{name}", suggest, placeholder)

    def check(self, group: Group, name: str, when: Condition | None = None) -> None:
        group.wide(CheckField(self.document, f"log.{name}", CAPTIONS[name]), when)

    def asks(self, option: str) -> Condition:
        """The rarer columns are in view once they are in use, or under More options."""

        def when(now: Scenario) -> object:
            is_rare = option in _RARE and not getattr(now.log, option)
            needed = option == "id" and now.log.event
            return is_asked(now.log, option) and (not is_rare or needed or self.shows_more)

        return when

    def _choice(
        self,
        group: Group,
        name: str,
        choices: Choices | Callable[[], Choices],
        help: str = "",
        when: Condition | None = None,
    ) -> None:
        group.row(CAPTIONS[name], self.choice(name, choices), help=help, when=when)

    def _column(self, group: Group, role: str) -> None:
        choices = self._columns_or_events if role in EVENT_ROLES else self._columns
        self._choice(group, role, choices, _COLUMN_HELP[role], self.asks(role))

    def _columns_or_events(self) -> Choices:
        event = self._inputs().event
        return [(None, "–"), *_named(self._values(event))] if event else self._columns()

    def _values(self, column: str | None) -> tuple[str, ...]:
        return self._preview.values.get(column or "", ()) if self._preview else ()

    def _conditions(self) -> list[str]:
        columns = self._preview.values.items() if self._preview else ()
        few = [(name, values) for name, values in columns if 1 < len(values) <= _MOST_VALUES]
        return [f"{name}{sign}{x}" for name, values in few for sign in ("=", "!=") for x in values]

    def _inputs(self) -> LogInputs:
        return self.document.scenario.log

    def _columns(self) -> Choices:
        return [(None, "–"), *_named(self._preview.columns if self._preview else ())]

    def _sheets(self) -> tuple[str, ...]:
        return self._preview.sheets if self._preview else ()

    def _unit_of(self, side: str) -> str:
        return getattr(self._inputs(), f"{side}_unit") or ""

    def _name_file(self, scenario: Scenario) -> None:
        path = scenario.log.path
        self.name.setText(Path(path).name if path else "Or drop a file on this window.")
        self.name.setToolTip(tip(path or ""))

    def _look_at(
        self, inputs: LogInputs, *, guess: bool = False, write: Writer | None = None
    ) -> None:
        def deliver(outcome: Preview | MadxlError) -> None:
            """The fit meets the same error, and reports it."""
            look = None if isinstance(outcome, MadxlError) else outcome
            self._show_preview(_file_of(inputs), look)
            now = inputs if guess else self.document.scenario.log
            if look and now == inputs and not any(getattr(now, role) for role in COLUMN_ROLES):
                guessed = {name: getattr(look.guess, name) for name in (*COLUMN_ROLES, "groups")}
                served, where = (
                    "; ".join(x) or None for x in (look.guess.served, look.guess.where)
                )
                now = replace(now, **guessed, served=served, where=now.where or where)
            scenario = self.document.scenario.set("log", now)
            self.document.update(scenario.set("staffing.roster", ()) if guess else scenario)
            self.refresh()
            if guess:
                self.outdated.emit()

        self.worker.start(partial(_preview, inputs, write), deliver)
        self._reading = _OPENING if guess else _file_of(inputs)

    def _show_preview(self, file: object, look: Preview | None) -> None:
        self._previewed, self._preview = file, look
        columns = tuple(Column(name, name, "text") for name in look.columns) if look else ()
        self.preview.show_table(Table("Log", columns, look.rows) if look and columns else None)


def _preview(inputs: LogInputs, write: Writer | None, progress: Progress) -> Preview:
    from madxl.data.columns.preview import preview

    assert inputs.path
    progress("Opening the log", 0)
    if write:
        with suppress(OSError):  # writing then fails too, and says why
            Path(inputs.path).parent.mkdir(parents=True, exist_ok=True)
        write(Path(inputs.path))
    return preview(inputs.path, Options(**{name: getattr(inputs, name) for name in FILE_OPTIONS}))


def _file_of(inputs: LogInputs) -> object:
    return [getattr(inputs, name) for name in ("path", *FILE_OPTIONS)]


def has_file(scenario: Scenario) -> object:
    return scenario.log.path


def _has_groups(count: int, scenario: Scenario) -> bool:
    return len(scenario.log.groups) >= count


def _named(names: tuple[str, ...]) -> Choices:
    return [(name, name) for name in names]
