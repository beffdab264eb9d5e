"""A report, laid out in a template."""

import datetime
from collections.abc import Sequence

from madxl import __version__, progress
from madxl.export.number_formats import figure_format
from madxl.export.xlsx import house_style, live_formulas
from madxl.export.xlsx.cell_writer import NOT_AVAILABLE, Area, Content, Formula, writable
from madxl.export.xlsx.charting.report_charts import Plots
from madxl.export.xlsx.house_style import Style
from madxl.export.xlsx.placing.blocks import (
    LIVE_COLUMN,
    VALUE_COLUMN,
    Row,
    TableBlock,
    figure_rows,
    key_to,
    live_format,
)
from madxl.export.xlsx.placing.free_cells import Space
from madxl.export.xlsx.placing.later_parts import (
    added_labels,
    with_additions_last,
    without_additions,
)
from madxl.export.xlsx.placing.places import Flow, beside, pour_fast, report_page, table_sheet
from madxl.export.xlsx.template import FORMAT, PREFIX, NoRoomError, Template, define, open_template
from madxl.reports.report import Figure, Report

#: The names of a template that are not those of a single figure.
PARTS = (
    "title",
    "origin",
    "answer",
    "warnings",
    "results",
    "chart",
    "inputs",
    "assumptions",
    "table",
    "rest",
)


#: More than this would push the results off the screen, and go under the chart.
_MOST_WARNINGS_ON_TOP = 4

_CHART_ROWS, _SMALL_CHART_ROWS = 14, 13


def fill(
    template: Template, report: Report, live: bool, done: progress.Meter
) -> tuple[Template, list[str]]:
    """The template with `report` in its draft, and warnings for the user."""
    try:
        return template, _Writer(template, report, live, is_tight=False).write(done)
    except NoRoomError:
        template, shorter = open_template(template.path), without_additions(report)
    warnings = _Writer(template, shorter, live, is_tight=True).write(done)
    if labels := added_labels(report):
        warnings.insert(0, f"Left out for want of room in the template: {'; '.join(labels)}.")
    return template, warnings


class _Writer:
    def __init__(self, template: Template, report: Report, live: bool, *, is_tight: bool) -> None:
        """If room `is_tight`, the page does without what it can."""
        if "results" in template.places:
            report = with_additions_last(report)
        self.is_tight = is_tight
        self.template, self.book, self.report = template, template.book, report
        self.space = Space(template)
        self.tables = [
            TableBlock.of(table, live, is_named=i == 0 and "table" in template.places)
            for i, table in enumerate(report.tables)
        ]
        self.warnings = live_formulas.not_live(report) if live else []
        self.has_live_results = live and any(figure.formula for figure in report.results)
        self.live = self.has_live_results or any(block.live for block in self.tables)
        #: Where each part and each figure has landed.
        self.areas: dict[str, Area] = {}
        self._flow: Flow | None = None

    def write(self, done: progress.Meter) -> list[str]:
        report = self.report
        self._text("title", [report.title], house_style.TITLE)
        has_flow = self._flow or "rest" in self.template.places
        if "origin" in self.template.places or (has_flow and not self.is_tight):
            self._text("origin", [_origin(report)], house_style.ORIGIN)
        self._text("answer", [report.answer], house_style.ANSWER)
        self.space.bold_only(self.areas["answer"], report.headline)
        warnings = [*[live_formulas.LIVE] * self.live, *report.warnings]
        is_short = len(warnings) <= _MOST_WARNINGS_ON_TOP
        if is_short:
            self._text("warnings", warnings, house_style.WARNING)
        elif "warnings" not in self.template.places and not self.is_tight:
            self.flow.add(
                [
                    [
                        (
                            f"Read the {len(warnings)} warnings below before you act.",
                            house_style.WARNING,
                        )
                    ]
                ]
            )
        self._figures("results", report.results, live=self.has_live_results)
        main_chart = self._reserve_main_chart()
        if not is_short:
            self._text("warnings", warnings, house_style.WARNING, heading="Warnings")
        if self._flow:
            self._flow.suggest_break()
        self._figures("inputs", report.inputs, editable=self.live)
        other_charts = self._reserve_other_charts(main_chart)
        self._text("assumptions", report.assumptions, house_style.NOTE, heading="Assumptions")
        self._named_figures()
        tables = [
            self._table(
                block, progress.part(done, i / len(self.tables), (i + 1) / len(self.tables))
            )
            for i, block in enumerate(self.tables)
        ]
        if self.live:
            live_formulas.link(
                self.book, report, self.areas, [*zip(self.tables, tables, strict=True)]
            )
        self._draw(main_chart | other_charts, tables)
        self._finish()
        return self.warnings

    @property
    def flow(self) -> Flow:
        """Where a part goes that has no named range: madxl_rest, or else a new sheet."""
        if self._flow is None:
            start = self.template.places.get("rest") or report_page(self.book, "madxl")
            self._flow = Flow(self.space, start)
        return self._flow

    def _text(self, name: str, lines: Sequence[str], style: Style, heading: str = "") -> None:
        if name in self.template.places:
            if self.space.is_box(name):
                lines = ["\n".join(lines)]
            self.areas[name] = self.space.fill(name, [[(line, style)] for line in lines])
        elif lines:
            top: list[Row] = [[(heading, house_style.HEADING)]] if heading else []
            area = self.flow.add([*top, *([(line, style)] for line in lines)], is_list=True)
            self.areas[name] = area.part(len(top), 0, len(lines))

    def _figures(self, name: str, figures: Sequence[Figure], **options: bool) -> None:
        if not figures:
            if name in self.template.places:
                self.areas[name] = self.template.places[name]
            return
        is_results = name == "results"
        rows = figure_rows(name.title(), figures, self.report.headline * is_results, **options)
        if name in self.template.places:
            area = self.space.fill(name, rows)
        else:
            key = key_to(figures)
            area = self.flow.add(
                [*rows, *([[(key, house_style.KEY)]] if key and not self.is_tight else [])]
            )
        self.areas[name] = area.part(0, 0, len(rows), len(rows[0]))
        for down, figure in enumerate(figures, 1):
            is_live = options.get("live") and figure.formula
            self.areas[figure.name] = area.part(down, LIVE_COLUMN if is_live else VALUE_COLUMN)

    def _named_figures(self) -> None:
        """Fill each cell that has the name of one input or result."""
        figures = {figure.name: figure for figure in (*self.report.inputs, *self.report.results)}
        for name, place in self.template.places.items():
            if name in PARTS:
                continue
            listed, figure = self.areas.get(name), figures.get(name)
            content: Content = figure.value if figure else None
            if figure and listed and self.live:
                if figure in self.report.inputs:  # the user's own cell is the one to type in
                    self.book.write(
                        listed.first,
                        Formula(place.part(0, 0).seen_from(listed.sheet), figure.value),
                    )
                else:
                    content = Formula(listed.seen_from(place.sheet), figure.value)
            elif not figure and name != "n" and not name.endswith("beta"):
                content = Formula("NA()", NOT_AVAILABLE)  # in a sum, a blank would count as 0
                self.warnings.append(
                    f"This result has no figure for {PREFIX}{name}, so its cell shows #N/A. It "
                    f"has: {', '.join(figures)}."
                )
            shown = (live_format if self.live else figure_format)(figure) if figure else "General"
            self.areas[name] = self.space.fill(name, [[(content, Style().number(shown))]])

    def _table(self, block: TableBlock, done: progress.Meter) -> Area:
        styles, width = block.row_styles(len(self.tables)), len(block.columns)
        place = self.template.places["table"] if block.is_named else None
        if place:
            area = self.space.claim("table", place.part(0, 0, len(block.table.rows) + 1, width))
        else:
            area = table_sheet(self.book, block)
        rows = block.rows(area, {x.name: self.areas[x.name] for x in self.report.inputs})
        body = area.part(1, 0, area.height - 1, area.width)
        if place:
            self.space.write_rows(area, [block.head], place)
            self.space.write_rows(body, map(list, map(zip, rows, styles)), place)
        else:
            pour_fast(self.book, body, rows, styles, done)
        if block is self.tables[0]:
            self.areas["table"] = area
        done(1)
        return area

    def _reserve_main_chart(self) -> dict[int | None, Area]:
        """The place of the first table's chart, or (under None) of the results as bars."""
        chart = self.report.tables[0].chart if self.tables else None
        place = self.template.places.get("chart")
        if place:
            self.areas["chart"] = place
            if place.height == place.width == 1:
                place = place.part(0, 0, 16, 8)
        if chart and (place or chart.kind != "histogram"):
            return {0: place or self.flow.reserve(_CHART_ROWS)}
        if self.report.compared > 1:
            return {None: place or self.flow.reserve(5 + self.report.compared)}
        return {}

    def _reserve_other_charts(self, placed: dict[int | None, Area]) -> dict[int | None, Area]:
        """Histograms stand two abreast. Another chart is left to stand beside a narrow table."""
        places: dict[int | None, Area] = {}
        second = None
        for i, table in enumerate(self.report.tables):
            if table.chart is None or i in placed:
                continue
            if table.chart.kind != "histogram":
                if not self.tables[i].has_room_beside:
                    places[i] = self.flow.reserve(_CHART_ROWS)
            elif second:
                places[i], second = second, None
            else:
                row = self.flow.reserve(_SMALL_CHART_ROWS)
                half = row.width // 2
                places[i] = row._replace(width=half)
                second = row.part(0, half, row.height, row.width - half)
        return places

    def _draw(self, places: dict[int | None, Area], tables: list[Area]) -> None:
        report = self.report
        changing = (*report.inputs, *(figure for figure in report.results if figure.formula))
        plots = Plots(self.book, {x: self.areas[x.name] for x in changing if self.live})
        for number, block in enumerate(self.tables):
            if block.table.chart and number not in places:
                places[number] = beside(tables[number])
        for i, place in places.items():
            if i is not None:
                plots.table(place, self.tables[i], tables[i])
                continue
            figures = report.results[: report.compared]
            is_live = self.has_live_results and all(figure.formula for figure in figures)
            width = 1 + (LIVE_COLUMN if is_live else VALUE_COLUMN)
            title = "The results side by side" + ", as exported" * (self.live and not is_live)
            plots.results(
                place, title, figures, self.areas["results"].part(1, 0, len(figures), width)
            )

    def _finish(self) -> None:
        if self._flow:
            self._flow.finish()
        self.warnings += self.space.finish()
        for sheet in self.book.workbook.worksheets[len(self.template.original.titles) :]:
            house_style.sign(sheet, writable(_origin(self.report)))
        for name, area in (self.template.places | self.areas).items():
            define(self.book, name, area.address)
        define(self.book, "format", str(FORMAT))
        define(self.book, "filled", f'"{__version__}"', hidden=True)
        properties = self.book.workbook.properties
        properties.title = writable(self.report.title)[:255]
        properties.modified = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)


def _origin(report: Report) -> str:
    source = report.source.name if report.source else "the figures in this workbook"
    today = datetime.datetime.now().astimezone().date()
    return f"Made on {today} from {source}, with madxl {__version__}."
