"""What a template holds that openpyxl does not carry over."""

import re
from importlib.util import find_spec
from zipfile import ZipFile

_SHEETS, _DRAWINGS = r"xl/worksheets/[^/]+\.xml", r"xl/drawings/[^/]+\.xml"

#: What is lost; the parts of the file that would hold it; and the element, if not the whole part.
_LOST = (
    ("macros", r"xl/(vbaProject\.bin|macrosheets/.*)", None),
    ("shapes and text boxes", _DRAWINGS, "sp|cxnSp|grpSp"),
    ("SmartArt", r"xl/diagrams/.*", None),
    ("buttons and other controls", r"xl/(ctrlProps|activeX)/.*", None),
    ("embedded objects", r"xl/embeddings/.*", None),
    ("slicers and timelines", r"xl/(slicers|timelines)/.*", None),
    ("replies to comments", r"xl/threadedComments/.*", None),
    ("data connections", r"xl/(connections\.xml|queryTables/.*|model/.*)", None),
    ("pictures and data types inside cells", r"xl/richData/.*", None),
    ("the spilling of dynamic array formulas", r"xl/metadata\.xml", "dynamicArrayProperties"),
    ("newer kinds of chart, such as waterfalls", r"xl/charts/chartEx[^/]*\.xml", None),
    ("vector pictures", r"xl/media/.*\.(wmf|emf|svg)", None),
    ("digital signatures", r"_xmlsignatures/.*", None),
    ("custom ribbons and task panes", r"(customUI|xl/webextensions)/.*", None),
    ("custom XML", r"customXml/.*|xl/xmlMaps\.xml", None),
    ("sparklines", _SHEETS, "sparklineGroup"),
    ("newer kinds of conditional formatting", _SHEETS, "conditionalFormattings"),
    ("drop-down lists and checks that refer to other sheets", _SHEETS, "x14:dataValidations"),
    ("pictures in headers, footers and backgrounds", _SHEETS, "legacyDrawingHF|picture"),
    ("the fine formatting of charts", r"xl/charts/chart\d+\.xml", None),
    ("the size and formatting of comments", r"xl/comments.*\.xml", None),
)


def losses(archive: ZipFile) -> list[str]:
    lost = list(_LOST)
    if find_spec("PIL") is None:
        lost.append(("pictures (to keep them: pip install pillow)", _DRAWINGS, "pic"))
    return [
        what
        for what, parts, element in lost
        if any(
            element is None or re.search(rf"<(\w+:)?({element})[ />]".encode(), archive.read(name))
            for name in archive.namelist()
            if re.fullmatch(parts, name, re.IGNORECASE)
        )
    ]
