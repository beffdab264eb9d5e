"""The staffing planner: a day's or a week's forecast in, agents by period out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula

from madxl.bounds.teams.day import MOST_PERIODS
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Book, Formula
from madxl.export.xlsx.charting import native_charts
from madxl.laws.spreads import SPREADS
from madxl.reports.report import Value
from madxl.reports.staffing import team_wording as words
from madxl_workbooks import sheet_page as shared
from madxl_workbooks import staffing_example as example
from madxl_workbooks.sheet_page import Page

#: The periods' rows, on both sheets.
FIRST, LAST = 6, 5 + MOST_PERIODS

_PRINTED_PERIODS = 56

#: Calc sets a chart's labels as close as they will go, so each brings its own space.
_GAP = "\N{NO-BREAK SPACE}" * 3

_TICKS = 8
_CHART_ROW, _NOTES_ROW = 25, 41


class _Roster(NamedTuple):
    label: str
    #: Its column of agents to roster on the first sheet, and of those on calls on the second.
    column: str
    summary_column: str


_ROSTERS = {
    "plan": _Roster("Guaranteed plan", "E", "K"),
    "erlang": _Roster("Erlang C", "F", "L"),
    "own": _Roster("Your roster", "G", "M"),
}
_HEADINGS = [roster.label for roster in _ROSTERS.values()]

_HEADS: shared.Allowed = ("whole", 0, 1e6, "Type a whole number, 0 or more.")
_ERROR: shared.Allowed = ("decimal", 0, 4, "Type a share such as 20%, or leave it blank.")

_NOTES = (
    "Calls arrive at random, and nobody redials. Agents on calls really are taking calls: breaks, "
    "meetings and other work belong in the shrinkage. Each day starts with nobody waiting.",
    "The guarantee is for all the calls together, over many days: one period or one day can fall "
    "below it. It holds for every distribution of handling times with this average and spread. "
    "Erlang C is an estimate: it takes each period alone, and the forecast as exact.",
    "Orange marks a period in which your roster has fewer agents than the plan, and a guarantee "
    "under the goal. The last column is Erlang C's estimate for your roster.",
    f"For a week, paste up to {MOST_PERIODS} periods, with the closed hours as 0 calls. This page "
    f"prints the first {_PRINTED_PERIODS}; for more, set the print area.",
)


def build() -> Book:
    book = Book()
    page = Page(book, "Plan", [12, 8, 11, 10, 11, 11, 9, 12, 2, 33, 17, 16, 18])
    working = Page(book, "Working", [9, *[12] * 3, *[17] * 3, 2, 14, 14, 14, 14, 2, 16, 9, 9, 9])
    page.across(1, "Staffing plan", house_style.TITLE)
    page.across(
        2,
        "Paste your forecast and type your settings in the yellow cells. For a shorter day, clear "
        "the last periods' calls.",
        house_style.SUBTITLE,
    )
    _periods(page)
    _settings(page)
    _working(working)
    _spreads(working)
    _summary(page)
    _answer(page)
    _chart(page, working)
    _notes(page)
    page.heights(8, 4)
    page.heights(32, FIRST - 1)
    page.heights(18, *range(FIRST, LAST + 1))
    page.fit_on_one_page()
    page.sheet.print_area = f"A1:M{FIRST + _PRINTED_PERIODS - 1}"
    working.sheet.print_area = f"A1:Q{FIRST + _PRINTED_PERIODS - 1}"
    page.sheet.freeze_panes = working.sheet.freeze_panes = f"A{FIRST}"
    return book


def _column(sheet: str, letter: str) -> str:
    return f"{sheet}!${letter}${FIRST}:${letter}${LAST}"


def _day(function: str, asked: str) -> str:
    """A call on the whole day. What is `asked` stands between the spread and the error."""
    error = f"{shared.optional('error_mad')},{shared.optional('error_max')}"
    services = "interval,service_mean,service_mad,service_min,service_max"
    return f"{function}(calls,{services},{asked},{error},paces)"


_CAP = shared.optional("max_occupancy")
_PLAN = _day("MADDAYSTAFF", f"goal,0,{_CAP}")
_ERLANG = f"MADERLANGSTAFF(calls,interval,service_means,goal,target,0,{_CAP})"


def _periods(page: Page) -> None:
    headings = ["Period", "Calls", "Handling time (s)", "Plan,\non calls", "Plan,\nto roster"]
    headings += ["Erlang C,\nto roster", "Your\nroster", "In time, by\nErlang C"]
    page.headings(FIRST - 1, headings)
    for i, row in enumerate(range(FIRST, LAST + 1)):
        shown = example.period(i)
        page.put(f"A{row}", shown.start, replace(house_style.INPUT, number_format="hh:mm"))
        page.input(f"B{row}", shown.calls, shared.TIME, shown="#,##0")
        page.input(f"C{row}", None, shared.TIME, shown="#,##0")
        page.input(f"G{row}", shown.own_heads, _HEADS, shown="#,##0")
        level = f"MADERLANG(Working!B{row},interval,Working!C{row},Working!G{row},,target)"
        for column, formula, value, style in (
            ("D", f"Working!E{row}", shown.agents, house_style.CELL),
            ("E", words.rostered(f"Working!E{row}", "shrinkage"), shown.heads, house_style.STRONG),
            (
                "F",
                words.rostered(f"Working!F{row}", "shrinkage"),
                shown.erlang_heads,
                house_style.CELL,
            ),
            ("H", f'IF(has_roster,{level},"")', shown.own_level, house_style.CELL),
        ):
            text = f'IF(AND(inputs_given,B{row}<>""),IFERROR({formula},""),"")'
            number = style.number("0.0%" if column == "H" else "#,##0")
            page.put(f"{column}{row}", Formula(text, "" if value is None else value), number)
    short = f"AND(ISNUMBER($H{FIRST}),$G{FIRST}<$E{FIRST})"
    page.highlight(f"G{FIRST}:H{LAST}", short, "7A3E00", "FDE3C8")
    page.define("has_roster", f"COUNT({_column('Plan', 'G')})>0")


def _settings(page: Page) -> None:
    page.headings(FIRST - 1, ["Settings", "Value"], first=10)
    page.put(f"L{FIRST - 1}:M{FIRST - 1}", "Note", house_style.HEADER)
    rows = (
        ("minutes", "Length of a period (min)", shared.TIME, ""),
        ("service_mean", "Average handling time (s)", shared.TIME, "A period can have its own"),
        ("goal", "Goal", shared.SHARE, "The share of calls to answer in time"),
        ("target", "Target (s)", shared.TIME, "For Erlang C; the plan answers at once"),
        ("shrinkage", "Shrinkage", shared.SHARE, "Paid time away from calls"),
        ("max_occupancy", "Max occupancy", shared.SHARE, "Optional"),
        ("error_mad", "Forecast error, on average", shared.SHARE, "Of a day's total calls"),
        ("error_max", "Forecast error, at most", _ERROR, "Blank for no limit"),
        ("spread", "Spread of handling times", None, ""),
        ("own_mad", "or your own: MAD (s)", shared.TIME, ""),
        ("own_min", "shortest (s)", shared.TIME, ""),
        ("own_max", "longest (s)", shared.TIME, ""),
    )
    for row, (name, label, allowed, note) in enumerate(rows, FIRST):
        value, remark = example.SETTINGS.get(name), Formula("", "")
        page.put(f"J{row}", label, replace(house_style.CELL, indent=1 + name.startswith("own")))
        if allowed:
            shown = "General" if allowed is shared.TIME else "0.0%"
            page.input(f"K{row}", value, allowed, name, shown)
        else:
            page.put(f"K{row}", example.SPREAD.word, house_style.INPUT.right, name)
            choices = DataValidation("list", f'"{",".join(SPREADS)}"', showErrorMessage=True)
            choices.add(f"K{row}")
            page.sheet.add_data_validation(choices)
            remark = Formula('IF(is_assumed,"An assumption","Not used")', "An assumption")
        if name.startswith("own"):
            figure = name.removeprefix("own_")
            seconds = f"Assumed: {getattr(example.SPREAD, figure):.0f}"
            remark = Formula(
                f'IF(is_assumed,IFERROR("Assumed: "&ROUND(service_{figure},0),""),"")', seconds
            )
        page.put(f"L{row}:M{row}", remark if remark.text else note or None, house_style.REMARK)
    own = "own_mad,own_min,own_max"
    page.define("is_assumed", f"COUNT({own})=0")
    page.define("interval", "60*minutes")
    page.define("inputs_given", f"AND(COUNT(minutes,service_mean,goal)=3,MOD(COUNT({own}),3)=0)")


def _spill(page: Page, column: str, formula: str, values: Sequence[float]) -> None:
    """One array formula for the whole column, so that the add-in is asked once."""
    for row, value in enumerate([*values, *[0] * (MOST_PERIODS - len(values))], FIRST):
        page.put(f"{column}{row}", value, house_style.CELL.number("#,##0"))
    first = f"{column}{FIRST}"
    page.sheet[first] = ArrayFormula(f"{first}:{column}{LAST}", f"={shared.guarded(formula)}")
    page.book.results[page.sheet][first] = values[0]


def _working(page: Page) -> None:
    page.across(1, "Working", house_style.TITLE)
    page.across(
        2,
        "The columns that the formulas read, with 0 for a blank. The chart's columns repeat each "
        "period, so that a day and a week both fill its width.",
        house_style.SUBTITLE,
    )
    page.heights(6, 3, 4)
    on_calls = [f"{name}, on calls" for name in _HEADINGS]
    page.headings(FIRST - 1, ["Row", "Calls", "Handling time (s)", "Pace", *on_calls], ())
    page.headings(FIRST - 1, ["Chart", *_HEADINGS], first=9)
    number = house_style.CELL.number("#,##0")
    for i, row in enumerate(range(FIRST, LAST + 1)):
        shown, calls, mean = example.period(i), f"Plan!B{row}", f"Plan!C{row}"
        page.put(f"A{row}", i + 1, number)
        page.put(f"B{row}", Formula(f'IF({calls}="",0,{calls})', shown.calls or 0), number)
        usual = example.SPREAD.mean
        page.put(f"C{row}", Formula(f'IF({mean}="",service_mean,{mean})', usual), number)
        page.put(f"D{row}", Formula(f"C{row}/service_mean", 1), house_style.CELL.number("0.00"))
        own = f"ROUNDDOWN(ROUND(Plan!G{row}*(1-shrinkage),8),0)"
        page.put(f"G{row}", Formula(own, shown.own_agents or 0), number)
    _spill(page, "E", _PLAN, example.PLAN.agents)
    _spill(page, "F", _ERLANG, example.ERLANG.agents)
    for name, letter in (("calls", "B"), ("service_means", "C"), ("paces", "D")):
        page.define(name, _column("Working", letter))
    for name, roster in _ROSTERS.items():
        page.define(f"{name}_agents", _column("Working", roster.column))


def _spreads(page: Page) -> None:
    page.headings(FIRST - 1, ["Spread ÷ mean", "MAD", "Min", "Max"], first=14)
    for row, (word, spread) in enumerate(SPREADS.items(), FIRST):
        page.put(f"N{row}", word, house_style.CELL)
        for column, ratio in zip("OPQ", spread[:3], strict=True):
            page.put(f"{column}{row}", ratio, house_style.CELL.number("0.00"))
    last = FIRST + len(SPREADS) - 1
    page.put(f"N{last + 1}", "In use (s)", house_style.STRONG)
    for place, (column, figure) in enumerate(zip("OPQ", ("mad", "min", "max"), strict=True), 2):
        assumed = f"service_mean*VLOOKUP(spread,N{FIRST}:Q{last},{place},FALSE)"
        formula = Formula(f"IF(is_assumed,{assumed},own_{figure})", getattr(example.SPREAD, figure))
        page.put(
            f"{column}{last + 1}", formula, house_style.STRONG.number("#,##0"), f"service_{figure}"
        )
    page.put(f"N{last + 3}", "Periods", house_style.CELL)
    used = f'MAX(1,SUMPRODUCT(MAX(({_column("Plan", "B")}<>"")*{_column("Working", "A")})))'
    page.put(f"O{last + 3}", Formula(used, len(example.CALLS)), house_style.CELL.right, "periods")


def _summary(page: Page) -> None:
    top = FIRST + 13
    page.headings(top, ["All periods", *_HEADINGS], first=10)
    labels = ("Agent hours to roster", "On top of Erlang C", "Sure to be answered at once")
    for down, label in enumerate((*labels, "Erlang C's estimate, within target"), 1):
        page.put(f"J{top + down}", label, house_style.STRONG if down == 3 else house_style.CELL)
    for name, (_, heads, column) in _ROSTERS.items():
        shown, agents = example.summary(name), f"{name}_agents"
        levels = f"MADERLANG(calls,interval,service_means,{agents},,target)"
        # Rounded down, so that the cell's format cannot round a promise up.
        share = f"ROUNDDOWN({_day('MADDAY', agents)},3)"
        rostered = f'SUMIF({_column("Working", "A")},"<="&periods,{_column("Plan", heads)})'
        # The hours must fail with the agents, whose errors the periods show as blanks.
        cells = (
            ("hours", f"{rostered}*minutes/60+0*SUM({agents})", "#,##0.0"),
            ("extra", f"{name}_hours/erlang_hours-1", "+0%;-0%;0%"),
            ("share", share, "0.0%"),
            ("level", f"SUMPRODUCT(calls,{levels})/SUM(calls)", "0.0%"),
        )
        given = "AND(inputs_given,has_roster)" if name == "own" else "inputs_given"
        for down, (figure, formula, number) in enumerate(cells, 1):
            content = Formula(f'IF({given},IFERROR({formula},""),"")', shown[figure])
            style = (house_style.STRONG if figure == "share" else house_style.CELL).number(number)
            page.put(f"{column}{top + down}", content, style, f"{name}_{figure}")
    short = f"AND(ISNUMBER(K{top + 3}),K{top + 3}<ROUNDDOWN(goal,3))"
    page.highlight(f"K{top + 3}:M{top + 3}", short, "7A3E00", "FDE3C8")


def _answer(page: Page) -> None:
    assumed = 'IF(is_assumed," The spread of handling times is assumed to be "&spread&".","")'
    own_fault = shared.why(_day("MADDAY", "own_agents"))
    own = (
        f'IF(has_roster,IF(own_share=""," Your roster: "&{own_fault},'
        '" Your roster guarantees "&ROUND(100*own_share,1)&"%."),"")'
    )
    sentence = (
        '"Roster "&ROUND(plan_hours,1)&" agent hours, and at least "&ROUND(100*plan_share,1)'
        '&"% of calls are sure to be answered at once. Erlang C estimates "&ROUND(erlang_hours,1)'
        f'&" agent hours."&{own}&{assumed}'
    )
    reason = (
        f'IF(N(shrinkage)>=1,"Shrinkage must be under 100%.",IF(ISERROR(SUM(plan_agents)),'
        f"{shared.why(_PLAN)},{shared.why(_ERLANG)}))"
    )
    missing = (
        "Type the length of a period, the handling time and the goal; and of your own spread, all "
        "three figures or none."
    )
    text = (
        f'IF(inputs_given,IFERROR(IF(is_planned,{sentence},{reason}),"{shared.NO_ADD_IN}"),'
        f'"{missing}")'
    )
    page.define("is_planned", "AND(COUNT(plan_share,erlang_hours)=2,N(shrinkage)<1)")
    page.put("A3:M3", Formula(text, example.ANSWER), shared.ANSWER, "answer")
    page.heights(46, 3)
    page.highlight("A3", "NOT(is_planned)", house_style.RED, "FCE8E6")


def _chart(page: Page, working: Page) -> None:
    for i, row in enumerate(range(FIRST, LAST + 1)):
        place = f"INT((A{row}-1)*periods/{MOST_PERIODS})+1"
        shown = example.period(i * len(example.CALLS) // MOST_PERIODS)
        start = f"INDEX({_column('Plan', 'A')},{place})"
        label = f'"{_GAP}"&{_label(start, place)}&"{_GAP}"'
        working.put(f"I{row}", Formula(label, _GAP + shown.label + _GAP), house_style.CELL)
        values: tuple[Value, ...] = (shown.heads, shown.erlang_heads, shown.own_heads)
        for column, (name, roster), value in zip("JKL", _ROSTERS.items(), values, strict=True):
            heads = f"N(INDEX({_column('Plan', roster.column)},{place}))"
            # A chart leaves out #N/A.
            formula = shared.guarded(heads, "has_roster") if name == "own" else heads
            working.put(f"{column}{row}", Formula(formula, value), house_style.CELL.number("#,##0"))
    areas = [working.area(f"{letter}{FIRST}:{letter}{LAST}") for letter in "IJKL"]
    plan, erlang, own = _HEADINGS
    native_charts.by_label(
        page.area(f"J{_CHART_ROW}:M{_NOTES_ROW - 2}"),
        native_charts.Labels("Agents to roster", "", ""),
        areas[0],
        [
            native_charts.Line("plan", plan, areas[1], "guarantee"),
            native_charts.Line("erlang", erlang, areas[2], "estimate"),
            native_charts.Line("own", own, areas[3], "observation"),
        ],
    )
    # Excel would otherwise try to fit a tick and a slanted label to every few points.
    axis = page.sheet._charts[0].x_axis  # type: ignore[attr-defined]
    axis.tickLblSkip = axis.tickMarkSkip = MOST_PERIODS // _TICKS


def _label(start: str, place: str) -> str:
    """A time, a weekday and time, or what else was typed. TEXT's date codes vary by language."""
    time = f'TEXT(HOUR({start}),"00")&":"&TEXT(MINUTE({start}),"00")'
    weekday = f'MID("SunMonTueWedThuFriSat",3*WEEKDAY({start})-2,3)'
    number = f'IF({start}<1,{time},IF({start}>DATE(2000,1,1),{weekday}&" "&{time},{start}&""))'
    return f'IF(ISNUMBER({start}),{number},IF({start}="",({place})&"",{start}))'


def _notes(page: Page) -> None:
    """Beside the periods, whose rows cannot grow, so each note has rows enough."""
    row = _NOTES_ROW
    for heading, lines in (("Assumptions", _NOTES), ("If the formulas do not work", shared.CURE)):
        page.put(f"J{row}:M{row}", heading, house_style.HEADING)
        row += 1
        for line in lines:
            rows = 2 + (len(line) > 200)
            page.put(f"J{row}:M{row + rows - 1}", line, house_style.NOTE)
            row += rows
        row += 1
