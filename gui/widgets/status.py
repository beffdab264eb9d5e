"""The status bar: what was just done, or how far a long job has come."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from madxl_gui.background import Worker
from madxl_gui.widgets.basic import button, label, row

#: A job that is over sooner needs no progress bar.
_QUIET_MS = 300


class StatusBar(QStatusBar):
    def __init__(self, cancel: Callable[[], object]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workers: list[Worker] = []
        self.words = label(wrap=False)
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.words.setIndent(12)
        self.stage = label(role="muted", wrap=False)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedWidth(160)
        self.cancel = button("Cancel", cancel, "link")
        self._progress = row(self.stage, self.bar, self.cancel)
        self.addWidget(self.words, 1)
        self._file: Path | None = None
        self.opener = button("Open it", self._open, "primary")
        self.opener.hide()
        self.addPermanentWidget(self.opener)
        self.addPermanentWidget(self._progress)
        self.setMinimumHeight(self.fontMetrics().height() + 20)
        self._progress.hide()
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._quiet.timeout.connect(self._progress.show)

    def say(self, text: str, file: Path | None = None) -> None:
        """With a `file` that was just written, offer to open it."""
        self.words.setText(text)
        self._file = file
        self.opener.setVisible(file is not None)

    def watch(self, worker: Worker) -> None:
        self._workers.append(worker)
        worker.progressed.connect(self._advance)
        worker.stopped.connect(self._stop)

    def _open(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._file))):
            self.say(f"No program here opens {self._file}")

    def _advance(self, stage: str, share: float) -> None:
        self.stage.setText(stage or "Calculating")
        self.bar.setMaximum(100 if share else 0)  # a maximum of 0 only shows that it is busy
        self.bar.setValue(round(100 * share))
        if self._progress.isHidden() and not self._quiet.isActive():
            self._quiet.start()

    def _stop(self) -> None:
        if not any(worker.busy for worker in self._workers):
            self._quiet.stop()
            self._progress.hide()
