"""The line of a live export that says whether its figures can be trusted as they stand.

It is a formula of the spreadsheet's own functions, so it still speaks where madxl is missing.
"""

from collections.abc import Mapping, Sequence

from madxl.export.xlsx.cell_writer import Area, Formula
from madxl.export.xlsx.live_formulas import NO_ADD_IN, Placed
from madxl.reports.report import Figure

AS_EXPORTED = (
    "The Live columns follow the yellow cells. They need the madxl add-in, and show errors without "
    "it. All the rest is as exported."
)
_CHANGED = "Inputs have changed since the export: go by the Live columns alone."
_BLANK = "An input is blank or not a number: mend it before you trust the Live columns."

#: The longest of the sentences. Text in a formula can have 255 characters.
MISSING = f"{NO_ADD_IN} The figures that are not marked Live are still those of the export."

#: A call that succeeds wherever the add-in runs.
_PROBE = "MADUPPER(-1,0,-1,-1)"


def notice(cell: Area, inputs: Mapping[Figure, Area], tables: Sequence[Placed]) -> Formula:
    """The formula for `cell`. It compares the yellow cells with what they held when exported."""
    exported = {area.seen_from(cell.sheet): figure.value for figure, area in inputs.items()}
    numbers = {address: x for address, x in exported.items() if isinstance(x, int | float)}
    checksums = dict(_checksums(cell, tables))
    same = ",".join(f"ABS({x}-({was!r}))<=1E-12*ABS({x})" for x, was in numbers.items())
    alike = ",".join(f"ABS({x}-({was!r}))<={1e-9 * abs(was):.1E}" for x, was in checksums.items())
    text = (
        f'IF(AND({",".join(filter(None, [same, alike])) or "TRUE"}),"{AS_EXPORTED}","{_CHANGED}")'
    )
    if numbers:
        text = f'IF(COUNT({",".join(numbers)})<{len(numbers)},"{_BLANK}",{text})'
    return Formula(f'IF(ISERROR({_PROBE}),"{MISSING}",{text})', AS_EXPORTED)


def _checksums(cell: Area, tables: Sequence[Placed]) -> list[tuple[str, float]]:
    """Each editable column's sum, weighted by row so that moving a number changes it too."""
    sums = []
    for block, area in tables:
        for name in sorted(block.editable):
            cells = block.column(area, name).seen_from(cell.sheet)
            heading = area.part(0, 0).seen_from(cell.sheet)
            values = enumerate(block.table.values(name), 1)
            total = sum(row * x for row, x in values if isinstance(x, int | float))
            sums.append((f"SUMPRODUCT({cells},ROW({cells})-ROW({heading}))", float(total)))
    return sums
