"""Takes Excel's place, in Windows' Python: it reaches the server that the add-in names."""

import contextlib
import dataclasses
import datetime
import decimal
import functools
import json
import sys
import time
import winreg

# This starts Wine's desktop. Were the program under test to start it, the desktop would hold that
# program's output open for as long as this process lives.
import pythoncom  # noqa: F401
import win32api
import win32con
import win32event
import win32file
import win32process

from madxl import udfs
from madxl.hosts.excel import addin, excel_doctor, machine, server, startup

held = []


@functools.cache
def connection():
    return server.Connection(addin.server_of(startup.path()))


def variant(cell):
    """JSON's stand-ins as the COM types that Excel sends."""
    match cell:
        case list():
            return tuple(map(variant, cell))
        case {"error": number}:
            # pywin32 cannot send a VT_ERROR. This integer is what it makes of one it receives.
            return 0x800A0000 + number - 2**32
        case {"time": seconds}:
            midnight = datetime.datetime(1899, 12, 30, tzinfo=datetime.UTC)
            return midnight + datetime.timedelta(seconds=seconds)
        case {"currency": text}:
            return decimal.Decimal(text)
    return float(cell) if type(cell) is int else cell


def call(name, *cells):
    return connection().call(name, *map(variant, cells))


def timed(route, name, *cells):
    """Seconds for one call, over "COM" or in "plain" Python, and its answer."""
    work = connection().call if route == "COM" else lambda name, *cells: getattr(udfs, name)(*cells)
    cells = variant(list(cells))
    start = time.perf_counter()
    answer = work(name, *cells)
    return time.perf_counter() - start, answer


def in_server(expression):
    python = connection().python()
    from win32com.client import dynamic  # only now is the broken cache out of the way

    return python.Str(dynamic.DumbDispatch(python.Eval(expression)))


def serve_from_here():
    """From now on this Python serves, whichever the add-in names."""
    connection()._server = server.this_python()
    return connection()._server.script


def try_server():
    """The doctor's word on a new Python: to the DLL, another spelling is another command."""
    ours = server.this_python()
    script = ours.script.replace("launch.py", ".\\launch.py")
    return excel_doctor.server_finding(dataclasses.replace(ours, script=script)).message


def process():
    return win32api.GetCurrentProcessId()


def kill(process):
    handle = win32api.OpenProcess(win32con.PROCESS_ALL_ACCESS, False, process)
    win32api.TerminateProcess(handle, 1)
    win32event.WaitForSingleObject(handle, 30_000)


def has_ended(process):
    if process not in win32process.EnumProcesses():
        return True
    handle = win32api.OpenProcess(win32con.SYNCHRONIZE, False, process)
    return win32event.WaitForSingleObject(handle, 30_000) == win32event.WAIT_OBJECT_0


def open_addin():
    """As Excel does: others may then only read the file."""
    access = (win32con.GENERIC_READ, win32con.FILE_SHARE_READ, None, win32con.OPEN_EXISTING)
    held.append(win32file.CreateFile(str(startup.path()), *access, 0, None))


def diagnose(*settings):
    """What the doctor finds of the file and the machine, while each [key, name, value] is set."""
    kinds = {int: winreg.REG_DWORD, str: winreg.REG_SZ, list: winreg.REG_BINARY}
    with contextlib.ExitStack() as undo:
        for key, name, value in settings:
            hive, _, path = key.partition("\\")
            opened = winreg.CreateKey(getattr(winreg, hive), path)
            data = bytes(value) if isinstance(value, list) else value
            winreg.SetValueEx(opened, name, 0, kinds[type(value)], data)
            undo.callback(winreg.DeleteValue, opened, name)
        ours, path = server.this_python(), startup.path()
        found = [*excel_doctor.file_findings(path, ours), *machine.findings(ours, path)]
    return [f"{each.status.value}: {each.message} {each.remedy} {each.source}" for each in found]


if __name__ == "__main__":
    for line in sys.stdin:
        action, *arguments = json.loads(line)
        try:
            reply = {"result": globals()[action](*arguments)}
        except Exception as error:
            reply = {"failure": repr(error)}
        print(json.dumps(reply), flush=True)
