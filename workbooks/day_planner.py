"""The day planner: customers for each period in, the wait through the day out."""

from madxl.bounds.profile import Period, Profile
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book, Formula
from madxl.export.xlsx.charting import native_charts
from madxl.laws.ambiguity import Ambiguity
from madxl.reports import formulas, wording
from madxl.reports.queues import profile_reports
from madxl.reports.report import Report
from madxl.sheets.formula import live
from madxl_workbooks import sheet_page as shared
from madxl_workbooks.sheet_page import Page

OPENS, MINUTES, TARGET = 8 * 60, 30, 10
CUSTOMERS = (6, 8, 10, 11, 10, 9, 11, 15, 21, 23, 17, 11, 8, 7, 7, 8, 10, 13, 16, 14, 10, 7, 5, 4)
SERVICE_MEAN = 1.8

#: Each side's figures at a mean of 1. A period scales them to its own mean.
SHAPES = {
    "arrival": Ambiguity(1, 0.7, 0, 5, beta=0.37),
    "service": Ambiguity(1, 0.3, 0.4, 2.5, beta=0.45),
}

#: The periods' rows on the first sheet, and on the second.
_FIRST, _FIRST_WORKING = 6, 5
_LAST, _LAST_WORKING = _FIRST + len(CUSTOMERS) - 1, _FIRST_WORKING + len(CUSTOMERS) - 1

_SCALED = ("mad", "min", "max")
_WORKING_COLUMNS = dict(
    zip(
        ["customers", *(f"{side}_{x}" for side in SHAPES for x in ("mean", *_SCALED))],
        "BCDEFGHIJ",
        strict=True,
    )
)
_WAIT_COLUMNS = {"lower": "E", "upper": "F"}
_WAIT = "#,##0.0"
_LIKELY = wording.case_column("likely", "").label


def build() -> Book:
    day = Profile(
        Period(
            count, SHAPES["arrival"].scaled(MINUTES / count), SHAPES["service"].scaled(SERVICE_MEAN)
        )
        for count in CUSTOMERS
    )
    labels = [_start(i) for i in range(len(CUSTOMERS))]
    report = profile_reports.profile_report(day, labels=labels, unit="min")
    book = Book()
    page = Page(book, "Day", [12, 11, 14, 8, 11, 12, 10, 2, 29, 14, 10, 42], landscape=True)
    working = Page(book, "Working", [10, *[14] * 13], landscape=True)
    page.across(1, "Waiting through the day", house_style.TITLE)
    page.across(
        2,
        "One server. Type your own figures in the yellow cells, with all times in minutes. For a "
        "shorter day, clear the last periods' customers.",
        house_style.SUBTITLE,
    )
    _settings(page)
    _periods(page, day, report)
    _working(working, day, report)
    _answer(page, report.answer)
    _chart(page, working)
    page.notes(
        _LAST + 3,
        (
            *wording.assumptions(wording.BY_PERIOD, "min"),
            wording.LIKELY,
            "A period's mean time between arrivals is its length over its customers.",
        ),
    )
    page.heights(10, 4, _LAST + 2)
    page.fit_on_one_page()
    return book


def _call(side: str) -> str:
    terms = {
        name: f"Working!${column}${_FIRST_WORKING}:${column}${_LAST_WORKING}"
        for name, column in _WORKING_COLUMNS.items()
    }
    if side != "upper":
        terms |= {f"{name}_beta": shared.optional(f"{name}_beta") for name in SHAPES}
    return live(formulas.call("MADPROFILE", terms, bound=side))


def _start(period: int) -> str:
    return "{:02}:{:02}".format(*divmod(OPENS + period * MINUTES, 60))


def _waits(report: Report, side: str) -> list[float]:
    return [float(wait or 0) for wait in report.tables[0].values(side)]


def _settings(page: Page) -> None:
    def line(row: int, label: str, note: str) -> None:
        page.put(f"I{row}", label, house_style.CELL)
        page.put(f"K{row}", None, house_style.CELL)
        page.put(f"L{row}", note, house_style.REMARK)

    page.headings(5, ["Settings", "Time between arrivals", "Service time", "Note"], (0, 3), first=9)
    for row, (figure, label, note) in enumerate(
        (
            ("mad", "MAD ÷ mean", "Purely random arrivals have 0.74"),
            ("min", "Min ÷ mean", "The shortest that can occur"),
            ("max", "Max ÷ mean", "The longest that can occur"),
            ("beta", "Share at or above the mean", "Optional: it makes the best case tight"),
        ),
        6,
    ):
        line(row, label, note)
        allowed, shown = (shared.SHARE, "0%") if figure == "beta" else (shared.TIME, "General")
        for column, (side, shape) in zip("JK", SHAPES.items(), strict=True):
            name = f"{side}_{figure}" + "_ratio" * (figure != "beta")
            page.input(f"{column}{row}", getattr(shape, figure), allowed, name, shown)
    line(10, "Opening time", "It only labels the periods")
    page.input("J10", OPENS / 1440, ("time", 0, 1, "Type a time such as 8:00."), "opens", "hh:mm")
    line(11, "Length of a period (min)", "")
    page.input("J11", MINUTES, shared.COUNT, "period_length")
    line(12, "Target for the mean wait (min)", "At risk: only the best case meets it")
    page.input("J12", TARGET, shared.TIME, "mean_target")
    page.define("inputs_given", "COUNT(Day!$J$6:$K$8,Day!$J$11)=7")


def _periods(page: Page, day: Profile, report: Report) -> None:
    headings = ["Period", "Customers", "Mean service (min)", "Load"]
    headings += [f"{label} (min)" for label in wording.CASES.values()]
    page.headings(_FIRST - 1, [*headings, "Target"], (0, 6))
    waits = {side: _waits(report, side) for side in _WAIT_COLUMNS}
    for i, period in enumerate(day.periods):
        row = _FIRST + i
        minute = f"MOD(ROUND(opens*1440+{i}*period_length,0),1440)"
        start = f'TEXT(INT({minute}/60),"00")&":"&TEXT(MOD({minute},60),"00")'
        page.put(f"A{row}", Formula(start, _start(i)), house_style.CELL)
        page.input(f"B{row}", period.customers, shared.COUNT)
        page.input(f"C{row}", SERVICE_MEAN, shared.TIME)
        load = f'IF(COUNT(B{row}:C{row},period_length)=3,B{row}*C{row}/period_length,"")'
        page.put(f"D{row}", Formula(load, period.load), house_style.CELL.number("0%"))
        for side, column in _WAIT_COLUMNS.items():
            wait = f'IF(B{row}="","",{shared.guarded(f"INDEX({_call(side)},{i + 1},1)")})'
            page.put(
                f"{column}{row}", Formula(wait, waits[side][i]), house_style.CELL.number(_WAIT)
            )
        verdict = (
            f'IF(COUNT(F{row},mean_target)<2,"",IF(F{row}<=mean_target,"Met",'
            f'IF(IFERROR(E{row},0)>mean_target,"Missed","At risk")))'
        )
        best, worst = waits["lower"][i], waits["upper"][i]
        shown = "Met" if worst <= TARGET else "Missed" if best > TARGET else "At risk"
        page.put(f"G{row}", Formula(verdict, shown), house_style.CELL)

    total, counts = _LAST + 1, f"B{_FIRST}:B{_LAST}"
    page.put(f"A{total}", "Whole day", house_style.STRONG)
    page.put(
        f"B{total}", Formula(f"SUM({counts})", day.customers), house_style.STRONG.number("#,##0")
    )
    for column in "CDG":
        page.put(f"{column}{total}", None, house_style.STRONG)
    for side, name in (("lower", "best_case"), ("upper", "worst_case")):
        column, overall = _WAIT_COLUMNS[side], report.result(side)
        mean = f"SUMPRODUCT({counts},{column}{_FIRST}:{column}{_LAST})/B{total}"
        page.put(
            f"{column}{total}", Formula(mean, overall.value), house_style.STRONG.number(_WAIT), name
        )
    marked = f"D{_FIRST}:G{_LAST}"
    page.highlight(marked, f'$G{_FIRST}="Missed"', house_style.RED, "FCE8E6")
    page.highlight(marked, f'$G{_FIRST}="At risk"', "7A3E00", "FDF0E1")


def _working(page: Page, day: Profile, report: Report) -> None:
    """MADPROFILE's columns, and the chart's, in which #N/A leaves a point out."""
    page.across(1, "Working", house_style.TITLE)
    page.across(2, "Each period's figures, for MADPROFILE and the chart.", house_style.SUBTITLE)
    page.heights(6, 3)
    names = map(wording.name_of, _WORKING_COLUMNS)
    page.headings(
        _FIRST_WORKING - 1, ["Period", *names, *wording.CASES.values(), "Target", _LIKELY]
    )
    waits = zip(*(_waits(report, side) for side in ("lower", "upper", "likely")), strict=True)
    for i, (period, (best, worst, likely)) in enumerate(zip(day.periods, waits, strict=True)):
        row, source = _FIRST_WORKING + i, _FIRST + i
        count, service = f"Day!B{source}", f"Day!C{source}"
        page.put(f"A{row}", Formula(f"Day!A{source}", _start(i)), house_style.CELL)
        page.put(
            f"B{row}", Formula(shared.optional(count), period.customers), house_style.CELL.right
        )
        for side, mean in (
            ("arrival", f'IF(ISNUMBER({count}),period_length/MAX({count},1),"")'),
            ("service", f'IF({count}="","",{shared.optional(service)})'),
        ):
            figures = getattr(period, f"{side}s")
            cell = f"{_WORKING_COLUMNS[f'{side}_mean']}{row}"
            page.put(cell, Formula(mean, figures.mean), house_style.CELL.number("0.00"))
            for figure in _SCALED:
                scaled = f'IF(ISNUMBER({cell}),{cell}*{side}_{figure}_ratio,"")'
                place = f"{_WORKING_COLUMNS[f'{side}_{figure}']}{row}"
                page.put(
                    place,
                    Formula(scaled, getattr(figures, figure)),
                    house_style.CELL.number("0.00"),
                )
        for column, cell, value in (
            ("K", f"Day!E{source}", best),
            ("L", f"Day!F{source}", worst),
            ("M", "mean_target", TARGET),
        ):
            plotted = shared.guarded(cell, f"ISNUMBER({cell})")
            page.put(f"{column}{row}", Formula(plotted, value), house_style.CELL.number("0.00"))
        plotted = shared.guarded(f"INDEX({_call('likely')},{i + 1},1)", f"ISNUMBER(L{row})")
        page.put(f"N{row}", Formula(plotted, likely), house_style.CELL.number("0.00"))


def _answer(page: Page, shown: str) -> None:
    waits, starts = f"F{_FIRST}:F{_LAST}", f"A{_FIRST}:A{_LAST}"
    extent = shared.between("best_case", "worst_case", '"min"')
    sentence = (
        f'"Over all periods people wait on average "&{extent}'
        f'&". Period "&INDEX({starts},MATCH(MAX({waits}),{waits},0))&" is the worst, at up to "'
        f'&{shared.rounded(f"MAX({waits})", up=True)}&" min."'
    )
    reason = f"IF(ISERROR(worst_case),{shared.why(_call('upper'))},{shared.why(_call('lower'))})"
    text = (
        f"IF(inputs_given,IFERROR({sentence},{reason}),"
        '"Type a number for every MAD, min and max, and for the length of a period.")'
    )
    content = Formula(shared.if_add_in(text, f"B{_FIRST}:C{_LAST},J6:K12"), shown)
    page.answer(content, "answer", f"COUNT($E${_LAST + 1}:$F${_LAST + 1})<2")


def _chart(page: Page, working: Page) -> None:
    def column(letter: str) -> Area:
        return working.area(f"{letter}{_FIRST_WORKING}:{letter}{_LAST_WORKING}")

    native_charts.by_label(
        page.area(f"I14:L{_LAST + 1}"),
        native_charts.Labels("Mean wait by period", "", "Mean wait (min)"),
        column("A"),
        [
            native_charts.Line("upper", "Worst case", column("L")),
            native_charts.Line("lower", "Best case", column("K")),
            native_charts.Line("likely", _LIKELY, column("N")),
            native_charts.Line("target", "Target", column("M")),
        ],
    )
