"""The add-in's VBA modules: a wrapper for each function, and the .bas files beside this one."""

import textwrap
import unicodedata
from collections.abc import Sequence
from importlib.resources import files

from madxl.sheets.declaration import Function
from madxl.sheets.xlwings_udf import required

HELP_LIMIT = 255

# Insert Function numbers the add-in's own category after Excel's built-in ones.
BUILT_IN_CATEGORIES = 19
# VBA's reserved words that could pass for an argument's name.
_RESERVED = """
abs any array as call case circle close date decimal double each empty end error event fix for
function get global in input int integer is len like lock long loop me mod new next not on open
option or print put rem return scale seek select set shared single spc static stop string sub tab
then to type until variant while with write
"""
_LOOKALIKES = str.maketrans({"≥": ">=", "≤": "<=", "−": "-"})


def modules(functions: Sequence[Function], xlwings_version: str) -> dict[str, str]:
    """By name. ThisWorkbook lacks the attributes that the empty add-in already has."""
    wrappers = 'Attribute VB_Name = "Functions"\nOption Explicit\n'
    sources = {"Functions": wrappers + "".join(map(_wrapper, functions))}
    # A name a line, since a line holds only so many.
    names = "\n".join(f'        Case "{each.name}": IsOurs = True' for each in functions)
    for name in ("Runtime", "CellValues", "Parsing", "Survey", "Reentry", "ThisWorkbook"):
        source = (files(__package__) / f"{name}.bas").read_text(encoding="ascii")
        sources[name] = source.replace("{xlwings}", xlwings_version).replace("{names}", names)
    return {name: source.replace("\n", "\r\n") for name, source in sources.items()}


def short_help(text: str) -> str:
    return textwrap.shorten(text, HELP_LIMIT, placeholder="...")


def _wrapper(function: Function) -> str:
    name = function.name
    arguments = [_identifier(argument.name) for argument in function.arguments]
    parameters = [
        f"{'' if place < required(function) else 'Optional '}{argument} As Variant"
        for place, argument in enumerate(arguments)
    ]
    # A line holds 1,023 characters, and a statement 24 continuations.
    signature = ", _\n        ".join(
        ", ".join(parameters[start : start + 3]) for start in range(0, len(parameters), 3)
    )
    return f"""
Public Function {name}({signature}) As Variant
Attribute {name}.VB_Description = {_quoted(short_help(_ascii(function.summary)))}
Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{BUILT_IN_CATEGORIES + 1}"
    {name} = CallPython("{name}", Array({", ".join(arguments)}))
End Function
"""


def _identifier(name: str) -> str:
    return f"{name}_" if name.lower() in _RESERVED.split() else name


def _ascii(text: str) -> str:
    """VBA source has no Unicode, and its code page is not every reader's."""
    plain = text.translate(_LOOKALIKES | str.maketrans("–—·×‘’“”", "--**''\"\""))
    return unicodedata.normalize("NFKD", plain).encode("ascii", "ignore").decode()


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
