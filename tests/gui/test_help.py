import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QDesktopServices
from PySide6.QtTest import QTest

from tests.gui.user import Button, Key
from tests.needs import ROOT


@pytest.fixture
def manual(planner):
    planner.press(Key.Key_F1)
    return planner.window.menus.manual


def test_help_opens_the_manual_with_every_page_in_its_contents(manual):
    assert manual.isVisible()
    assert manual.text.toPlainText().startswith("The window")
    assert manual.text.document().size().width() <= manual.text.width()  # with its picture
    assert manual.contents.count() == len(list((ROOT / "docs").glob("*.md")))
    manual.contents.setCurrentRow(0)
    assert manual.text.toPlainText().startswith("Tutorial")


def test_a_link_leads_to_its_heading_and_back(planner, manual, monkeypatch):
    heading = re.findall(r"^## ([A-Za-z ]+)$", (ROOT / "docs/methods.md").read_text("utf-8"), re.M)[
        1
    ]
    manual.text.anchorClicked.emit(QUrl(f"methods.md#{heading.lower().replace(' ', '-')}"))
    assert manual.text.cursorForPosition(manual.text.rect().topLeft()).block().text() == heading
    assert manual.contents.currentItem().text() == "Methods"
    planner.click("Back", manual)
    assert manual.contents.currentItem().text() == "The window"

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    manual.text.anchorClicked.emit(QUrl("https://example.org"))
    assert opened == [QUrl("https://example.org")]


def test_a_word_is_found_on_another_page(manual):
    QTest.keyClicks(manual.search, "lindley")
    QTest.keyClick(manual.search, Key.Key_Return)
    assert manual.text.textCursor().selectedText() == "Lindley"
    assert manual.isVisible()


def test_about_credits_the_paper_as_the_readme_does(planner):
    planner.will_reply(Button.Ok)
    next(x for x in planner.window.findChildren(QAction) if "About" in x.text()).trigger()
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    for words in (
        "MAD dispersion measure makes extremal queue analysis simple",
        "Wouter van Eekelen, Dick den Hertog and Johan S.H. van Leeuwaarden",
    ):
        assert words in planner.messages[0]
        assert words in readme
