"""The staffing calculator that needs no add-in: one interval, and a week's grid of them."""

from collections.abc import Mapping, Sequence

from madxl.bounds.teams.team import Team
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Book, Formula
from madxl.reports.staffing.team_wording import rostered
from madxl_workbooks import classic_formulas, week_sheets
from madxl_workbooks import example_week as example
from madxl_workbooks import sheet_page as shared
from madxl_workbooks.classic_formulas import MOST_ERLANGS, Interval
from madxl_workbooks.sheet_page import Page
from madxl_workbooks.week_sheets import PERIODS, Check, GridSheet, Setting

#: It ships without shrinkage or a cap, so that the first result is the bound's own.
_SHOWN = {"calls": 100, "shrinkage": 0} | {
    name: example.SETTINGS[name] for name in ("minutes", "service_mean", "goal", "target")
}
_CALLS = Setting("calls", "Calls in the period", "", "#>=0", "a number, 0 or more")
_OWN = Setting(
    "own_rostered",
    "Your people rostered",
    "Optional: a team to try",
    "#>=0,#<=1000000,#=INT(#)",
    "a whole number from 0 to 1,000,000",
    shared.HEADS,
    optional=True,
)

#: On the working sheet: the interval, then the three teams that are compared, then the week.
_INTERVAL, _TEAMS, _WEEK = 5, 6, 9

_RESULTS = {
    "agents": ("Agents on calls", week_sheets.WHOLE),
    "to_roster": ("People to roster, with shrinkage", house_style.STRONG.number("#,##0")),
    "occupancy": ("Occupancy", house_style.CELL.number("0.0%")),
    "share": ("Sure to be answered at once", house_style.STRONG.number(shared.PROMISE)),
    "level": ("Erlang C's estimate, within the target", house_style.CELL.number("0.0%")),
}

_LEFT_OUT = (
    "Spill-over. Each period is taken alone, as if its traffic and its agents had always been the "
    "same. In a real day, calls and queues run on into the next period, so a quiet period after a "
    "busy one can do worse than this says, most of all when calls are long.",
    "Forecast error. The calls that you type are taken as the true average. On a day that is "
    "busier than its forecast, the guarantee does not hold.",
    "The target. The guarantee counts only the calls that are answered at once. So it holds for "
    "any target, but with a long one it asks for more agents than you need. Only Erlang C uses it.",
    "The workbook staffing.xlsx takes all three into account. It needs the madxl add-in.",
)
_ASSUMED = (
    "Calls arrive at random, and nobody redials. Agents on calls really are taking calls: breaks, "
    "meetings and other work belong in the shrinkage.",
    "The guarantee is for the long run, and holds whatever the distribution of handling times. "
    "Erlang C is an estimate, which assumes one particular distribution, the exponential.",
)


def build() -> Book:
    book = Book()
    page = Page(book, "One interval", [36, 14, 18, 18])
    page.across(1, "How many agents do I need?", house_style.TITLE)
    page.across(
        2,
        "Type in the yellow cells. For a whole week, paste its calls on the sheet Week, which "
        "uses these settings too. This workbook needs no add-in and has no macros.",
        house_style.SUBTITLE,
    )
    week_sheets.put_settings(page, 5, (_CALLS, *week_sheets.SETTINGS, _OWN), _SHOWN)
    week = week_sheets.week_sheet(book)
    times = week_sheets.times_sheet(week)
    _working(book, [*week.checks, *times.checks])
    _comparison(page, 15)
    _week(week)
    page.section(23, "What it leaves out", _LEFT_OUT)
    page.section(29, "Assumptions", _ASSUMED)
    page.heights(10, 4, 14, 22, 28)
    page.fit_on_one_page()
    return book


def _working(book: Book, week_checks: Sequence[Check]) -> None:
    columns = len(classic_formulas.HEADINGS)
    page = Page(book, "Working", [18, *[11] * columns, 2, 20, 20, 20], landscape=True)
    page.across(1, "Working", house_style.TITLE)
    page.across(2, classic_formulas.METHOD, house_style.SUBTITLE)
    page.headings(_INTERVAL - 1, ["For", *classic_formulas.HEADINGS])
    page.sheet.freeze_panes = f"B{_INTERVAL}"
    page.sheet.print_area = f"A1:{Interval.last_column}{_WEEK + 23}"

    def put(row: int, label: str, formulas: Mapping[str, str]) -> None:
        page.put(f"A{row}", label, house_style.CELL)
        for right, (name, text) in enumerate(formulas.items(), 1):
            shown = "0.0000" if name in ("load", "share", "level") else "0"
            book.put(
                Area(page.sheet, row, 1 + right), Formula(text), house_style.CELL.number(shown)
            )

    one = Interval(_INTERVAL)
    put(_INTERVAL, "One interval", one.formulas("calls", "service_mean", "fault"))
    teams = {
        "Guaranteed agents": one["agents"],
        "Erlang C's agents": one["erlang_agents"],
        "Your team": f'IF(fault="",{shared.on_calls("N(own_rostered)")},0)',
    }
    for row, (label, agents) in enumerate(teams.items(), _TEAMS):
        put(row, label, Interval(row).formulas("calls", "service_mean", "fault", agents))
    for period, day in week_sheets.places():
        calls = week_sheets.number_in("week_calls", period, day)
        interval = _row(period, day)
        formulas = interval.formulas(calls, week_sheets.handling_time(period, day), "week_fault")
        put(interval.number, f"Day {day + 1}, period {period + 1}", formulas)

    def within_limit(work: str, whose: str) -> Check:
        load = f"{work}/(60*minutes)"
        return Check(
            f"ROUND({load},6)<={MOST_ERLANGS}",
            f'"The calls {whose} keep "&ROUNDUP({load},0)&" agents busy, and this workbook stops '
            f'at {MOST_ERLANGS:,}. Is the period in minutes, and the handling time in seconds?"',
        )

    beside = page.area(f"A{_INTERVAL - 1}").part(0, columns + 2)
    of_settings = [each.check for each in week_sheets.SETTINGS]
    of_interval = [_CALLS.check, _OWN.check, within_limit("calls*service_mean", "in the period")]
    busiest = f"SUMPRODUCT(MAX({_whole_week('calls')}*{_whole_week('handling')}))"
    of_week = [*week_checks, within_limit(busiest, "of the busiest period")]
    week_sheets.put_checks(page, beside, "setting_fault", of_settings)
    week_sheets.put_checks(page, beside.part(0, 1), "fault", of_interval, "setting_fault")
    week_sheets.put_checks(page, beside.part(0, 2), "week_fault", of_week, "setting_fault")
    week_sheets.put_extent(page, beside.part(len(of_settings) + 2, 0))


def _row(period: int, day: int) -> Interval:
    return Interval(_WEEK + day * PERIODS + period)


def _whole_week(name: str) -> str:
    return f"Working!{_row(0, 0)[name]}:{_row(PERIODS - 1, len(week_sheets.DAYS) - 1)[name]}"


def _team(calls: float) -> Team:
    return Team(calls, 60 * _SHOWN["minutes"], _SHOWN["service_mean"])


def _comparison(page: Page, top: int) -> None:
    team, goal, target = _team(_SHOWN["calls"]), _SHOWN["goal"], _SHOWN["target"]
    sure, erlang = team.staff(goal).agents, team.erlang().staff(goal, target).agents
    page.headings(top, ["Results", "Guaranteed", "Erlang C", "Your team"])
    for down, (label, _) in enumerate(_RESULTS.values(), 1):
        page.put(f"A{top + down}", label, house_style.CELL)
    for place, (prefix, count) in enumerate((("", sure), ("erlang_", erlang), ("own_", 0))):
        row = Interval(_TEAMS + place)
        load, agents, share, level = (
            f"Working!{row[name]}" for name in ("load", "agents", "share", "level")
        )
        figures = (
            (agents, count),
            (rostered(agents, "N(shrinkage)") if count else "own_rostered", count),
            (f"IF({load}<{agents},{load}/{agents},SIGN({load}))", count and team.load / count),
            (shared.promised(share), shared.rounded_down(team.share(count).value)),
            (level, team.erlang().estimate(count, "level", target)),
        )
        given = 'fault=""' if count else 'AND(fault="",ISNUMBER(own_rostered))'
        for down, (name, (text, shown)) in enumerate(zip(_RESULTS, figures, strict=True), 1):
            content = Formula(f'IF({given},{text},"")', shown if count else "")
            page.put(f"{'BCD'[place]}{top + down}", content, _RESULTS[name][1], prefix + name)
    short = f"AND(ISNUMBER(B{top + 4}),B{top + 4}<{shared.promised('goal')})"
    page.highlight(f"B{top + 4}:D{top + 4}", short, *shared.CAUTION)
    page.across(top + 6, "Orange marks a guarantee that is under the goal.", house_style.NOTE)

    on_calls = shared.sentence(
        "With {} on calls, at least {}% of calls are sure to be answered at once. Erlang C "
        "estimates {} on calls.",
        Formula("agents", sure),
        Formula("100*share", 100 * shared.rounded_down(team.share(sure).value)),
        Formula("erlang_agents", erlang),
    )
    roster = '" With shrinkage, roster "&to_roster&", or "&erlang_to_roster&" by Erlang C."'
    text = f'{on_calls.text}&IF(N(shrinkage)>0,{roster},"")'
    text = f'IF(fault<>"",fault,IF(calls=0,"With no calls, nobody is needed.",{text}))'
    page.answer(on_calls._replace(text=text), "answer", 'fault<>""', shared.ANSWER_POINTS)


def _week(week: GridSheet) -> None:
    goal, target, minutes = _SHOWN["goal"], _SHOWN["target"], _SHOWN["minutes"]
    sure = [[_team(calls).staff(goal).agents for calls in row] for row in example.CALLS]
    erlang = [[_team(x).erlang().staff(goal, target).agents for x in row] for row in example.CALLS]
    week.to_roster(1, "Guaranteed", "sure", lambda *at: f"Working!{_row(*at)['agents']}", sure)
    week.to_roster(
        2, "Erlang C", "erlang", lambda *at: f"Working!{_row(*at)['erlang_agents']}", erlang
    )

    calls, shown_calls = _whole_week("calls"), [x for row in example.CALLS for x in row]
    share = shared.promised(f"SUMPRODUCT({calls},{_whole_week('share')})/SUM({calls})")
    answered = sum(x * _team(x).staff(goal).share.value for x in shown_calls)
    sentence = shared.sentence(
        "Taking each period alone, {} agent hours on the roster answer at least {}% of calls at "
        "once. Erlang C estimates {} agent hours. Both leave out spill-over between periods, and "
        "forecast error.",
        Formula("SUM(sure_day_hours)", sum(map(sum, sure)) * minutes / 60),
        Formula(f"100*{share}", 100 * shared.rounded_down(answered / sum(shown_calls))),
        Formula("SUM(erlang_day_hours)", sum(map(sum, erlang)) * minutes / 60),
    )
    answer = sentence._replace(text=f'IF(week_fault="",{sentence.text},week_fault)')
    week.page.answer(answer, "week_answer", 'week_fault<>""')
