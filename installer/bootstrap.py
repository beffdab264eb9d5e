"""Runs madxl from a checkout, on a machine that has only Python 3.11 or later.

    python installer/bootstrap.py demo         any madxl command: demo, gui, install excel, ...
    python installer/bootstrap.py test         the tests; further arguments go to pytest
    python installer/bootstrap.py check        ruff, mypy and the direction of imports
    python installer/bootstrap.py benchmark    the benchmarks, or those named (core, logs, ...)
    python installer/bootstrap.py windows      the Windows installer, into dist/

The first run makes a virtual environment, .venv, and installs into it what the command needs.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")

#: Each package and its folder. Two differ, because a top-level `gui` would collide with others.
PACKAGES = {"madxl": "madxl", "madxl_gui": "gui", "madxl_workbooks": "workbooks"}


def python(*arguments: object, cwd: Path | None = None) -> int:
    return subprocess.call([str(PYTHON), *map(str, arguments)], cwd=cwd)


def install(extra: str = "") -> None:
    """Make the environment and install madxl in it, unless that was done for this checkout."""
    stamp = ENVIRONMENT / f"installed-{extra or 'madxl'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    enough = ENVIRONMENT.glob(f"installed-{extra or '*'}")  # each extra brings madxl itself
    if PYTHON.exists() and any(each.read_text() == wanted for each in enough):
        return
    print("Installing into .venv. The first time, this takes a minute or two.", file=sys.stderr)
    if not PYTHON.exists() or not any(ENVIRONMENT.glob("installed-*")):
        try:
            venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt", with_pip=True)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Cannot make {ENVIRONMENT}: {error}. On Debian, install python3-venv.")
    target = f".[{extra}]" if extra else "."
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", target]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed: see pip's message above. It needs a network.")
    stamp.write_text(wanted)


def test(arguments: list[str]) -> int:
    install("test")
    two_at_once = ("-n", "2", "--dist", "loadfile", "--no-loadscope-reorder")
    return python("-m", "pytest", *two_at_once, *arguments, cwd=ROOT)


def check(arguments: list[str]) -> int:
    install("lint")
    settings = ROOT / "pyproject.toml"
    failures = [
        python("-m", "ruff", "check", *arguments, cwd=ROOT),
        python("-m", "ruff", "format", "--check", cwd=ROOT),
        subprocess.call([str(PROGRAMS / "lint-imports")], cwd=ROOT),
    ]
    with tempfile.TemporaryDirectory() as scratch:  # mypy takes a package's name from its folder
        for package, folder in PACKAGES.items():
            shutil.copytree(ROOT / folder, Path(scratch, package))
        scripts = sorted((ROOT / "installer").glob("*.py"))
        mypy = ("-m", "mypy", "--config-file", settings, *PACKAGES, *scripts)
        failures.append(python(*mypy, cwd=Path(scratch)))
    return int(any(failures))


def benchmark(names: list[str]) -> int:
    install("test")
    every = sorted(path.stem for path in (ROOT / "tests" / "benchmarks").glob("*.py"))
    chosen = names or [name for name in every if name != "measure"]
    failures = [python("-m", f"tests.benchmarks.{name}", cwd=ROOT) for name in chosen]
    return int(any(failures))


def windows(arguments: list[str]) -> int:
    install()
    return python(ROOT / "installer" / "windows.py", *arguments)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"madxl needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    tasks = {"test": test, "check": check, "benchmark": benchmark, "windows": windows}
    if arguments[0] in tasks:
        return tasks[arguments[0]](arguments[1:])
    install()
    return python("-m", "madxl", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
