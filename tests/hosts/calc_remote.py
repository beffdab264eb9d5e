"""The far end of calc.py. It runs in the system's Python, the one that can import uno."""

import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

ERRORS = {503: "#NUM!", 519: "#VALUE!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}
TEXT_RESULT = 2


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def content(cell):
    kind = cell.Type.value
    if cell.getError():
        return {"error": ERRORS.get(cell.getError(), f"Err:{cell.getError()}")}
    if kind == "EMPTY":
        return None
    if kind == "TEXT" or (kind == "FORMULA" and cell.FormulaResultType2 == TEXT_RESULT):
        return cell.String
    return cell.Value


class Remote:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        deadline = time.monotonic() + 120
        while True:
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except NoConnectException:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
        self.create = context.ServiceManager.createInstance
        self.desktop = self.create("com.sun.star.frame.Desktop")
        self.books = []

    def cells(self, book, address):
        sheet, _, cells = address.rpartition("!")
        sheets = self.books[book].Sheets
        chosen = sheets.getByName(sheet.strip("'")) if sheet else sheets.getByIndex(0)
        return chosen.getCellRangeByName(cells)

    def open(self, url, read_only):
        chosen = options(Hidden=True, ReadOnly=read_only)
        self.books.append(self.desktop.loadComponentFromURL(url, "_blank", 0, chosen))
        return len(self.books) - 1

    def set(self, book, address, value):
        cell = self.cells(book, address)
        if isinstance(value, list):
            cell.setFormulaArray([["" if x is None else str(x) for x in row] for row in value])
        elif value is None:
            cell.setFormula("")
        elif not isinstance(value, str):
            cell.setValue(value)
        elif not value.startswith("="):
            cell.setString(value)
        elif ":" in address:
            cell.setArrayFormula(value)
        else:
            cell.setPropertyValue("FormulaLocal", value)

    def get(self, book, address):
        cells = self.cells(book, address)
        if ":" not in address:
            return content(cells)
        # A cell at a time is slow. In bulk an empty cell comes as "", and an error as None.
        rows = [list(row) for row in cells.getDataArray()]
        for r, formulas in enumerate(cells.getFormulaArray()):
            for c, formula in enumerate(formulas):
                if rows[r][c] is None:
                    rows[r][c] = content(cells.getCellByPosition(c, r))
                elif not formula:
                    rows[r][c] = None
        return rows

    def shown(self, book, address):
        return self.cells(book, address).String

    def formula(self, book, address):
        return self.cells(book, address).FormulaLocal

    def errors(self, book):
        found = {}
        for sheet in self.books[book].Sheets:
            for cell in sheet.queryFormulaCells(4).Cells:
                place = cell.AbsoluteName.rpartition(".")[2].replace("$", "")
                found[f"{sheet.Name}!{place}"] = content(cell)
        return found

    def modified(self, book):
        return self.books[book].isModified()

    def recalculate(self, book):
        self.books[book].calculateAll()

    def save(self, book, url, kind):
        self.books[book].storeToURL(url, options(FilterName=kind))

    def close(self, book):
        self.books[book].close(True)

    def wizard(self, name):
        entry = self.create("com.sun.star.sheet.FunctionDescriptions").getByName(name)
        fields = {field.Name: field.Value for field in entry}
        return [fields["Description"], [[a.Name, a.Description] for a in fields["Arguments"]]]

    def quit(self):
        self.desktop.terminate()


if __name__ == "__main__":
    remote = Remote(sys.argv[1])
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            reply = {"result": getattr(remote, method)(*arguments)}
        except Exception as error:
            reply = {"failure": f"{method}{tuple(arguments)}: {error!r}"}
        print(json.dumps(reply), flush=True)
