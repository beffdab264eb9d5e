import pytest

from madxl.data.columns.preview import preview
from madxl.data.fit import fit
from madxl.data.options import Options
from madxl.errors import ArgumentError
from madxl.notices import as_flag
from tests.data.logs import TIMED, as_text, clock, moments, save

CLOCKS = [[clock(time) for time in row] for row in moments()]


@pytest.mark.parametrize(
    ("header", "rows", "guess"),
    [
        (("x", "y", "z"), [row[::-1] for row in CLOCKS], Options(arrival="z", start="y", end="x")),
        (
            ("Born", "Where", "Day", "Checked in", "Wait (min)", "Service (min)"),
            [("1980-01-02", "Desk 4", "14/03/2024", row[0], 3, 1.5) for row in CLOCKS],
            Options(arrival="Checked in", service="Service (min)", wait="Wait (min)", date="Day"),
        ),
        (
            ("server", "interarrival", "duration"),
            [(1, 2.5, 1.5)] * 5,
            Options(gap="interarrival", service="duration"),
        ),
        (
            ("Time", "Time", ""),
            CLOCKS,
            Options(arrival="Time (A)", start="Time (B)", end="C"),
        ),
    ],
)
def test_columns_are_guessed_from_names_and_values(tmp_path, header, rows, guess):
    path = save(tmp_path, as_text(rows, header=header))
    assert preview(path).guess == guess
    assert fit(path, guess).rows == len(rows)


@pytest.mark.parametrize(
    "title", ["Tickets\n\n", "Exported,2024-03-15\nDesk,4\n", "Customer,Service,\n", ""]
)
def test_the_names_are_found_below_a_title(tmp_path, title):
    look = preview(save(tmp_path, title + as_text(CLOCKS)))
    assert look.columns == tuple(TIMED)
    assert look.rows == tuple(map(tuple, CLOCKS))


def test_a_missing_column_lists_the_others_as_text_with_a_guess(tmp_path):
    path = save(tmp_path, as_text(CLOCKS, header=("=in $(x)", "<b>start", "the end")))
    with pytest.raises(ArgumentError) as caught:
        fit(path, Options(**TIMED))
    assert caught.value.argument == "arrival"
    assert caught.value.worded(as_flag).splitlines() == [
        "log.csv has no column 'arrival'.",
        "The columns are: =in $(x), <b>start and the end.",
        """Best guess: --arrival '=in $(x)' --start "<b>start" --end "the end\"""",
    ]
