"""What `madxl doctor` found, as a file for IT staff who have never heard of madxl."""

import datetime
import platform
import sys
from collections.abc import Mapping, Sequence
from importlib import metadata

import madxl
from madxl.hosts.finding import Finding

_PACKAGES = ("numpy", "scipy", "xlwings", "pywin32")
_ABOUT = """\
madxl adds formulas for waiting times and staffing to Excel and LibreOffice Calc. It runs as the
user, needs no administrator rights and uses no network.

In Excel it is madxl.xlam, an unsigned VBA add-in in the user's XLSTART folder. That loads xlwings'
DLL, which starts one windowless Python as a child of Excel. They talk over local COM, and Python
ends with Excel. So it needs:
  - VBA, unsigned add-ins, and XLSTART as a trusted location;
  - no Defender rule against Win32 calls from that add-in, or against Office starting that Python;
  - no application control against the .exe, .dll and .pyd files of that Python.
In Calc it is an extension, which starts the same Python and talks to it over a pipe.

This report holds paths and settings, and nothing from any workbook."""


def report(findings: Mapping[str, Sequence[Finding]]) -> str:
    """`findings` by the name of their host."""
    lines = [
        f"madxl {madxl.__version__}: the doctor's report of {datetime.date.today()}",
        "",
        _ABOUT,
        "",
        f"System:   {_system()}",
        f"Python:   {platform.python_version()}, {sys.executable}",
        f"Packages: {', '.join(map(_version, _PACKAGES))}",
    ]
    for host, found in findings.items():
        lines += ["", host]
        for finding in found:
            lines += finding.lines(with_source=True)
    return "\n".join(lines) + "\n"


def _system() -> str:
    if sys.platform == "win32":  # `platform` would ask WMI, which may be broken or barred
        version = sys.getwindowsversion()
        return f"Windows {version.major}.{version.minor}, build {version.build}"
    return platform.platform()


def _version(package: str) -> str:
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return f"no {package}"
