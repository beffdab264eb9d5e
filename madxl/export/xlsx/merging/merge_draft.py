"""The filled draft, moved into the template's package."""

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, SubElement

from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.xml.constants import DRAWING_TYPE, PKG_REL_NS, SHEET_DRAWING_NS

from madxl.export.xlsx.merging import drawings, markup
from madxl.export.xlsx.merging.cached_values import drop_outdated_values
from madxl.export.xlsx.merging.cell_xml import Block
from madxl.export.xlsx.merging.original import Original
from madxl.export.xlsx.merging.parts import ROOT, Parts
from madxl.export.xlsx.merging.references import References, SheetBlock
from madxl.export.xlsx.merging.template_sheet import ORDER, Sheet

_WORKBOOK_ORDER = ("sheets", "functionGroups", "externalReferences", "definedNames", "calcPr")

_BLANK_DRAWING = f'<wsDr xmlns="{SHEET_DRAWING_NS}"/>'.encode()


def merge_draft(original: Original, draft: Mapping[str, bytes], prefix: str) -> dict[str, bytes]:
    """The export's parts, given the draft's. madxl's names start with `prefix`."""
    drafted = Parts(draft)
    (book,) = (link.part for link in drafted.links(ROOT, "officeDocument"))
    changed: list[SheetBlock] = []
    written: set[Element] = set()
    worksheets = zip(original.draft.worksheets, drafted.links(book, "worksheet"), strict=True)
    for number, (worksheet, link) in enumerate(worksheets):
        if sheet := original.sheets.get(worksheet):
            sheet.merge(drafted.read(link.part))
            changed += [(number, block) for block in sheet.changed]
            written |= sheet.written
            for drawing in drafted.links(link.part, "drawing"):
                _add_charts(original.parts, sheet, drafted, drawing.part)
        elif number >= len(original.titles):
            _add_sheet(original, worksheet, drafted, link.part)
    original.styles.merge()
    names = [(each.attrib["name"], each.text or "") for each in original.names]
    references = References(original.titles, names, _tables(original), prefix)
    sheets = [link.part for link in original.links]
    drop_outdated_values(original.parts, original.part, sheets, references, changed, written)
    _add_names(original, drafted.read(book))
    markup.child(original.root, "calcPr", _WORKBOOK_ORDER).set("fullCalcOnLoad", "1")
    _add_properties(original.parts, drafted)
    return original.parts.contents()


def _add_charts(parts: Parts, sheet: Sheet, drafted: Parts, drawing: str) -> None:
    own = sheet.drawing
    if own is None:
        parts.unlink(sheet.part, {"drawing"})  # a sheet may have only one, even unshown
        own, link = _new_drawing(parts, sheet.part)
        markup.set_link(markup.child(sheet.root, "drawing", ORDER), link)
    drawings.add_charts(parts, own, drafted, drawing)


def _add_sheet(original: Original, sheet: Worksheet, drafted: Parts, source: str) -> None:
    parts = original.parts
    part = parts.add("xl/worksheets/sheet{}.xml", drafted[source], drafted.type_of(source))
    for drawing in drafted.links(source, "drawing"):
        # A sheet's only relationship gets the same id here as in the draft.
        drawings.add_charts(parts, _new_drawing(parts, part)[0], drafted, drawing.part)
    listing = markup.child(original.root, "sheets", _WORKBOOK_ORDER)
    number = max(int(each.get("sheetId", 0)) for each in listing) + 1
    entry = SubElement(
        listing, "sheet", name=sheet.title, sheetId=str(number), state=sheet.sheet_state
    )
    markup.set_link(entry, parts.link(original.part, "worksheet", part))


def _new_drawing(parts: Parts, sheet: str) -> tuple[str, str]:
    """Its part, and the id by which `sheet` knows it."""
    part = parts.add("xl/drawings/drawing{}.xml", _BLANK_DRAWING, DRAWING_TYPE)
    return part, parts.link(sheet, "drawing", part)


def _tables(original: Original) -> Iterator[tuple[str, SheetBlock]]:
    for number, sheet in enumerate(original.links):
        for link in original.parts.links(sheet.part, "table"):
            table = original.parts.read(link.part)
            yield table.get("displayName", ""), (number, Block.of(table.attrib["ref"]))


def _add_names(original: Original, drafted: Element) -> None:
    """The draft's names, each in place of any that it shares its name and its sheet with."""

    def key(name: Element) -> tuple[str, str | None]:
        return name.attrib["name"].lower(), name.get("localSheetId")

    names = {key(x): x for x in (*original.names, *drafted.iterfind("definedNames/definedName"))}
    markup.child(original.root, "definedNames", _WORKBOOK_ORDER)[:] = names.values()


def _add_properties(parts: Parts, drafted: Parts) -> None:
    """The export has its own title and time, and keeps the template's author and the rest."""
    (source,) = (link.part for link in drafted.links(ROOT, "core-properties"))
    own = next((link.part for link in parts.links(ROOT, "core-properties")), None)
    if own is None:
        own = parts.add("docProps/core{}.xml", drafted[source], drafted.type_of(source))
        parts.link(ROOT, "core-properties", own, family=f"{PKG_REL_NS}/metadata")
        return
    root, new = parts.edit(own), drafted.read(source)
    for name in ("title", "modified"):
        old = markup.descendants(root, name)
        root[:] = [each for each in root if each not in old]
        for each in markup.descendants(new, name):
            declared = {key: value for key, value in new.items() if key.startswith("xmlns:")}
            each.attrib = declared | each.attrib
            root.append(each)
