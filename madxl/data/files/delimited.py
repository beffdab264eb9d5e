"""Text files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from charset_normalizer import from_bytes

from madxl.data.files.asterisk import is_queue_line
from madxl.data.files.sheet import MOST_ROWS, Pasted, Sheet, check_size
from madxl.data.options import Options, refusal
from madxl.data.times.spelling import is_timestamp
from madxl.data.times.text import key, number_readings
from madxl.errors import ArgumentError

_HEAD_BYTES = 1 << 18
_HEAD_ROWS = 200
_TITLE_ROWS = 1000  # the quick count of lines allows for this many that hold no data
_TITLES = 3  # lines whose words may happen to be as many as those of the rows
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("gb18030", "cp932", "cp949", "cp950", "mac_roman", "cp850"),
)
# On a tie the first wins. That is a character that no text holds, for a file of one column.
_SEPARATORS = "\x1f\t;|, "


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """A byte that does not fit the file's encoding was most likely typed in on Windows."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


_LENIENT = "madxl-cp1252"
codecs.register_error(_LENIENT, _as_windows_text)


@contextmanager
def open_text(path: Path, options: Options) -> Iterator[Sheet]:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        encoding = _encoding(head, options)
        text = head.decode(encoding, "replace").lstrip("\ufeff")
        is_binary = len(re.findall("[\x01-\x08\x0e-\x19]", text)) > len(text) / 50
        if is_binary or re.match(r"\s*(%PDF|<(html|table|!doctype|\?xml))", text, re.IGNORECASE):
            raise ArgumentError(
                f"{path.name} is neither a text table nor a workbook, whatever its name: "
                "open it in a spreadsheet, and save it as .csv or .xlsx."
            )
        file.seek(0)
        height = 0
        while chunk := file.read(1 << 22):
            height += max(chunk.count(b"\n"), chunk.count(b"\r"))
            check_size(path.name, height - _TITLE_ROWS, MOST_ROWS, "rows")

    separator = options.separator or _separator(text, options.columns)
    with path.open(encoding=encoding, errors=_LENIENT, newline="") as lines:
        if lines.read(1) != "\ufeff":
            lines.seek(0)
        yield Sheet(None, _rows(lines, separator), height, separator)


def pasted_sheet(pasted: Pasted, options: Options) -> Sheet:
    text = pasted.text.lstrip("\ufeff")
    height = max(text.count("\n"), text.count("\r")) + 1
    check_size(pasted.name, height - _TITLE_ROWS, MOST_ROWS, "rows")
    head = text[:_HEAD_BYTES]
    # Spreadsheets put tabs between the cells that they copy.
    separator = options.separator or ("\t" if "\t" in head else _separator(head, options.columns))
    return Sheet(None, _rows(io.StringIO(text, newline=""), separator), height, separator)


def _encoding(head: bytes, options: Options) -> str:
    if options.encoding:
        try:
            io.TextIOWrapper(io.BytesIO(head), options.encoding, "backslashreplace").read(1)
        except (LookupError, UnicodeError):
            raise refusal(
                f"The encoding {options.encoding} does not read this file.",
                "Set {encoding} to utf-8, utf-16 or cp1252, or leave it out.",
            ) from None
        return options.encoding
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"

    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    faults = text.count("\ufffd")
    if faults * 4 <= len(re.findall(r"[^\0-\x7f]", text)):  # a stray byte or two, at most
        return "utf-8"
    # Digits read the same in every code page, so the one to take is one that spells the columns.
    foreign = b"\n".join(line for line in head.splitlines()[:_HEAD_ROWS] if not line.isascii())
    ranked = from_bytes(foreign, cp_isolation=list(_CODE_PAGES))
    candidates = [*(match.encoding for match in ranked), *_CODE_PAGES, "utf-8"]
    if not re.search(rb"[\x80-\xff]{3}", foreign):  # lone accents: too little to detect
        candidates.insert(0, "cp1252")
    for encoding in candidates:
        spelled = key(head.decode(encoding, _LENIENT))
        if all(key(name) in spelled for name in options.columns):
            return encoding
    return candidates[0]


def _separator(head: str, wanted: Sequence[str]) -> str:
    """The separator under which the most rows are as wide as the header."""
    if declared := re.match(r'"?sep=(.)"?[\r\n]', head, re.IGNORECASE):
        return declared[1]
    lines = [line for line in islice(io.StringIO(head, newline=""), _HEAD_ROWS) if line.strip()]
    if lines and is_queue_line(lines[0]):  # whose rows are not equally wide
        return "|"
    names = {key(name) for name in wanted}

    def agreement(separator: str) -> tuple[bool, int]:
        try:
            rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return False, 0
        widths = Counter(map(len, rows))
        for row in rows if names else ():
            if names <= set(map(key, row)):
                return True, widths[len(row)]
        count, width = max(((n, width) for width, n in widths.items() if width > 1), default=(0, 0))
        # Without a header to go by, the parts of one number or timestamp must not pass for columns.
        is_one_value = count and (number_readings(lines[-1]) or is_timestamp(lines[-1]))
        is_headed = any(len(row) == width and not re.search(r"\d", "".join(row)) for row in rows)
        is_headed &= separator != " "  # which titles hold too
        if (is_one_value or separator == " ") and not (
            is_headed or (rows and len(rows[0]) == width)
        ):
            return False, 0
        return False, count + _TITLES * is_headed

    return max(_SEPARATORS, key=agreement)


def _rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = width = 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallows_rows(row, separator, width):
                raise csv.Error
            line, width = reader.line_num, len(row) or width
            yield row
    except csv.Error:
        raise ArgumentError(
            f"Line {line + 1} has a quotation mark that is not closed, or a cell without end, "
            "which hides the rows after it: correct that line."
        ) from None


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines holds what looks like a row of the table."""
    inner = (line for cell in row for line in cell.splitlines()[1:])
    return any(line.count(separator) == width - 1 and re.search(r"\d", line) for line in inner)
