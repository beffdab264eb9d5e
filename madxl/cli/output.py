"""Tables, paragraphs and JSON for a terminal."""

import json
import sys
import textwrap
from collections.abc import Iterable, Sequence

_WIDTH = 96


def figure(value: float | None, digits: int = 7) -> str:
    return "-" if value is None else f"{value:.{digits}g}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of text align left. Any other aligns right, with None as a dash."""
    body = list(rows)
    lines = [list(header), *([_text(cell) for cell in row] for row in body)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    left = [all(isinstance(row[i], str) for row in body) for i in range(len(header))]
    for line in lines:
        cells = (
            text.ljust(width) if is_left else text.rjust(width)
            for text, width, is_left in zip(line, widths, left, strict=True)
        )
        print("  ".join(cells).rstrip())


def print_paragraph(text: str) -> None:
    print(textwrap.fill(text, _WIDTH, break_on_hyphens=False, break_long_words=False))


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def warn(message: str) -> None:
    sys.stdout.flush()
    print(f"warning: {message}", file=sys.stderr)


def _text(cell: object) -> str:
    return figure(cell) if cell is None or isinstance(cell, float) else str(cell)
