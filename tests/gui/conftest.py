import pytest
from PySide6.QtCore import QEvent, QLocale, QSettings, QStandardPaths

from madxl_gui import app
from madxl_gui.background import wait_for_jobs
from madxl_gui.scenario import storage
from madxl_gui.widgets import theme
from tests.gui.user import DESK, PATIENCE, User


@pytest.fixture(scope="session")
def application(qapp, tmp_path_factory):
    """Set up as the program does it, but away from the user's own settings and cache."""
    QStandardPaths.setTestModeEnabled(True)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    folder = str(tmp_path_factory.mktemp("settings"))
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    app.set_up(qapp)
    return qapp


@pytest.fixture
def planner(application, qtbot, monkeypatch, tmp_path):
    """Somebody at a new window, whose decimal mark is a point."""
    monkeypatch.setenv("HOME", str(tmp_path))
    QLocale.setDefault(QLocale("en_GB"))
    user = User(app.open_window(), qtbot, monkeypatch)
    yield user
    user.leave()
    assert wait_for_jobs(PATIENCE)
    user.window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QSettings().clear()
    theme.apply("light")
    assert not user.unexpected


@pytest.fixture
def user(planner, tmp_path_factory):
    """The same, having opened a desk whose figures are all known."""
    path = tmp_path_factory.mktemp("scenario") / "desk.json"
    storage.save(DESK, path)
    planner.window.document.open(path)
    planner.window.document.path = None
    return planner
