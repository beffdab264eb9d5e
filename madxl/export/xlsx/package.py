"""A workbook as the bytes of an .xlsx file: the same bytes for the same workbook."""

import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.workbook.properties import CalcProperties
from openpyxl.writer.excel import ExcelWriter

from madxl.data import progress
from madxl.export.xlsx.book import NOT_AVAILABLE, Book

_FORMULA_CELL = re.compile(r'<c r="(\w+)"([^>]*)>(<f>[^<]*</f>)<v ?(?:/>|></v>)')


def pack(book: Book, done: progress.Report = progress.silent) -> bytes:
    workbook = book.workbook
    workbook.calculation = workbook.calculation or CalcProperties()
    workbook.calculation.fullCalcOnLoad = True
    content = io.BytesIO()
    with _Archive(content, book, done) as archive:
        ExcelWriter(workbook, archive).write_data()
    return content.getvalue()


class _Archive(zipfile.ZipFile):
    """Leaves the time out, and gives each sheet its formulas' values on the way in."""

    def __init__(self, content: io.BytesIO, book: Book, done: progress.Report) -> None:
        super().__init__(content, "w")
        self._book, self._done = book, done

    def writestr(self, zinfo_or_arcname: Any, data: Any, *_: Any, **__: Any) -> None:
        entry = zipfile.ZipInfo(zinfo_or_arcname)
        entry.create_system = 0
        super().writestr(entry, data, zipfile.ZIP_DEFLATED)

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        sheets = self._book.workbook.worksheets
        place = next(i for i, sheet in enumerate(sheets) if sheet.path == f"/{arcname}")
        xml = Path(filename).read_bytes()
        if results := self._book.results.get(sheets[place]):
            xml = _with_results(xml.decode(), results).encode()
        self.writestr(arcname, xml)
        self._done((place + 1) / len(sheets))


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

    return _FORMULA_CELL.sub(complete, xml)
