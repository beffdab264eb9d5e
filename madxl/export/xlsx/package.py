"""A workbook as the bytes of an .xlsx file: the same bytes for the same workbook."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from madxl import progress
from madxl.export.xlsx.cell_writer import NOT_AVAILABLE, Book

_FORMULA_CELL = re.compile(r'<c r="(\w+)"([^>]*)>(<f(?: [^>]*)?>[^<]*</f>)<v ?(?:/>|></v>)')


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
    """Writes each sheet in memory, where openpyxl uses a temporary file, and with its results."""

    def __init__(self, book: Book, archive: Any, done: progress.Meter) -> None:
        super().__init__(book.workbook, archive)
        self._book, self._package, self._done = book, archive, done
        self._rows, self._all_rows = 0, sum(sheet.max_row for sheet in book.workbook.worksheets)

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts, ws._drawing.images = ws._charts, ws._images
        content = io.BytesIO()
        writer: Any = WorksheetWriter(ws, content)
        rows = writer.rows
        writer.rows = lambda: self._counted(rows())
        writer.write()
        ws._rels = writer._rels
        xml = content.getvalue().decode()
        self._package.writestr(ws.path[1:], _with_results(xml, self._book.results[ws]))
        self.manifest.append(ws)

    def _counted(self, rows: Iterable[Any]) -> Iterator[Any]:
        for row in rows:
            if self._rows % 200 == 0:
                self._done(min(self._rows / self._all_rows, 1))
            self._rows += 1
            yield row


def _with_results(xml: str, results: Mapping[str, float | str]) -> str:
    def complete(cell: re.Match[str]) -> str:
        address, attributes, formula = cell.groups()
        value = results.get(address)
        if value is None:
            return cell[0]
        if isinstance(value, str):
            kind, text = "e" if value == NOT_AVAILABLE else "str", escape(value)
        else:
            kind, text = "n", f"{value:.16g}"
        return f'<c r="{address}"{attributes} t="{kind}">{formula}<v>{text}</v>'

    return _FORMULA_CELL.sub(complete, xml) if results else xml
