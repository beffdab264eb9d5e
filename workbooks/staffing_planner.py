"""The staffing planner: a day's or a week's forecast in, people to roster by period out."""

from collections.abc import Sequence

from openpyxl.worksheet.datavalidation import DataValidation

from madxl.bounds.teams.question import OPENINGS
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Book, Formula
from madxl.laws.spreads import DEFAULT_SPREAD, SPREADS
from madxl_workbooks import example_week as example
from madxl_workbooks import sheet_page as shared
from madxl_workbooks import staffing_working, week_sheets
from madxl_workbooks.sheet_page import Page
from madxl_workbooks.staffing_working import PLANS, ROSTERS, Example, Working
from madxl_workbooks.week_sheets import DAYS, Check, GridSheet, Setting

_ERROR: shared.Allowed = ("decimal", 0, 4, "Type a share such as 20%, or leave it blank.")

#: The add-in checks these more closely, and gives its own reasons.
_SETTINGS = (
    *week_sheets.SETTINGS,
    *(
        Setting(name, label, note, "#>=0", "a number, 0 or more", allowed, optional=True)
        for name, label, note, allowed in (
            ("error_mad", "A day's forecast error, on average", "Of its total calls", shared.SHARE),
            ("error_max", "A day's forecast error, at most", "Blank for no limit", _ERROR),
            ("period_error", "A period's error, on average", "On top of the day's", shared.SHARE),
            ("own_mad", "Your handling times: MAD (s)", "Optional, with the next two", shared.TIME),
            ("own_min", "Your shortest call (s)", "", shared.TIME),
            ("own_max", "Your longest call (s)", "", shared.TIME),
        )
    ),
)
_CHOICES = (
    ("spread", "Or else assume a spread", "How much handling times vary", SPREADS, DEFAULT_SPREAD),
    ("opening", "Each day opens", "Choose running if you never close", OPENINGS, OPENINGS[0]),
)
_CHECKS = (
    Check(
        "MOD(COUNT(own_mad,own_min,own_max),3)=0",
        '"Of your own MAD, shortest and longest call, type all three figures or none."',
    ),
    Check("OR(NOT(is_assumed),ISNUMBER(service_mad))", '"Choose a spread from its list."'),
    Check(
        'OR(TRIM(opening)<>"running",ABS(periods*minutes-1440)<0.01)',
        '"With a running start each day leads into the next, so the calls must cover 24 hours. '
        'Type 0 for a period that has none."',
    ),
)

_NOTES = (
    "Calls arrive at random, are answered in turn, and nobody redials. Agents on calls really are "
    "taking calls: breaks, meetings and other work belong in the shrinkage. At closing, the last "
    "period's agents stay until nobody is waiting. With a running start, the days repeat.",
    "The guarantee is for all of a day's calls together, over many such days, or with a running "
    "start for the week's: one period or one day can fall below it. It holds for every "
    "distribution of handling times within this spread, which scales with each period's average.",
    "Erlang C is an estimate: it takes each period alone, and the forecast as exact. Orange marks "
    "a guarantee under the goal, and a period in which your roster has fewer people than the plan.",
)

_TOP, _DAYS_TOP, _CHART_TOP, _NOTES_TOP = 5, 11, 21, 33


def build() -> Book:
    book, shown = Book(), Example()
    page = Page(book, "Plan", [35, 14, 18, 18, 2, 33, 14, 14, 14, 16], landscape=True)
    page.across(1, "Staffing plan", house_style.TITLE)
    page.across(
        2,
        "Type your settings in the yellow cells, and paste your forecast on the sheet Week, where "
        "the people to roster appear. Handling times and Your roster are optional, but "
        "clear the example roster if you have none.",
        house_style.SUBTITLE,
    )
    week = week_sheets.week_sheet(book)
    times, roster = week_sheets.times_sheet(week), _own_roster(week, shown)
    checks = [each.check for each in _SETTINGS] + week.checks + times.checks + roster.checks
    working = Working(week, shown, [*checks, *_CHECKS])
    for grid, name in enumerate(PLANS, 1):
        week.to_roster(grid, ROSTERS[name], name, working.agents(name), shown.people[name])
    _settings(page)
    _summary(page, shown)
    _by_day(page, shown)
    _answer((page, week.page, roster.page), shown)
    working.chart(page.area(f"A{_CHART_TOP}:J{_NOTES_TOP - 2}"))
    page.notes(_NOTES_TOP, _NOTES)
    page.heights(10, 4, _CHART_TOP - 1, _NOTES_TOP - 1)
    page.heights(18, *range(_CHART_TOP, _NOTES_TOP - 1))
    page.fit_on_one_page()
    return book


def _own_roster(week: GridSheet, shown: Example) -> GridSheet:
    subtitle = (
        "This is optional. Paste the people on your roster, laid out like the calls. Count all of "
        "them, since shrinkage is taken off afterwards. Orange marks a shortfall."
    )
    roster = GridSheet(week.page.book, "Your roster", 2, "Your roster", subtitle)
    roster.same_starts(week)
    roster.heading(0, "People rostered")
    roster.pasted(roster.area(0), "week_own", example.ROSTER, "a number of people, 0 or more")
    roster.totals(0, "own_day_hours", example.ROSTER)
    roster.page.define("has_roster", "COUNT(week_own)>0")

    def spare(period: int, day: int) -> Formula:
        own, sure = (week_sheets.number_in(f"week_{x}", period, day) for x in ("own", "sure"))
        people = [week_sheets.at(shown.people[x], period, day) or 0 for x in ("own", "sure")]
        text = f'IF(AND(has_roster,sure_hours<>"",{own}+{sure}>0),{own}-{sure},"")'
        return Formula(f'IFERROR({text},"")', people[0] - people[1] if any(people) else "")

    roster.heading(1, "Over or under the guaranteed plan")
    roster.fill(1, spare, house_style.CELL.number("+#,##0;-#,##0;0"))
    first = roster.area(1).first.coordinate
    cells = roster.area(1).cells.replace("$", "")
    roster.page.highlight(cells, f"N({first})<0", *shared.CAUTION)
    return roster


def _settings(page: Page) -> None:
    week_sheets.put_settings(page, _TOP, _SETTINGS, example.SETTINGS)
    for row, (name, label, note, words, word) in enumerate(_CHOICES, _TOP + len(_SETTINGS) + 1):
        page.put(f"A{row}", label, house_style.CELL)
        page.put(f"B{row}", word, house_style.INPUT.right, name)
        page.put(f"C{row}:D{row}", note, house_style.REMARK)
        choices = DataValidation("list", f'"{",".join(words)}"', showErrorMessage=True)
        choices.add(f"B{row}")
        page.sheet.add_data_validation(choices)


def _if_planned(roster: str, formula: str) -> str:
    given = 'AND(fault="",has_roster)' if roster == "own" else 'fault=""'
    return f'IF({given},IFERROR({formula},""),"")'


def _summary(page: Page, shown: Example) -> None:
    page.headings(_TOP, ["The week", *ROSTERS.values(), ""], first=6)
    labels = ("Agent hours to roster", "On top of Erlang C", "Sure to be answered in time")
    for down, label in enumerate((*labels, "In time, by Erlang C's estimate"), 1):
        page.put(f"F{_TOP + down}", label, house_style.STRONG if down == 3 else house_style.CELL)
        page.put(f"J{_TOP + down}", None, house_style.CELL)
    for column, name in zip("GHI", ROSTERS, strict=True):
        hours, usual = sum(shown.hours(name)), sum(shown.hours("erlang"))
        share = shared.promised(staffing_working.guarantee(name))
        cells = (
            # The hours must fail with the agents, whose errors the grid shows as blanks.
            ("hours", f"SUM({name}_day_hours)+0*SUM({name}_agents)", hours, "#,##0.0"),
            ("extra", f"{name}_hours/erlang_hours-1", hours / usual - 1, "+0%;-0%;0%"),
            ("share", share, shown.guarantee(name), shared.PROMISE),
            ("level", staffing_working.estimate(name), shown.estimate(name), "0.0%"),
        )
        for down, (figure, formula, value, number) in enumerate(cells, 1):
            style = (house_style.STRONG if figure == "share" else house_style.CELL).number(number)
            content = Formula(_if_planned(name, formula), value)
            page.put(f"{column}{_TOP + down}", content, style, f"{name}_{figure}")
    _mark_short(page, f"G{_TOP + 3}:I{_TOP + 3}")


def _mark_short(page: Page, cells: str) -> None:
    first = cells.partition(":")[0]
    short = f"AND(ISNUMBER({first}),{first}<{shared.promised('goal')})"
    page.highlight(cells, short, *shared.CAUTION)


def _by_day(page: Page, shown: Example) -> None:
    """With your roster's guarantee for each day, as the week's can hide a day that falls short."""
    page.headings(
        _DAYS_TOP, ["Agent hours to roster", *ROSTERS.values(), "Its sure share"], first=6
    )
    for day, row in enumerate(range(_DAYS_TOP + 1, _DAYS_TOP + 1 + len(DAYS))):
        name = Formula(staffing_working.day_name(f"{day + 1}"), DAYS[day])
        page.put(f"F{row}", name, house_style.CELL)
        for column, roster in zip("GHI", ROSTERS, strict=True):
            text = f'IF({roster}_hours="","",INDEX({roster}_day_hours,{day + 1}))'
            hours = Formula(text, shown.hours(roster)[day] or "")
            page.put(f"{column}{row}", hours, house_style.CELL.number("#,##0.0"))
        calls, means, agents = (
            f"INDEX({grid},0,{day + 1})" for grid in ("calls", "service_means", "own_agents")
        )
        pace = f"SUMPRODUCT({calls},{means})/SUM({calls})/mean_time"
        spread = ",".join(f"service_{figure}*{pace}" for figure in ("mad", "min", "max"))
        arguments = f"{calls},60*minutes,{means},{agents},N(target),{spread}"
        share = shared.promised(f"MADROSTER({arguments},{staffing_working.ERRORS})")
        text = _if_planned("own", f'IF(TRIM(opening)="running","",{share})')
        is_open = day < len(example.CALLS[0])
        value = shown.guarantee("own", slice(day, day + 1)) if is_open else ""
        page.put(f"J{row}", Formula(text, value), house_style.CELL.number(shared.PROMISE))
    cells = page.area(f"J{_DAYS_TOP + 1}:J{_DAYS_TOP + len(DAYS)}")
    page.define("own_day_shares", cells.address)
    _mark_short(page, cells.cells.replace("$", ""))


def _answer(pages: Sequence[Page], shown: Example) -> None:
    """On the first of `pages`, and repeated on the others."""
    target = example.SETTINGS["target"]
    plan = shared.sentence(
        "Roster {} agent hours, and at least {}% of calls are sure to be answered within {} s. "
        "Erlang C estimates {} agent hours.",
        Formula("sure_hours", sum(shown.hours("sure"))),
        Formula("100*sure_share", 100 * shown.guarantee("sure")),
        Formula("N(target)", target),
        Formula("erlang_hours", sum(shown.hours("erlang"))),
    )
    own = shared.sentence(
        " Your roster of {} hours guarantees {}% over the week.",
        Formula("own_hours", sum(shown.hours("own"))),
        Formula("100*own_share", 100 * shown.guarantee("own")),
    )
    own_fault = f'" Your roster: "&{shared.why(staffing_working.guarantee("own"))}'
    assumed = " The spread of handling times is assumed to be "
    planned = (
        f'{plan.text}&IF(has_roster,IF(own_share="",{own_fault},{own.text}),"")'
        f'&IF(is_assumed,"{assumed}"&spread&".","")'
    )
    sure, erlang = (shared.why(formula) for formula in PLANS.values())
    reason = f'IF(fault<>"",fault,IF(sure_share="",{sure},{erlang}))'
    text = shared.if_add_in(f"IF(is_planned,{planned},{reason})", "fault,sure_agents")
    value = f"{plan.value}{own.value}{assumed}{DEFAULT_SPREAD}."
    first, *others = pages
    first.define("is_planned", "COUNT(sure_share,erlang_hours)=2")
    first.answer(Formula(text, value), "answer", "NOT(is_planned)")
    for page in others:
        page.answer(Formula("answer", value), "", "NOT(is_planned)", shared.ANSWER_POINTS)
