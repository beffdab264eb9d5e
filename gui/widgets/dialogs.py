"""Messages, and asking where to save."""

import os
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

Button = QMessageBox.StandardButton


def message(
    parent: QWidget,
    text: str,
    buttons: Button = Button.Ok,
    icon: QMessageBox.Icon = QMessageBox.Icon.Warning,
) -> int:
    """Show plain text, and return the button that was pressed."""
    box = QMessageBox(icon, "madxl", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    try:
        return box.exec()
    finally:
        box.deleteLater()


def ask_where(parent: QWidget, title: str, suggestion: Path, kind: str) -> Path | None:
    """A file to write, with the suggestion's suffix. Replacing one is confirmed."""
    suffix = suggestion.suffix
    name = QFileDialog.getSaveFileName(parent, title, str(suggestion), f"{kind} (*{suffix})")[0]
    if not name or name.lower().endswith(suffix):
        return Path(name) if name else None
    path = Path(name + suffix)  # which is not the file that the dialog checked
    question = f"{path.name} exists already. Replace it?"
    if os.path.lexists(path) and message(parent, question, Button.Yes | Button.No) != Button.Yes:
        return None
    return path
