"""Finds LibreOffice, and adds the extension to it or removes it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from madxl.atomic_files import replace
from madxl.errors import MadxlError
from madxl.hosts.calc import extension

FILE_NAME = "madxl.oxt"
NOT_FOUND = (
    "LibreOffice was not found. Install it, or put its program folder on PATH. (Its Flatpak and "
    "Snap builds will not do, for they may not start madxl's Python.)"
)
NO_PYTHON = (
    "This LibreOffice cannot run Python extensions. Install the package python3-uno (Debian, "
    "Ubuntu) or libreoffice-pyuno (Fedora, openSUSE)."
)
_UNOPKG_SECONDS = 180


def write(folder: Path) -> Path:
    return replace(folder / FILE_NAME, extension.build())


def install() -> None:
    if not runs_python():
        raise MadxlError(NO_PYTHON)
    with tempfile.TemporaryDirectory() as folder:
        _unopkg("add", "--force", str(write(Path(folder))))


def uninstall() -> bool:
    """Whether there was anything to remove."""
    if entry() is None:
        return False
    _unopkg("remove", extension.IDENTIFIER)
    return True


def entry() -> str | None:
    """What LibreOffice lists about the extension, or None if it is not installed."""
    entries = re.split(r"^Identifier: ", _unopkg("list"), flags=re.MULTILINE)
    return next((text for text in entries if text.split()[:1] == [extension.IDENTIFIER]), None)


def program(name: str) -> Path | None:
    """One of LibreOffice's programs, such as soffice or unopkg."""
    folders = [os.environ.get("PATH", "")]
    if sys.platform == "win32":
        roots = (os.environ.get(name, "") for name in ("ProgramFiles", "ProgramFiles(x86)"))
        folders += [str(Path(root, "LibreOffice", "program")) for root in roots if root]
    elif sys.platform == "darwin":
        folders.append("/Applications/LibreOffice.app/Contents/MacOS")
    else:
        folders += map(str, sorted(Path("/opt").glob("libreoffice*/program"), reverse=True))
    found = shutil.which(name, path=os.pathsep.join(folders))
    return Path(found) if found else None


def environment() -> dict[str, str]:
    """This process's environment, less what misleads LibreOffice's own Python.

    On Linux that Python takes its library from the first python3 on PATH, whosever it is.
    """
    clean = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    if sys.platform == "linux":
        clean["PATH"] = f"/usr/bin:/bin:{clean.get('PATH', '')}"
    return clean


def runs_python() -> bool:
    """Linux distributions pack LibreOffice's support for Python apart."""
    unopkg = program("unopkg")
    if sys.platform != "linux" or unopkg is None:
        return True
    return any(_program_folder(unopkg).glob("*pythonloader*"))


def borrows_python() -> bool:
    """Whether LibreOffice runs on the system's Python, as a distribution's build does."""
    unopkg = program("unopkg")
    if sys.platform != "linux" or unopkg is None:
        return False
    return not any(_program_folder(unopkg).glob("python-core-*"))


def _program_folder(unopkg: Path) -> Path:
    # On PATH, soffice is a link into that folder, where unopkg may be a script of its own.
    return (program("soffice") or unopkg).resolve().parent


def _unopkg(action: str, *arguments: str) -> str:
    unopkg = program("unopkg")
    if unopkg is None:
        raise MadxlError(NOT_FOUND)
    # unopkg refuses to keep extensions for root alone.
    scope = ["--shared"] if sys.platform != "win32" and os.geteuid() == 0 else []
    try:
        done = subprocess.run(
            [unopkg, action, *scope, *arguments],
            env=environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_UNOPKG_SECONDS,
        )
        # On Windows, unopkg may write two bytes to a letter.
        output = (done.stdout + done.stderr).replace("\0", "")
        if done.returncode == 0:
            return output
    except (OSError, subprocess.TimeoutExpired) as error:
        output = str(error)
    raise MadxlError(
        f"LibreOffice could not {action} extensions: {' '.join(output.split())[:400]} "
        "Close LibreOffice and try again."
    )
