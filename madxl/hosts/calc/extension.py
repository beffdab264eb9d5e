"""Writes madxl.oxt from the function declarations."""

import hashlib
import json
import sys
from collections.abc import Sequence
from importlib.resources import files
from xml.sax.saxutils import escape

import madxl
from madxl.atomic_files import zipped
from madxl.sheets.declaration import Function
from madxl.sheets.functions import FUNCTIONS

# Saved workbooks name their functions by SERVICE, so it can never change.
IDENTIFIER = "org.madxl"
SERVICE = "org.madxl.Functions"
JOB = "org.madxl.Reentry"
DESCRIPTION = "description.txt"

_MEDIA_TYPES = {
    "functions.idl": "uno-typelibrary;type=RDB",
    "madxl.components": "uno-components",
    "CalcAddIns.xcu": "configuration-data",
    "Jobs.xcu": "configuration-data",
}


def worker_command(interpreter: str = sys.executable) -> list[str]:
    # -E ignores the PYTHONHOME and PYTHONPATH that Calc sets for its own Python. -P keeps out
    # modules in the working folder, which is often the workbook's.
    return [interpreter, "-E", "-P", "-m", "madxl.hosts.calc.worker"]


def build(functions: Sequence[Function] = FUNCTIONS, interpreter: str = sys.executable) -> bytes:
    return zipped(parts(functions, interpreter))


def parts(
    functions: Sequence[Function] = FUNCTIONS, interpreter: str = sys.executable
) -> dict[str, str]:
    """The text of each file in the extension."""
    here = files(__package__)
    settings = {
        "command": worker_command(interpreter),
        "functions": [function.name for function in functions],
    }
    texts = {
        "META-INF/manifest.xml": _manifest(),
        "description.xml": _description(),
        "functions.idl": _interface(functions),
        "madxl.components": _components(),
        "CalcAddIns.xcu": _wizard_help(functions),
        "Jobs.xcu": _job_on_load(),
        "settings.json": json.dumps(settings, indent=2),
        "component.py": (here / "component.py").read_text(encoding="utf-8"),
        "pythonpath/madxl_link.py": (here / "link.py").read_text(encoding="utf-8"),
    }
    # LibreOffice lists an extension with its description, which is how a stale one is told.
    digest = hashlib.sha256(json.dumps(texts).encode()).hexdigest()
    return texts | {DESCRIPTION: f"Queueing bounds as cell functions (build {digest[:12]})"}


def _manifest() -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}"'
        f' manifest:media-type="application/vnd.sun.star.{media_type}"/>\n'
        for name, media_type in _MEDIA_TYPES.items()
    )
    return (
        '<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">\n'
        f"{entries}</manifest:manifest>\n"
    )


def _description() -> str:
    return f"""<description xmlns="http://openoffice.org/extensions/description/2006"
xmlns:xlink="http://www.w3.org/1999/xlink">
<identifier value="{IDENTIFIER}"/>
<version value="{madxl.__version__}"/>
<display-name><name lang="en">madxl</name></display-name>
<extension-description><src xlink:href="{DESCRIPTION}" lang="en"/></extension-description>
</description>
"""


def _components() -> str:
    return f"""<components xmlns="http://openoffice.org/2010/uno-components">
<component loader="com.sun.star.loader.Python" uri="component.py">
<implementation name="{SERVICE}">
<service name="{SERVICE}"/><service name="com.sun.star.sheet.AddIn"/>
</implementation>
<implementation name="{JOB}"><service name="{JOB}"/></implementation>
</component>
</components>
"""


def _interface(functions: Sequence[Function]) -> str:
    """Every argument is `any`: a number, text, a range or nothing. Arguments are numbered because
    a declared name may be a keyword of the interface language."""
    methods = "".join(
        f"sequence< sequence< any > > {function.name.lower()}("
        + ", ".join(f"[in] any a{place}" for place in range(len(function.arguments)))
        + ");\n"
        for function in functions
    )
    return f"module org {{ module madxl {{ interface XFunctions {{\n{methods}}}; }}; }};\n"


def _wizard_help(functions: Sequence[Function]) -> str:
    entries = _node("AddInFunctions", *map(_function_help, functions))
    return _configuration("CalcAddIns", _node("AddInInfo", _entry(SERVICE, entries)))


def _function_help(function: Function) -> str:
    arguments = (
        _entry(
            f"a{place}", _text("DisplayName", argument.name), _text("Description", argument.help)
        )
        for place, argument in enumerate(function.arguments)
    )
    return _entry(
        function.name.lower(),
        _text("DisplayName", function.name),
        _text("CompatibilityName", function.name),
        _text("Description", function.summary),
        _property("Category", "Add-In"),
        _node("Parameters", *arguments),
    )


def _job_on_load() -> str:
    spreadsheets = "com.sun.star.sheet.SpreadsheetDocument"
    return _configuration(
        "Jobs",
        _node("Jobs", _entry(JOB, _property("Service", JOB), _property("Context", spreadsheets))),
        _node("Events", _entry("OnLoadFinished", _node("JobList", _entry(JOB)), merge=True)),
    )


def _configuration(name: str, *children: str) -> str:
    return (
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry"'
        f' oor:name="{name}" oor:package="org.openoffice.Office">\n'
        f"{''.join(children)}</oor:component-data>\n"
    )


def _node(name: str, *children: str) -> str:
    return f'<node oor:name="{name}">\n{"".join(children)}</node>\n'


def _entry(name: str, *children: str, merge: bool = False) -> str:
    """A member of a set. With `merge`, what other extensions put in it stays."""
    operation = "fuse" if merge else "replace"
    return f'<node oor:name="{name}" oor:op="{operation}">\n{"".join(children)}</node>\n'


def _property(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value>{escape(value)}</value></prop>\n'


def _text(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value xml:lang="en-US">{escape(value)}</value></prop>\n'
