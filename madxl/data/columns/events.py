"""Recognising a log that has a row for each event, and guessing which event is which."""

import re
from collections import Counter

import numpy as np

from madxl.arrays import Ints
from madxl.data.columns.column_names import called
from madxl.data.customers.row_filters import ids_of
from madxl.data.customers.visits import event_names
from madxl.data.files import asterisk
from madxl.data.options import EVENT_ROLES
from madxl.data.times.column import Column, among
from madxl.data.times.spelling import is_timestamp
from madxl.data.times.text import key

Sample = dict[str, Column]
Guess = dict[str, str]  # by option

#: The share of rows that must repeat an id, for it to be that of a call or a case.
REPEATED = 0.05
_LIFECYCLE = {"schedule", "assign", "start", "suspend", "resume", "complete", "withdraw"}  # of XES
_MOST_EVENTS = 60  # kinds of event


def id_columns(sample: Sample) -> list[tuple[str, Ints]]:
    """The columns that are named like an id and repeat theirs, the one with fewest ids first."""
    found = []
    for name, column in sample.items():
        is_time = any(called(kind, name) for kind in ("length", "start", "end"))  # Call Start
        is_other = called("agent", name) or (is_time and not called("key", name))
        if called("id", name) and not is_other and not column.mostly(is_timestamp):
            codes = ids_of(column)
            if 1 < codes.max(initial=0) <= np.count_nonzero(codes) * (1 - REPEATED):
                found.append((name, codes))
    return sorted(
        found,
        key=lambda pair: (not re.search("case|call|linked|unique", pair[0].lower()), pair[1].max()),
    )


def guess_events(sample: Sample, time: str, *, by_name: bool, is_partial: bool = False) -> Guess:
    """The options for an event log, as far as they can be told. Empty if it is none.

    With `by_name` a column that is named like an event will do. Without, rows have a service of
    their own, so values such as "answered" and "completed" are no more than outcomes.
    """
    ids = id_columns(sample)
    candidates = [name for name in sample if key(name) != key(time)]
    candidates.sort(key=lambda name: (not is_lifecycle(sample[name]), not called("event", name)))
    for name in candidates:
        codes, labels = sample[name].kinds(fill=False)
        if len(labels) > _MOST_EVENTS or not re.search(r"[^\W\d]{2}", "".join(labels)):
            continue
        roles = _roles([labels[code] for code in np.argsort(-np.bincount(codes), kind="stable")])
        is_named = by_name and (called("event", name) or set(labels[1:]) <= _LIFECYCLE)
        if not is_named and (len(roles) < 2 or not (by_name or "arrival" in roles)):
            continue
        guess = {"event": name, "time": time}
        for id_name, cases in ids:
            kinds = np.bincount(np.unique(cases * len(labels) + codes) // len(labels))[1:]
            if id_name != name and cases.max() > len(cases) / 100 and np.mean(kinds > 1) > 0.6:
                if is_lifecycle(sample[name]):
                    return {"id": id_name} | _one_activity(sample, cases, guess, roles)
                in_turn = _in_turn(cases, codes, labels)
                return {"id": id_name} | guess | (roles if len(roles) == 3 else in_turn or roles)
        is_first = "arrival" in roles or ("start" in roles and "end" not in roles)
        if is_named and is_first and (len(roles) > 1 or is_partial):  # sorted by event
            return guess | roles
    return {}


def is_lifecycle(column: Column) -> bool:
    values = [cell.casefold() for cell in column if cell]
    return (
        {"start", "complete"} <= set(values)
        and sum(v in _LIFECYCLE for v in values) > 0.8 * len(values)
        and not any(called("arrival", v) for v in set(values))
    )


def _roles(labels: list[str]) -> Guess:
    """By their names. Of several that fit, the first."""
    if asterisk.EVENTS["arrival"] in labels:
        return dict(asterisk.EVENTS)
    found: Guess = {}
    for role in ("end", "start", "arrival"):
        fits = [text for text in labels if called(role, text) and text not in found.values()]
        fits += [text for text in labels if role == "arrival" and key(text) == "schedule"]
        if fits:
            found[role] = max(
                fits, key=lambda text: (called("serving", text), not called("wait", text))
            )
    return {role: found[role] for role in EVENT_ROLES if role in found}


def _in_turn(cases: Ints, codes: Ints, labels: list[str]) -> Guess:
    """The three events that most cases go through, whatever they are called."""
    paths: dict[int, list[int]] = {}
    for case, code in zip(cases.tolist(), codes.tolist(), strict=True):
        paths.setdefault(case, []).append(code)
    path, count = Counter(map(tuple, paths.values())).most_common(1)[0]
    if not len(set(path)) == len(path) == 3 or 2 * count < len(paths):
        return {}
    return {role: labels[code] for role, code in zip(EVENT_ROLES, path, strict=True)}


def activities(sample: Sample, event: str = "") -> tuple[str, list[str]]:
    """The column that tells the activities of a case apart, and its values, most frequent first.

    Beside the lifecycle column `event` it may have any name, if cases go through it in turn.
    """
    ids = id_columns(sample)
    for name in sorted(sample, key=lambda name: not called("activity", name)):
        values = [value for value, _ in Counter(filter(None, sample[name])).most_common()]
        if key(name) == key(event) or called("id", name) or called("agent", name):
            continue
        if called("activity", name):
            return name, values
        is_text = 1 < len(values) <= _MOST_EVENTS and values[0][:1].isalpha()
        if event and ids and is_text and differs_within(ids[0][1], sample[name].labels()[0]):
            return name, values
    return "", []


def differs_within(cases: Ints, codes: Ints) -> bool:
    """Whether most cases that have several rows have several values too."""
    width = codes.max() + 1
    kinds = np.bincount(np.unique(cases * width + codes) // width)[1:]
    repeated = np.bincount(cases)[1:] > 1
    return bool(repeated.any() and np.mean(kinds[repeated] > 1) > 0.6)


def _one_activity(sample: Sample, cases: Ints, guess: Guess, roles: Guess) -> Guess:
    """Each activity is a queue. One that is not scheduled is joined as the one before completes."""
    name, values = activities(sample, guess["event"])
    if len(values) < 2:
        return guess | roles
    codes, names = event_names([sample[name], sample[guess["event"]]])
    counts = Counter(names[code] for code in codes)
    activity = max(values, key=lambda value: counts[f"{value}+{roles['start']}"])
    if counts[f"{activity}+{roles.get('arrival')}"]:
        return guess | roles | {"where": f"{name}={activity}"}
    starts = np.flatnonzero(among(names, (f"{value}+{roles['start']}" for value in values))[codes])
    starts = starts[np.argsort(cases[starts], kind="stable")]
    follows = np.diff(cases[starts]) == 0
    steps = Counter(zip(codes[starts[:-1][follows]], codes[starts[1:][follows]], strict=True))
    if not steps:
        return guess
    before, activity = (names[code].rpartition("+")[0] for code in steps.most_common(1)[0][0])
    return guess | {
        "event": f"{name}+{guess['event']}",
        "arrival": f"{before}+{roles['end']}",
        "start": f"{activity}+{roles['start']}",
        "end": f"{activity}+{roles['end']}",
    }
