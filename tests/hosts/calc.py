"""A real, headless LibreOffice Calc with the madxl add-in, in a scratch profile."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import uuid
from dataclasses import dataclass
from pathlib import Path

from madxl.hosts.calc import office
from tests.needs import require

SYSTEM_PYTHON = "/usr/bin/python3"
FILTERS = {".pdf": "calc_pdf_Export", ".xlsx": "Calc MS Excel 2007 XML", ".ods": "calc8"}


@dataclass(frozen=True)
class Error:
    """A real error value. Text that merely reads "#NUM!" is a str, and not equal to this."""

    name: str


def scratch_profile(folder):
    """The variables that keep LibreOffice's profile and its extensions inside `folder`."""
    present = sys.platform == "linux" and office.program("soffice") and office.program("unopkg")
    require(present, "needs LibreOffice Calc on Linux")
    has_uno = Path(SYSTEM_PYTHON).exists() and not subprocess.call(
        [SYSTEM_PYTHON, "-I", "-c", "import uno"], stderr=subprocess.DEVNULL
    )
    require(has_uno, "needs python3-uno")
    folder = Path(folder).resolve()
    (folder / "shared").mkdir(parents=True, exist_ok=True)
    return {
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri(),
    }


class Calc:
    """`with Calc(folder) as calc:` installs the add-in there and starts Calc."""

    def __init__(self, folder, install=True):
        profile = scratch_profile(folder)
        if install:
            code = "from madxl.hosts.calc import office; office.install()"
            subprocess.run([sys.executable, "-c", code], env=os.environ | profile, check=True)
        pipe = f"madxl-{uuid.uuid4().hex}"
        environment = office.environment() | profile | {"LC_ALL": "C.UTF-8"}
        self.process = subprocess.Popen(
            [
                office.program("soffice"),
                "--headless",
                "--norestore",
                f"--accept=pipe,name={pipe};urp;",
            ],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._remote = subprocess.Popen(
            [SYSTEM_PYTHON, "-I", Path(__file__).with_name("calc_remote.py"), pipe],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._remote.kill()
        self._remote.communicate()
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def ask(self, *request):
        print(json.dumps(request), file=self._remote.stdin, flush=True)
        line = self._remote.stdout.readline()
        assert line, "the line to Calc was lost"
        reply = json.loads(line, object_hook=lambda o: Error(o["error"]) if "error" in o else o)
        assert "failure" not in reply, reply["failure"]
        return reply["result"]

    def new(self):
        return Book(self, self.ask("open", "private:factory/scalc", False))

    def open(self, path, read_only=False):
        return Book(self, self.ask("open", Path(path).resolve().as_uri(), read_only))

    def quit(self):
        """As a user would, from the File menu."""
        with contextlib.suppress(AssertionError):  # Calc may be gone before it has replied
            self.ask("quit")
        self.process.wait(60)


class Book:
    """Cells go by "B2" (on the first sheet), "Plan!B2" or "Plan!B2:C9"."""

    def __init__(self, calc, number):
        self._ask = lambda method, *arguments: calc.ask(method, number, *arguments)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._ask("close")

    def __getitem__(self, address):
        """A float, a str, None or an Error; for a range, rows of these."""
        return self._ask("get", address)

    def __setitem__(self, address, value):
        """A number, text, None, "=FORMULA(1;2)" or rows. One for a range is an array formula."""
        self._ask("set", address, value)

    def shown(self, address):
        return self._ask("shown", address)

    def formula(self, address):
        return self._ask("formula", address)

    def errors(self):
        """Every formula that shows an error, by address."""
        return self._ask("errors")

    def modified(self):
        return self._ask("modified")

    def recalculate(self):
        self._ask("recalculate")

    def save(self, path):
        """A copy as .pdf, .xlsx or .ods."""
        self._ask("save", Path(path).resolve().as_uri(), FILTERS[Path(path).suffix])
        return Path(path)
