"""A report, laid out in a template.

A report that opens with a comparison of plans is a decision for a manager. Its first page holds
only the answer, the main results, the plans and their chart. The rest goes to a sheet of details.
"""

import datetime
from collections.abc import Sequence

from madxl import __version__, progress
from madxl.data.files.origins import without_row_numbers
from madxl.export.xlsx import house_style, live_formulas, live_notice
from madxl.export.xlsx.cell_writer import Area, writable
from madxl.export.xlsx.charting.chart_places import ChartPlaces
from madxl.export.xlsx.live_formulas import Addresses, Placed
from madxl.export.xlsx.placing import later_parts
from madxl.export.xlsx.placing.figure_rows import side_by_side
from madxl.export.xlsx.placing.page_parts import Page, Room
from madxl.export.xlsx.placing.shift_bars import draw_shifts
from madxl.export.xlsx.placing.table_sheet import TableSheet, has_room_beside
from madxl.export.xlsx.template import FORMAT, Template, define
from madxl.notices import READ_AS
from madxl.reports.report import Report
from madxl.rounding import counted

#: More than this would push the results off the screen.
_MOST_WARNINGS_ON_TOP, _MOST_WARNINGS_FOR_A_MANAGER = 4, 3


class Writer:
    def __init__(self, template: Template, report: Report, live: bool, room: Room) -> None:
        self.is_decision = any(map(live_formulas.compares_plans, report.tables[:1]))
        self.is_tight = room != "ample"
        if not self.is_decision:
            report = later_parts.with_additions_last(report, template.places)
        self.template, self.book, self.report = template, template.book, report
        self.blocks = live_formulas.table_blocks(
            report, live, is_first_named="table" in template.places
        )
        self.warnings = live_formulas.not_live(report) if live and not self.is_decision else []
        has_formulas = any(x.formula for x in report.results) or any(x.live for x in self.blocks)
        self.live = live and has_formulas
        if live and not (has_formulas or self.warnings):
            self.warnings.append("This result has no formulas, so it went in as values only.")
        self.page = Page(template, room, live=self.live)
        self.charts = ChartPlaces(self.page, report, self.blocks)
        #: The cell that says whether a live export has been changed.
        self._notice: Area | None = None
        self._has_plans_on_page = False

    def write(self, done: progress.Meter) -> list[str]:
        self._write_answer()
        if self.is_decision:
            self._write_decision()
        else:
            self._write_whole_report()
        self.warnings += self.page.named_figures(self.report)
        tables = self._write_tables(done)
        self._finish(tables)
        return self.warnings

    def _write_answer(self) -> None:
        page, report, places = self.page, self.report, self.template.places
        page.text("title", [report.title], house_style.TITLE)
        if "origin" in places or (page.has_flow and not self.is_tight):
            page.text("origin", [_origin(report)], house_style.ORIGIN)
        page.answer(report.headline, report.answer, is_long=self.is_decision)

    def _write_decision(self) -> None:
        """A manager is told what was found. What a planner can do about it is in the details."""
        page, report, plans = self.page, self.report, self.blocks[0]
        grave = [x.finding for x in report.notices if not x.rows and x.code != READ_AS]
        lines = grave[:_MOST_WARNINGS_FOR_A_MANAGER]
        if more := len(grave) - len(lines):
            lines.append(f"The sheet Details has {counted(more, 'further warning')}.")
        self._write_warnings(report.warnings if "warnings" in self.template.places else lines)
        page.results([x for x in report.results if not x.aside], report.headline)
        if not (plans.is_named or plans.live) and page.flow.width >= len(plans.table.rows) + 2:
            page.flow.add(side_by_side(plans.table, plans.table.name))
            self._has_plans_on_page = True
        self.charts.reserve_main()
        page.inputs(report.inputs, aside=True)
        page.further_results([x for x in report.results if x.aside])
        if report.warnings:
            page.details.add_lines(report.warnings, house_style.WARNING, "All warnings")
        page.text("assumptions", report.assumptions, house_style.NOTE, "Assumptions", aside=True)
        self.charts.reserve_days()

    def _write_whole_report(self) -> None:
        page, report, warnings = self.page, self.report, self.report.warnings
        is_short = len(warnings) + self.live <= _MOST_WARNINGS_ON_TOP
        is_on_top = is_short or "warnings" in self.template.places
        pointer = [f"Read the {len(warnings)} warnings below before you act."] * (not self.is_tight)
        self._write_warnings(warnings if is_on_top else pointer)
        page.results(report.results, report.headline)
        self.charts.reserve_main()
        if not is_on_top:
            lines = [without_row_numbers(warning) for warning in warnings]
            page.text("warnings", lines, house_style.WARNING, "Warnings")
        if page.has_flow:
            page.flow.suggest_break()
        page.inputs(report.inputs, aside=page.is_overflowing)
        self.charts.reserve_histograms()
        page.text(
            "assumptions",
            report.assumptions,
            house_style.NOTE,
            "Assumptions",
            aside=page.is_overflowing,
        )
        if faults := [x for x in warnings if x != without_row_numbers(x)]:
            page.details.add_lines(faults, house_style.NOTE, "Rows to check in the file")

    def _write_warnings(self, warnings: Sequence[str]) -> None:
        """Those at the top of the page. In a live export its notice comes first."""
        page, lines = self.page, [without_row_numbers(warning) for warning in warnings]
        is_box = "warnings" in self.template.places and page.space.is_box("warnings")
        if self.live:  # the cell gets room for the longest of its sentences
            lines.insert(0, live_notice.AS_EXPORTED if is_box else live_notice.MISSING)
        page.text("warnings", lines, house_style.WARNING)
        if self.live and not is_box:
            self._notice = page.areas["warnings"].part(0, 0)

    def _write_tables(self, done: progress.Meter) -> list[Placed]:
        """A formula can read any table, so all get their places before any gets its rows."""
        page, sheets = self.page, dict[int, TableSheet]()
        tables: list[Placed] = []
        for number, block in enumerate(self.blocks):
            if block.is_named:
                size = len(block.table.rows) + 1, len(block.columns)
                area = page.space.claim("table", self.template.places["table"].part(0, 0, *size))
            else:
                is_above = self.charts.is_unplaced(number) and (
                    self.is_decision or not has_room_beside(block)
                )
                sheets[number] = TableSheet(self.book, block, has_chart_above=is_above)
                area = sheets[number].area
            tables.append((block, area))
        addresses = Addresses(page.areas, tables)
        addresses.watch_inputs(self.book, self.report.inputs)
        for figure, cell in page.live_cells.items():
            self.book.write(cell.first, addresses.result(figure, cell))
        for number, (block, area) in enumerate(tables):
            rows = addresses.rows(block, area)
            if sheet := sheets.get(number):
                sheet.fill(
                    rows, progress.part(done, number / len(tables), (number + 1) / len(tables))
                )
            else:
                place, body = (
                    self.template.places["table"],
                    area.part(1, 0, area.height - 1, area.width),
                )
                page.space.write_rows(area, [block.head], place)
                page.space.write_rows(body, map(list, map(zip, rows, block.row_styles())), place)
        self.charts.draw(tables, sheets, live=self.live)
        for number, sheet in sheets.items():
            table = self.blocks[number].table
            if table.pinned:
                draw_shifts(self.book, sheet.area, table, self.report.tables)
            sheet.set_pages()
            is_on_page = number in self.charts.standing_alone or (
                number == 0 and self._has_plans_on_page
            )
            if is_on_page or (table.working and not self.live):
                sheet.hide()
        if tables:
            page.areas["table"] = tables[0][1]
        done(1)
        return tables

    def _finish(self, tables: list[Placed]) -> None:
        book, page, workbook = self.book, self.page, self.book.workbook
        self.warnings += page.finish(on_one_page=self.is_decision)
        if self._notice:
            inputs = {figure: page.areas[figure.name] for figure in self.report.inputs}
            book.write(self._notice.first, live_notice.notice(self._notice, inputs, tables))
        for sheet in workbook.worksheets[len(self.template.original.titles) :]:
            house_style.sign(sheet, writable(_origin(self.report)))
        for name, area in (self.template.places | page.areas).items():
            define(book, name, area.address)
        define(book, "format", str(FORMAT))
        define(book, "filled", f'"{__version__}"', hidden=True)
        if self.live:  # Excel's add-in then enters each formula once, and deletes this name
            define(book, "not_entered", "TRUE", hidden=True)
        workbook.properties.title = writable(self.report.title)[:255]
        workbook.properties.modified = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)


def _origin(report: Report) -> str:
    source = report.source.name if report.source else "the figures in this workbook"
    today = datetime.datetime.now().astimezone().date()
    return f"Made on {today} from {source}, with madxl {__version__}."
