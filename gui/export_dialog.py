"""The choices for an export. The template and the formulas are remembered for the next."""

from pathlib import Path

from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from madxl_gui.widgets.basic import CheckBox, ComboBox, button, label, row

_CHOOSE = "choose"


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export to a workbook")
        self.template: Path | None = None
        self.title = QLineEdit()
        self.templates = ComboBox()
        self.templates.setAccessibleName("Template")
        self.templates.activated.connect(self._choose_template)
        self.live = CheckBox("Add formulas that follow the input cells")
        self.go = button("Export…", self.accept, "primary")
        self.go.setDefault(True)
        layout = QFormLayout(self)
        layout.setContentsMargins(20, 16, 20, 16)
        layout.setVerticalSpacing(10)
        layout.addRow(
            label("The workbook holds the answer, the inputs, the chart and the notes.", wrap=False)
        )
        layout.addRow("&Title", self.title)
        layout.addRow("Te&mplate", self.templates)
        layout.addRow("", self.live)
        layout.addRow(
            "", label("Formulas need the madxl add-in. Values open anywhere.", "muted", wrap=False)
        )
        layout.addRow(row(None, button("Cancel", self.reject), self.go))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("x" * 72))
        self._list_templates()

    def ask(self, usual_title: str) -> bool:
        self.title.clear()
        self.title.setPlaceholderText(usual_title)
        self.title.setFocus()
        return self.exec() == QDialog.DialogCode.Accepted

    def _choose_template(self, index: int) -> None:
        if self.templates.values[index] is None:
            self.template = None
        elif self.templates.values[index] == _CHOOSE:
            kinds = "Workbooks (*.xlsx *.xltx)"
            name = QFileDialog.getOpenFileName(self, "Choose a template", "", kinds)[0]
            self.template = Path(name) if name else self.template
        self._list_templates()

    def _list_templates(self) -> None:
        own = [(self.template, self.template.name)] if self.template else []
        self.templates.offer([(None, "Standard"), *own, (_CHOOSE, "My own…")], self.template)
