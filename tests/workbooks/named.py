import datetime

import openpyxl

from tests.export.samples import address, near


class Named:
    """A workbook in Calc, whose cells go by their defined names as well."""

    def __init__(self, book, path):
        self.book, self.stored = book, openpyxl.load_workbook(path, data_only=True)

    def _address(self, name):
        return address(self.stored, name) if name in self.stored.defined_names else name

    def __getitem__(self, name):
        return self.book[self._address(name)]

    def set(self, **values):
        for name, value in values.items():
            self.book[self._address(name)] = value

    def paste(self, name, rows):
        """Clear a week's grid, or its one column, and put `rows` in its top left corner."""
        self.set(**{name: whole_grid(rows, None, 1 if name in ("starts", "daily_times") else 7)})

    def assert_as_stored(self, *sheets):
        for sheet in map(self.stored.__getitem__, sheets):
            computed = self[f"{sheet.title}!{sheet.dimensions}"]
            for cells, values in zip(sheet.iter_rows(), computed, strict=True):
                for cell, value in zip(cells, values, strict=True):
                    if not isinstance(cell.value, datetime.time):
                        assert (value or None) == near(cell.value or None, 1e-4, 1e-6), cell


def whole_grid(rows, blank="", width=7):
    """96 periods of 7 days. As a workbook shows them, a period with nobody is blank too."""
    rows = [[x if x or blank is None else blank for x in row] for row in rows]
    return [[*row, *[blank] * (width - len(row))] for row in [*rows, *[[]] * (96 - len(rows))]]
