"""Whatever madxl does not fill stays as it was. The XML here is written as Excel writes it."""

import posixpath
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from madxl import MadxlError
from madxl.export import save, sweep_report
from madxl.export.xlsx.merging import cached_values
from tests.export.integrity import MAIN, R, assert_whole
from tests.export.samples import LATTICE, make_template, parts_of, repacked

REPORT = sweep_report(LATTICE, "n", [1, 2, 3, 4])
SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
OPEN_XML, OFFICE = "http://schemas.openxmlformats.org", "http://schemas.microsoft.com/office"
NAMESPACES = (
    f'xmlns="{MAIN[1:-1]}" xmlns:r="{R[1:-1]}" xmlns:mc="{OPEN_XML}/markup-compatibility/2006" '
    f'xmlns:x14ac="{OFFICE}/spreadsheetml/2009/9/ac" '
    f'xmlns:x14="{OFFICE}/spreadsheetml/2009/9/main" '
    f'xmlns:xr="{OFFICE}/spreadsheetml/2014/revision" mc:Ignorable="x14ac xr"'
)
DRAWING = (
    f'xmlns:xdr="{OPEN_XML}/drawingml/2006/spreadsheetDrawing" xmlns:r="{R[1:-1]}" '
    f'xmlns:a="{OPEN_XML}/drawingml/2006/main" xmlns:c="{OPEN_XML}/drawingml/2006/chart"'
)


class Template:
    """A one-sheet template, furnished part by part."""

    def __init__(self, folder, rows="", after="", before="", **names):
        self.path, self.out = make_template(folder / "t.xlsx", **names), folder / "out.xlsx"
        self.parts = parts_of(self.path)
        sheet = f"<worksheet {NAMESPACES}>{before}<sheetData>{rows}</sheetData>{after}</worksheet>"
        self.parts[SHEET] = sheet.encode()

    def insert(self, part, before, xml):
        assert before.encode() in self.parts[part]
        self.parts[part] = self.parts[part].replace(before.encode(), (xml + before).encode(), 1)

    def add(self, source, kind, part, content="<kept/>"):
        """`source` knows the new part by the id `kind`."""
        listing = posixpath.join(posixpath.dirname(source), "_rels", f"{Path(source).name}.rels")
        blank = f'<Relationships xmlns="{OPEN_XML}/package/2006/relationships"></Relationships>'
        self.parts.setdefault(listing, blank.encode())
        link = f'<Relationship Id="{kind}" Type="{R[1:-1]}/{kind}" Target="/{part}"/>'
        self.insert(listing, "</Relationships>", link)
        ending = "drawingml.chart" if kind == "chart" else kind
        override = f'<Override PartName="/{part}" ContentType="application/vnd.{ending}+xml"/>'
        self.insert("[Content_Types].xml", "</Types>", override)
        self.parts[part] = content.encode()

    def export(self):
        self.warnings = save(REPORT, self.out, template=repacked(self.path, self.parts))
        assert_whole(self.out)
        return parts_of(self.out)

    def stored(self):
        """The export's stored values, by cell."""
        cells = ElementTree.fromstring(self.export()[SHEET]).iter(f"{MAIN}c")
        return {cell.get("r"): cell.findtext(f"{MAIN}v") for cell in cells}


def canonical(element):
    return ElementTree.canonicalize(ElementTree.tostring(element))


def shape(top, bottom, how="twoCell"):
    def corner(tag, column, row):
        places = {"col": column, "colOff": 0, "row": row, "rowOff": 0}
        inside = "".join(f"<xdr:{key}>{value}</xdr:{key}>" for key, value in places.items())
        return f"<xdr:{tag}>{inside}</xdr:{tag}>"

    return (
        f'<xdr:twoCellAnchor editAs="{how}">{corner("from", 5, top)}{corner("to", 7, bottom)}'
        f'<xdr:sp><xdr:nvSpPr><xdr:cNvPr id="{top + 1}" name="Arrow"/></xdr:nvSpPr><xdr:spPr>'
        '<a:xfrm><a:ext cx="1219200" cy="381000"/></a:xfrm></xdr:spPr></xdr:sp><xdr:clientData/>'
        "</xdr:twoCellAnchor>"
    )


def test_all_that_madxl_does_not_fill_stays_as_it_was(tmp_path):
    rows = (
        '<row r="1" ht="23.25" x14ac:dyDescent="0.35"><c r="A1" t="inlineStr"><is><r><rPr><b/>'
        '</rPr><t xml:space="preserve">Two&#13;\nlines </t></r></is></c></row>'
        '<row r="2" ht="47.25"><c r="A2" cm="1"><f t="array" ref="A2">SUM(6,7)</f><v>13</v>'
        "</c></row>"
    )
    after = (
        '<conditionalFormatting sqref="B3"><cfRule type="top10" priority="1" rank="1"/>'
        '</conditionalFormatting><drawing r:id="drawing"/><legacyDrawing r:id="vmlDrawing"/>'
        '<mc:AlternateContent><mc:Choice Requires="x14"><controls><control r:id="ctrlProp"/>'
        '</controls></mc:Choice></mc:AlternateContent><extLst><ext uri="{05C60535}">'
        '<x14:sparklineGroups><x14:sparklineGroup type="column"/></x14:sparklineGroups>'
        "</ext></extLst>"
    )
    template = Template(tmp_path, rows, after, upper="$B$3", chart="$J$3")
    drawing, pivot = "xl/drawings/drawing1.xml", f'<pivotTableDefinition xmlns="{MAIN[1:-1]}"/>'
    template.add(SHEET, "drawing", drawing, f"<xdr:wsDr {DRAWING}>{shape(0, 1)}</xdr:wsDr>")
    template.add(drawing, "chart", "xl/charts/chart1.xml")
    template.add(SHEET, "pivotTable", "xl/pivotTables/pivotTable1.xml", pivot)
    for kind in ("vmlDrawing", "ctrlProp", "comments", "threadedComment", "slicer", "oleObject"):
        template.add(SHEET, kind, f"xl/{kind}/{kind}1.xml")
    for kind in ("pivotCacheDefinition", "connections", "sheetMetadata", "customXml", "person"):
        template.add(BOOK, kind, f"xl/{kind}/{kind}1.xml")
    exported = template.export()
    assert template.warnings == ()
    edited = {name for name, content in template.parts.items() if exported[name] != content}
    assert {name for name in edited if not name.endswith(".rels")} == {
        *("[Content_Types].xml", "docProps/core.xml", "xl/styles.xml", BOOK, SHEET, drawing)
    }
    for part, path in ((SHEET, f"{MAIN}sheetData/*"), (SHEET, "*"), (drawing, "*")):
        old, new = (
            {canonical(x) for x in ElementTree.fromstring(parts[part]).iterfind(path)}
            for parts in (template.parts, exported)
        )
        assert {xml for xml in old if "sheetData" not in xml} <= new
    assert b"Two&#13;" in exported[SHEET]
    assert b"'Table'!" in exported["xl/charts/chart2.xml"]
    assert len(set(re.findall(rb'cNvPr id="(\d+)"', exported[drawing]))) == 2


def test_a_link_to_another_workbook_is_kept_whole(tmp_path):
    template = shutil.copy(Path(__file__).with_name("linked-template.xlsx"), tmp_path)
    assert save(REPORT, tmp_path / "out.xlsx", template=template) == ()
    assert_whole(tmp_path / "out.xlsx")
    before, after = parts_of(Path(template)), parts_of(tmp_path / "out.xlsx")
    links = [name for name in before if "externalLinks" in name]
    assert len(links) == 2
    assert all(after[name] == before[name] for name in links)
    assert b"<externalReference " in after[BOOK]


def test_what_an_xlsx_cannot_hold_is_named_and_gone(tmp_path):
    template = Template(tmp_path, rest="$A$1")
    template.add(BOOK, "vbaProject", "xl/vbaProject.bin")
    template.add(BOOK, "xlMacrosheet", "xl/macrosheets/sheet1.xml")
    entry = f'<sheet name="Macro1" sheetId="2" xmlns:r="{R[1:-1]}" r:id="xlMacrosheet"/>'
    template.insert(BOOK, "</sheets>", entry)
    template.add("", "extensibility", "customUI/customUI.xml")
    template.add("", "origin", "_xmlsignatures/origin.sigs")
    template.add("_xmlsignatures/origin.sigs", "signature", "_xmlsignatures/sig1.xml")
    assert not re.search("vba|macro|customUI|signatures", " ".join(template.export()))
    assert template.warnings == (
        "The export cannot keep these parts of t.xlsx: macros; custom ribbons; digital signatures.",
    )
    assert openpyxl.load_workbook(template.out).sheetnames == ["Sheet", "Macro1", "Table"]


@pytest.mark.parametrize(
    ("formula", "is_outdated"),
    [
        *((x, True) for x in ("B2", "$B$2*2", "SUM(A1:C3)", "SUM(B:B)", "SUM(2:2)", "Sheet!B2")),
        *((x, True) for x in ("'sheet'!B2", "SUM(Sheet:Sheet!B2)", "Rate", "Twice", "MADXL_load")),
        *((x, True) for x in ('INDIRECT("B2")', "SUM(A1:INDEX(C1:C3,3))", "Beside", "Loop")),
        *((x, True) for x in ("D1", "SUM(Costs[[One]:[Two]])")),
        *((x, False) for x in ("B3", "AB2", "B22", "SUM(C:C)", '"B2"', "LOG10(5)", "Fixed")),
        *((x, False) for x in ("[1]Sheet!B2", "'[1]Other sheet'!B2", "1E2", "Other[[B2]:[B3]]")),
    ],
)
def test_a_stored_value_goes_only_if_it_rests_on_a_filled_cell(formula, is_outdated, tmp_path):
    rows = (
        '<row r="1"><c r="D1"><f>B2</f><v>7</v></c></row>'
        f'<row r="9"><c r="H9" t="str"><f>{formula}</f><v>old</v></c></row>'
    )
    template = Template(tmp_path, rows, upper="$B$2")
    names = {"Rate": "Sheet!$B$2", "Twice": "2*Rate", "Fixed": "Sheet!$B$3", "Loop": "Loop+1"}
    for name, target in (names | {"Beside": "Sheet!XFD1"}).items():
        template.insert(
            BOOK, "</definedNames>", f'<definedName name="{name}">{target}</definedName>'
        )
    template.add(SHEET, "table", "xl/tables/table1.xml", '<table displayName="Costs" ref="D1:E3"/>')
    assert template.stored()["H9"] == (None if is_outdated else "old")


def test_runs_and_arrays_of_formulas_lose_their_values_together(tmp_path):
    rows = (
        '<row r="1"><c r="C1"><f t="shared" si="0" ref="C1:C2">B1</f><v>1</v></c>'
        '<c r="D1"><f t="array" ref="D1:D2">C1:C2</f><v>1</v></c>'
        '<c r="E1"><f t="shared" si="1" ref="E1:E2">B$1</f><v>1</v></c></row>'
        '<row r="2"><c r="C2"><f t="shared" si="0"/><v>2</v></c><c r="D2"><v>2</v></c>'
        '<c r="E2"><f t="shared" si="1"/><v>1</v></c></row>'
    )
    stored = Template(tmp_path, rows, upper="$B$2").stored()
    assert {cell for cell, value in stored.items() if value is None} == {"C1", "C2", "D1", "D2"}


def test_a_web_too_large_to_follow_keeps_no_stored_value(tmp_path, monkeypatch):
    monkeypatch.setattr(cached_values, "_MOST_COMPARISONS", 0)
    rows = '<row r="1"><c r="C1"><f>Z9</f><v>1</v></c></row>'
    assert Template(tmp_path, rows, upper="$B$2").stored()["C1"] is None


@pytest.mark.parametrize(("cells", "is_outdated"), [("$B$1:$B$3", True), ("$C$1:$C$3", False)])
def test_a_chart_or_pivot_table_of_filled_cells_is_made_anew(cells, is_outdated, tmp_path):
    template = Template(tmp_path, after='<drawing r:id="drawing"/>', upper="$B$2")
    chart = f"<c:numRef><c:f>Sheet!{cells}</c:f><c:numCache/></c:numRef>"
    source = f'<worksheetSource ref="{cells.replace("$", "")}" sheet="Sheet"/>'
    template.add(SHEET, "drawing", "xl/drawing.xml", f"<xdr:wsDr {DRAWING}/>")
    template.add(
        "xl/drawing.xml", "chart", "xl/c.xml", f"<c:chartSpace {DRAWING}>{chart}</c:chartSpace>"
    )
    template.add(BOOK, "pivotCacheDefinition", "xl/p.xml", f"<cache>{source}</cache>")
    exported = template.export()
    assert (b"numCache" not in exported["xl/c.xml"]) == is_outdated
    assert (b'refreshOnLoad="1"' in exported["xl/p.xml"]) == is_outdated


def test_a_run_of_formulas_outlives_its_first_cell(tmp_path):
    rows = (
        '<row r="1"><c r="B1"><f t="shared" si="0" ref="B1:B2">A1*$A$9</f></c></row>'
        '<row r="2"><c r="B2"><f t="shared" si="0"/></c></row>'
    )
    template = Template(tmp_path, rows, upper="$B$1")
    template.export()
    assert openpyxl.load_workbook(template.out)["Sheet"]["B2"].value == "=A2*$A$9"


def test_a_pivot_table_or_an_array_is_not_written_over(tmp_path):
    rows = '<row r="1"><c r="A1"><f t="array" ref="A1:A3">1</f></c></row>'
    with pytest.raises(MadxlError, match="an array formula lies there"):
        Template(tmp_path, rows, upper="$A$2").export()
    template = Template(tmp_path, table="$A$1")
    pivot = '<pivotTableDefinition name="Sales"><location ref="B4:C9"/></pivotTableDefinition>'
    template.add(SHEET, "pivotTable", "xl/pivot.xml", pivot)
    with pytest.raises(MadxlError, match="the pivot table Sales lies there"):
        template.export()


def test_a_row_keeps_its_height_or_grows_and_goes_on_fitting_itself(tmp_path):
    rows = '<row r="1" ht="15"/><row r="2" ht="40" customHeight="1"/><row r="3" ht="23.25"/>'
    before = '<cols><col min="1" max="1" width="90" customWidth="1"/></cols>'
    sheet = Template(tmp_path, rows, before=before, title="$A$1").export()[SHEET]
    first, *others = (x.attrib for x in ElementTree.fromstring(sheet).iter(f"{MAIN}row"))
    assert float(first["ht"]) >= 1.2 * 20  # the title's letters
    assert "customHeight" not in first
    assert others == [{"r": "2", "ht": "40", "customHeight": "1"}, {"r": "3", "ht": "23.25"}]


def test_a_logo_keeps_its_shape_when_its_row_grows(tmp_path):
    template = Template(tmp_path, after='<drawing r:id="drawing"/>', answer="$A$1")
    shapes = shape(0, 2, "oneCell") + shape(5, 7, "oneCell")
    template.add(SHEET, "drawing", "xl/drawing.xml", f"<xdr:wsDr {DRAWING}>{shapes}</xdr:wsDr>")
    exported = template.export()
    grown, other = ElementTree.fromstring(exported["xl/drawing.xml"])
    assert (grown.tag[-13:], other.tag[-13:]) == ("oneCellAnchor", "twoCellAnchor")
    assert grown[1].attrib == {"cx": "1219200", "cy": "381000"}
    assert b'<mergeCell ref="A1:E1"' in exported[SHEET]  # the answer stops short of it


def test_other_programs_ways_of_writing_will_do(tmp_path):
    """Prefixes, cells without an address, no styles, properties or usual types."""
    template = Template(tmp_path, upper="$B$2")
    types = template.parts["[Content_Types].xml"]
    (usual,) = re.findall(rb'<Default Extension="rels"[^>]*>', types)
    named = (f'Override PartName="/{x}"'.encode() for x in template.parts if x.endswith(".rels"))
    each = b"".join(usual.replace(b'Default Extension="rels"', name) for name in named)
    template.parts["[Content_Types].xml"] = types.replace(usual, each)
    rows = "<x:row><x:c><x:v>1</x:v></x:c></x:row><x:row>" + "<x:c><x:v>2</x:v></x:c>" * 3
    sheet = f'<x:worksheet xmlns:x="{MAIN[1:-1]}"><x:sheetData>{rows}</x:row></x:sheetData>'
    template.parts[SHEET] = f"{sheet}</x:worksheet>".encode("utf-16")
    template.parts["xl/styles.xml"] = f'<styleSheet xmlns="{MAIN[1:-1]}"/>'.encode()
    links = template.parts["_rels/.rels"]
    template.parts["_rels/.rels"] = re.sub(rb"<[^<]*core-properties[^>]*>", b"", links)
    stored = {cell: float(value) for cell, value in template.stored().items()}
    assert stored == pytest.approx({"A1": 1, "A2": 2, "B2": 0.5, "C2": 2})


def test_a_table_under_a_name_that_is_not_filled_keeps_its_headings(tmp_path):
    rows = '<row r="1"><c r="A1"><v>1</v></c><c r="B1"><v>2</v></c></row>'
    template = Template(tmp_path, rows, chart="$A$1:$F$9")
    template.add(SHEET, "table", "xl/table.xml", '<table displayName="Costs" ref="B1:B3"/>')
    assert template.stored() == {"A1": None, "B1": "2"}
