"""Where each chart of a report goes: on the first page, or on the sheet of its table."""

from collections.abc import Mapping, Sequence

from madxl.export.xlsx.cell_writer import Area
from madxl.export.xlsx.charting.report_charts import Plots
from madxl.export.xlsx.live_formulas import Placed
from madxl.export.xlsx.placing.figure_rows import LIVE_COLUMN, VALUE_COLUMN
from madxl.export.xlsx.placing.page_parts import Page
from madxl.export.xlsx.placing.table_block import TableBlock
from madxl.export.xlsx.placing.table_sheet import TableSheet
from madxl.reports.report import Report

_CHART_ROWS, _SMALL_CHART_ROWS = 14, 13

#: Named points need the height, or their names run into each other.
_POINTS_ROWS = 20

#: The rows and columns of a chart whose named range is one cell.
_USUAL_SIZE = 16, 8


class ChartPlaces:
    def __init__(self, page: Page, report: Report, blocks: Sequence[TableBlock]) -> None:
        self._page, self._report, self._blocks = page, report, blocks
        #: By the number of the chart's table.
        self._places: dict[int, Area] = {}
        #: For the first results as bars, if the first table has no chart.
        self._results_place: Area | None = None
        #: The numbers of the tables whose charts say all that they do.
        self.standing_alone = {
            number
            for number, table in enumerate(report.tables)
            if table.chart and table.chart.kind == "histogram"
        }

    def is_unplaced(self, number: int) -> bool:
        return self._blocks[number].table.chart is not None and number not in self._places

    def reserve_main(self) -> None:
        """Room for the first table's chart, or else for the results as bars."""
        page, report = self._page, self._report
        chart = report.tables[0].chart if report.tables else None
        place = page.template.places.get("chart")
        if place and place.height == place.width == 1:
            place = place.part(0, 0, *_USUAL_SIZE)
        if chart and (place or chart.kind != "histogram"):
            rows = _POINTS_ROWS if chart.kind == "points" else _CHART_ROWS
            self._places[0] = place or page.flow.reserve(rows)
        elif report.compared > 1:
            self._results_place = place or page.flow.reserve(5 + report.compared)

    def reserve_histograms(self) -> None:
        """Histograms stand two abreast. Any other chart is left for its table's sheet."""
        second = None
        for number in filter(self.is_unplaced, sorted(self.standing_alone)):
            if second:
                self._places[number], second = second, None
            else:
                self._places[number], second = _halves(self._page.flow.reserve(_SMALL_CHART_ROWS))

    def reserve_days(self) -> None:
        """The charts of each day's shifts share a sheet, in place of a sheet for each day."""
        tables = enumerate(self._report.tables)
        days = [n for n, x in tables if x.chart and x.chart.bars and n not in self._places]
        if len(days) > 1:
            flow = self._page.last_sheet("Cover")
            for first in range(0, len(days), 2):
                halves = _halves(flow.reserve(_SMALL_CHART_ROWS))
                self._places.update(zip(days[first : first + 2], halves, strict=False))
            self.standing_alone.update(days)

    def draw(
        self, tables: Sequence[Placed], sheets: Mapping[int, TableSheet], *, live: bool
    ) -> None:
        """`sheets` has the tables that lie on sheets of their own, by number."""
        page, report = self._page, self._report
        changing = (*report.inputs, *page.live_cells) if live else ()
        plots = Plots(page.book, {figure: page.areas[figure.name] for figure in changing})
        if self._results_place:
            figures = report.results[: report.compared]
            is_live = all(figure in page.live_cells for figure in figures)
            width = 1 + (LIVE_COLUMN if is_live else VALUE_COLUMN)
            title = "The results side by side" + ", as exported" * (live and not is_live)
            cells = page.areas["results"].part(1, 0, len(figures), width)
            plots.results(self._results_place, title, figures, cells)
        for number in filter(self.is_unplaced, sheets):
            self._places[number] = sheets[number].chart_above or sheets[number].chart_beside()
        for number, place in self._places.items():
            is_under_heading = number in sheets and place == sheets[number].chart_above
            plots.table(place, *tables[number], is_titled=not is_under_heading)


def _halves(area: Area) -> tuple[Area, Area]:
    """Its left and right parts, as nearly equal in width as its columns allow."""
    half = area.characters / 2
    left = min(range(1, area.width), key=lambda n: abs(area._replace(width=n).characters - half))
    return area._replace(width=left), area.part(0, left, area.height, area.width - left)
