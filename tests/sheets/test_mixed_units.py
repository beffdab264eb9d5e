"""A time cell counts in days, so plain seconds beside it are a trap."""

import datetime

import pytest

from madxl import udfs
from madxl.udfs import MADSTAFF, MADWHY

HALF_HOUR, FIVE_MINUTES = datetime.time(0, 30), datetime.timedelta(minutes=5)


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("MADSTAFF", (200, 1800, "5 min", 0.8), "Interval 1800 would be 1800 days"),
        ("MADSTAFF", (200, 30, FIVE_MINUTES, 0.8), "Interval 30"),
        ("MADERLANGSTAFF", (100, HALF_HOUR, FIVE_MINUTES, 0.8, 20), "Target 20"),
        ("MADERLANG", (1, HALF_HOUR, 300, 20), "Service mean 300"),
        ("MADERLANGCALLS", (9, HALF_HOUR, FIVE_MINUTES, 30, 0, 1, None, "wait"), "Goal 30"),
        ("MADMG1", (600, "0:05:00", "0:01:00", 0, "0:20:00"), "Arrival mean 600"),
    ],
)
def test_plain_seconds_beside_a_time_are_refused(name, arguments, words):
    assert getattr(udfs, name)(*arguments) == "#VALUE!"
    assert "The units are mixed" in MADWHY(name, *arguments)
    assert words in MADWHY(name, *arguments)


def test_a_plain_number_that_can_be_meant_as_days_is_taken_so():
    assert MADSTAFF(100, 1 / 48, "5 min", 0.8, 20 / 86400) == MADSTAFF(100, 1800, 300, 0.8, 20)
    assert MADSTAFF(4800, 1, "5 min", 0.8, 0) == MADSTAFF(100, 1800, 300, 0.8)
    assert MADSTAFF(3650, 365, "36:00:00", 0.8) == MADSTAFF(10, 1, 1.5, 0.8)
    assert MADSTAFF(100, [[1800], [HALF_HOUR]], FIVE_MINUTES, 0.8) == [["#VALUE!"], [23]]


def test_where_the_host_hides_the_time_cells_madwhy_says_what_is_odd():
    assert "Target is 20 days" in MADWHY("MADERLANGSTAFF", 100, 1 / 48, 1 / 288, 0.8, 20)
    assert "time cell of 300 seconds" in MADWHY("MADSTAFF", 200, 1800, 1 / 288, 0.8)
    for usual in ((200, 86400, 30, 0.8, 20), (200, 1, 1 / 288, 0.8), (313, 1, 0.1, 0.9, 24)):
        assert "Check the units" not in MADWHY("MADSTAFF", *usual)
