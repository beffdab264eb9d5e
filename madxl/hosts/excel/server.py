"""The Python that the add-in starts, and the way to it that Excel takes."""

import ctypes
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from madxl.errors import MadxlError
from madxl.hosts.excel.vba import SERVER_ARGUMENTS

_MODE_START, _MODE_STOP = 1, -1


@dataclass(frozen=True)
class Server:
    interpreter: str
    dll_folder: str
    xlwings_version: str

    def command(self, restarts: int = 0) -> str:
        return f'"{self.interpreter}" {SERVER_ARGUMENTS} {restarts}'

    def dll(self, bits: int) -> Path:
        """The DLL for an Excel of 32 or 64 bits. Either talks to any Python."""
        return Path(self.dll_folder, f"xlwings{bits}-{self.xlwings_version}.dll")


def this_python() -> Server:
    try:
        xlwings = metadata.distribution("xlwings")
    except metadata.PackageNotFoundError:
        raise MadxlError(
            "The Excel add-in needs xlwings, which this Python lacks. Install madxl again."
        ) from None
    interpreter = Path(sys.executable)
    windowless = interpreter.with_name("pythonw.exe")
    # pip puts the DLLs at the top of the environment, or of the user's packages.
    dll = f"xlwings64-{xlwings.version}.dll"
    places = [Path(sys.prefix, dll), *(Path(file.locate()) for file in xlwings.files or ())]
    found = (place.resolve().parent for place in places if place.name == dll and place.exists())
    return Server(
        _startable(windowless if windowless.exists() else interpreter),
        str(next(found, sys.prefix)),
        xlwings.version,
    )


def _startable(interpreter: Path) -> str:
    """A spelling of the path that survives the DLL, which expands $(...) in its command and passes
    it on in the system's code page."""
    if sys.platform == "win32":
        short = ctypes.create_unicode_buffer(32768)
        ctypes.windll.kernel32.GetShortPathNameW(str(interpreter), short, len(short))
        for path in (str(interpreter), short.value):
            if path and "$(" not in path and path.encode("mbcs", "replace").decode("mbcs") == path:
                return path
        raise MadxlError(
            f"Excel cannot start {interpreter}: the path holds '$(' or letters outside this "
            "Windows' language. Install madxl in a plainer folder, such as C:\\madxl."
        )
    return str(interpreter)


class Connection:
    """Does what Runtime.bas does, with the same DLL and command. Windows only."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._restarts = 0
        self._is_running = False

    def call(self, name: str, *cells: Any) -> Any:
        was_running, self._is_running = self._is_running, False
        try:
            answer = self.python().CallUDF("madxl.udfs", name, cells)
        except Exception:
            self.close()
            if not was_running:
                raise
            return self.call(name, *cells)
        self._is_running = True
        return answer

    def python(self) -> Any:
        """xlwings' COM object, in a Python that is started now unless it is running."""
        import pythoncom
        from win32com.client import dynamic

        address = self._activate(_MODE_START)
        return dynamic.DumbDispatch(pythoncom.ObjectFromAddress(address, pythoncom.IID_IDispatch))

    def close(self) -> None:
        self._activate(_MODE_STOP)
        self._restarts += 1

    def _activate(self, mode: int) -> int:
        result = _Variant()
        if sys.platform == "win32":
            dll = ctypes.WinDLL(str(self._server.dll(8 * ctypes.sizeof(ctypes.c_void_p))))
            command = self._server.command(self._restarts).encode("mbcs")
            if dll.XLPyDLLActivateAuto(ctypes.byref(result), command, mode):
                raise MadxlError(ctypes.wstring_at(result.pointer))
        return int(result.pointer or 0)


class _Variant(ctypes.Structure):
    """A COM VARIANT that holds an object or a message."""

    _fields_ = (
        ("header", ctypes.c_uint64),
        ("pointer", ctypes.c_void_p),
        ("unused", ctypes.c_void_p),
    )
