"""The UNO component of madxl.oxt: the cell functions, and the job that wakes them in an .xlsx.

Like link.py, this file runs in Calc's own Python and imports nothing from madxl.
"""

from __future__ import annotations

import importlib
import itertools
import json
import re
import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.lang import Locale, XLocalizable, XServiceName
from com.sun.star.task import XJob

# Both exist only inside the extension.
XFunctions = uno.getClass("org.madxl.XFunctions")
link = importlib.import_module("madxl_link")

SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
SERVICE = "org.madxl.Functions"
NAMES = "|".join(SETTINGS["functions"])
# Quoted text is matched only to be passed over. Excel writes [1]! before an add-in's function,
# and _xldudf_ before one of xlwings Lite.
UNKNOWN_CALL = re.compile(
    rf"""'[^']*'|"[^"]*"|(?<![\w.])(?:\[\d+\]!(?:{SERVICE}\.)?|_xludf\.|_xldudf_)?({NAMES})\(""",
    re.IGNORECASE,
)
# Half a sheet or more, so that A2:A1048576 counts as well as A:A.
WHOLE_COLUMN_ROWS, WHOLE_ROW_COLUMNS = 2**19, 2**13
WORKER = link.Link(SETTINGS["command"])


def _error(code: int) -> float:
    """Calc keeps an error value as a NaN with the error's number for its payload."""
    return float(struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | code))[0])


ERRORS = {"#NUM!": _error(503), "#VALUE!": _error(519), "#N/A": _error(0x7FFF)}


class Functions(unohelper.Base, XFunctions, XServiceName, XLocalizable):  # type: ignore[misc,valid-type]
    def __init__(self, context: Any) -> None:
        self._locale = Locale("en", "US", "")

    def getServiceName(self) -> str:
        return SERVICE

    def getLocale(self) -> Any:
        return self._locale

    def setLocale(self, locale: Any) -> None:
        self._locale = locale


def _cell_function(name: str) -> Callable[..., Any]:
    def call(self: Functions, *cells: Any) -> tuple[tuple[Any, ...], ...]:
        try:
            result = WORKER.call(name, _without_empty_tail(cells))
        except link.WorkerError as error:
            why = f"madxl is not running: {error}. Run 'madxl doctor' in a terminal."
            result = why if name == "MADWHY" else "#N/A"
        rows = result if isinstance(result, list) else [[result]]
        return tuple(tuple(ERRORS.get(value, value) for value in row) for row in rows)

    return call


def _without_empty_tail(cells: tuple[Any, ...]) -> list[Any]:
    """Whole columns cut after the last row in which any of them holds a value, so that they stay
    in step, and whole rows likewise. Excel's CellValues.bas has the same rule."""
    tall = [isinstance(cell, tuple) and len(cell) >= WHOLE_COLUMN_ROWS for cell in cells]
    height = max(map(_rows_used, itertools.compress(cells, tall)), default=0)
    cut = [cell[:height] if tall[place] else cell for place, cell in enumerate(cells)]
    wide = [isinstance(cell, tuple) and len(cell[0]) >= WHOLE_ROW_COLUMNS for cell in cut]
    turned = (tuple(zip(*rows)) for rows in itertools.compress(cut, wide))  # noqa: B905
    width = max(map(_rows_used, turned), default=0)
    return [[row[:width] for row in cell] if wide[i] else cell for i, cell in enumerate(cut)]


def _rows_used(rows: tuple[tuple[Any, ...], ...]) -> int:
    blank = ("",) * len(rows[0])
    return next((count for count in range(len(rows), 0, -1) if rows[count - 1] != blank), 1)


for _name in SETTINGS["functions"]:
    setattr(Functions, _name.lower(), _cell_function(_name))


class Reentry(unohelper.Base, XJob):  # type: ignore[misc]
    """Calc reads =MADGG1(...) in an .xlsx as an unknown name. Entered again, it is the add-in's."""

    def __init__(self, context: Any) -> None:
        pass

    def execute(self, arguments: Any) -> None:
        book = _named(_named(arguments)["Environment"]).get("Model")
        if book is None or not book.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            return
        was_modified = book.isModified()
        book.UndoManager.lock()
        try:
            for scope in (book, *book.Sheets):
                _reenter_names(scope.NamedRanges)
            for sheet in book.Sheets:
                _reenter_cells(sheet)
        finally:
            book.UndoManager.unlock()
            if book.isModified() and not was_modified:
                book.setModified(False)


def _named(values: Any) -> dict[str, Any]:
    return {value.Name: value.Value for value in values}


def _resolved(formula: str) -> str:
    """The formula with each unknown madxl call under the add-in's own name."""
    return UNKNOWN_CALL.sub(
        lambda found: f"{SERVICE}.{found[1].lower()}(" if found[1] else found[0], formula
    )


def _reenter_names(names: Any) -> None:
    for name in names:
        if _resolved(name.Content) != name.Content:
            name.Content = _resolved(name.Content)


def _reenter_cells(sheet: Any) -> None:
    search = sheet.createSearchDescriptor()
    search.SearchRegularExpression = True
    search.SearchString = rf"^\{{?=.*({NAMES})\("
    found = sheet.findAll(search)
    for cell in found.Cells if found else ():
        formula = _resolved(cell.Formula)
        if cell.Type.value != "FORMULA":
            continue
        if formula == cell.Formula:
            # Until an array formula from an .xlsx is read, no edit reaches the cells that use it.
            if cell.getArrayFormula():
                cell.getValue()
        elif cell.getArrayFormula():
            block = sheet.createCursorByRange(cell)
            block.collapseToCurrentArray()
            block.setArrayFormula(formula[1:-1])
        else:
            cell.Formula = formula


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, SERVICE, ("com.sun.star.sheet.AddIn", SERVICE))
g_ImplementationHelper.addImplementation(Reentry, "org.madxl.Reentry", ("com.sun.star.task.Job",))
