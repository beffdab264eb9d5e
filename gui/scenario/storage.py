"""The scenario file: versioned JSON that every later release must open.

A file holds every key of its version and no other, so that the worked example never stands in
for a lost figure. The first change to the inputs after a release raises VERSION. A new field
needs only `inputs.added`; a renamed one, or a changed meaning, needs `_decode` to rewrite
older documents before it reads them.
"""

import json
import math
from dataclasses import asdict, fields, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, Literal, get_args, get_origin

from madxl import atomic_files
from madxl.errors import ArgumentError
from madxl_gui.scenario.inputs import Scenario

FORMAT, VERSION = "madxl scenario", 3

#: Several times the file of a scenario whose every table is full.
_LARGEST_FILE = 32 * 2**20


class _DamageError(ValueError):
    pass


def save(scenario: Scenario, path: Path) -> None:
    if scenario.log.path:
        scenario = scenario.set("log.path", _portable(Path(scenario.log.path), path))
    document = {"format": FORMAT, "version": VERSION, **asdict(scenario)}
    atomic_files.replace(
        path, json.dumps(document, indent=1, allow_nan=False).encode() + b"\n", folders=False
    )


def load(path: Path) -> Scenario:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise ArgumentError(f"{path.name} cannot be read: {error.strerror}.") from None
    try:
        scenario = _decode(json.loads(content) if len(content) <= _LARGEST_FILE else None, path)
    except ArgumentError:
        raise
    except (ValueError, OverflowError, RecursionError) as error:
        cause = error if isinstance(error, _DamageError) else "it is not complete JSON"
        raise ArgumentError(
            f"{path.name} is damaged, or is no scenario: {cause}. Open another copy of it."
        ) from None
    if scenario.log.path:
        return scenario.set("log.path", str(path.absolute().parent / scenario.log.path))
    return scenario


def _portable(log: Path, scenario: Path) -> str:
    """A log in or below the scenario's folder is named from there, so that they move together."""
    folder = scenario.absolute().parent
    return (log.relative_to(folder) if log.is_relative_to(folder) else log).as_posix()


def _decode(document: object, path: Path) -> Scenario:
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise _DamageError(f'it does not have the format "{FORMAT}"')
    version = document.pop("version", None)
    if type(version) is not int or version < 1:
        raise _DamageError("it has no version")
    if version > VERSION:
        raise ArgumentError(
            f"{path.name} was saved by a newer madxl (format {version}; this one reads up to "
            f"{VERSION}). Update madxl to open it."
        )
    scenario: Scenario = _read(document, Scenario, "", version)
    return scenario


def _read(value: object, kind: Any, key: str, version: int) -> Any:
    """`value` as the annotation `kind` describes it."""
    origin, members = get_origin(kind), get_args(kind)
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        old = {
            f.name: f.metadata["old"] for f in fields(kind) if version < f.metadata.get("since", 1)
        }
        kinds = {f.name: f.type for f in fields(kind) if f.name not in old}
        prefix = f"{key}." if key else ""
        if odd := sorted(kinds.keys() ^ value.keys()):
            state = "missing" if odd[0] in kinds else "unknown"
            raise _DamageError(f'"{prefix}{odd[0][:40]}" is {state}')
        return kind(**old, **{x: _read(value[x], kinds[x], prefix + x, version) for x in kinds})
    if origin is tuple and isinstance(value, list):
        return tuple(
            _read(item, members[0], f"{key}[{i}]", version) for i, item in enumerate(value)
        )
    if origin is Literal and value in members:
        return value
    plain = float(value) if type(value) is int else value
    allowed = members if origin is UnionType else (kind,)
    if type(plain) in allowed and (not isinstance(plain, float) or math.isfinite(plain)):
        return plain
    raise _DamageError(f'"{key}" cannot be {json.dumps(value)[:40]}')
