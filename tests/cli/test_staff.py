import json

import openpyxl
import pytest

from madxl.cli import main
from tests.export.integrity import assert_whole
from tests.export.samples import named, texts
from tests.planning.days import RUSH, write_log


@pytest.fixture
def run(tmp_path, capsys):
    write_log(path := tmp_path / "=log.csv", [RUSH] * 5 + [RUSH / 4])
    columns = ["--arrival", "arrival", "--start", "start", "--end", "end"]

    def run(*flags):
        status = main(["staff", str(path), *columns, "--goal", "0.8", "--target", "20", *flags])
        return status, *capsys.readouterr()

    return run


def test_the_advice_on_unlike_days_can_be_typed_and_ends_the_warning(run):
    status, printed, warned = run()
    assert (status, "no guarantee" in printed) == (0, True)
    assert "Mon to Fri  Sat" in printed
    assert "--days mon-fri." in warned
    status, printed, warned = run("--days", "mon-fri")
    assert (status, "are sure" in " ".join(printed.split()), warned) == (0, True, "")


def test_the_json_has_the_promised_keys_and_follows_the_flags(run):
    flags = "--days mon-fri --period 60 --shrinkage 0.5 --error 0.05 0.2 0.03 --rostered 15 --json"
    document = json.loads(run(*flags.split())[1])
    assert {"share", "erlang_share", "error", "periods", "backtest", "warnings"} <= document.keys()
    assert document["error"] == {"mad": 0.05, "max": 0.2, "period": 0.03, "source": "given"}
    assert [period["label"] for period in document["periods"]][:2] == ["09:00", "10:00"]
    for period in document["periods"]:
        assert (period["rostered"], period["roster_agents"]) == (2 * period["agents"], 7)
        assert period["erlang_agents"] > period["calls"] * period["pace"] * 170 / 3600
    days = document["backtest"]["days"]
    for key in ("share", "tested_share", "erlang_share", "roster_share"):
        answered = sum(day["calls"] * day[key] for day in days)
        assert document["backtest"][key] == pytest.approx(answered / sum(x["calls"] for x in days))


def test_a_live_export_has_the_plan_its_backtest_and_day_formulas(run, tmp_path):
    path = tmp_path / "plan.xlsx"
    document = json.loads(run("--days", "mon-fri", "--json", "--export", str(path), "--live")[1])
    assert_whole(path)
    workbook = openpyxl.load_workbook(path)
    assert workbook.sheetnames[1:3] == ["Periods", "Backtest"]
    assert "MADROSTER(" in named(workbook, "madxl_share").value
    assert named(workbook, "madxl_plan_days").value == sum(
        day["share"] >= 0.8 for day in document["backtest"]["days"]
    )
    assert "Staffing plan: =log.csv" in texts(workbook)


def test_the_demo_plans_a_team_and_keeps_its_log_but_replaces_no_file(tmp_path, capsys):
    path = str(tmp_path / "team.csv")
    assert main(["demo", "--save-team", path, "--save", path]) == 2
    assert main(["demo", "--save-team", path]) == 0
    assert "for 2025-05-12 to 2025-05-17" in " ".join(capsys.readouterr().out.split())
    assert main(["demo", "--save-team", path]) == 2
