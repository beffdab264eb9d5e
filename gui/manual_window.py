"""The manual, in a window of its own. It needs no network, and no program that reads Markdown."""

import re
from importlib import resources
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QWidget,
)

from madxl_gui.widgets import theme
from madxl_gui.widgets.basic import button, row

#: These pages head the contents, and the rest follow by their file names.
_FIRST = ("tutorial", "window", "week", "shifts", "forecasts", "staff", "teams", "trust", "logs")
_SIZE = 1100, 720
_MARGIN = 20


def manual_folder() -> Path:
    return Path(str(resources.files("madxl_manual") / "window.md")).parent


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("The manual – madxl")
        self._paths = sorted(manual_folder().glob("*.md"), key=_place)
        self.contents = QListWidget()
        self.contents.setAccessibleName("Contents")
        self.contents.setWordWrap(True)
        self.contents.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 32))
        self.contents.addItems([_title(path) for path in self._paths])
        self.contents.currentRowChanged.connect(lambda i: self.turn_to(self._paths[i].name))
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("The page")
        self.text.anchorClicked.connect(self._follow)
        self.text.sourceChanged.connect(self._typeset)
        self.search = QLineEdit(placeholderText="Find, then press Enter")
        self.search.setAccessibleName("Find in the manual")
        self.search.returnPressed.connect(self._find)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        back = button("Back", self.text.backward)
        back.setAutoDefault(False)
        self.text.backwardAvailable.connect(back.setEnabled)

        layout = QGridLayout(self)
        layout.addWidget(row(back, self.search), 0, 0)
        layout.addWidget(self.contents, 1, 0)
        layout.addWidget(self.text, 0, 1, 2, 1)
        layout.setColumnStretch(1, 1)
        room = self.screen().availableGeometry()
        self.resize(min(_SIZE[0], room.width() - 40), min(_SIZE[1], room.height() - 60))

    def turn_to(self, page: str, heading: str = "") -> None:
        """`heading` is as a link spells it: in lower case, with hyphens for spaces."""
        path = manual_folder() / page
        if not path.is_file():
            self.text.setPlainText(f"{path} is missing. Install madxl again to get the manual.")
            return
        self.text.setSource(QUrl.fromLocalFile(path), QTextDocument.ResourceType.MarkdownResource)
        found = (x for x in self._blocks() if x.blockFormat().headingLevel())
        block = next((x for x in found if _as_link(x.text()) == heading), None)
        top = self.text.document().documentLayout().blockBoundingRect(block).top() if block else 0
        self.text.verticalScrollBar().setValue(round(top))

    def _follow(self, link: QUrl) -> None:
        if link.isRelative():
            self.turn_to(link.path() or self.text.source().fileName(), link.fragment())
        else:
            QDesktopServices.openUrl(link)

    def _find(self) -> None:
        """The next place on this page, or else the first on a later one, and so round."""
        words, at = self.search.text().strip(), self.contents.currentRow() + 1
        if not words or self.text.find(words):
            return
        later = (*self._paths[at:], *self._paths[:at])
        for path in (x for x in later if words.lower() in x.read_text("utf-8").lower()):
            self.turn_to(path.name)
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            if self.text.find(words):
                return

    def _typeset(self, source: QUrl) -> None:
        """Qt sets Markdown with no room around its parts, and pictures at their full size."""
        with QSignalBlocker(self.contents):
            names = [path.name for path in self._paths]
            self.contents.setCurrentRow(names.index(source.fileName()))
        document, colours = self.text.document(), theme.current()
        document.setDocumentMargin(_MARGIN)
        for block in self._blocks():
            cursor, style = QTextCursor(block), block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(18)
                style.setBottomMargin(6)
            elif style.nonBreakableLines():  # code
                style.setBackground(QColor(colours.window))
            cursor.setBlockFormat(style)
            cursor.movePosition(cursor.MoveOperation.NextCharacter, cursor.MoveMode.KeepAnchor)
            if cursor.charFormat().isImageFormat():
                self._fit(cursor.charFormat().toImageFormat().name())
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setBorderBrush(QColor(colours.line))
                grid.setTopMargin(8)
                grid.setBottomMargin(8)
                table.setFormat(grid)

    def _fit(self, name: str) -> None:
        picture, sharpness = QImage(str(manual_folder() / name)), self.devicePixelRatioF()
        if not picture.isNull():
            width = round(sharpness * (self.text.width() - 4 * _MARGIN))
            picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(sharpness)
            document = self.text.document()
            url = document.baseUrl().resolved(QUrl(name))
            document.addResource(QTextDocument.ResourceType.ImageResource, url, picture)
            document.markContentsDirty(0, document.characterCount())

    def _blocks(self) -> list[QTextBlock]:
        document = self.text.document()
        return [document.findBlockByNumber(i) for i in range(document.blockCount())]


def _place(path: Path) -> tuple[int, str]:
    return _FIRST.index(path.stem) if path.stem in _FIRST else len(_FIRST), path.stem


def _title(path: Path) -> str:
    heading = re.search(r"^# (.+)", path.read_text("utf-8"), re.MULTILINE)
    return heading[1].replace("`", "") if heading else path.stem


def _as_link(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
