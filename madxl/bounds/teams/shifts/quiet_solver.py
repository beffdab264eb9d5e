"""SciPy's `milp` (HiGHS), kept from printing.

Whatever its options say, HiGHS now and then writes a line from C++ to the process's standard
output, which may be a sheet's pipe or a command's JSON. So file descriptors 1 and 2 point to the
null device during a solve. They belong to the whole process, so solves take turns.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

_TURN = threading.Lock()


def quiet_milp(*arguments: Any, **keywords: Any) -> Any:
    from scipy import optimize

    with _TURN, _silenced():
        return optimize.milp(*arguments, **keywords)


@contextmanager
def _silenced() -> Iterator[None]:
    _flush_c_streams()
    with ExitStack() as undo:
        # A window has no console on Windows, and a browser may have no descriptors to copy.
        with suppress(OSError):
            null = os.open(os.devnull, os.O_WRONLY)
            undo.callback(os.close, null)
            for descriptor in (1, 2):
                with suppress(OSError):
                    copy = os.dup(descriptor)
                    undo.callback(os.close, copy)
                    undo.callback(os.dup2, copy, descriptor)
                    os.dup2(null, descriptor)
        undo.callback(_flush_c_streams)
        yield


def _flush_c_streams() -> None:
    """C holds back what it prints to a pipe, and would let it out after the solve."""
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
