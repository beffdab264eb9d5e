"""The planner: one queue's best, worst and likely wait, its targets, and a chart by load."""

import math

from madxl.bounds.queue import Queue
from madxl.bounds.sweep import FIGURES, interval, interval_at
from madxl.bounds.teams.stationary.cyclic_looseness import rotation_factor
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Book, Formula
from madxl.export.xlsx.charting import native_charts
from madxl.laws.ambiguity import Ambiguity
from madxl.reports import formulas, wording
from madxl.reports.queues.queue_reports import headline
from madxl.reports.report import Value
from madxl.sheets.formula import live
from madxl_workbooks import sheet_page as shared
from madxl_workbooks.sheet_page import Page, guarded

QUEUE = Queue(Ambiguity(4, 2.5, 0, 15, beta=0.4), Ambiguity(3, 1, 1, 8, beta=0.45))
UNIT, MEAN_TARGET, WAIT_TARGET = "min", 5, 20
LOADS = [percent / 100 for percent in range(30, 100, 5)]

_WAIT = "#,##0.000"

#: The formulas call each input by its argument's name.
_TERMS = {
    name: shared.optional(name) if name.endswith("beta") else name
    for name in (*(f"{s}_{x}" for s in ("arrival", "service") for x in FIGURES), "servers")
}
_SERIES = {**wording.CASES, "likely": wording.case_column("likely", "").label}
_BOUNDS = {side: live(formulas.bound(QUEUE, side, "mean", _TERMS)) for side in _SERIES}


def build() -> Book:
    book = Book()
    page = Page(book, "Planner", [34, 15, 14, 17, 30, 30])
    page.across(1, "How long can people have to wait?", house_style.TITLE)
    page.across(
        2, "Type your own figures in the yellow cells. The rest follows.", house_style.SUBTITLE
    )
    _answer(page)
    _inputs(page)
    _results(page)
    _by_load(page)
    page.notes(
        42,
        (
            *wording.assumptions_of(QUEUE, UNIT),
            wording.LIKELY,
            "To change the traffic, the arrivals' mean, MAD and range scale together.",
        ),
    )
    page.heights(30, 18)
    page.heights(10, 4, 15, 25, 41)
    page.fit_on_one_page()
    return book


def _answer(page: Page) -> None:
    sentence = f'"On average people wait "&{shared.between("best_case", "worst_case", "unit")}&"."'
    reason = shared.why(_BOUNDS["lower"])  # whatever stops the worst case stops the best too
    text = (
        f"IF(inputs_given,IFERROR({sentence},{reason}),"
        '"Type a number for every mean, MAD, min and max, and for the servers.")'
    )
    shown = headline(QUEUE, interval(QUEUE), "mean", None, UNIT)
    content = Formula(shared.if_add_in(text, "B6:C14"), shown)
    page.answer(content, "answer", "COUNT($B$17:$B$18)<2", shared.ANSWER_POINTS)


def _inputs(page: Page) -> None:
    page.headings(5, ["Inputs", "Time between arrivals", "Service time", "", "Note", ""], (0, 4))
    notes = {
        "mean": "A time, not a rate: 30 arrivals an hour is a mean of 2 minutes",
        "mad": "Mean absolute deviation: AVEDEV of your observations",
        "min": "The shortest that can occur",
        "max": "The longest that can occur",
        "beta": "Share at or above the mean. Optional: it sharpens the best case",
    }
    for row, figure in enumerate(FIGURES, 6):
        _label(page, row, wording.name_of(figure), notes[figure])
        allowed, shown = (shared.SHARE, "0%") if figure == "beta" else (shared.TIME, "General")
        for column, side in (("B", "arrival"), ("C", "service")):
            value = getattr(getattr(QUEUE, f"{side}s"), figure)
            page.input(f"{column}{row}", value, allowed, f"{side}_{figure}", shown)
    _label(page, 11, "Servers", "They share one line")
    page.input("B11", QUEUE.servers, shared.COUNT, "servers")
    _label(page, 12, "Unit of every time", "Only a label")
    page.put("B12", UNIT, house_style.INPUT.right, "unit")
    _label(page, 13, "Target for the mean wait", "For the fewest servers and the most traffic")
    page.input("B13", MEAN_TARGET, shared.TIME, "mean_target")
    _label(page, 14, "Longest acceptable wait", "For the service level")
    page.input("B14", WAIT_TARGET, shared.TIME, "wait_target")
    page.define("inputs_given", "COUNT(Planner!$B$6:$C$9,Planner!$B$11)=9")


def _results(page: Page) -> None:
    page.headings(16, ["Results", "Value", "", "", "Note", ""], (0, 4))

    def result(
        row: int,
        name: str,
        label: str,
        formula: str | None,
        value: Value,
        note: Formula | str,
        shown: str = _WAIT,
    ) -> None:
        style = house_style.STRONG if name.endswith("case") else house_style.CELL
        _label(page, row, label, note, style)
        page.put(f"B{row}", Formula(guarded(formula), value), style.number(shown), name)
        if shown == _WAIT:
            page.put(f"C{row}", Formula('unit&""', UNIT), house_style.REMARK)

    def with_target(function: str, target: str, **keywords: str) -> str:
        call = live(formulas.call(function, {**_TERMS, "target": target}, "@", **keywords))
        return guarded(call, f"ISNUMBER({target})")

    def status(condition: str) -> Formula:
        return Formula(f'IF({condition},"Tight","Valid, not tight")', "Tight")

    safe = "Valid, not tight"
    best, worst = QUEUE.lower().value, QUEUE.upper().value
    tight = status("AND(servers=1,COUNT(arrival_beta,service_beta)=2)")
    result(17, "best_case", "Mean wait, best case", _BOUNDS["lower"], best, tight)
    result(18, "worst_case", "Mean wait, worst case", _BOUNDS["upper"], worst, _worst_case_note())
    guess = "An estimate, and no guarantee"
    result(19, "likely_wait", "Mean wait, likely", _BOUNDS["likely"], QUEUE.likely(), guess)
    rate = '"From "&ROUND(1/arrival_mean,3)&" arrivals per "&unit'
    load_note = Formula(
        f'IFERROR({rate},"")', f"From {1 / QUEUE.arrival_mean:g} arrivals per {UNIT}"
    )
    result(20, "load", "Load", formulas.load(_TERMS), QUEUE.load, load_note, "0.0%")
    percentile = live(formulas.bound(QUEUE, "upper", "q95", _TERMS))
    result(21, "wait_95", "95% wait no longer than", percentile, QUEUE.upper("q95").value, safe)
    result(
        22,
        "service_level",
        "Service level, at least",
        f"ROUNDDOWN({with_target('MADWITHIN', 'wait_target')},3)",
        int(1000 * QUEUE.within(WAIT_TARGET).value) / 1000,
        f"Share within the longest acceptable wait. {safe}",
        "0.0%",
    )
    for row, name, label, unknown, shown in (
        (23, "fewest_servers", "Fewest servers", "servers", "0"),
        (24, "most_traffic", "Shortest mean time between arrivals", "arrival_mean", _WAIT),
    ):
        formula = with_target("MADCAPACITY", "mean_target", solve_for=unknown)
        value = float(QUEUE.capacity(MEAN_TARGET, unknown).value)
        result(
            row,
            name,
            label,
            formula,
            value,
            "The worst case then meets the target for the mean",
            shown,
        )


def _worst_case_note() -> Formula:
    """How cautious the bound is for a team of this size, or of the next smaller one listed."""
    sizes = (2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100)
    factors = [math.floor(10 * rotation_factor(0.8, size)) / 10 for size in sizes]
    listed = ",".join("{" + ",".join(f"{x:g}" for x in each) + "}" for each in (sizes, factors))
    loose = (
        f'"Valid, not tight: at 80% load, "&LOOKUP(servers,{listed})&" or more times too high for '
        'exponential times. For a team, use MADSTAFF"'
    )
    return Formula(f'IF(N(servers)<2,"Tight",{loose})', "Tight")


def _by_load(page: Page) -> None:
    """The table lies on the left, and its chart on the right."""
    page.headings(26, ["Mean wait by load", *_SERIES.values()])
    for row, load in enumerate(LOADS, 27):
        page.put(f"A{row}", load, house_style.Style(rule=house_style.RULE, number_format="0%"))
        terms = formulas.with_change(_TERMS, "load", f"$A{row}")
        found = interval_at(QUEUE, {"load": load})
        for column, side in zip("BCD", _SERIES, strict=True):
            formula = f"IFERROR({guarded(live(formulas.bound(QUEUE, side, 'mean', terms)))},NA())"
            value = found.likely if side == "likely" else getattr(found, side).value
            page.put(f"{column}{row}", Formula(formula, value), house_style.CELL.number("#,##0.00"))
    last = 26 + len(LOADS)
    native_charts.curves(
        page.area("E26:F40"),
        native_charts.Labels("Mean wait by load", "Load", "Mean wait"),
        page.area(f"A27:A{last}"),
        [
            native_charts.Line(side, _SERIES[side], page.area(f"{column}27:{column}{last}"))
            for side, column in (("upper", "C"), ("lower", "B"), ("likely", "D"))
        ],
        LOADS,
        "0%",
    )


def _label(
    page: Page,
    row: int,
    label: str,
    note: Formula | str,
    style: house_style.Style = house_style.CELL,
) -> None:
    page.put(f"A{row}", label, style)
    for column in "CD":
        page.put(f"{column}{row}", None, house_style.CELL)
    page.put(f"E{row}:F{row}", note, house_style.REMARK)
