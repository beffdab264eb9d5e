"""However a text file is saved, it gives the same log."""

import pytest

from madxl.data.columns.preview import preview
from madxl.data.customers.log import known, read_log
from madxl.data.files.sheet import MOST_BYTES, MOST_ROWS
from madxl.data.options import Options
from madxl.errors import ArgumentError, LimitError
from tests.data.logs import (
    GAPS,
    SERVICES,
    TIMED,
    as_text,
    assert_is_the_log,
    moments,
    read,
    rows_by_code,
    save,
)

CLEAN = as_text(moments())
HEADER, *LINES = CLEAN.splitlines()
SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "pipes": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(" ", "T").replace(",", "   "),
    "declared separator": "sep=^\n" + CLEAN.replace(",", "^"),
    "quotes": as_text(moments(), lambda cell: f' "{cell}"'),
    "titles": "Tickets, by desk; draft\nExported,2024-03-15\n\n" + CLEAN,
    "letter case": " ARRIVAL ,Start,End\n" + "\n".join(LINES),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "trailing separators": HEADER + "\n" + ",\n".join(LINES),
    "row of units": "\n".join([HEADER, "(time),(time),(time)", *LINES]),
    "note of two lines": HEADER + ",note\n" + "".join(f'{line},"a\nb"\n' for line in LINES),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_an_ordinary_file_reads_as_the_clean_one(tmp_path, way):
    log = read(tmp_path, SAVED_AS[way])
    assert_is_the_log(log)
    assert not log.notices


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Arrivée", "cp1252"),
        ("Příchod", "cp1250"),
        ("Прибытие", "cp1251"),
        ("到达时间", "gbk"),
        ("到着時刻", "cp932"),
        ("도착", "cp949"),
    ],
)
def test_a_code_page_is_found_from_the_names_asked_for(tmp_path, name, encoding):
    content = CLEAN.replace("arrival", name).encode(encoding)
    assert_is_the_log(read(tmp_path, content, **{**TIMED, "arrival": name.upper()}))


def test_a_stray_byte_does_not_split_a_group(tmp_path):
    content = (HEADER + ",desk\n" + "".join(f"{line},Café\n" for line in LINES)).encode()
    content = content.replace("é".encode(), b"\xe9", 1)
    assert_is_the_log(read(tmp_path, content, **TIMED, groups=("desk",)))


def test_a_file_without_names_goes_by_column_letters(tmp_path):
    assert_is_the_log(read(tmp_path, "\n".join(LINES), arrival="A", start="B", end="C"))


def test_a_single_column_keeps_its_decimal_commas(tmp_path):
    log = read(tmp_path, "Title\n\ngap\n1,5\n2,25\n3\n", gap="gap", services=(1, 0, 1, 1))
    assert log.gaps.tolist() == [1.5, 2.25, 3]


def test_a_single_column_keeps_its_spaces(tmp_path):
    text = "in\n14 Mar 2024 09:00\n14 Mar 2024 09:01\n"
    assert read(tmp_path, text, arrival="in", services=(1, 0, 1, 1)).gaps[1] == 60
    assert preview(save(tmp_path, text)).columns == ("in",)


def test_totals_at_the_foot_are_not_customers(tmp_path):
    rows = [("Max", *row) for row in zip(GAPS, SERVICES, strict=False)]
    text = as_text([("Ann", 5, 5), *rows, ("Total", 651, 419)], header=("who", "gap", "service"))
    log = read(tmp_path, text, gap="gap", service="service")
    assert known(log.gaps).tolist() == [5, *GAPS]
    assert rows_by_code(log.notices) == {"summary-row": [15]}


def test_rows_keep_their_numbers_across_blocks(tmp_path):
    lines = ["gap,service", *["2,1"] * 7_000]
    lines[6_000] = "2,1 or 2"
    log = read(tmp_path, "\n".join(lines), gap="gap", service="service")
    assert log.rows == 7_000
    assert rows_by_code(log.notices) == {"no-service": [6_001]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("gap,service\n", "no rows below"),
        (bytes(range(256)) * 4, "neither a text table nor a workbook"),
        ("<html><table><tr><td>gap", "neither a text table nor a workbook"),
        ('gap,service,note\n1,2,"big\n3,4,\n5,6,\n', "Line 2 has a quotation mark"),
        ("gap,service\n1,5,2,5\n3,5,1,5\n", "Row 2 .* decimal comma"),
        ("gap,service\n1,5.5,2.5\n2,6.5,1.5\n", "Row 2 has more cells"),
        ("gap,service\n1,Ann\n2,Bob\n", "'service' does not hold durations: row 2 has 'Ann'"),
        ("gap,service\n1,\n2,\n", "'service' is empty"),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(ArgumentError, match=cause):
        read(tmp_path, content, gap="gap", service="service")


def test_a_wrong_path_or_encoding_is_named(tmp_path):
    with pytest.raises(ArgumentError, match="cannot be opened"):
        read_log(tmp_path / "absent.csv", Options(**TIMED))
    with pytest.raises(ArgumentError, match="not a file"):
        read_log(tmp_path, Options(**TIMED))
    with pytest.raises(ArgumentError, match="encoding klingon"):
        read(tmp_path, CLEAN, **TIMED, encoding="klingon")


def test_a_file_past_the_limits_is_refused_before_it_is_read(tmp_path):
    path = save(tmp_path, "gap,service\n" + "2,1\n" * (MOST_ROWS + 2000))
    options, shares = Options(gap="gap", service="service"), []
    with pytest.raises(LimitError, match="2,000,000 rows"):
        read_log(path, options, shares.append)
    with path.open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(LimitError, match="500,000,000 bytes"):
        read_log(path, options, shares.append)
    path.unlink()
    assert not shares
