"""A template's cell styles. They keep their numbers, and the draft's own follow them.

In the draft, the template's style number n is a record that is blank but for xfId = n. Whatever
else a record sets (a number format, say) is laid over that style when the two are merged.
"""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement

from openpyxl import Workbook
from openpyxl.cell.text import InlineFont
from openpyxl.styles.cell_style import StyleArray
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.xml.functions import tostring

from madxl.export.xlsx.merging import markup

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")

#: Excel holds 200 to 250 number formats, by its language, and may refuse a file that has more.
_MOST_FORMATS = 199


class Appearance(NamedTuple):
    """What decides how much room a cell's content needs."""

    font: str
    size: float
    bold: bool
    is_filled: bool
    is_left: bool
    wraps: bool
    shrinks: bool
    indent: float
    number_format: str


class Styles:
    def __init__(self, root: Element, draft: Workbook) -> None:
        self._root, self._draft = root, draft
        self._formats = BUILTIN_FORMATS | {
            int(each.attrib["numFmtId"]): each.get("formatCode", "")
            for each in root.iterfind("numFmts/numFmt")
        }
        self._records: Any = draft._cell_styles  # type: ignore[attr-defined]
        self._count = len(self._list("cellXfs"))
        for number in range(self._count):
            self._records.add(self.record(number))
        self._appearances: dict[bytes, Appearance] = {}
        for record in self._records:
            self.appearance(record)  # so that a damaged style is found before any work is done

    def record(self, number: int) -> Any:
        """What a cell of the draft holds, to have the template's style `number`."""
        record: Any = StyleArray()
        record.xfId = number if number < self._count else 0
        return record

    def appearance(self, record: Any) -> Appearance:
        key = record.tobytes()
        if key not in self._appearances:
            self._appearances[key] = self._appearance(self._merged(record))
        return self._appearances[key]

    def regular(self, record: Any) -> InlineFont:
        """The style's font without its bold, for a part of a cell's text."""
        font = deepcopy(self._list("fonts")[int(self._merged(record).get("fontId", 0))])
        font[:] = [each for each in font if each.tag in ("name", "sz", "i", "color")]
        for name in font.iterfind("name"):
            name.tag = "rFont"
        return InlineFont.from_tree(font)  # type: ignore[arg-type]

    def merge(self) -> None:
        """Add the styles that the draft's cells have used."""
        styles = self._list("cellXfs")
        styles.extend([self._merged(record) for record in self._records[self._count :]])
        styles.set("count", str(len(styles)))

    def _merged(self, record: Any) -> Element:
        draft: Any = self._draft
        style: Element = deepcopy(self._list("cellXfs")[record.xfId])
        for kind in ("font", "fill", "border"):
            if number := getattr(record, f"{kind}Id"):
                entry = _element(getattr(draft, f"_{kind}s")[number])
                style.set(f"{kind}Id", str(self._place(f"{kind}s", entry)))
                style.set(f"apply{kind.title()}", "1")
        if number := record.numFmtId:
            if number >= BUILTIN_FORMATS_MAX_SIZE:
                number = self._format_id(draft._number_formats[number - BUILTIN_FORMATS_MAX_SIZE])
            style.attrib.update(numFmtId=str(number), applyNumberFormat="1")
        if record.alignmentId:
            changes = _element(draft._alignments[record.alignmentId]).attrib
            markup.child(style, "alignment", ["alignment"]).attrib.update(changes)
            style.set("applyAlignment", "1")
        if record.quotePrefix:
            style.set("quotePrefix", "1")
        return style

    def _appearance(self, style: Element) -> Appearance:
        def entry(kind: str) -> Iterable[Element]:
            entries, number = self._list(f"{kind}s"), int(style.get(f"{kind}Id", 0))
            return entries[number] if number < len(entries) else ()

        font, fill = {each.tag: each.get("val", "1") for each in entry("font")}, entry("fill")
        alignment = next((each.attrib for each in style.iter("alignment")), {})
        return Appearance(
            font=font.get("name", "Calibri"),
            size=float(font.get("sz", 11)) or 11,
            bold=markup.is_on(font.get("b")),
            is_filled=any(x.get("patternType", "none") != "none" or len(x) > 0 for x in fill),
            is_left=alignment.get("horizontal", "general") in ("general", "left"),
            wraps=markup.is_on(alignment.get("wrapText")),
            shrinks=markup.is_on(alignment.get("shrinkToFit")),
            indent=float(alignment.get("indent", 0)),
            number_format=self._formats.get(int(style.get("numFmtId", 0)), "General"),
        )

    def _list(self, tag: str) -> Element:
        return markup.child(self._root, tag, _ORDER)

    def _place(self, tag: str, entry: Element) -> int:
        """Where `entry` is in the list `tag`, which gains it if need be."""
        entries, wanted = self._list(tag), _flat(entry)
        while tag == "fills" and len(entries) < 2:  # Excel ignores what the first two say
            SubElement(SubElement(entries, "fill"), "patternFill", patternType="none")
        for place, each in enumerate(entries):
            if _flat(each) == wanted:
                return place
        entries.append(entry)
        entries.set("count", str(len(entries)))
        return len(entries) - 1

    def _format_id(self, code: str) -> int:
        for number, known in self._formats.items():
            if known == code:
                return number
        if len(self._root.findall("numFmts/numFmt")) >= _MOST_FORMATS:
            return 0  # General, which shows as many digits as the cell has room for
        # Conditional formats have numbers too, which are not in the list.
        used = (int(each.get("numFmtId", 0)) for each in self._root.iter())
        number = max(BUILTIN_FORMATS_MAX_SIZE - 1, *used) + 1
        self._formats[number] = code
        self._place("numFmts", Element("numFmt", numFmtId=str(number), formatCode=code))
        return number


def _element(style: Any) -> Element:
    return markup.parse(tostring(style.to_tree()))


def _flat(entry: Element) -> list[object]:
    return [(each.tag, each.attrib) for each in entry.iter()]
