"""What the forms that read a log share: a file, its first rows, and which column is which."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog

from madxl.data.options import EVENT_ROLES
from madxl.errors import MadxlError
from madxl.progress import Progress
from madxl.reports.report import Column, Table
from madxl_gui.answers.log_options import is_asked
from madxl_gui.background import Worker
from madxl_gui.captions import CAPTIONS
from madxl_gui.document import Document
from madxl_gui.forms import log_wording
from madxl_gui.forms.log_look import LogLook
from madxl_gui.forms.log_wording import HELP, READING
from madxl_gui.scenario.inputs import LogInputs, Scenario
from madxl_gui.widgets.basic import button, label, row, tip
from madxl_gui.widgets.fields import CheckField, ChoiceField, Choices, ListField
from madxl_gui.widgets.form import Condition, Form, Group
from madxl_gui.widgets.table_view import ReportTable
from madxl_gui.widgets.text_field import TextField

_FILES = "Logs (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"

#: These are in view once they are in use, or else under More options.
_RARE = (
    *("event", "id", "count", "wait", "date", "outcome", "agent", "where"),
    *("abandoned", "wrap_up", "one_line"),
)
#: These are for a log with a row a customer.
_NOT_IN_A_REPORT = ("start", "end", "occupied")
_DAYS = ("mon-fri", "sat,sun", "sun-thu", "mon-sat")
_HOURS = tuple(f"{hour:02}:00" for hour in range(25))
_MOST_VALUES = 12  # of a column whose values are suggested as conditions


class LogFileForm(Form):
    section = "log"
    #: What the page does with a log.
    promise: str
    #: The name of its generated example, and the function that writes it.
    example: tuple[str, str]

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._writer, self._look = Worker(self), LogLook(document, self)
        self._look.changed.connect(self.refresh)
        self._previewed: object = None
        self._named: str | None = ""
        group = self.group("")
        self.name = label(role="muted")
        group.follow(self._name_file)
        example = button("Try an example", self.open_example, "link")
        group.wide(row(button("Open a log…", self.choose_file), example, None))
        group.wide(self.name)

    def choose_file(self) -> None:
        folder = str(Path(self.document.scenario.log.path or "").parent)
        if path := QFileDialog.getOpenFileName(self, "Open a log", folder, _FILES)[0]:
            self.open(Path(path))

    def open(self, path: Path) -> None:
        """Start afresh on this file: nothing that was only true of the last one is kept."""
        self._writer.cancel()
        self._look.forget()
        now = self.document.scenario
        opened = replace(now, log=LogInputs(str(path.absolute())))
        self.document.update(opened.set("staffing", now.staffing.for_another_log()))
        if self.document.scenario == now:
            self.outdated.emit()

    def open_example(self) -> None:
        def deliver(outcome: Path | MadxlError) -> None:
            self.open(outcome) if isinstance(outcome, Path) else self.said.emit(str(outcome))

        cache = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation)
        name, writer = self.example
        self._writer.start(partial(_write_example, writer, Path(cache, name)), deliver)

    def invitation(self) -> tuple[str, str] | None:
        invitation = "Open a log, or drop one here.", f"{log_wording.WHAT_A_LOG_IS} {self.promise}"
        return None if has_file(self.document.scenario) else invitation

    def show_reading(self, how: str) -> None:
        path = self.document.scenario.log.path
        self.name.setText(how or (Path(path).name if path else "Or drop a file on this window."))
        self.name.setToolTip(tip(path or ""))

    def shown(self) -> Scenario:
        return self._look.scenario

    def refresh(self) -> None:
        self._look.refresh()
        if (look := self._look.preview) is not self._previewed:
            self._previewed = look
            columns = tuple(Column(name, name, "text") for name in look.columns) if look else ()
            self.preview.show_table(Table("Log", columns, look.rows) if look and columns else None)
        super().refresh()

    def add_columns(self) -> Group:
        group = self.group("Which column is which", has_file)
        self.preview = ReportTable("The log's first rows")
        self.preview.setFixedHeight(5 * self.preview.verticalHeader().defaultSectionSize())
        group.wide(self.preview)
        group.row(
            CAPTIONS["sheet"],
            self.choice(
                "sheet", lambda: [(None, "Every sheet with these columns"), *_named(self._sheets())]
            ),
            when=lambda now: len(self._sheets()) > 1 or now.log.sheet,
        )
        for role in ("event", "time", "id", "arrival", "count", "abandoned", "start", "end"):
            self._column(group, role)
        self._column(group, "service")
        self._text(group, "wrap_up", self._names, "none")
        for role in ("wait", "date", "outcome"):
            self._column(group, role)
        self._text(group, "served", lambda: self._values(self.shown().log.outcome), "such as OK")
        self._column(group, "agent")
        for place in range(3):
            group.row(
                "and also" if place else CAPTIONS["group"],
                ListField(self._look, "log.groups", self._columns, place),
                help=HELP["group"],
                when=partial(_has_groups, place),
            )
        self._text(group, "where", self._conditions, "all rows")
        for name in ("one_line", "occupied"):
            self.check(group, name, self.asks(name))
        return group

    def service_unit_row(self, group: Group) -> None:
        group.row(
            CAPTIONS["service_unit"],
            self.choice("service_unit", READING["service_unit"]),
            help="Of service times that are plain numbers.",
            when=lambda now: now.log.service or now.log.service_typed or now.log.service_unit,
        )

    def add_reading(self) -> Group:
        group = self.further("Reading", has_file)
        self._column(group, "gap")
        for name, choices in READING.items():
            if name != "service_unit":
                group.row(CAPTIONS[name], self.choice(name, choices), when=self.asks(name))
        group.row(
            CAPTIONS["closed_after"],
            self.number("closed_after", "detect", "min"),
            help=HELP["closed_after"],
        )
        self.check(group, "drop_mistyped")
        return group

    def time_rows(self, group: Group) -> None:
        for name, keys, suggestions in (
            ("between", ("between_from", "between_to"), _HOURS),
            ("dates", ("from_date", "to_date"), ()),
        ):
            ends = []
            for key, end in zip(keys, ("from", "to"), strict=True):
                ends.append(TextField(self.document, f"log.{key}", suggestions, end))
                ends[-1].arguments += (name,)
                ends[-1].setAccessibleName(f"{CAPTIONS[name]}: {end}")
            group.row(CAPTIONS[name], *ends, help=HELP[name], when=self.asks("between"))
        for name, choices, blank in (("days", _DAYS, "every day"), ("skip", (), "none")):
            field = TextField(self.document, f"log.{name}", choices, blank)
            group.row(CAPTIONS[name], field, help=HELP[name], when=self.asks(name))

    def check(self, group: Group, name: str, when: Condition | None = None) -> None:
        group.wide(CheckField(self.document, f"log.{name}", CAPTIONS[name]), when)

    def asks(self, option: str) -> Condition:
        def when(now: Scenario) -> object:
            is_rare = option in _RARE or (now.log.count and option in _NOT_IN_A_REPORT)
            is_wanted = getattr(now.log, option, None) or (option == "id" and now.log.event)
            return is_asked(now.log, option) and (is_wanted or self.shows_more or not is_rare)

        return when

    def _text(
        self, group: Group, name: str, suggest: Callable[[], Sequence[str]], blank: str
    ) -> None:
        field = TextField(self._look, f"log.{name}", suggest, blank)
        group.row(CAPTIONS[name], field, help=HELP[name], when=self.asks(name))

    def _column(self, group: Group, role: str) -> None:
        choices = self._columns_or_events if role in EVENT_ROLES else self._columns
        field = ChoiceField(self._look, f"log.{role}", choices)
        group.row(CAPTIONS[role], field, help=HELP[role], when=self.asks(role))

    def _columns_or_events(self) -> Choices:
        event = self.shown().log.event
        return [(None, "–"), *_named(self._values(event))] if event else self._columns()

    def _columns(self) -> Choices:
        return [(None, "–"), *_named(self._names())]

    def _names(self) -> tuple[str, ...]:
        return self._look.preview.columns if self._look.preview else ()

    def _sheets(self) -> tuple[str, ...]:
        return self._look.preview.sheets if self._look.preview else ()

    def _values(self, column: str | None) -> tuple[str, ...]:
        return self._look.preview.values.get(column or "", ()) if self._look.preview else ()

    def _conditions(self) -> list[str]:
        few = [name for name in self._names() if 1 < len(self._values(name)) <= _MOST_VALUES]
        return [f"{x}{sign}{y}" for x in few for sign in ("=", "!=") for y in self._values(x)]

    def _name_file(self, scenario: Scenario) -> None:
        if (path := scenario.log.path) != self._named:
            self.show_reading("")
            self._named = path


def has_file(scenario: Scenario) -> object:
    return scenario.log.path


def _write_example(writer: str, path: Path, progress: Progress) -> Path:
    progress("Writing the example", 0)
    with suppress(OSError):  # writing then fails too, and says why
        path.parent.mkdir(parents=True, exist_ok=True)
    resolve_name(writer)(path)
    return path


def _has_groups(count: int, scenario: Scenario) -> bool:
    return len(scenario.log.groups) >= count


def _named(names: tuple[str, ...]) -> Choices:
    return [(name, name) for name in names]
