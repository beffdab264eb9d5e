"""A workbook as the bytes of an .xlsx file: the same bytes for the same workbook."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from openpyxl.cell.rich_text import CellRichText
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml.functions import tostring

from madxl import progress
from madxl.export.xlsx.cell_writer import NOT_AVAILABLE, Book

_NO_ROWS = re.compile("<sheetData></sheetData>|<sheetData ?/>")


def pack(book: Book) -> bytes:
    return zipped(parts(book))


def parts(book: Book, done: progress.Meter = progress.silent) -> dict[str, bytes]:
    book.workbook.calculation.fullCalcOnLoad = True
    archive = _Archive()
    _Writer(book, archive, done).write_data()
    return archive.parts


def zipped(parts: Mapping[str, bytes]) -> bytes:
    """A zip file without timestamps or a platform mark, so that it is reproducible."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in parts.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


class _Archive:
    """As much of a zip file as openpyxl writes to."""

    def __init__(self) -> None:
        self.parts: dict[str, bytes] = {}

    def writestr(self, name: str, data: str | bytes) -> None:
        self.parts[name] = data.encode() if isinstance(data, str) else data

    def namelist(self) -> list[str]:
        return list(self.parts)


class _Writer(ExcelWriter):
    """Writes each sheet in memory, where openpyxl uses a temporary file.

    It writes the cells itself: openpyxl cannot store a formula's value, and is far slower.
    """

    def __init__(self, book: Book, archive: Any, done: progress.Meter) -> None:
        super().__init__(book.workbook, archive)
        self._book, self._package, self._done = book, archive, done
        self._rows, self._all_rows = 0, sum(sheet.max_row for sheet in book.workbook.worksheets)

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts, ws._drawing.images = ws._charts, ws._images
        content = io.BytesIO()
        writer: Any = WorksheetWriter(ws, content)
        rows = "".join(self._rows_of(ws, writer.rows()))
        writer.rows = list  # openpyxl writes all that goes round the rows
        writer.write()
        ws._rels = writer._rels
        before, after = _NO_ROWS.split(content.getvalue().decode())
        self._package.writestr(ws.path[1:], f"{before}<sheetData>{rows}</sheetData>{after}")
        self.manifest.append(ws)

    def _rows_of(self, sheet: Any, rows: Iterable[tuple[int, list[Any]]]) -> Iterator[str]:
        results = self._book.results[sheet]
        for number, cells in rows:
            if self._rows % 200 == 0:
                self._done(min(self._rows / self._all_rows, 1))
            self._rows += 1
            yield f'<row r="{number}"{_attributes(sheet.row_dimensions.get(number, ()))}>'
            for cell in cells:
                if cell.hyperlink:
                    sheet._hyperlinks.append(cell.hyperlink)
                yield _cell_xml(cell, results)
            yield "</row>"


def _cell_xml(cell: Any, results: Mapping[str, float | str]) -> str:
    value, address, has_style = cell.value, cell.coordinate, cell.has_style
    start = f'<c r="{address}" s="{cell.style_id}"' if has_style else f'<c r="{address}"'
    if value is None:
        return f'{start} t="n"/>' if has_style else ""
    if cell.data_type == "s":
        return f'{start} t="inlineStr">{_text_xml(value)}</c>'
    if cell.data_type != "f":
        return f"{start}{_value_xml(value)}"
    is_plain = isinstance(value, str)
    text = escape((value if is_plain else value.text)[1:])
    formula = f"<f{'' if is_plain else _attributes(value)}>{text}</f>"
    result = results.get(address)
    return f"{start}>{formula}<v/></c>" if result is None else start + _value_xml(result, formula)


def _value_xml(value: float | str, formula: str = "") -> str:
    """The end of a cell's element: its type, its formula and its value."""
    if isinstance(value, str):
        kind, text = "e" if value == NOT_AVAILABLE else "str", escape(value)
    else:
        kind, text = "n", f"{value:.16g}" if math.isfinite(value) else ""
    return f' t="{kind}">{formula}<v>{text}</v></c>'


def _text_xml(text: str | CellRichText) -> str:
    if isinstance(text, CellRichText):
        xml: Any = tostring(text.to_tree())  # bytes, whatever its stub says
        return str(xml, "utf-8")
    space = "" if text == text.strip() else ' xml:space="preserve"'
    return f"<is><t{space}>{escape(text)}</t></is>" if text else ""


def _attributes(pairs: Iterable[tuple[str, str]]) -> str:
    return "".join(f" {name}={quoteattr(value)}" for name, value in pairs)
