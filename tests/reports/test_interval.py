"""The reports on one interval: like beside like, each warning, and formulas that hold."""

import pytest

from madxl import Ambiguity, Question, Team
from madxl.reports.formulas import to_copy
from madxl.reports.staffing.call_capacity import calls_report
from madxl.reports.staffing.team_reports import interval_report
from madxl.sheets.formula import typed
from tests.formulas import evaluate

TEAM, SERVICES = Team(200, 3600, 300), Ambiguity(300, 220, 0, 1800)


def codes(report):
    return [notice.code for notice in report.notices]


def chart_of(report):
    [view] = report.views
    start, stop, points, _ = view.reach
    return view.draw(range(start, stop + 1, (stop - start) // (points - 1)), lambda *_: None)


def test_erlangs_share_names_the_team_that_it_is_for():
    report = interval_report(TEAM, Question(0.8, 20))
    assert "with 23 agents" in report.result("erlang_share").label
    assert report.result("erlang_agents").value == 21


@pytest.mark.parametrize(
    ("own", "people"), [({}, 33), ({"rostered": 30}, 30), ({"agents": 21}, 21)]
)
def test_under_shrinkage_the_chart_counts_people_as_the_headline_does(own, people):
    report = interval_report(TEAM, Question(0.8, 20, shrinkage=0.3, **own))
    table = chart_of(report)
    assert f" {people}" in report.headline.partition("taking calls")[0]
    assert table.chart.marker[0] == people
    assert ("rostered" in table.chart.x_label) == ("agents" not in own)
    shares = dict(zip(table.values("tried"), table.values("share"), strict=True))
    assert shares[people] == report.result("share").value
    assert "21 agents (30 rostered)" in report.sequel
    assert not own or "takes 23 agents (33 rostered)" in report.sequel


def test_with_a_patience_it_says_who_gives_up_under_either_plan():
    report = interval_report(TEAM, Question(0.8, 20, patience=60))
    ours, theirs = (TEAM.erlang(60).estimate(agents, "abandon") for agents in (23, 18))
    assert report.result("erlang_abandon").value == pytest.approx(ours, rel=1e-12)
    assert f"{100 * theirs:.3g}% with 18 agents" in report.sequel


def test_a_goal_on_the_mean_wait_says_what_that_bound_rests_on():
    report = interval_report(Team(200, 3600, SERVICES), Question(30, measure="wait"))
    assert "in the order in which they came" in report.caveat
    assert "answered at once" not in " ".join(report.details)


def test_a_long_target_asks_for_a_spread_that_would_save_agents():
    emails, question = Team(313, 3600, 1380), Question(0.99, 8 * 3600)
    [notice] = interval_report(emails, question).notices
    assert notice.code == "spread-would-help"
    saved = Team(313, 3600, Ambiguity(1380, 1035, 0, 13800)).staff(0.99, 8 * 3600).agents
    assert f"would take {saved} agents" in notice.finding
    assert codes(interval_report(emails, Question(target=8 * 3600, agents=130))) == [notice.code]
    assert not codes(interval_report(emails, Question(0.99, 20)))
    assert not codes(interval_report(Team(200, 3600, SERVICES), question))


@pytest.mark.parametrize(
    ("make", "team", "question", "code"),
    [
        (interval_report, TEAM, Question(agents=22.5), "part-of-an-agent"),
        (interval_report, TEAM, Question(30, 20, measure="wait"), "unused-setting"),
        (interval_report, TEAM, Question(0.1, measure="blocked", patience=9), "unused-setting"),
        (calls_report, TEAM, Question(0.8, agents=22.5), "part-of-an-agent"),
        (calls_report, TEAM, Question(0.8, agents=2), "few-calls"),
        (
            calls_report,
            Team(0, 3600, SERVICES),
            Question(9, measure="wait", agents=9),
            "unused-setting",
        ),
    ],
)
def test_what_is_left_out_is_warned_of(make, team, question, code):
    assert codes(make(team, question)) == [code]


@pytest.mark.parametrize("make", [interval_report, calls_report])
@pytest.mark.parametrize(
    "team", [TEAM, Team(200, 3600, SERVICES), Team(9, 3600, 300, error_mad=0.02)]
)
@pytest.mark.parametrize(
    "asked",
    [
        {"goal": 0.8, "target": 20, "max_occupancy": 0.7},
        {"goal": 30, "measure": "wait"},
        {"goal": 0.2, "measure": "queued", "shrinkage": 0.3},
        {"goal": 0.05, "measure": "abandon", "patience": 100},
        {"goal": 0.03, "measure": "blocked"},
    ],
)
def test_each_formula_gives_its_figure_and_the_chart_can_be_drawn(make, team, asked):
    for own in (None, 12, 21.5)[make is calls_report :]:
        report = make(team, Question(**asked, agents=own))
        figures, calls = {x.label: x.value for x in report.results}, list(to_copy(report))
        assert calls
        for label, call in calls:
            assert evaluate(typed(call)) == pytest.approx(figures[label], rel=1e-9)
        assert make is calls_report or len(chart_of(report).rows) > 2
