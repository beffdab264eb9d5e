"""The light and dark themes. Text keeps a contrast of 4.5 to 1 with its background in both."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPainterPath, QPalette, QPixmap
from PySide6.QtWidgets import QApplication, QWidget


@dataclass(frozen=True)
class Theme:
    window: str
    surface: str
    line: str
    outline: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selection: str
    error: str
    error_surface: str
    warning: str
    warning_surface: str
    worst: str
    best: str
    likely: str


LIGHT = Theme(
    window="#f3f5f8",
    surface="#ffffff",
    line="#dde2e9",
    outline="#b3bcc9",
    text="#1b2430",
    muted="#586475",
    accent="#1b62c4",
    on_accent="#ffffff",
    selection="#d9e7fb",
    error="#b3261e",
    error_surface="#fdeeed",
    warning="#664400",
    warning_surface="#fff4d9",
    worst="#c2490d",
    best="#1b62c4",
    likely="#1d7a4f",
)
DARK = Theme(
    window="#171b22",
    surface="#20262f",
    line="#333c49",
    outline="#4f5b6c",
    text="#e7ebf1",
    muted="#a0abbb",
    accent="#74adfa",
    on_accent="#0d1624",
    selection="#263b5a",
    error="#ffa39b",
    error_surface="#402628",
    warning="#f5d68a",
    warning_surface="#3a321d",
    worst="#f79a5e",
    best="#74adfa",
    likely="#6fd0a0",
)

_STYLE = Template("""
#results, #notes { background: $surface; }
#header { background: $window; border-bottom: 1px solid $line; }
QSplitter::handle { background: $line; }
QStatusBar { border-top: 1px solid $line; color: $muted; }
QStatusBar::item { border: none; }
QToolTip, #readout {
    color: $text; background: $surface; border: 1px solid $outline; padding: 4px;
}
QMenu { background: $surface; border: 1px solid $outline; padding: 4px; }
QMenu::item { padding: 4px 16px; }
QMenu::item:selected { background: $selection; }
QMenu::separator { background: $line; height: 1px; margin: 4px; }
QAbstractScrollArea::corner { border: none; }
QMenuBar { background: $window; }
QMenuBar::item:selected { background: $selection; }

QLabel[role="muted"] { color: $muted; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="headline"] { font-size: ${large}pt; font-weight: 600; }
QLabel[role="error"], QLabel[role="warning"] { border-radius: 5px; padding: 6px 8px; }
QLabel[role="error"] { color: $error; background: $error_surface; }
QLabel[role="warning"] { color: $warning; background: $warning_surface; }

QLineEdit, QComboBox, QPushButton {
    background: $surface; border: 1px solid $outline; border-radius: 5px; padding: 4px 6px;
}
QComboBox { padding: 4px 22px 4px 8px; combobox-popup: 0; }
QComboBox::drop-down { border: none; }
QComboBox QAbstractItemView { background: $surface; selection-background-color: $selection; }
QPushButton { padding: 4px 12px; }
QPushButton[menu="true"] { padding-right: 26px; }
QPushButton::menu-indicator { image: none; }
QPushButton:hover { background: $selection; }
QLineEdit:focus, QComboBox:focus, QPushButton:focus { border-color: $accent; }
QPushButton:focus { background: $selection; }
QPushButton[role="primary"] {
    background: $accent; color: $on_accent; border-color: $accent; font-weight: 600;
}
QPushButton[role="primary"]:focus, QPushButton[role="primary"]:hover {
    border-color: $text; text-decoration: underline;
}
QPushButton[role="link"] {
    background: none; border-color: transparent; color: $accent; padding: 4px 6px;
}
QPushButton[role="link"]:hover, QPushButton[role="link"]:focus { background: $selection; }
QLineEdit:disabled, QComboBox:disabled, QPushButton:disabled {
    background: $window; border-color: $line; color: $outline;
}
QPushButton[role="link"]:disabled { background: none; border-color: transparent; }
QLineEdit[invalid="true"], QComboBox[invalid="true"] {
    border-color: $error; background: $error_surface;
}

QCheckBox::indicator {
    width: 14px; height: 14px; background: $surface; border: 1px solid $outline; border-radius: 3px;
}
QCheckBox::indicator:checked { background: $accent; border-color: $accent; }
QCheckBox::indicator:focus { border-color: $text; }

QTabBar::tab {
    color: $muted; padding: 9px 12px; border: none; border-bottom: 2px solid transparent;
}
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $selection; }
#questions::tab { font-weight: 600; }
#pages::tab {
    margin: 12px 0 0 6px; padding: 4px 10px; border: 1px solid transparent; border-radius: 12px;
}
#pages::tab:first { margin-left: 14px; }
#pages::tab:selected { background: $selection; }
#pages::tab:selected:focus { border-color: $accent; }

QTableView { background: $surface; border: 1px solid $line; gridline-color: $line; }
QTableView::item { padding: 0 6px; }
QTableView::item:selected { background: $selection; color: $text; }
#figures { border-color: transparent; border-top-color: $line; border-bottom-color: $line; }
#figures:focus, QTableView:focus { border-color: $accent; }
QTableView QLineEdit { border-radius: 0; padding: 0 2px; }
QListWidget, QTextBrowser { background: $surface; border: 1px solid $line; }
QListWidget::item { padding: 3px; }
QListWidget::item:selected { background: $selection; color: $text; }
QHeaderView { background: $surface; }
QHeaderView::section, QTableCornerButton::section {
    background: $surface; color: $muted; padding: 3px 6px;
    border: none; border-bottom: 1px solid $line;
}
QProgressBar { background: $line; border: none; border-radius: 3px; max-height: 6px; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 11px; }
QScrollBar:horizontal { height: 11px; }
QScrollBar::handle { background: $outline; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
""")


def current() -> Theme:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def apply(name: str) -> None:
    """Switch the application to "light", "dark", or else the system's choice."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    hints, scheme = application.styleHints(), Qt.ColorScheme
    hints.setColorScheme({"light": scheme.Light, "dark": scheme.Dark}.get(name, scheme.Unknown))
    is_dark = name == "dark" or (name != "light" and hints.colorScheme() == scheme.Dark)
    theme = DARK if is_dark else LIGHT
    style = _STYLE.substitute(asdict(theme), large=round(1.4 * application.font().pointSizeF()))
    if style != application.styleSheet():
        application.setPalette(_palette(theme))
        application.setStyleSheet(style)


def set_state(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().polish(widget)
        QWidget.update(widget)  # in PySide 6.8 a table's own update needs a cell


def icon() -> QIcon:
    """The band between a best and a worst case."""
    picture = QPixmap(128, 128)
    picture.fill(Qt.GlobalColor.transparent)
    band = QPainterPath(QPointF(18, 104))
    band.cubicTo(64, 98, 84, 70, 92, 20)
    band.lineTo(110, 20)
    band.lineTo(110, 80)
    band.cubicTo(90, 104, 60, 108, 18, 108)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(LIGHT.accent))
        painter.drawRoundedRect(0, 0, 128, 128, 24, 24)
        painter.fillPath(band, QColor(LIGHT.on_accent))
    return QIcon(picture)


def _palette(theme: Theme) -> QPalette:
    palette, role = QPalette(QColor(theme.surface), QColor(theme.window)), QPalette.ColorRole
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.HighlightedText)),
        (theme.surface, (role.Base,)),
        (theme.window, (role.AlternateBase,)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.selection, (role.Highlight,)),
        (theme.accent, (role.Accent, role.Link)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText, role.PlaceholderText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.outline))
    return palette
