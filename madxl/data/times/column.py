"""A column of text, held compactly, and read a shape at a time.

A cell's shape is its text with every digit made a 1. A million timestamps have a handful of
shapes, so each shape is parsed once, and its cells are then cut up as one array.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from madxl.arrays import Ints, Mask
from madxl.data.times.text import key, tidy
from madxl.rounding import listed

_SHAPE = str.maketrans("0123456789", "1111111111")
_DIGIT = re.compile(r"\d")
_TRIED = 25  # cells, to tell what a column holds


def shape_of(text: str) -> str:
    return text.translate(_SHAPE)


@dataclass
class Column:
    name: str
    blocks: list[str] = field(default_factory=list)  # each holds many cells, one to a line
    unit: str | None = None  # as its heading states it

    @classmethod
    def of(cls, name: str, cells: list[str]) -> "Column":
        column = cls(name)
        column.extend(cells)
        return column

    def extend(self, cells: list[str]) -> None:
        if not cells:
            return
        block = "\n".join(cells)
        if block.count("\n") >= len(cells) or not block.isascii() or "\0" in block:
            block = "\n".join(tidy(cell).replace("\n", " ") for cell in cells)
        if '="' in block:  # exports write ="09:00" to keep a spreadsheet from converting it
            block = re.sub(r'(?m)^="(.*)"$', r"\1", block)
        self.blocks.append(block)

    def __iter__(self) -> Iterator[str]:
        for block in self.blocks:
            yield from block.split("\n")

    def __getitem__(self, index: int) -> str:
        for block in self.blocks:
            if index < (size := block.count("\n") + 1):
                return block.split("\n")[index]
            index -= size
        raise IndexError(index)

    def __len__(self) -> int:
        return sum(block.count("\n") + 1 for block in self.blocks)

    def __bool__(self) -> bool:
        return bool(self.blocks)

    def filled(self) -> Mask:
        return np.fromiter(map(bool, self), dtype=bool)

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether most cells pass the test, of some from all over. NULL and the like are none."""
        cells = list(filter(_DIGIT.search, self))
        cells = cells[:: len(cells) // _TRIED | 1]
        return sum(map(bool, map(test, cells))) * 2 > len(cells)

    def by_shape(self) -> Iterator[tuple[str, Ints, list[str]]]:
        """Batches of cells of one shape: the shape, their places in the column, and their text."""
        start = 0
        for block in self.blocks:
            cells = block.split("\n")
            places: dict[str, list[int]] = {}
            for place, shape in enumerate(shape_of(block).split("\n")):
                places.setdefault(shape, []).append(place)
            for shape, batch in places.items():
                if shape:
                    yield shape, start + np.array(batch), [cells[place] for place in batch]
            start += len(cells)

    def keep(self, kept: Mask) -> "Column":
        """Only these cells. The mask may be longer than the column."""
        blocks, start = [], 0
        for block in self.blocks:
            cells = block.split("\n")
            if chosen := list(compress(cells, kept[start : start + len(cells)].tolist())):
                blocks.append("\n".join(chosen))
            start += len(cells)
        return Column(self.name, blocks, self.unit)

    def labels(self, *, fill: bool = True) -> tuple[Ints, list[str]]:
        """Each cell's number in a list of distinct texts, which starts with the blank.

        With `fill` a blank repeats the cell above it, as under a merged cell.
        """
        numbers = {"": 0}
        codes = np.array([numbers.setdefault(cell, len(numbers)) for cell in self], dtype=np.intp)
        if fill:
            codes = codes[np.maximum.accumulate(np.where(codes > 0, np.arange(len(codes)), 0))]
        return codes, list(numbers)

    def kinds(self, *, fill: bool = True) -> tuple[Ints, list[str]]:
        """As `labels`, where texts that differ only in case or spacing are one."""
        codes, labels = self.labels(fill=fill)
        spellings: dict[str, tuple[int, str]] = {}
        merged = [spellings.setdefault(key(text), (len(spellings), text))[0] for text in labels]
        return np.array(merged)[codes], [text for _, text in spellings.values()]

    def filled_down(self) -> "Column":
        codes, labels = self.labels()
        return Column(self.name, ["\n".join(labels[code] for code in codes.tolist())], self.unit)


def among(labels: list[str], wanted: Iterable[str]) -> Mask:
    """Which labels are wanted, whatever their case or spacing."""
    keys = set(map(key, wanted))
    return np.array([key(label) in keys for label in labels])


def some_of(texts: Iterable[str], most: int = 12) -> str:
    """The distinct texts, for a message."""
    return listed([text[:60] for text in dict.fromkeys(texts) if text], most)
