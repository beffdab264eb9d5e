"""Puts madxl.xlam in the folder whose files Excel opens whenever it starts, or takes it out."""

import os
import sys
from pathlib import Path

from madxl import atomic_files
from madxl.errors import MadxlError
from madxl.hosts.excel import addin, server

FILE_NAME = "madxl.xlam"


def path() -> Path:
    """In this user's XLSTART, which Excel trusts as it comes."""
    if sys.platform != "win32":
        raise MadxlError(
            "The Excel add-in runs on Windows only. On a Mac and on the web, use xlwings Lite as "
            "the manual's install page describes. To write the file alone, add --to DIR."
        )
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(roaming, "Microsoft", "Excel", "XLSTART", FILE_NAME)


def write(folder: Path) -> Path:
    return atomic_files.replace(folder / FILE_NAME, _build())


def install() -> Path:
    target = path()
    # Excel would open a draft that a power cut left in XLSTART.
    return atomic_files.replace(target, _build(), staging=target.parents[1])


def uninstall() -> bool:
    """Whether there was anything to remove."""
    target = path()
    try:
        target.unlink()
    except FileNotFoundError:
        return False
    except OSError as error:
        raise atomic_files.refusal(target, "remove", error) from error
    return True


def uninstall_own() -> None:
    """For the Windows uninstaller: an add-in that starts another Python still works, and stays."""
    theirs = addin.server_of(path())
    if theirs is not None and theirs.starts_this_python():
        uninstall()


def _build() -> bytes:
    try:
        return addin.build(server.this_python())
    except OSError as error:  # it is put together in the temporary folder
        raise atomic_files.refusal(Path(error.filename or FILE_NAME), "write", error) from error
