"""Work off the interface thread, with progress and cancel. Only the latest request is answered.

The threads never touch Qt: a timer on the interface thread looks at them.
"""

import ctypes
import gc
import logging
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any, ClassVar

from PySide6.QtCore import QObject, QTimer, Signal

from madxl.errors import MadxlError
from madxl.progress import Progress

_LOOK_MS = 10

#: A cancelled job stops at its next report of progress. Until then it takes one of these places.
_MOST_THREADS = 3

#: A cancelled calculation that has not stopped after this many seconds is stopped by force.
_GRACE = 0.5


class _Cancelled(BaseException):
    """Unwinds a job, past any `except Exception` on the way."""


class _Job(threading.Thread):
    #: Every job that was started and has not been seen to end.
    running: ClassVar[set["_Job"]] = set()

    def __init__(self, work: Callable[[Progress], Any], deliver: Callable[[Any], object]) -> None:
        super().__init__(daemon=True)
        self._work, self.deliver = work, deliver
        self.cancelled_at: float | None = None
        self._is_working = False
        self._lock = threading.Lock()
        self.progress = "", 0.0
        self.outcome: object = None

    def start(self) -> None:
        # Python collects cycles in whichever thread is running, and a Qt object that is freed
        # outside the interface thread can crash the program. So collection waits for the jobs.
        gc.disable()
        self.running.add(self)
        super().start()

    @classmethod
    def forget_ended(cls) -> None:
        cls.running.difference_update([job for job in cls.running if not job.is_alive()])
        if not cls.running:
            gc.enable()

    def break_off(self) -> None:
        """Raise in the thread, as Ctrl+C does in a main one; but leave no module half loaded."""
        frame = sys._current_frames().get(self.ident or 0)
        names = (each.f_code.co_name for each, _ in traceback.walk_stack(frame)) if frame else ()
        with self._lock:
            if self._is_working and "_find_and_load" not in names:
                self._is_working = False
                thread, error = ctypes.c_ulong(self.ident or 0), ctypes.py_object(_Cancelled)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)

    def run(self) -> None:
        try:
            try:
                self._is_working = True
                self.outcome = self._work(self._report)
            finally:
                with self._lock:
                    self._is_working = False
        except _Cancelled:
            pass
        except MadxlError as error:
            self.outcome = error
        except Exception as error:
            logging.getLogger(__name__).exception("A calculation failed")
            self.outcome = MadxlError(
                f"madxl failed on this input ({type(error).__name__}: {error}). Please report it."
            )

    def _report(self, stage: str, share: float) -> None:
        if self.cancelled_at is not None:
            raise _Cancelled
        self.progress = stage, share


def wait_for_jobs(seconds: float) -> bool:
    """Give every job, cancelled or not, this long to end. Whether all did."""
    for job in list(_Job.running):
        job.join(seconds)
    _Job.forget_ended()
    return not _Job.running


class Worker(QObject):
    """Runs one job at a time. A new one cancels the last, whose outcome is dropped."""

    #: The stage and share done, while a job runs.
    progressed = Signal(str, float)
    #: The job has ended, one way or another.
    stopped = Signal()

    def __init__(self, parent: QObject, *, pure: bool = False) -> None:
        """`pure` jobs only calculate, so that they can be broken off at any point."""
        super().__init__(parent)
        self._pure = pure
        self._job: _Job | None = None
        self._abandoned: list[_Job] = []
        self._timer = QTimer(self, interval=_LOOK_MS)
        self._timer.timeout.connect(self._look)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, work: Callable[[Progress], Any], deliver: Callable[[Any], object]) -> None:
        """Call `work(progress)` in a thread, then `deliver` here with its value or MadxlError."""
        self.cancel()
        self._job = _Job(work, deliver)
        self._start_if_room(self._job)
        self._timer.start()

    def cancel(self) -> None:
        if job := self._job:
            job.cancelled_at, self._job = time.monotonic(), None
            self._abandoned.append(job)
            self.stopped.emit()

    def interrupt(self) -> None:
        """Ask the job to stop, but hear how it ended: `deliver` gets None if it did stop."""
        if self._job:
            self._job.cancelled_at = time.monotonic()

    def finish(self) -> None:
        """Cancel, and wait for each thread to end."""
        self.cancel()
        for job in self._abandoned:
            if job.is_alive():
                job.join()
        self._look()

    def _start_if_room(self, job: _Job) -> None:
        self._abandoned = [each for each in self._abandoned if each.is_alive()]
        if len(self._abandoned) < _MOST_THREADS:
            job.start()

    def _look(self) -> None:
        _Job.forget_ended()
        for old in self._abandoned if self._pure else ():
            if old.cancelled_at is not None and time.monotonic() > old.cancelled_at + _GRACE:
                old.break_off()
        job = self._job
        if job is None:
            if _Job.running.isdisjoint(self._abandoned):
                self._abandoned.clear()
                self._timer.stop()
        elif job.ident is None:
            self._start_if_room(job)
        elif job in _Job.running:
            self.progressed.emit(*job.progress)
        else:
            self._job = None
            self.stopped.emit()
            job.deliver(job.outcome)
