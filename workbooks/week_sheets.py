"""What the two staffing workbooks share: the settings, a week's grids, and the checks on both.

A grid has a row a period and a column a day. Formulas read the pasted ones by INDEX, so that
moving cells within a grid changes its numbers and not what the formulas refer to.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book, Content, Formula
from madxl.export.xlsx.house_style import Style
from madxl.reports.staffing.team_wording import rostered
from madxl_workbooks import example_week as example
from madxl_workbooks import sheet_page as shared
from madxl_workbooks.sheet_page import Page

#: A day of quarter hours.
PERIODS = 96
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

#: The row of the first period, in every grid.
FIRST = 8

#: A grid as lists, a row a period. It may stop short, and None is an empty cell.
Rows = Sequence[Sequence[float | None]]

WHOLE = house_style.CELL.number("#,##0")
_DAY_HEADING = replace(house_style.HEADER.number("ddd"), wrap=False)
_TIME = "hh:mm"
_MINUTES = example.SETTINGS["minutes"]


class Check(NamedTuple):
    """Two formulas: a condition that must hold, and what to say if it fails or is an error."""

    holds: str
    message: str


class Setting(NamedTuple):
    name: str
    label: str
    note: str
    #: What its number must satisfy, with # for the number, and the same in words.
    limits: str
    wanted: str
    allowed: shared.Allowed = shared.TIME
    optional: bool = False

    @property
    def check(self) -> Check:
        holds = f"AND(ISNUMBER({self.name}),{self.limits.replace('#', self.name)})"
        if self.optional:
            holds = f'OR({self.name}="",{holds})'
        blank = ", or blank" * self.optional
        return Check(holds, f'"{self.label} must be {self.wanted}{blank}."')


SETTINGS = (
    Setting("minutes", "Length of a period (min)", "", "#>0", "a number above 0"),
    Setting(
        "service_mean",
        "Average handling time (s)",
        "Talk, hold and wrap-up",
        "#>=1",
        "a number of seconds, 1 or more: for 0:05:00 type 300",
    ),
    Setting(
        "goal",
        "Goal",
        "The share of calls to answer in time",
        # Nearer to 1, a spreadsheet's 1 − POISSON has too few digits.
        "#>0,#<=0.999999",
        "a share such as 80%: above 0%, and at most 99.9999%",
        shared.SHARE,
    ),
    Setting(
        "target",
        "Target (s)",
        "The longest wait that is in time",
        "#>=0",
        "a number, 0 or more",
        optional=True,
    ),
    Setting(
        "shrinkage",
        "Shrinkage",
        "Paid time away from calls",
        "#>=0,#<=0.99",
        "a share from 0% to 99%",
        shared.SHARE,
        optional=True,
    ),
    Setting(
        "max_occupancy",
        "Max occupancy",
        "Blank for no cap",
        "#>=0.01,#<=1",
        "a share from 1% to 100%",
        shared.SHARE,
        optional=True,
    ),
)


def put_settings(
    page: Page, top: int, settings: Sequence[Setting], values: Mapping[str, float]
) -> None:
    """In columns A to D, under a row of headings."""
    page.headings(top, ["Settings", "Value"])
    page.put(f"C{top}:D{top}", "Note", house_style.HEADER)
    for row, each in enumerate(settings, top + 1):
        shown = "General" if each.allowed in (shared.TIME, shared.HEADS) else "0.0###%"
        page.put(f"A{row}", each.label, house_style.CELL)
        page.input(f"B{row}", values.get(each.name), each.allowed, each.name, shown)
        page.put(f"C{row}:D{row}", each.note or None, house_style.REMARK)


def put_checks(
    page: Page, place: Area, name: str, checks: Sequence[Check], after: str = ""
) -> None:
    """A column whose last cell, `name`, holds the first message, or "" if every check holds.

    A check is tried only if those before it hold, beginning with the cell that is named `after`.
    """
    page.book.put(place, name.replace("_", " ").capitalize(), house_style.HEADER)
    before = after
    for down, (holds, message) in enumerate(checks, 1):
        text = f'IF(IFERROR({holds},FALSE),"",{message})'
        text = f'IF({before}="",{text},{before})' if before else text
        page.book.put(place.part(down, 0), Formula(text, ""), house_style.CELL)
        before = place.part(down, 0).cells
    page.define(name, place.part(len(checks), 0).address)


def places() -> Iterator[tuple[int, int]]:
    """Each period and day of a grid, counted from 0, in the order of time."""
    return ((period, day) for day in range(len(DAYS)) for period in range(PERIODS))


def at(rows: Rows, period: int, day: int) -> float | None:
    return rows[period][day] if period < len(rows) and day < len(rows[period]) else None


def day_totals(rows: Rows) -> list[float]:
    return [sum(at(rows, p, day) or 0 for p in range(PERIODS)) for day in range(len(DAYS))]


def number_in(grid: str, period: int, day: int) -> str:
    """The formula for a pasted number, with 0 for an empty cell."""
    return f"N(INDEX({grid},{period + 1},{day + 1}))"


def handling_time(period: int, day: int) -> str:
    """Reports give 0 for a period that had no calls, so 0 counts as blank."""
    own, usual = number_in("week_times", period, day), number_in("daily_times", period, 0)
    return f"IF({own}>0,{own},IF({usual}>0,{usual},service_mean))"


class GridSheet:
    """A sheet of grids side by side, after a column of the periods' starts."""

    def __init__(
        self, book: Book, name: str, grids: int, title: str, subtitle: str, spare: int = 0
    ) -> None:
        """`spare` wide columns follow the grids."""
        widths: list[float] = [9, *([9] * len(DAYS) + [2]) * grids, *[16] * spare]
        self.page = page = Page(book, name, widths, landscape=grids > 2)
        page.across(1, title, house_style.TITLE)
        page.across(2, subtitle, house_style.SUBTITLE)
        page.heights(4, 3, 4)
        page.sheet.freeze_panes = f"A{FIRST}"
        page.sheet.print_title_rows = f"{FIRST - 3}:{FIRST - 1}"
        page.put(f"A{FIRST - 1}", "Period", house_style.HEADER)
        self.checks: list[Check] = []

    def area(self, grid: int) -> Area:
        return Area(self.page.sheet, FIRST, 2 + grid * (len(DAYS) + 1), PERIODS, len(DAYS))

    def starts(self) -> None:
        """The first is typed and the rest follow it, until the user pastes over them."""
        for period in range(PERIODS):
            above = f"A{FIRST + period - 1}"
            start = f"MOD(ROUND(1440*{above}+minutes,6),1440)/1440"
            text = f'IFERROR(IF({period}*minutes<1440,{start},""),"")'
            since = period * _MINUTES
            shown = (example.OPENS + since) % 1440 / 1440 if since < 1440 else ""
            style = replace(house_style.INPUT, number_format=_TIME)
            self.page.put(f"A{FIRST + period}", Formula(text, shown) if period else shown, style)
        self.page.define("starts", self.area(0).part(0, -1, PERIODS).address)

    def same_starts(self, week: "GridSheet") -> None:
        stored = week.page.book.results[week.page.sheet]
        for period in range(PERIODS):
            cell, start = f"A{FIRST + period}", f"INDEX(starts,{period + 1})"
            shown = stored.get(cell, week.page.sheet[cell].value)
            style = replace(house_style.CELL, number_format=_TIME)
            self.page.put(cell, Formula(f'IF({start}="","",{start})', shown), style)

    def heading(self, grid: int, title: str, *, is_typed: bool = False) -> None:
        """The grid's title and its days, which are typed once and repeated elsewhere."""
        area, put = self.area(grid), self.page.book.put
        put(area.part(-3, 0, 1, area.width), title, house_style.HEADING)
        for day, name in enumerate(DAYS):
            repeated = f"INDEX(day_names,{day + 1})"
            content = name if is_typed else Formula(f'IF({repeated}="","",{repeated})', name)
            put(area.part(-1, day), content, _DAY_HEADING)
        if is_typed:
            self.page.define("day_names", area.part(-1, 0, 1, area.width).address)

    def fill(self, grid: int, content: Callable[[int, int], Content], style: Style = WHOLE) -> None:
        for period, day in places():
            self.page.book.put(self.area(grid).part(period, day), content(period, day), style)

    def totals(self, grid: int, name: str, rows: Rows, *, in_hours: bool = True) -> None:
        """Each day's sum above the grid: the hours of its people, or else its calls."""
        area = self.area(grid)
        style = house_style.STRONG.number('#,##0" h"' if in_hours else "#,##0")
        for day, total in enumerate(day_totals(rows)):
            cells = area.part(0, day, PERIODS).cells
            text = f"SUM({cells})" + "*minutes/60" * in_hours
            shown = total * (_MINUTES / 60 if in_hours else 1) if total else ""
            content = Formula(f'IFERROR(IF(SUM({cells})>0,{text},""),"")', shown)
            self.page.book.put(area.part(-2, day), content, style)
        self.page.put(f"A{FIRST - 2}", "Total", house_style.STRONG)
        self.page.define(name, area.part(-2, 0, 1, area.width).address)

    def to_roster(
        self, grid: int, title: str, name: str, agents: Callable[[int, int], str], people: Rows
    ) -> None:
        """A grid of the `people` to roster, given the formula for the `agents` on calls."""

        def cell(period: int, day: int) -> Formula:
            on_calls = agents(period, day)
            text = f'IFERROR(IF({on_calls}>0,{rostered(on_calls, "N(shrinkage)")},""),"")'
            return Formula(text, at(people, period, day) or "")

        self.heading(grid, f"{title}: people to roster")
        self.fill(grid, cell)
        self.totals(grid, f"{name}_day_hours", people)
        self.page.define(f"week_{name}", self.area(grid).address)

    def pasted(self, area: Area, name: str, rows: Rows, what: str, least: int = 0) -> None:
        """Yellow cells for numbers that are 0, or `least` and more. Anything else turns red."""
        page, style = self.page, house_style.INPUT.number("#,##0")
        for period in range(PERIODS):
            for day in range(area.width):
                page.book.put(area.part(period, day), at(rows, period, day), style)
        page.define(name, area.address)
        cell = area.first.coordinate
        is_fine = f'IF(ISNUMBER({cell}),OR({cell}=0,{cell}>={least}),IFERROR({cell}="",FALSE))'
        page.highlight(area.cells.replace("$", ""), f"NOT({is_fine})", *shared.FAULT)
        fine = f'COUNTBLANK({name})+COUNTIF({name},">={least}")'
        fine += f'+COUNTIF({name},"<=0")-COUNTIF({name},"<0")' * bool(least)
        beside, below = area.part(0, area.width, PERIODS), area.part(PERIODS, 0, 1, area.width)
        where = f"On the sheet {page.sheet.title},"
        self.checks += [
            Check(
                f"AND(ROWS({name})={PERIODS},COLUMNS({name})={area.width})",
                f'"{where} rows or columns were added or deleted. Undo that: only clear cells."',
            ),
            Check(
                f"COUNT({beside.address},{below.address})=0",
                f'"{where} numbers run past the yellow cells, which hold {PERIODS} periods of '
                f'{len(DAYS)} days. Undo the paste, and leave out any totals."',
            ),
            Check(f"{fine}={PERIODS * area.width}", f'"{where} each red cell must be {what}."'),
        ]


def week_sheet(book: Book) -> GridSheet:
    """The sheet on which the calls are pasted, with room for two grids of agents beside them."""
    subtitle = (
        "Clear the example's calls, and paste your own as values: a row a period and a column a "
        "day. The settings are on the first sheet."
    )
    week = GridSheet(book, "Week", 3, "The week", subtitle)
    week.starts()
    week.heading(0, "Calls", is_typed=True)
    week.pasted(week.area(0), "week_calls", example.CALLS, "a number of calls, 0 or more")
    week.totals(0, "day_calls", example.CALLS, in_hours=False)
    step = "ROUND(1440*(INDEX(starts,2)-INDEX(starts,1)),3)"
    week.checks += [
        Check("SUM(week_calls)>0", '"The week has no calls. Paste them on the sheet Week."'),
        Check(
            'COUNTIF(starts,"*total*")+COUNTIF(day_names,"*total*")=0',
            '"On the sheet Week, totals would count as calls. Clear them, and their heading."',
        ),
        Check(
            f"IFERROR(OR({step}<=0,{step}>=720,ABS({step}-minutes)<0.01),TRUE)",
            f'"On the sheet Week the periods are "&{step}&" minutes apart, but the length of a '
            'period is set to "&minutes&"."',
        ),
        Check(
            "periods*minutes<=1440",
            '"The sheet Week has "&periods&" periods of "&minutes&" minutes, which is more than a '
            'day. Check the length of a period."',
        ),
    ]
    return week


def put_extent(page: Page, place: Area) -> None:
    """Names the cells `periods` and `days`: how far the pasted calls reach."""
    shown = {"periods": len(example.CALLS), "days": len(example.CALLS[0])}
    for down, (name, along) in enumerate((("periods", "ROW"), ("days", "COLUMN"))):
        count = f"{along}(week_calls)-{along}(INDEX(week_calls,1,1))+1"
        text = f"MAX(1,SUMPRODUCT(MAX(ISNUMBER(week_calls)*({count}))))"
        page.book.put(place.part(down, 0), name.capitalize(), house_style.CELL)
        page.book.put(place.part(down, 1), Formula(text, shown[name]), WHOLE)
        page.define(name, place.part(down, 1).address)


def times_sheet(week: GridSheet) -> GridSheet:
    times = GridSheet(
        week.page.book,
        "Handling times",
        2,
        "Handling times by period",
        "These are optional. Paste average handling times in seconds, laid out like the calls, or "
        "one column for every day. An empty cell takes that column's time, or else the setting.",
    )
    times.same_starts(week)
    times.heading(0, "For each day")
    column, put = times.area(1).part(0, 0, PERIODS), times.page.book.put
    put(column.part(-3, 0, 1, len(DAYS)), "Or for every day", house_style.HEADING)
    put(column.part(-1, 0), "All", _DAY_HEADING)
    what = "a number of seconds, 1 or more: for 0:05:00 type 300"
    times.pasted(times.area(0), "week_times", (), what, least=1)
    times.pasted(column, "daily_times", (), what, least=1)
    return times
