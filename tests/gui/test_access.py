"""The keyboard, screen readers, contrast and a small screen."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QColor
from PySide6.QtWidgets import QApplication, QLabel, QScrollArea, QWidget

from madxl_gui.pages import PAGES, QUESTIONS
from madxl_gui.widgets import theme
from madxl_gui.widgets.fields import Field
from tests.gui.user import CTRL, Key


def each_page(user):
    user.window.log_form().open_example()
    assert user.results
    for place, kind in enumerate(PAGES):
        user.press(Key(Key.Key_0.value + (place + 1) % 10), CTRL)
        for bar, text in ((user.window.tabs, kind.question), (user.page.tabs, kind.title)):
            assert bar.tabText(bar.currentIndex()) == text
        if kind.question != QUESTIONS[-1] and not user.page.form.shows_more:
            user.click("More options")
        yield user.page


def test_tab_visits_every_field_in_reading_order_and_each_stop_has_a_name(user):
    for page in each_page(user):
        user.window.tabs.setFocus()
        stops = []
        while not stops or stops[-1] is not user.window.tabs:
            user.press(Key.Key_Tab)
            stops.append(QApplication.focusWidget())
            assert len(stops) < 100
        widgets = page.form.findChildren(QWidget)
        fields = [w for w in widgets if isinstance(w, Field) and w.isVisible()]
        fields.sort(key=lambda w: w.mapTo(page.form, w.rect().topLeft()).toTuple()[::-1])
        assert [w for w in stops if w in fields] == fields
        assert stops.index(fields[-1]) < stops.index(page.view.figures)
        for stop in stops:
            name = QAccessible.queryAccessibleInterface(stop).text(QAccessible.Text.Name)
            assert stop.accessibleName() or name, stop
        assert all(x.textFormat() == Qt.TextFormat.PlainText for x in page.findChildren(QLabel))


def test_every_page_fits_the_width_of_a_small_screen(user):
    user.window.resize(1326, 700)
    for page in each_page(user):
        QApplication.processEvents()
        assert user.window.size().toTuple() == (1326, 700)
        assert not any(a.horizontalScrollBar().maximum() for a in page.findChildren(QScrollArea))


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_text_has_the_contrast_that_wcag_asks(colours):
    def luminance(name):
        parts = QColor(getattr(colours, name)).getRgbF()[:3]
        linear = [x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    pairs = [
        (a, b) for a in ("text", "muted", "accent") for b in ("window", "surface", "selection")
    ]
    pairs += [("on_accent", "accent"), ("error", "error_surface"), ("warning", "warning_surface")]
    for pair in pairs:
        dark, light = sorted(map(luminance, pair))
        assert (light + 0.05) / (dark + 0.05) >= 4.5, pair
