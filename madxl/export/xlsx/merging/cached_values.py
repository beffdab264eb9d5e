"""The stored values that an export puts out of date.

A file stores each formula's last value. A preview shows that, and so does Calc, which by default
does not calculate on opening. A value that rests on a cell that madxl changed is therefore taken
out, which makes every program calculate it. All other values stay.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from openpyxl.utils import absolute_coordinate

from madxl.export.xlsx.merging import markup
from madxl.export.xlsx.merging.cell_xml import Block, Place, cells_of, strip
from madxl.export.xlsx.merging.parts import Parts
from madxl.export.xlsx.merging.references import References, SheetBlock

#: About two seconds of following changes from cell to cell. Past it, every stored value is dropped.
_MOST_COMPARISONS = 500_000_000


class _Formula(NamedTuple):
    """A formula, or a run of them that is stored once."""

    sheet: int
    fills: Block
    reads: list[SheetBlock]
    cells: list[Element]


def drop_outdated_values(
    parts: Parts,
    book: str,
    sheets: Sequence[str],
    references: References,
    changed: list[SheetBlock],
    written: Container[Element],
) -> None:
    """Remove the stored values of the formulas, charts and pivot tables that read `changed` cells.

    `book` is the workbook's part in the package, and `sheets` are its sheets' parts, in order.
    The cells that madxl has `written` are up to date.
    """
    roots = {
        number: parts.read(part)
        for number, part in enumerate(sheets)
        if any(mark in parts[part] for mark in (b"f>", b"<f ", b":f "))
    }
    formulas = [x for n, root in roots.items() for x in _formulas(n, cells_of(root), references)]
    outdated = _dependents([x for x in formulas if x.cells[0] not in written], changed)
    for formula in outdated:
        parts.edit(sheets[formula.sheet], roots[formula.sheet])
        for cell in formula.cells:
            strip(cell)
    changed = changed + [(formula.sheet, formula.fills) for formula in outdated]

    def reads_a_change(text: str) -> bool:
        reads = references.of(text, None)
        return any(a == b and one.meets(other) for a, one in reads for b, other in changed)

    for sheet in sheets:
        for drawing in parts.links(sheet, "drawing"):
            for chart in parts.links(drawing.part, "chart"):
                root = parts.read(chart.part)
                for source in (*root.iter("numRef"), *root.iter("strRef")):
                    if reads_a_change(source.findtext("f", "")):
                        source[:] = [each for each in source if not each.tag.endswith("Cache")]
                        parts.edit(chart.part, root)
    for cache in parts.links(book, "pivotCacheDefinition"):
        root = parts.read(cache.part)
        if any(reads_a_change(_source(each)) for each in root.iter("worksheetSource")):
            parts.edit(cache.part, root).set("refreshOnLoad", "1")


def _source(source: Element) -> str:
    """Where a pivot table's data lie, as a formula."""
    if markup.link_of(source):  # in another workbook
        return ""
    sheet = source.get("sheet", "").replace("'", "''")
    cells = absolute_coordinate(source.get("ref", "A1"))
    return source.get("name") or f"'{sheet}'!{cells}"


def _formulas(
    sheet: int, cells: Mapping[Place, Element], references: References
) -> Iterator[_Formula]:
    runs: dict[str | None, list[Element]] = {}
    for (row, column), cell in cells.items():
        formula = cell.find("f")
        if formula is None:
            continue
        kind, text, reference = formula.get("t"), formula.text or "", formula.get("ref")
        fills = Block.of(reference) if reference else Block(row, column, row, column)
        if kind == "shared":
            run = runs.setdefault(formula.get("si"), [])
            run.append(cell)
            if text:
                reads = references.of(text, sheet, fills.bottom - row, fills.right - column)
                # Cells to the left of the one that holds the text read further left, too.
                reads = [(n, x._replace(left=x.left + fills.left - column)) for n, x in reads]
                yield _Formula(sheet, fills, reads, run)
        elif fills == (row, column, row, column) and kind != "dataTable":
            yield _Formula(sheet, fills, references.of(text, sheet), [cell])
        else:
            reads = references.everything if kind == "dataTable" else references.of(text, sheet)
            rows, columns = range(fills.top, fills.bottom + 1), range(fills.left, fills.right + 1)
            held = [cells[r, c] for r in rows for c in columns if (r, c) in cells]
            yield _Formula(sheet, fills, reads, held)


def _dependents(formulas: list[_Formula], changed: list[SheetBlock]) -> list[_Formula]:
    """The formulas that read a changed cell, or a formula that does."""
    reads = [(i, sheet, *block) for i, each in enumerate(formulas) for sheet, block in each.reads]
    readers, sheets, tops, lefts, bottoms, rights = (
        np.array(reads, np.int32).reshape(-1, 6).T.copy()
    )
    found: set[int] = set()
    waiting, comparisons = list(changed), 0
    while waiting and reads:
        comparisons += len(reads)
        if comparisons > _MOST_COMPARISONS:
            return formulas
        sheet, (top, left, bottom, right) = waiting.pop()
        hit = (sheets == sheet) & (tops <= bottom) & (bottoms >= top)
        hit &= (lefts <= right) & (rights >= left)
        sheets[hit] = -1  # each is followed once
        for i in set(readers[hit].tolist()) - found:
            found.add(i)
            waiting.append((formulas[i].sheet, formulas[i].fills))
    return [formulas[i] for i in found]
