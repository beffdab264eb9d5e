"""Cells pasted into the forecast's table are read as the same table in a file is."""

import pytest

from madxl import udfs
from tests.gui.user import CTRL, Key

DAY = "Time\tCalls\n09:00\t60\n09:30\t120\n10:00\t30\n"
GRID = "Time\tMon\tTue\n09:00\t60\t50\n09:30\t120\t90\n10:00\t30\t20\n"
LIST = (
    "Day\tTime\tCalls\tAHT\nMon\t09:00\t60\t300\nMon\t09:30\t120\t300\nMon\t10:00\t30\t300\n"
    "Tue\t09:00\t50\t300\nTue\t09:30\t90\t300\nTue\t10:00\t20\t300\n"
)
WEEK = [[60, 50], [120, 90], [30, 20]]


@pytest.fixture
def forecaster(planner):
    planner.go("A forecast")
    return planner


def words(user):
    assert user.page
    return user.field("pasted").text()


def test_a_total_is_left_out_and_the_paste_says_how_it_was_read(forecaster):
    forecaster.paste(5, 2, DAY + "Total\t210\n")
    assert forecaster.page.plot.values("calls") == (60, 120, 30)
    assert "210 calls" in words(forecaster)
    assert "total" in words(forecaster).lower()


@pytest.mark.parametrize("text", [GRID, LIST], ids=["grid", "list"])
def test_a_week_is_planned_and_a_day_pasted_over_it_leaves_nothing_of_it(forecaster, text):
    forecaster.paste(0, 1, text)
    plan = udfs.MADPLAN(WEEK, 1800, 300, 0.8, 20)
    assert [list(row[1:]) for row in forecaster.page.plot.rows] == plan
    forecaster.click("Change the agents")
    forecaster.type_cell(4, 4, "9")
    forecaster.press(Key.Key_Return)
    plan[1][1] = 9
    assert forecaster.results["share"] == pytest.approx(udfs.MADROSTER(WEEK, 1800, 300, plan, 20))

    forecaster.paste(0, 1, DAY)
    assert forecaster.page.plot.values("calls") == (60, 120, 30)
    forecaster.press(Key.Key_Z, CTRL)
    assert len(forecaster.window.document.scenario.staffing.forecast) == 6
    assert not forecaster.window.page.findChild(object, "pasted").isVisible()


def test_times_set_the_length_of_a_period_and_bare_counts_keep_it(forecaster):
    forecaster.paste(0, 1, "9:00\t60\n9:15\t50\n9:30\t40\n")
    assert forecaster.page.plot.values("erlangs") == pytest.approx((20, 50 / 3, 40 / 3))
    forecaster.paste(0, 1, "Calls\n30\n90\n60\n15\n")
    assert forecaster.page.plot.values("erlangs") == pytest.approx((10, 30, 20, 5))
    assert "00:00" not in forecaster.page.plot.values("period")


def test_one_button_settles_what_every_row_leaves_open(forecaster):
    before = forecaster.window.document.scenario
    forecaster.paste(
        0, 1, "Time\tCalls\tService\n09:00\t60\t04:05\n09:30\t120\t03:50\n10:00\t30\t04:00\n"
    )
    assert "Nothing was pasted" in words(forecaster)
    assert forecaster.window.document.scenario == before
    forecaster.click("Read the service times in", forecaster.page.form)
    assert forecaster.page.plot.values("handling") == pytest.approx((245, 230, 240))


def test_two_queues_are_not_pooled_unasked(forecaster):
    queues = (("Sales", (60, 70, 50)), ("Support", (20, 30, 10)))
    text = "Queue\tTime\tCalls\n" + "".join(
        f"{queue}\t{time}\t{calls}\n"
        for queue, counts in queues
        for time, calls in zip(("09:00", "09:30", "10:00"), counts, strict=True)
    )
    for action, calls in (("Keep only", (60, 70, 50)), ("The queues share", (80, 100, 60))):
        forecaster.paste(0, 1, text)
        assert "Nothing was pasted" in words(forecaster)
        forecaster.click(action)
        assert forecaster.page.plot.values("calls") == calls


def test_a_grid_of_bare_counts_takes_one_button_and_is_given_no_times(forecaster):
    forecaster.paste(0, 1, "60\t50\n120\t90\n30\t20\n")
    assert "could be days" in words(forecaster)
    forecaster.click("Read it as a grid")
    assert "3 periods of 30 minutes" in words(forecaster)
    forecaster.type("staffing.shrinkage", 30)
    rostered = udfs.MADPLAN(WEEK, 1800, 300, 0.8, 20, 0.3)
    assert [list(row[1:]) for row in forecaster.page.plot.rows] == rostered


def test_a_column_of_agents_goes_beside_the_calls(forecaster):
    forecaster.paste(0, 1, DAY)
    assert forecaster.page
    forecaster.paste(0, 4, "14\n25\n9\n")
    assert forecaster.page.plot.values("agents") == (14, 25, 9)
    assert forecaster.page.plot.values("calls") == (60, 120, 30)


def test_an_unknown_count_is_asked_for(forecaster):
    forecaster.paste(0, 1, DAY.replace("120", "#N/A") + "10:30\t20\n11:00\t10\n")
    assert forecaster.marked["staffing.forecast"].startswith("Row 2: Calls is blank")
