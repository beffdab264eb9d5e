"""Sheets that repeat another, as a scratch copy or a sheet that gathers all the days does."""

import re
from collections.abc import Sequence

import numpy as np

from madxl.arrays import Mask
from madxl.data.files.origins import Origins
from madxl.data.times.column import Column
from madxl.notices import Notice, Remedy

_REPEATED = 0.8  # of a copy's rows: some may have been corrected since


def without_copies(columns: Sequence[Column], origins: Origins) -> tuple[Mask, list[Notice]]:
    """The rows to keep, and a notice for each sheet whose rows are in a larger or earlier one."""
    kept, notices = np.ones(len(origins), dtype=bool), []
    if len(origins.sheets) < 2:
        return kept, []
    rows = np.fromiter(map(hash, zip(*columns, strict=True)), dtype=np.int64)
    sheets = [np.unique(rows[origins.sheet_codes == k]) for k in range(len(origins.sheets))]
    moments = [_moments(columns[0].keep(origins.sheet_codes == k)) for k in range(len(sheets))]

    def is_copy(k: int, j: int) -> bool:
        return _repeats(sheets[k], sheets[j], len(columns)) or _repeats(moments[k], moments[j], 2)

    originals: list[int] = []
    for k in sorted(range(len(sheets)), key=lambda k: -len(sheets[k])):
        source = next((j for j in originals if is_copy(k, j)), None)
        if source is None:
            originals.append(k)
            continue
        kept[origins.sheet_codes == k] = False
        name, original = origins.sheets[k], origins.sheets[source]
        finding = f"Sheet {name!r} was left out: its rows are a copy of those in {original!r}."
        notices.append(Notice("copied-sheet", finding, Remedy("To read it alone, set {sheet}.")))
    return kept, notices


def _moments(arrivals: Column) -> np.ndarray:
    """Arrivals to the second, which no other day shares; or none, if the clock is coarser."""
    cells = list(arrivals)
    seconds = set(re.findall(r":\d\d:(\d\d)", "\n".join(cells[:100])))
    distinct = np.unique(np.fromiter(map(hash, cells), dtype=np.int64))
    return distinct if len(seconds) > 5 and len(distinct) > _REPEATED * len(cells) else distinct[:0]


def _repeats(copy: np.ndarray, original: np.ndarray, width: int) -> bool:
    if len(copy) < 3:
        return False
    if width == 1:  # on a coarse clock, two busy days share most of their times
        return np.array_equal(copy, original)
    return bool(np.isin(copy, original, assume_unique=True).mean() >= _REPEATED)
