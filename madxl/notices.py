"""Warnings, and the remedies that they share with errors.

A remedy names settings as data. Each front end has a `Voice` that calls them what its user sees:
an argument, a flag or a field. So the rest of a message never names a flag or a formula.
"""

import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from string import Formatter
from typing import NamedTuple

#: Words a setting, given its name and the value that would work (or None).
Voice = Callable[[str, object], str]

#: The code of the notice that says how a file was read. Front ends show it apart from warnings.
READ_AS = "read-as"

#: The command that does the work of a worksheet function, or of STAFF and WEEK, which have none.
_COMMANDS = {
    "MADGG1": "madxl queue",
    "MADSTAFF": "madxl team",
    "MADCALLS": "madxl team",
    "STAFF": "madxl staff",
    "WEEK": "madxl week",
}

#: Settings whose flag is not their name.
_FLAGS = {
    "error_mad": "--error MAD",
    "error_max": "--error MAD MAX",
    "period_error": "--error MAD MAX PERIOD",
    "service_mad": "--spread MAD MIN MAX",
    "from_date": "--from DATE",
    "to_date": "--to DATE",
}


@dataclass(frozen=True, init=False)
class Remedy:
    """What would work, such as Remedy("Plan on {period}.", period=10).

    A name in braces is a setting, or in capitals another calculation: {MADFROMSD}. The values
    are changes that a button can make, all together. Users' text belongs in them, not in `text`.
    """

    text: str
    changes: tuple[tuple[str, object], ...]

    def __init__(self, text: str, /, **changes: object) -> None:
        object.__setattr__(self, "text", text)
        object.__setattr__(self, "changes", tuple(changes.items()))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for _, name, _, _ in Formatter().parse(self.text) if name)

    def worded(self, voice: Voice) -> str:
        values: Mapping[str, object] = dict(self.changes)
        return self.text.format_map({name: voice(name, values.get(name)) for name in self.names})


class Row(NamedTuple):
    """A row of a file, numbered as a spreadsheet shows it."""

    sheet: str | None
    number: int


@dataclass(frozen=True)
class Notice:
    """A warning: `code` is for programs, and `finding` for people."""

    code: str
    finding: str
    remedy: Remedy | None = None
    rows: tuple[Row, ...] = ()

    def worded(self, voice: Voice) -> str:
        return with_remedy(self.finding, self.remedy, voice)

    @property
    def message(self) -> str:
        """As the command line and its JSON give it."""
        return self.worded(as_flag)

    def as_dict(self) -> dict[str, object]:
        """As a command's JSON gives it."""
        return {
            "code": self.code,
            "message": self.message,
            "rows": [r._asdict() for r in self.rows],
        }


def with_remedy(cause: str, remedy: Remedy | None, voice: Voice) -> str:
    space = "" if cause.endswith("\n") else " "
    return f"{cause}{space}{remedy.worded(voice)}".strip() if remedy else cause


def as_argument(name: str, value: object) -> str:
    """The voice of Python and of cells."""
    if name.isupper():
        return name if name.startswith("MAD") else _COMMANDS[name]
    return name if value is None else f"{name}={value!r}"


def as_flag(name: str, value: object) -> str:
    """The voice of the command line."""
    if name.isupper():
        return _COMMANDS.get(name, f"the worksheet function {name}")
    if name in _FLAGS:
        return _FLAGS[name]
    if name == "shifts":  # the flag is given once for each
        return " ".join(f"--shift {_quoted(kind)}" for kind in spelled(value)) or "--shift"
    return " ".join([f"--{name.replace('_', '-')}", *map(_quoted, spelled(value))])


def _quoted(word: str) -> str:
    """As one word of a command, in which a shell expands nothing. Windows knows no 'quotes'."""
    if re.fullmatch(r"[\w.:+=-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!%]', word) else f'"{word}"'


def as_caption(caption: str, value: object) -> str:
    """A setting by its `caption`, for the voices of the window and of workbooks."""
    typed = " ".join(spelled(value))
    return f"“{caption}: {typed}”" if typed else f"“{caption}”"


def spelled(value: object) -> list[str]:
    """A value as the words to type. A switch has none."""
    if value is None or value is True:
        return []
    items = value if isinstance(value, tuple) else (value,)
    return [f"{item:.10g}" if isinstance(item, float) else str(item) for item in items]
