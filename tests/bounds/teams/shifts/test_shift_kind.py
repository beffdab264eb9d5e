"""The text that describes a kind of shift."""

import pytest

from madxl import MadxlError
from madxl.bounds.teams.shifts.shift_kind import Break, ShiftKind


def test_every_part_is_read_and_written_back():
    text = "8.5,break=15@2,break=30@3.5-4.5,starts=22:00-02:30,most=12,cost=1.25"
    kind = ShiftKind.parse(text.upper().replace(",", " , "))
    assert kind == ShiftKind(8.5, (Break(15, 2, 2), Break(30, 3.5, 4.5)), (79200, 9000), 12, 1.25)
    assert (str(kind), kind.paid_hours) == (text, 7.75)
    assert [hour for hour in range(24) if kind.may_start(3600 * hour)] == [0, 1, 2, 22, 23]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "must be written like 8.5"),
        ("8,5", "Give the hours first, with a decimal point"),
        ("480", "it is in hours, at most 24"),
        ("8,lunch=30", "“lunch=30” is out of place"),
        ("8,break=30", "must be written like break=30@3.5-4.5"),
        ("8,break=30@5-3", "swap the two times"),
        ("4,break=30@3-4", "at most 3.5 hours in"),
        ("4,break=300@0", "shorter than the shift"),
        ("8,break=60@3,break=30@3.5", "lasts until 4 hours in"),
        ("1,break=30@0,break=30@0.5", "fill the whole shift"),
        ("8,starts=25:00", "from 00:00 to 24:00"),
        ("8,most=2.5", "whole number"),
        ("8,most=2,most=3", "a second kind"),
        ("8,cost=0", "Cost is 0"),
    ],
)
def test_a_bad_kind_is_quoted_with_what_would_work(text, words):
    with pytest.raises(MadxlError, match=words) as caught:
        ShiftKind.parse(text)
    assert caught.value.argument == "shifts"
    assert f"“{text}”" in str(caught.value)
