"""A report's text and figures, each at its name in the template or else in the page's flow."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal

from madxl.export.number_formats import figure_format
from madxl.export.xlsx import house_style
from madxl.export.xlsx.cell_writer import NOT_AVAILABLE, Area, Content, Formula
from madxl.export.xlsx.house_style import Style
from madxl.export.xlsx.placing.figure_rows import (
    LIVE_COLUMN,
    VALUE_COLUMN,
    Row,
    figure_rows,
    key_to,
    live_format,
)
from madxl.export.xlsx.placing.flow import Flow, report_page
from madxl.export.xlsx.placing.free_cells import Space
from madxl.export.xlsx.placing.text_metrics import TALLEST_ROW, Lettering
from madxl.export.xlsx.template import PARTS, PREFIX, Template
from madxl.reports.report import Figure, Report

#: A tight page does without the lines that it can spare. An overflowing one also continues its
#: lists on the sheet of details.
Room = Literal["ample", "tight", "overflowing"]

_HEADLINE, _SEQUEL = Lettering(house_style.ANSWER.size, bold=True, indent=1), Lettering(indent=1)


class Page:
    def __init__(self, template: Template, room: Room, *, live: bool) -> None:
        self.template, self.book, self.space = template, template.book, Space(template)
        self._live, self._room, self.is_overflowing = live, room, room == "overflowing"
        self._overflowed: list[str] = []
        #: Where each part and each figure has landed, by its name.
        self.areas: dict[str, Area] = {}
        #: The cells that await a result's formula.
        self.live_cells: dict[Figure, Area] = {}
        self._flow: Flow | None = None
        self._answer_points: float | None = None
        self._last_sheets: list[Flow] = []

    @property
    def has_flow(self) -> bool:
        return self._flow is not None or "rest" in self.template.places

    @property
    def flow(self) -> Flow:
        """Where a part goes that has no named range: madxl_rest, or else a new sheet."""
        if self._flow is None:
            start = self.template.places.get("rest") or report_page(self.book, "madxl")
            self._flow = Flow(self.space, start)
        return self._flow

    @cached_property
    def details(self) -> Flow:
        """For what would crowd the first page."""
        return self.last_sheet("Details")

    def last_sheet(self, title: str) -> Flow:
        """A new sheet, which will follow those of the tables."""
        self._last_sheets.insert(0, flow := Flow(self.space, report_page(self.book, title)))
        flow.add([[(title, house_style.HEADING)]])
        return flow

    def finish(self, *, on_one_page: bool) -> list[str]:
        """Set up the printing, and warn of any text for which there is no room."""
        if self._flow:
            self._flow.finish(on_one_page=on_one_page)
        for flow in self._last_sheets:
            flow.finish(on_one_page=on_one_page)
            self.book.workbook.move_sheet(flow.sheet, len(self.book.workbook.worksheets))
        warnings = self.space.finish()
        if self._answer_points:  # which was fitted as if all of it were large
            cell = self.areas["answer"]
            cell.sheet.row_dimensions[cell.row].height = min(self._answer_points, TALLEST_ROW)
        if names := ", ".join(self._overflowed):
            warnings.append(
                f"Continued on the sheet Details, for want of room in the template: {names}."
            )
        return warnings

    def text(
        self,
        name: str,
        lines: Sequence[str],
        style: Style,
        heading: str = "",
        *,
        aside: bool = False,
    ) -> None:
        """Without a named range, text that is `aside` goes to the sheet of details."""
        if name in self.template.places:
            if self.space.is_box(name):
                lines = ["\n".join(lines)]
            rows: list[Row] = [[(line, style)] for line in lines]
            if (count := self._rows_that_stay(name, rows)) < len(rows):
                rows[count - 1 :] = [[("Continued on the sheet Details.", style)]]
                self.details.add_lines(lines[count - 1 :], style, f"Further {name}")
            self.areas[name] = self.space.fill(name, rows)
        elif lines:
            flow = self.details if aside else self.flow
            self.areas[name] = flow.add_lines(lines, style, heading)

    def answer(self, headline: str, whole: str, *, is_long: bool) -> None:
        """On madxl's own page, what follows the headline of a long answer is set smaller."""
        self.text("answer", [whole], house_style.ANSWER)
        is_reduced = is_long and self.template.is_default
        self.space.bold_only(self.areas["answer"], headline, _SEQUEL.size if is_reduced else None)
        if is_reduced:
            parts = (_HEADLINE, headline), (_SEQUEL, whole[len(headline) :])
            width = self.flow.characters
            self._answer_points = sum(x.height(x.lines(text, width)) for x, text in parts) + 6

    def results(self, figures: Sequence[Figure], headline: str) -> None:
        """The figures that `headline` quotes are set in bold."""
        is_live = self._live and any(figure.formula for figure in figures)
        rows = figure_rows("Results", figures, headline, live=is_live)
        self._list("results", figures, rows, aside=False)

    def further_results(self, figures: Sequence[Figure]) -> None:
        if figures:
            is_live = self._live and any(figure.formula for figure in figures)
            rows = figure_rows("Further results", figures, live=is_live)
            self._note_cells(figures, self.details.add(rows))

    def inputs(self, figures: Sequence[Figure], *, aside: bool) -> None:
        """A target of whole minutes is listed in minutes, unless a template expects seconds."""
        target = next((x for x in figures if _is_in_minutes(x) and self.template.is_default), None)
        listed = [
            replace(x, value=float(x.value or 0) / 60, unit="min") if x is target else x
            for x in figures
        ]
        self._list("inputs", listed, figure_rows("Inputs", listed, editable=self._live), aside)
        if target:
            minutes = self.areas[target.name].address
            seconds = Formula(f'IF(ISNUMBER({minutes}),60*{minutes},"")', target.value)
            self.areas[target.name] = self.book.out_of_sight(
                [seconds if self._live else target.value]
            )

    def named_figures(self, report: Report) -> list[str]:
        """Fill each cell that has the name of one input or result, and warn of unknown names."""
        figures = {figure.name: figure for figure in (*report.inputs, *report.results)}
        warnings = []
        for name, place in self.template.places.items():
            if name in PARTS:
                continue
            listed, figure = self.areas.get(name), figures.get(name)
            content: Content = figure.value if figure else None
            if figure and listed and self._live:
                if figure in report.inputs:  # the user's own cell is the one to type in
                    typed = place.part(0, 0).seen_from(listed.sheet)
                    self.book.write(listed.first, Formula(typed, figure.value))
                else:
                    content = Formula(listed.seen_from(place.sheet), figure.value)
            elif not figure and name != "n" and not name.endswith("beta"):
                content = Formula("NA()", NOT_AVAILABLE)  # in a sum, a blank would count as 0
                warnings.append(
                    f"This result has no figure for {PREFIX}{name}, so its cell shows #N/A. It "
                    f"has: {', '.join(figures)}."
                )
            shown = (live_format if self._live else figure_format)(figure) if figure else "General"
            self.areas[name] = self.space.fill(name, [[(content, Style().number(shown))]])
        return warnings

    def _list(self, name: str, figures: Sequence[Figure], rows: list[Row], aside: bool) -> None:
        if not figures:
            return
        count = len(rows)
        if name in self.template.places:
            count = self._rows_that_stay(name, rows)
            area = self.space.fill(name, rows[:count])
        else:
            key = key_to(figures) if self._room == "ample" else ""
            flow = self.details if aside else self.flow
            area = flow.add([*rows, *([[(key, house_style.KEY)]] if key else [])])
        self.areas[name] = area.part(0, 0, count, len(rows[0]))
        self._note_cells(figures[: count - 1], area, is_results=name == "results")
        if count < len(rows):
            area = self.details.add([rows[0], *rows[count:]])
            self._note_cells(figures[count - 1 :], area, is_results=name == "results")

    def _rows_that_stay(self, name: str, rows: Sequence[Row]) -> int:
        """How many go in the named range. If the page may not overflow, that is all of them."""
        count = len(rows)
        if self.is_overflowing and rows:
            count = self.space.rows_free(name, len(rows), len(rows[0]))
        if count < len(rows):
            self._overflowed.append(PREFIX + name)
        return count

    def _note_cells(
        self, figures: Sequence[Figure], area: Area, *, is_results: bool = True
    ) -> None:
        """A result's name stands for its live cell, if it has one."""
        for down, figure in enumerate(figures, 1):
            self.areas[figure.name] = area.part(down, VALUE_COLUMN)
            if is_results and self._live and figure.formula:
                self.areas[figure.name] = self.live_cells[figure] = area.part(down, LIVE_COLUMN)


def _is_in_minutes(figure: Figure) -> bool:
    """Whether it is a target that people say in minutes, such as 1,800 seconds."""
    seconds = figure.value if (figure.name, figure.unit) == ("target", "s") else None
    return isinstance(seconds, int | float) and seconds > 60 and seconds % 60 == 0
