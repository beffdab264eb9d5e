"""Native charts that read their numbers from cells."""

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import (
    AxDataSource,
    MultiLevelStrRef,
    NumDataSource,
    NumFmt,
    NumRef,
    StrRef,
)
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Font,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)

from madxl.export.xlsx.cell_writer import Area, writable
from madxl.export.xlsx.house_style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    NAVY,
    ORANGE,
    PURPLE,
    RED,
    RULE,
    WHITE,
)
from madxl.reports.report import Status
from madxl.rounding import round_step

_COLOURS = {
    **{"upper": ORANGE, "lower": BLUE, "likely": PURPLE, "observed": INK},
    **{"worst_law": ORANGE, "best_law": BLUE, "target": RED, "marker": GREY},
}

#: For a line whose role has no colour: the first of these that is free, its status's first.
_SPARE = (BLUE, ORANGE, INK, PURPLE, GREEN)
_PREFERRED = {"estimate": PURPLE, "observation": INK}

#: Only a guarantee, or a plain figure, is drawn solid. That also survives a grey printer.
_DASHES = {
    **{"estimate": "sysDash", "likely": "sysDash", "observation": "sysDot"},
    **{"target": "lgDash", "marker": "dashDot"},
}

_PALE_BLUE, _PALE_GREY = "8DB7E0", "B4BDC8"

#: Light to dark, for curves that differ by degree.
_RAMP = ("9CC3E6", "6BA3D6", "3F83C4", "2A64A0", "1F4673", "14273F")

_EMU_PER_POINT = 12_700

#: 45 degrees, in sixty-thousandths.
_SLANT = -2_700_000

#: Past this many points, markers hide the line.
_MOST_MARKERS = 30


#: Points with no line between them differ in shape too.
_SYMBOLS: tuple[Any, ...] = ("circle", "diamond", "triangle", "square")

#: How many of a series' points a line reaches. The others show only by their markers.
Joining = Literal["all", "some", "none"]


class Line(NamedTuple):
    """One series. Its `role`, such as "upper" or "target", and its `status` decide its look."""

    role: str
    name: str
    values: Area
    status: Status | None = None
    #: Its own places along a curve's axis.
    x: Area | None = None
    joined: Joining = "all"


class Labels(NamedTuple):
    title: str
    x: str
    y: str
    is_share: bool = False
    #: For labels along the x axis that would not fit side by side.
    slants: bool = False
    #: Where the y axis starts.
    floor: float = 0


def curves(
    place: Area,
    labels: Labels,
    x: Area,
    lines: Sequence[Line],
    span: Sequence[float],
    x_format: str,
    *,
    as_stems: bool = False,
) -> None:
    """Lines against numbers that lie within `span`."""
    chart = _scatter(x, lines, span, x_format, as_stems=as_stems)
    _finish(chart, place, labels, has_legend=len(lines) > 1)


def points(
    place: Area,
    labels: Labels,
    x: Area,
    lines: Sequence[Line],
    names: Sequence[tuple[int, str, str]],
    span: Sequence[float],
) -> None:
    """A few points. `names` has a row, a name and its side (t, b, r or l) for the first series'.

    A label can only show its series' name, so each name is a series of one point.
    """
    first = lines[0]
    named = [
        first._replace(name=name, values=first.values.part(row, 0), x=x.part(row, 0))
        for row, name, _ in names
    ]
    chart = _scatter(x, [*lines, *named], span, "#,##0", as_stems=False)
    marker = chart.series[0].marker
    marker.size = 10
    for series, (*_, side) in zip(chart.series[len(lines) :], names, strict=True):
        series.marker, series.dLbls = marker, _point_labels("showSerName", dLblPos=side)
    _finish(chart, place, labels, has_legend=True)
    chart.legend.legendEntry = [LegendEntry(x.idx, delete=True) for x in chart.series[len(lines) :]]
    chart.x_axis.numFmt = NumFmt("#,##0", sourceLinked=False)


def _scatter(
    x: Area, lines: Sequence[Line], span: Sequence[float], x_format: str, *, as_stems: bool
) -> Any:
    chart: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for series in _styled(XYSeries, lines):
        line = lines[series.idx]
        series.xVal = AxDataSource(numRef=NumRef(f=(line.x or x).address))
        series.yVal = _numbers(line.values)
        if as_stems and line.x is None:
            series.errBars = ErrorBars("y", "minus", "percentage", True, val=100, spPr=series.spPr)
            series.spPr = _no_line()
        chart.series.append(series)
    low, high = min(span), max(span)
    if high > low:
        step = round_step((high - low) / 10)
        step = max(step, 1) if x_format == "#,##0" else step
        chart.x_axis.majorUnit = step
        chart.x_axis.scaling.min = float(f"{math.floor(low / step + 1e-9) * step:.12g}")
        chart.x_axis.scaling.max = float(f"{math.ceil(high / step - 1e-9) * step:.12g}")
        x_format = ("0%" if step > 0.009 else x_format) if "%" in x_format else "General"
    chart.x_axis.numFmt = NumFmt(x_format, sourceLinked=False)
    chart.y_axis.crosses = "min"
    return chart


def by_label(
    place: Area, labels: Labels, x: Area, lines: Sequence[Line], *, most: float | None = None
) -> None:
    """Lines against labels, such as periods. If they count up to `most`, the first is of bars."""
    chart: Any = LineChart(varyColors=False)
    for series in _styled(Series, lines):
        series.cat, series.val = _texts(x), _numbers(lines[series.idx].values)
        chart.series.append(series)
    if most is not None:
        others, chart = chart, BarChart(gapWidth=25, varyColors=False)
        chart.series.append(_bars(x, lines[0], _PALE_BLUE))
        others.series = others.series[1:]
        if others.series:
            chart += others
        chart.y_axis.majorUnit = 1 if most < 10 else None
    chart.x_axis.noMultiLvlLbl = False if x.width > 1 else None
    _finish(chart, place, labels, has_legend=len(lines) > 1)


def histogram(place: Area, labels: Labels, bins: Area, counts: Line) -> None:
    chart: Any = BarChart(gapWidth=10, varyColors=False)
    chart.series.append(_bars(bins, counts))
    _finish(chart, place, labels)


def bars(
    place: Area, labels: Labels, names: Area, line: Line, kinds: Sequence[tuple[str, Status | None]]
) -> None:
    """A few figures side by side, each with its value. `kinds` are their roles and statuses."""
    chart: Any = BarChart(barDir="bar", gapWidth=50, varyColors=False)
    series = _bars(names, line)
    series.dPt = [
        DataPoint(i, False, spPr=_bar_look(_COLOURS.get(role, _PALE_GREY), status))
        for i, (role, status) in enumerate(kinds)
    ]
    series.dLbls = _point_labels("showVal")
    chart.series.append(series)
    chart.x_axis.scaling.orientation = "maxMin"
    chart.x_axis.axPos, chart.y_axis.axPos, chart.y_axis.crosses = "l", "b", "max"
    _finish(chart, place, labels)


def _styled(kind: type[Series], lines: Sequence[Line]) -> list[Any]:
    styled = []
    for i, (line, colour) in enumerate(
        zip(lines, _colours(lines, by_degree=kind is XYSeries), strict=True)
    ):
        series = kind(idx=i, order=i, tx=SeriesLabel(v=writable(line.name)), smooth=False)
        is_guide = line.role in ("target", "marker")
        dash = _DASHES.get(line.role) or _DASHES.get(line.status or "", "solid")
        series.spPr = _stroke(colour, 1.25 if is_guide else 2.25 if dash == "solid" else 1.75)
        series.spPr.ln.prstDash = dash
        if line.joined == "none":
            series.spPr = _no_line()
        if (line.values.height <= _MOST_MARKERS or line.joined != "all") and not is_guide:
            # Calc draws no outline round a marker, so a hollow one shows only on its line.
            fill = WHITE if line.status == "estimate" and line.joined == "all" else colour
            symbol = _SYMBOLS[i % len(_SYMBOLS) if line.joined == "none" else 0]
            series.marker = Marker(symbol, 5, _stroke(colour, 0.75, fill=fill))
        else:
            series.marker = Marker("none")
        styled.append(series)
    return styled


def _colours(lines: Sequence[Line], *, by_degree: bool) -> list[str]:
    others = [line for line in lines if line.role not in _COLOURS and line.joined != "none"]
    if by_degree and len(others) > 2 and len({line.status for line in others}) == 1:
        steps = (round(i * (len(_RAMP) - 1) / (len(others) - 1)) for i in range(len(others)))
        shades = (_RAMP[step] for step in steps)
        return [_COLOURS.get(line.role) or next(shades, GREY) for line in lines]
    colours = [_COLOURS.get(line.role, "") for line in lines]
    for i, line in enumerate(lines):
        choices = (_PREFERRED.get(line.status or "", BLUE) if i else BLUE, *_SPARE)
        colours[i] = colours[i] or next((x for x in choices if x not in colours), GREY)
    return colours


def _bar_look(colour: str, status: Status | None) -> Any:
    """An estimate's bar is hollow."""
    return _stroke(colour, 1.25, fill=WHITE if status == "estimate" else colour)


def _bars(names: Area, line: Line, colour: str = BLUE) -> Any:
    return Series(
        tx=SeriesLabel(v=writable(line.name)),
        cat=_texts(names),
        val=_numbers(line.values),
        spPr=GraphicalProperties(solidFill=colour),
        invertIfNegative=False,
    )


def _finish(chart: Any, place: Area, labels: Labels, *, has_legend: bool = False) -> None:
    chart.title = _title(labels.title, 12, NAVY, bold=True) if labels.title else None
    chart.roundedCorners = chart.visible_cells_only = False
    chart.graphical_properties = _stroke(RULE, 0.75, fill=WHITE)
    for axis, label in ((chart.x_axis, labels.x), (chart.y_axis, labels.y)):
        axis.delete = False  # openpyxl's default hides both axes in Excel
        axis.title = _title(label, 10, GREY) if label else None
        axis.txPr, axis.spPr = _text(9, GREY), _stroke(RULE, 0.75)
        axis.tickLblPos = "nextTo"
    if getattr(chart, "barDir", None) != "bar":
        chart.x_axis.axPos = "b"
    chart.x_axis.txPr.bodyPr.rot = _SLANT if labels.slants else None
    chart.x_axis.majorGridlines = None
    chart.y_axis.majorGridlines.spPr = _stroke(RULE, 0.5)
    chart.y_axis.numFmt = NumFmt("0%" if labels.is_share else "General", sourceLinked=False)
    chart.y_axis.scaling.min, chart.y_axis.scaling.max = (
        labels.floor,
        1 if labels.is_share else None,
    )
    if labels.floor:
        chart.y_axis.majorUnit = 0.1
    if has_legend:
        chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _text(10, INK)
    else:
        chart.legend = None
    row, column = place.row - 1, place.column - 1
    chart.anchor = TwoCellAnchor(
        # A frame on the very edge would also print at the foot of the page before.
        _from=AnchorMarker(column, 0, row, 2 * _EMU_PER_POINT),
        to=AnchorMarker(column + place.width, 0, row + place.height, 0),
    )
    place.sheet.add_chart(chart)


def _numbers(area: Area) -> NumDataSource:
    return NumDataSource(NumRef(f=area.address))


def _texts(area: Area) -> AxDataSource:
    if area.width > 1:
        return AxDataSource(multiLvlStrRef=MultiLevelStrRef(f=area.address))
    return AxDataSource(strRef=StrRef(f=area.address))


def _point_labels(shown: str, **options: Any) -> DataLabelList:
    """Labels that show one thing. What is not switched off, Excel shows too."""
    kinds = ("Val", "LegendKey", "CatName", "SerName", "Percent", "BubbleSize")
    switches: dict[str, Any] = {f"show{kind}": f"show{kind}" == shown for kind in kinds}
    return DataLabelList(txPr=_text(10, INK), **switches, **options)


def _no_line() -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(noFill=True))


def _stroke(colour: str, points: float, fill: str | None = None) -> Any:
    line = LineProperties(solidFill=colour, w=round(points * _EMU_PER_POINT))
    return GraphicalProperties(solidFill=fill, ln=line)


def _font(size: int, colour: str, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=100 * size, b=bold, solidFill=colour, latin=Font("Calibri"))


def _text(size: int, colour: str) -> RichText:
    font = _font(size, colour)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), endParaRPr=font, r=[])
    return RichText(p=[paragraph])


def _title(text: str, size: int, colour: str, *, bold: bool = False) -> Title:
    font = _font(size, colour, bold)
    run: Any = RegularTextRun(font, writable(text))
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[run])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
