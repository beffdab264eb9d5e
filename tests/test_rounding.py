import pytest
from hypothesis import given
from hypothesis import strategies as st

from madxl.rounding import NOISE, listed, percent, shown, span
from madxl.time_units import SECONDS


@pytest.mark.parametrize(
    ("figure", "text"),
    [
        ((7.4531, "min", "up"), "7.46 min"),
        ((7.4531, "min", "down"), "7.45 min"),
        ((0.1, "", "up"), "0.1"),
        ((0.5000001, "", "up"), "0.5"),
        ((12345.2, "", "up"), "12,346"),
        ((1.2345e-9, "", "up"), "1.24e-9"),
        ((321.0, "s"), "321 s"),
        ((1576.2, "s", "up"), "26 min 17 s"),
        ((11761.0, "s", "up"), "3 h 17 min"),
        ((196.9, "min", "down"), "3 h 16 min"),
        ((119.5, "min", "up"), "2 h"),
        ((2.5, "h"), "2.5 h"),
        ((51.0, "h"), "2 d 3 h"),
        ((4000.0, "s²"), "4,000 s²"),
    ],
)
def test_a_figure_reads_as_people_say_it(figure, text):
    assert shown(*figure) == text


def test_only_100_percent_reads_as_100_percent():
    shares = (0.9996, 0.99999996, 1.0004, 1.0, 0.6741, 1.2)
    assert list(map(percent, shares)) == [
        "99.96%",
        "99.9999%",
        "100.04%",
        "100%",
        "67.4%",
        "120%",
    ]
    assert percent(0.96789, "down") == "96.7%"
    assert percent(0.8 - 1e-9, "down") == "80%"


def test_a_span_is_rounded_outwards():
    assert span(25.29, 79.01, "s") == "between 25.2 s and 79.1 s"


@given(st.floats(1e-30, 1e30), st.sampled_from(list(SECONDS)))
def test_rounding_errs_on_its_own_side_and_by_little(value, unit):
    def read(text):
        words = text.replace(",", "").split()
        pairs = zip(words[::2], words[1::2], strict=True)
        return sum(float(amount) * SECONDS[name] for amount, name in pairs) / SECONDS[unit]

    assert value * (1 - 2 * NOISE) <= read(shown(value, unit, "up")) <= value * 1.025
    assert value / 1.025 <= read(shown(value, unit, "down")) <= value * (1 + 2 * NOISE)


def test_a_list_reads_as_a_sentence_and_counts_what_it_leaves_out():
    lists = [listed("abcde"[:count], most=3) for count in (0, 1, 2, 3, 5)]
    assert lists == ["", "a", "a and b", "a, b and c", "a, b, c and 2 more"]
