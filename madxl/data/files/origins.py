"""Pointing at rows of the file."""

import re
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from madxl.arrays import Ints, Mask
from madxl.notices import Notice, Remedy, Row

_SPELLED_OUT = 10  # in a message
_LISTED = 1000  # in a notice's `rows`


def without_row_numbers(text: str) -> str:
    """A warning as a manager needs it: "3 rows" in place of "3 rows (rows 2, 5, 8)"."""
    return re.sub(r"(?<=\d rows) \((?:rows?|sheet) .*?(?:\d|more)\)(?![^()']*' rows? )", "", text)


@dataclass(frozen=True)
class Origins:
    """The sheet and the row number of each customer. As text, they read "3 rows (rows 2, 5, 8)"."""

    sheets: tuple[str | None, ...]
    sheet_codes: Ints
    numbers: Ints

    def __getitem__(self, selection: Ints | Mask | slice) -> "Origins":
        return Origins(self.sheets, self.sheet_codes[selection], self.numbers[selection])

    def __len__(self) -> int:
        return len(self.numbers)

    def __str__(self) -> str:
        parts = []
        for sheet, members in groupby(self._first(_SPELLED_OUT), key=lambda row: row.sheet):
            numbers = [str(row.number) for row in members]
            listed = f"{'row' if len(numbers) == 1 else 'rows'} {', '.join(numbers)}"
            parts.append(listed if sheet is None else f"sheet {sheet!r} {listed}")
        more = f" and {len(self) - _SPELLED_OUT:,} more" if len(self) > _SPELLED_OUT else ""
        return parts[0] if len(self) == 1 else f"{len(self):,} rows ({'; '.join(parts)}{more})"

    def distinct(self) -> "Origins":
        """Each row once, where several cells of a grid came from one."""
        return self[np.unique(self.sheet_codes + 1j * self.numbers, return_index=True)[1]]

    def notice(self, code: str, finding: str, remedy: Remedy | None = None) -> list[Notice]:
        """A notice about these rows, or none if there are none."""
        return [Notice(code, finding, remedy, self._first(_LISTED))] if self else []

    def _first(self, count: int) -> tuple[Row, ...]:
        first = np.lexsort((self.numbers, self.sheet_codes))[:count]
        return tuple(Row(self.sheets[self.sheet_codes[k]], int(self.numbers[k])) for k in first)
