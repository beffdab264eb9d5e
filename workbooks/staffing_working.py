"""The staffing planner's working sheet, on which the add-in is asked for the week's agents."""

from collections.abc import Callable, Sequence
from typing import Any

from madxl import udfs
from madxl.bounds.teams.question import Question
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import Area, Formula
from madxl.export.xlsx.charting import native_charts
from madxl.laws.spreads import DEFAULT_SPREAD, SPREADS
from madxl.reports.report import Status
from madxl_workbooks import example_week as example
from madxl_workbooks import sheet_page as shared
from madxl_workbooks import week_sheets
from madxl_workbooks.week_sheets import DAYS, FIRST, PERIODS, Check, GridSheet, Rows

ROSTERS = {"sure": "Guaranteed", "erlang": "Erlang C", "own": "Your roster"}

_STATUSES: dict[str, Status] = {"sure": "guarantee", "erlang": "estimate", "own": "observation"}
_FIGURES = ("mad", "min", "max")
#: Calc hands over an empty cell as 0, so each of these is passed from a cell that holds "" instead.
_OPTIONAL = {
    "cap": "max_occupancy",
    "day_error": "error_mad",
    "most_error": "error_max",
    "part_error": "period_error",
}
ERRORS = "day_error,most_error,part_error"
_OPTIONS = f"service_mad,service_min,service_max,{ERRORS},opening"
_TRAFFIC = "calls,60*minutes,service_means"

#: Without shrinkage, so that a change in it plans nothing again.
PLANS = {
    "sure": f"MADPLAN({_TRAFFIC},goal,N(target),0,cap,{_OPTIONS})",
    "erlang": f"MADERLANGSTAFF({_TRAFFIC},goal,N(target),0,cap)",
}

_POINTS = PERIODS * len(DAYS)

#: Calc sets a chart's labels as close as they will go, so each brings its own space.
_GAP = "\N{NO-BREAK SPACE}" * 6


def guarantee(roster: str) -> str:
    return f"MADROSTER({_TRAFFIC},{roster}_agents,N(target),{_OPTIONS})"


def estimate(roster: str) -> str:
    return f"SUMPRODUCT(calls,MADERLANG({_TRAFFIC},{roster}_agents,,N(target)))/SUM(calls)"


class Example:
    """What the formulas give for the week that the planner ships with."""

    def __init__(self) -> None:
        given = example.SETTINGS
        question = Question(shrinkage=given["shrinkage"])
        self._times = 60 * given["minutes"], given["service_mean"]
        self._options = (None, None, None, *(given[x] for x in list(_OPTIONAL.values())[1:]))
        cap = given["max_occupancy"]
        asked = (example.CALLS, *self._times, given["goal"], given["target"], 0, cap)
        self.agents: dict[str, Any] = {
            "sure": udfs.MADPLAN(*asked, *self._options),
            "erlang": udfs.MADERLANGSTAFF(*asked),
            "own": [list(map(question.on_calls, row)) for row in example.ROSTER],
        }
        self.people: dict[str, Rows] = {
            name: [[question.to_roster(int(x)) for x in row] for row in self.agents[name]]
            for name in PLANS
        } | {"own": example.ROSTER}

    def hours(self, roster: str) -> list[float]:
        totals = week_sheets.day_totals(self.people[roster])
        return [total * example.SETTINGS["minutes"] / 60 for total in totals]

    def guarantee(self, roster: str, days: slice = slice(None)) -> float:
        calls, agents = ([row[days] for row in x] for x in (example.CALLS, self.agents[roster]))
        target = example.SETTINGS["target"]
        return shared.rounded_down(
            udfs.MADROSTER(calls, *self._times, agents, target, *self._options)
        )

    def estimate(self, roster: str) -> float:
        target = example.SETTINGS["target"]
        levels = udfs.MADERLANG(example.CALLS, *self._times, self.agents[roster], None, target)
        calls, flat = ([x for row in rows for x in row] for rows in (example.CALLS, levels))
        return float(sum(n * level for n, level in zip(calls, flat, strict=True)) / sum(calls))


class Working:
    def __init__(self, week: GridSheet, shown: Example, checks: Sequence[Check]) -> None:
        subtitle = (
            "The grids that the formulas read, as far as the calls reach, and the agents on calls "
            "that they give. Further right are the checks on the inputs, and the chart's points."
        )
        self._sheet = GridSheet(week.page.book, "Working", 5, "Working", subtitle, spare=8)
        self._page, self._shown = self._sheet.page, shown
        self._sheet.same_starts(week)
        self._grids()
        self._beside = self._sheet.area(5).part(-1, 0)
        week_sheets.put_checks(self._page, self._beside.part(0, 2), "fault", checks)
        self._arguments()
        last = self._sheet.area(4).part(len(example.CALLS) - 1, len(DAYS) - 1)
        self._page.sheet.print_area = f"A1:{last.first.coordinate}"

    def agents(self, roster: str) -> Callable[[int, int], str]:
        """A period's agents on calls. Excel repeats a single row or column to fill an array.

        `fault` depends on every input. Without it, Calc can keep the stored values after the first
        edit, which does not pass through an array formula that has not been shown yet.
        """
        area = self._sheet.area(2 + list(ROSTERS).index(roster))
        return lambda period, day: (
            f'IF(AND(fault="",{period}<periods,{day}<days),{area.part(period, day).address},0)'
        )

    def _grids(self) -> None:
        sheet, shown, mean = self._sheet, self._shown, example.SETTINGS["service_mean"]

        def calls(*at: int) -> Formula:
            text = week_sheets.number_in("week_calls", *at)
            return Formula(text, week_sheets.at(example.CALLS, *at) or 0)

        def own(*at: int) -> Formula:
            text = shared.on_calls(week_sheets.number_in("week_own", *at))
            return Formula(text, week_sheets.at(shown.agents["own"], *at) or 0)

        sheet.fill(0, calls)
        sheet.fill(1, lambda *at: Formula(week_sheets.handling_time(*at), mean))
        for grid, (name, formula) in enumerate(PLANS.items(), 2):
            self._array(grid, formula, shown.agents[name])
        sheet.fill(4, own)
        titles = {"calls": "Calls", "service_means": "Handling times (s)"}
        titles |= {f"{name}_agents": f"{label}: on calls" for name, label in ROSTERS.items()}
        for grid, (name, title) in enumerate(titles.items()):
            area = sheet.area(grid)
            sheet.heading(grid, title)
            # Unlike OFFSET, this is not calculated again at every change in the workbook.
            reach = f"{area.part(0, 0).address}:INDEX({area.address},periods,days)"
            self._page.define(name, reach)

    def _array(self, grid: int, formula: str, rows: Rows) -> None:
        """One formula for the whole grid, so that the add-in is asked once."""
        area, page = self._sheet.area(grid), self._page
        self._sheet.fill(grid, lambda *at: week_sheets.at(rows, *at))
        text = shared.guarded(formula, 'fault=""')
        page.book.write(area.first, Formula(text, rows[0][0], (area.height, area.width)))
        first, cells = area.first.coordinate, area.cells.replace("$", "")
        # The cells beyond the result hold #N/A, which is no fault.
        page.highlight(cells, f"ISNA({first})", house_style.WHITE, house_style.WHITE)

    def _arguments(self) -> None:
        page, place, mean = self._page, self._beside, example.SETTINGS["service_mean"]
        page.book.put(place.part(0, 0, 1, 2), "Arguments", house_style.HEADER)
        week_sheets.put_extent(page, place.part(1, 0))
        cells = {"mean_time": Formula("SUMPRODUCT(calls,service_means)/SUM(calls)", mean)}
        words = ",".join(f'"{word}"' for word in SPREADS)
        for figure in _FIGURES:
            ratios = {word: getattr(spread, figure) for word, spread in SPREADS.items()}
            listed = ",".join(f"{ratio:g}" for ratio in ratios.values())
            assumed = f"mean_time*CHOOSE(MATCH(spread,{{{words}}},0),{listed})"
            text = f"IF(is_assumed,{assumed},own_{figure})"
            cells[f"service_{figure}"] = Formula(text, mean * ratios[DEFAULT_SPREAD])
        for name, setting in _OPTIONAL.items():
            cells[name] = Formula(shared.optional(setting), example.SETTINGS[setting])
        for down, (name, formula) in enumerate(cells.items(), 3):
            page.book.put(place.part(down, 0), name, house_style.CELL)
            page.book.put(place.part(down, 1), formula, house_style.CELL.right)
            page.define(name, place.part(down, 1).address)
        page.define("is_assumed", "COUNT(own_mad,own_min,own_max)=0")

    def chart(self, place: Area) -> None:
        """Its points repeat each period, so that a day and a week both fill the width."""
        top, put = self._beside.part(1, 3), self._page.book.put
        self._page.headings(FIRST - 1, ["Point", "Chart", *ROSTERS.values()], (1,), top.column)
        periods, days = len(example.CALLS), len(example.CALLS[0])
        for point in range(_POINTS):
            count, shown = top.part(point, 0).first.coordinate, point * periods * days // _POINTS
            period, day = f"MOD({count},periods)+1", f"INT({count}/periods)+1"
            at = shown % periods, shown // periods
            minute = example.OPENS + at[0] * int(example.SETTINGS["minutes"])
            label = f"{_GAP}{DAYS[at[1]]} {minute // 60:02}:{minute % 60:02}{_GAP}"
            cells = [
                Formula(f"INT({point}*periods*days/{_POINTS})", shown),
                Formula(f'"{_GAP}"&{_label(period, day)}&"{_GAP}"', label),
            ]
            for name, people in self._shown.people.items():
                text = f"N(INDEX(week_{name},{period},{day}))"
                # A chart leaves out #N/A.
                text = shared.guarded(text, "has_roster") if name == "own" else text
                cells.append(Formula(text, week_sheets.at(people, *at)))
            for right, cell in enumerate(cells):
                put(top.part(point, right), cell, week_sheets.WHOLE)
        lines = [
            native_charts.Line(name, label, top.part(0, right, _POINTS), _STATUSES[name])
            for right, (name, label) in enumerate(ROSTERS.items(), 2)
        ]
        labels = native_charts.Labels("People to roster", "", "")
        native_charts.by_label(place, labels, top.part(0, 1, _POINTS), lines)
        # Excel would otherwise try to fit a tick and a slanted label to every few points.
        axis = place.sheet._charts[0].x_axis  # type: ignore[attr-defined]
        axis.tickLblSkip = axis.tickMarkSkip = PERIODS


def day_name(day: str) -> str:
    """A pasted date as its weekday, or what else was typed. TEXT's date codes vary by language."""
    typed = f"INDEX(day_names,{day})"
    weekday = f'MID("SunMonTueWedThuFriSat",3*WEEKDAY({typed})-2,3)'
    return f'IF(N({typed})>DATE(2000,1,1),{weekday},{typed}&"")'


def _label(period: str, day: str) -> str:
    start = f"INDEX(starts,{period})"
    time = f'TEXT(HOUR({start}),"00")&":"&TEXT(MINUTE({start}),"00")'
    return f'{day_name(day)}&" "&IF(ISNUMBER({start}),{time},{start})'
