"""A scratch Windows, under Wine."""

import json
import os
import platform
import shutil
import subprocess
import threading
from pathlib import Path

import pytest

from installer import windows
from tests.needs import require


class Wine:
    """`with Wine(folder) as wine:` makes a prefix there, and at the end stops its processes."""

    def __init__(self, folder, user="planner"):
        if platform.system() != "Linux" or platform.machine() != "x86_64":
            pytest.skip("Wine runs Windows' Python on x86_64 Linux only")
        require(shutil.which("wine") and shutil.which("wineserver"), "needs Wine")
        # Each file that Python opens is a call to Wine's server. On a virtual machine such a call
        # can take ten times as long between two cores as within one.
        cores = sorted(os.sched_getaffinity(0))
        worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
        self._on_one_core = ["taskset", "--cpu-list", str(cores[worker % len(cores)])]
        self.drive = Path(folder).resolve() / "drive_c"
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("PYTHON", "QT_", "WINE", "DISPLAY", "WAYLAND"))
        }
        self._environment = inherited | {
            "WINEPREFIX": str(self.drive.parent),
            "USER": user,
            "WINEDEBUG": "-all",
            # No offers of .NET or a browser, no debugger, and nothing in this machine's menus.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=",
            "OPENBLAS_NUM_THREADS": "1",
            "LC_ALL": "C.UTF-8",
        }

    def __enter__(self):
        self.drive.parent.mkdir(parents=True, exist_ok=True)
        # Left to itself, the server stops between commands, and each pays for a new start.
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        server = [*self._on_one_core, "wineserver", "--persistent=600"]
        subprocess.run(server, env=self._environment, **quiet)
        boot = [*self._on_one_core, "wine", "winecfg", "-v", "win10"]
        subprocess.run(boot, env=self._environment, check=True, timeout=600, **quiet)
        [self.roaming] = self.drive.glob("users/*/AppData/Roaming")
        self.addin = self.roaming / "Microsoft/Excel/XLSTART/madxl.xlam"
        return self

    def __exit__(self, *_):
        for action in ("--kill", "--wait"):
            subprocess.run(["wineserver", action], env=self._environment, timeout=60)
        # Deleting a gigabyte waits on the disk, so the next tests run meanwhile.
        threading.Thread(target=shutil.rmtree, args=(self.drive.parent, True)).start()

    def windows_path(self, path):
        path = Path(path)
        inside = path.is_relative_to(self.drive)
        text = f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path}"
        return text.replace("/", "\\")

    def start(self, program, *arguments, cwd=None):
        return subprocess.Popen(
            [
                *self._on_one_core,
                "wine",
                self.windows_path(program) if isinstance(program, Path) else program,
                *arguments,
            ],
            env=self._environment,
            cwd=cwd or self.drive,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="cp1252",
            errors="replace",
        )

    def run(self, program, *arguments, status=0):
        """All that the program printed, once it has ended with `status`."""
        with self.start(program, *arguments) as process:
            try:
                output, _ = process.communicate(timeout=600)
            finally:
                process.kill()
        assert process.returncode == status, output
        return output


class PretendExcel:
    """com_remote.py, running in the Python under `home`. Its functions are this one's methods."""

    def __init__(self, wine, home, cwd=None, program="python.exe"):
        script = wine.windows_path(Path(__file__).with_name("com_remote.py"))
        self._process = wine.start(home / "python" / program, script, cwd=cwd)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self._process.communicate(timeout=60)
        finally:
            self._process.kill()

    def __getattr__(self, action):
        def ask(*arguments):
            print(json.dumps([action, *arguments]), file=self._process.stdin, flush=True)
            printed = ""  # the server writes here too
            for line in self._process.stdout:
                printed += line
                if line.startswith('{"result"'):
                    return json.loads(line)["result"]
                if line.startswith('{"failure"'):
                    break
            pytest.fail(printed)

        return ask


def stand_in():
    """The Windows Python for tests, from the package index."""
    try:
        return windows.stand_in()
    except windows.BuildError as error:
        require(False, f"needs the package index: {error}")
