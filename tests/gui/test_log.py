import json

import openpyxl
import pytest

from madxl.cli import main
from madxl.data.columns.preview import preview
from madxl.data.fit import fit
from madxl_gui.scenario import storage
from madxl_gui.scenario.units import in_unit
from madxl_gui.widgets.chart_panel import NOTES
from tests.gui.user import CTRL, Key
from tests.needs import shared


def cells_of(path):
    book = openpyxl.load_workbook(path)
    return [cell.value for sheet in book for row in sheet.iter_rows() for cell in row]


def test_from_a_real_log_to_a_workbook(user, tmp_path, capsys):
    log = shared("logs/canteen_cashier.csv")
    user.drop(log)
    assert user.answer.startswith("The mean wait in the log was 120 s")
    assert user.results["upper"] == pytest.approx(79.086876, rel=1e-6)
    assert user.page.form.preview.model().index(0, 1).data() == "12:00:15"
    assert "rush" in user.page.view.banner.text()
    assert sum(user.page.plot.values("count")) == 80

    user.click("Use 10-minute periods")
    columns = ["--arrival", "wk", "--start", "wmd", "--end", "wsd"]
    main(["fit", str(log), *columns, "--period", "10", "--json"])
    printed = json.loads(capsys.readouterr().out)
    assert user.results["profile_upper"] == printed["profile"]["upper"]
    assert "observed" in user.page.plot.chart.series
    assert "do not plan" not in user.page.view.banner.text()
    assert "--" not in user.page.view.panel.notes.text()

    def name_it(dialog):
        dialog.title.setText("=Canteen")
        user.click("Export", dialog)

    user.will_reply(name_it)
    user.will_pick(tmp_path / "for the manager")
    user.click("Export to a workbook")
    user.until(lambda: "Exported" in user.window.status.words.text())
    cells = cells_of(tmp_path / "for the manager.xlsx")
    assert "=Canteen" in cells
    assert pytest.approx(printed["profile"]["upper"], rel=1e-14) in cells

    user.click("Use these figures")
    assert user.results["upper"] == pytest.approx(printed["profile"]["upper"], rel=1e-6)
    assert "observed" in user.page.plot.chart.series
    user.go("Steady traffic")
    assert user.results["upper"] == pytest.approx(79.086876, rel=1e-6)
    assert "no guarantee" in user.answer
    user.go("Against a target")
    assert user.field("planning.target").text() == "300"  # it was 5 minutes


def test_a_doubt_stays_with_a_logs_figures_until_all_are_replaced(user, tmp_path):
    user.drop(shared("logs/canteen_cashier.csv"))
    assert user.results
    user.click("Use these figures")
    user.go("Against a target")
    user.type("planning.target", 90)
    assert "no guarantee" in user.answer
    assert "120 s" in user.detail

    storage.save(in_unit(user.window.document.scenario, "min"), tmp_path / "canteen.json")
    user.window.document.open(tmp_path / "canteen.json")
    user.fill("queue", arrival_mean=1, arrival_mad=0.5, service_mean=0.5)
    assert "no guarantee" in user.answer
    user.fill("queue", service_mad=0.1)
    assert "is sure to be" in user.answer


@pytest.mark.parametrize(
    "name", ["bank_atm_5days.csv", "wellington_ticket_booth.csv", "fuel_cars_3days.xlsx"]
)
def test_a_real_log_is_fitted_as_it_opens(user, name):
    log = shared(f"logs/{name}")
    user.will_pick(log)
    user.press(Key.Key_L, CTRL)
    assert user.page.form.preview.model().rowCount() == 20
    expected = fit(log, preview(log).guess)
    assert user.results["observed"] == expected.observed_wait
    assert user.results["load"] == expected.load
    assert f"{len(expected.warnings)} warnings" in user.page.view.panel.tabs.tabText(NOTES)


def test_the_day_profile_gets_the_busiest_day_alone(user, tmp_path):
    rows = [
        f"2025-03-{day} 09:{2 * i:02}:00,0:0{1 + i % 3}:00"
        for day, customers in ((13, 10), (14, 25), (15, 12))
        for i in range(customers)
    ]
    (tmp_path / "days.csv").write_text("arrival,service\n" + "\n".join(rows))
    user.drop(tmp_path / "days.csv")
    assert user.results
    user.type("log.period", "20")
    in_the_log = user.page.plot.values("upper")
    user.click("Use these figures")
    table = user.page.plot
    assert table.values("customers") == (10, 10, 5)
    assert table.values("upper") == pytest.approx(in_the_log[1:4])


def test_the_example_log_needs_no_file(user):
    user.go("The wait in a log")
    assert user.answer == "Open a log, or drop one here."
    user.click("Try an example")
    assert user.results["lower"] < user.results["upper"]
    assert user.page.view.panel.fitted.table.values("count") == (299, 300)


def test_columns_are_picked_and_services_typed(user, tmp_path):
    log = tmp_path / "<i>odd.csv"
    rows = (f"{'ab'[i // 20]},9:{2 * (i % 20):02}:00,10:{3 * (i % 20):02}:00" for i in range(40))
    log.write_text("<b>who,one,other\n" + "\n".join(rows))
    user.drop(log)
    assert user.page.form.name.text() == "<i>odd.csv"
    user.click("Type the service figures")
    user.choose("log.arrival", "other")
    user.choose("log.groups.0", "<b>who")
    assert "blank" in user.marked["log.service_mean"]
    user.choose("log.service_unit", "minutes")
    user.fill("log", service_mean="90 s", service_mad=0.5, service_min=1, service_max=2)
    assert user.results["load"] == pytest.approx(90 / 180)
    user.choose("log.arrival", "one")
    assert user.results["load"] == pytest.approx(90 / 120)
    user.choose("log.arrival", "–")
    assert user.results["load"] == pytest.approx(90 / 120)  # by the guess, which is shown
    assert user.field("log.arrival").currentText() == "one"


def test_an_option_that_the_file_needs_is_brought_into_view(user, tmp_path):
    log = tmp_path / "plain.csv"
    log.write_text("arrival,service\n" + "".join(f"{5 * i},{1 + i % 3}\n" for i in range(30)))
    user.drop(log)
    assert user.results["load"] == pytest.approx(2 / 5)
    user.type("log.period", "30")
    assert "“Arrival unit”" in user.marked["log.arrival_unit"]
    user.choose("log.arrival_unit", "minutes")
    user.choose("log.service_unit", "minutes")
    assert user.results["profile_upper"] == 0


def test_a_file_that_is_no_log_says_so(user, tmp_path):
    (tmp_path / "empty.csv").touch()
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 and no more")
    for name in ("empty.csv", "broken.xlsx", "absent.csv"):
        user.drop(tmp_path / name)
        assert name in user.detail
        assert "report it" not in user.detail
        assert user.page.result is None
