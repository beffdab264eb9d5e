"""Between the table of kinds of shift and the texts that a `Question` takes."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from madxl import ArgumentError, MadxlError
from madxl.bounds.teams.shifts.shift_kind import ShiftKind
from madxl_gui.answers import entry_values
from madxl_gui.scenario.entries import together
from madxl_gui.scenario.inputs import ChartChoice, KindRow, Scenario, StaffingInputs


def read_kinds(inputs: StaffingInputs) -> list[str]:
    if not inputs.has_shifts:
        return []
    if kinds := entry_values.each_row(inputs.shifts, _read_kind):
        return [str(kind) for kind in kinds]
    raise ArgumentError("Type a kind of shift, such as one of 8 hours.", argument="shifts")


def as_rows(kinds: Iterable[ShiftKind | str]) -> tuple[KindRow, ...]:
    return tuple(_as_row(ShiftKind.parse(str(kind))) for kind in kinds)


def with_shifts(period: float, now: Scenario) -> Scenario:
    """With shifts switched on. The kinds that the window starts with are made to fit the period."""
    kinds = now.staffing.shifts
    if kinds == StaffingInputs.shifts:
        kinds = as_rows(_read_kind(row).fitted_to(period) for row in kinds)
    return now.set("staffing", replace(now.staffing, has_shifts=True, shifts=kinds))


def chart_of(day: str | None) -> ChartChoice:
    """The chart of this day's shifts, or else of the first day's, by the start of its name."""
    return ChartChoice(f"shifts, {day[:3].lower()}" if day else "shifts")


def _read_kind(row: KindRow) -> ShiftKind:
    """The text grows by a column at a time, so that an error marks the column that brought it."""
    hours, most, cost = together(
        partial(entry_values.needed, row, "hours"),
        *(partial(entry_values.given, row, name) for name in ("most", "cost")),
    )
    minutes, windows = _parts(row.break_minutes), _parts(row.break_window)
    if len(minutes) != len(windows):
        raise ArgumentError(
            "Give each break its minutes, and the hours after which it starts: 30 and 3.5-4.5.",
            argument="break_window" if minutes[len(windows) :] else "break_minutes",
        )
    parts = [
        ("hours", f"{hours:f}".rstrip("0").rstrip(".")),
        *(("break_window", f"break={a}@{b}") for a, b in zip(minutes, windows, strict=True)),
        *(("starts", f"starts={each}") for each in _parts(row.starts)),
        *((name, f"{name}={x:g}") for name, x in (("most", most), ("cost", cost)) if x is not None),
    ]
    for count, (column, _) in enumerate(parts, 1):
        try:
            kind = ShiftKind.parse(",".join(text for _, text in parts[:count]))
        except MadxlError as error:
            raise ArgumentError(error.cause, argument=column) from None
    return kind


def _parts(text: str | None) -> list[str]:
    plain = (text or "").replace(",", ".").replace("–", "-").replace(" to ", "-")
    return [part.strip() for part in plain.split(";") if part.strip()]


def _as_row(kind: ShiftKind) -> KindRow:
    parts = [part.split("=") for part in str(kind).split(",")[1:]]
    breaks = [value.split("@") for name, value in parts if name == "break"]
    minutes, windows = ("; ".join(each[i] for each in breaks) or None for i in (0, 1))
    most = None if kind.most is None else float(kind.most)
    cost = None if kind.cost == 1 else kind.cost
    return KindRow(kind.hours, minutes, windows, dict(parts).get("starts"), most, cost)
