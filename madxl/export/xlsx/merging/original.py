"""A template's workbook as its author saved it, with a blank draft of the same sheets."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from openpyxl import Workbook
from openpyxl.styles.stylesheet import write_stylesheet
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.xml.constants import SHEET_MAIN_NS, STYLES_TYPE, WORKSHEET_TYPE, XLSX
from openpyxl.xml.functions import tostring

from madxl.export.xlsx.merging import markup
from madxl.export.xlsx.merging.parts import ROOT, Parts
from madxl.export.xlsx.merging.styles import Styles
from madxl.export.xlsx.merging.template_sheet import Sheet

PRINT_AREA = "_xlnm.Print_Area"

_MACRO_SHEETS = {"xlMacrosheet", "xlIntlMacrosheet"}

#: What an export cannot keep, by the kinds of relationship that lead to it. An .xlsx file may
#: hold no macros, a custom ribbon calls them, and a signature vouches for the file as it was.
_LOST = {
    "macros": {"vbaProject", *_MACRO_SHEETS},
    "custom ribbons": {"extensibility"},
    "digital signatures": {"origin"},
}

#: These would describe the template and not the export. Excel makes them anew.
_OUTDATED = {"calcChain", "thumbnail"}

_BLANK_SHEET = f'<worksheet xmlns="{SHEET_MAIN_NS}"><sheetData/></worksheet>'.encode()


class StrictFormatError(Exception):
    """The workbook was saved as "Strict Open XML", whose parts cannot be mixed with openpyxl's."""


class Original:
    def __init__(self, contents: Mapping[str, bytes]) -> None:
        self.parts = parts = Parts(contents)
        (self.part,) = (link.part for link in parts.links(ROOT, "officeDocument"))
        self.root = parts.edit(self.part)
        if self.root.tag != "workbook":
            raise ValueError("not a workbook")
        if self.root.get("xmlns") != SHEET_MAIN_NS:
            raise StrictFormatError
        parts.set_type(self.part, XLSX)  # an .xltx or .xlsm fills into an ordinary workbook
        self.losses = self._drop_what_cannot_stay()

        links = {link.id: link for link in parts.links(self.part)}
        entries = self.root.findall("sheets/sheet")
        self.titles = [each.attrib["name"] for each in entries]
        self.links = [links[markup.link_of(each)] for each in entries]
        self.draft = Workbook()
        self.draft.remove(self.draft.worksheets[0])
        for title in self.titles:
            self.draft.create_sheet(title)
        self.styles = Styles(self._stylesheet(), self.draft)
        #: The sheets that madxl writes in, by their drafts.
        self.sheets: dict[Worksheet, Sheet] = {}

    @property
    def names(self) -> list[Element]:
        return self.root.findall("definedNames/definedName")

    def take_names(self, prefix: str) -> list[tuple[str, str]]:
        """Remove the names that start with `prefix`, and return them with what they refer to."""
        taken = [each for each in self.names if each.attrib["name"].lower().startswith(prefix)]
        for listing in self.root.iterfind("definedNames"):
            listing[:] = [each for each in listing if each not in taken]
        return [(each.attrib["name"], each.text or "") for each in taken]

    def open_sheet(self, title: str) -> Worksheet | None:
        """The draft of the worksheet `title`, made ready to write in."""
        if title not in self.titles:
            return None
        number = self.titles.index(title)
        link, draft = self.links[number], self.draft.worksheets[number]
        if link.kind != "worksheet":
            return None
        if draft not in self.sheets:
            self.sheets[draft] = Sheet(self.parts, link.part, draft)
        return draft

    def print_area(self, draft: Worksheet) -> str:
        scope = str(self.draft.index(draft))
        key = (PRINT_AREA, scope)
        return next(
            (x.text or "" for x in self.names if (x.get("name"), x.get("localSheetId")) == key), ""
        )

    def _stylesheet(self) -> Element:
        for link in self.parts.links(self.part, "styles"):
            if self.parts.edit(link.part).find("cellXfs/xf") is not None:
                return self.parts.edit(link.part)
        self.parts.unlink(self.part, {"styles"})
        part = self.parts.add(
            "xl/styles{}.xml", tostring(write_stylesheet(self.draft)), STYLES_TYPE
        )
        self.parts.link(self.part, "styles", part)
        return self.parts.edit(part)

    def _drop_what_cannot_stay(self) -> list[str]:
        parts = self.parts
        links = [*parts.links(ROOT), *parts.links(self.part)]
        # Names and pivot tables count sheets by their place, so a macro sheet leaves a blank one.
        macro_sheets = {link.id for link in links if link.kind in _MACRO_SHEETS}
        for entry in self.root.iterfind("sheets/sheet"):
            if markup.link_of(entry) in macro_sheets or not markup.link_of(entry):
                blank = parts.add("xl/worksheets/sheet{}.xml", _BLANK_SHEET, WORKSHEET_TYPE)
                markup.set_link(entry, parts.link(self.part, "worksheet", blank))
        for listing in self.root.iterfind("definedNames"):
            listing[:] = [each for each in listing if not markup.is_on(each.get("xlm"))]
        for source in (ROOT, self.part):
            parts.unlink(source, _OUTDATED.union(*_LOST.values()))
        return [what for what, kinds in _LOST.items() if any(x.kind in kinds for x in links)]
