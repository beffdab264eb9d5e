"""Writes madxl.xlam without Excel, and reads back what one was made for."""

import struct
import tempfile
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, parse_vba_project, serialize_dir_stream, write_back_modules

import madxl
from madxl.atomic_files import zipped
from madxl.hosts.excel import vba
from madxl.hosts.excel.server import Server
from madxl.sheets.declaration import Function
from madxl.sheets.functions import FUNCTIONS

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_X14 = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"
_ARGUMENT_HELP_EXTENSION = "{8193D73E-4604-4355-AFF4-8A2333D13BE4}"
_PROJECT_NAME_RECORD = 0x0004
_SETTINGS_PART = "xl/worksheets/sheet1.xml"
# A row for each of these attributes of a Server. Runtime.bas reads them by their addresses.
_SETTINGS = {
    "INTERPRETER_WIN": "interpreter",
    "DLL_FOLDER": "dll_folder",
    "XLWINGS_VERSION": "xlwings_version",
    "SCRIPT": "script",
    "WORKING_FOLDER": "folder",
    "COMMAND": "command",
}
# [MS-OVBA] 2.3.4.1: a version that no VBA has, and no compiled code, so each compiles the source.
_NOT_COMPILED = bytes.fromhex("CC61 FFFF 00 0000")
# [MS-OVBA] 2.3.4.2.3: what a writer must put for the project's cookie and each module's.
_COOKIE = 0xFFFF


def build(server: Server, functions: Sequence[Function] = FUNCTIONS) -> bytes:
    return zipped(parts(server, functions))


def parts(server: Server, functions: Sequence[Function] = FUNCTIONS) -> dict[str, bytes]:
    """Each file in the add-in's package. The same madxl always gives the same bytes."""
    files = _with_code(vba.modules(functions, server.xlwings_version))
    return files | {
        "xl/vbaProject.bin": _finished(files["xl/vbaProject.bin"]),
        "xl/workbook.xml": _with_help(files["xl/workbook.xml"].decode(), functions).encode(),
        _SETTINGS_PART: _settings_sheet(server).encode(),
        "docProps/core.xml": _properties().encode(),
        "docProps/app.xml": files["docProps/app.xml"].replace(b"Sheet1", b"madxl.conf"),
    }


def read(path: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def server_of(path: Path) -> Server | None:
    """What the add-in at `path` starts, or None if madxl did not write that file."""
    try:
        sheet = ElementTree.fromstring(read(path)[_SETTINGS_PART])
        texts = [text.text or "" for text in sheet.iter(f"{{{_MAIN}}}t")]
        rows = zip(texts[::2], texts[1::2], strict=True)
        found = {_SETTINGS.get(name): value for name, value in rows}
        return Server(**{f.name: found[f.name] for f in fields(Server) if f.name in found})
    except (OSError, KeyError, TypeError, ValueError, SyntaxError, zipfile.BadZipFile, zlib.error):
        return None


def _with_code(modules: dict[str, str]) -> dict[str, bytes]:
    """The parts of an empty add-in, as Excel saves one, with these modules for its only code."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "madxl.xlam")
        with ExcelFile.create_new(path) as book:
            project = book.vba_project()
            project.delete_module("Module1")
            for name, source in modules.items():
                if name in book.module_names():
                    book.set_module(name, source)
                else:
                    project.add_module(name, source)
            # A reference that a machine lacks stops all of a project's code.
            book.remove_reference("Office")
            book.save()
        return read(path)


def _finished(binary: bytes) -> bytes:
    """The VBA project under madxl's name, and as source alone: the empty add-in that it began as
    holds code that one version of Excel compiled."""
    container = CFB.from_bytes(binary)
    project = parse_vba_project(container)
    project.project_cookie = _COOKIE
    for module in project.modules:
        module.cookie, module.dirty = _COOKIE, True
    write_back_modules(container, project)
    container.write_stream_in_storage("VBA", "_VBA_PROJECT", _NOT_COMPILED)

    def record(name: bytes) -> bytes:
        return struct.pack("<HI", _PROJECT_NAME_RECORD, len(name)) + name

    # Two streams hold the name.
    directory = serialize_dir_stream(project).replace(record(b"VBAProject"), record(b"madxl"), 1)
    container.write_stream_in_storage("VBA", "dir", compress(directory))
    listing = container.get_stream("PROJECT")
    container.write_stream("PROJECT", listing.replace(b'Name="VBAProject"', b'Name="madxl"'))
    return bytes(container.to_bytes())


def _with_help(workbook: str, functions: Sequence[Function]) -> str:
    """The workbook part with what Insert Function shows: a category, and each argument's help."""
    category = (
        f'<functionGroups builtInGroupCount="{vba.BUILT_IN_CATEGORIES}">'
        '<functionGroup name="madxl"/></functionGroups>'
    )
    arguments = (
        f'<ext uri="{_ARGUMENT_HELP_EXTENSION}" xmlns:x14="{_X14}"><x14:definedNames>'
        f"{''.join(map(_argument_help, functions))}</x14:definedNames></ext>"
    )
    return (
        workbook.replace('name="Sheet1"', 'name="madxl.conf"')
        .replace("</sheets>", f"</sheets>{category}")
        .replace("<extLst>", f"<extLst>{arguments}")
    )


def _argument_help(function: Function) -> str:
    descriptions = "".join(
        f'<x14:argumentDescription index="{place}">{escape(vba.short_help(argument.help))}'
        "</x14:argumentDescription>"
        for place, argument in enumerate(function.arguments)
    )
    return (
        f'<x14:definedName name="{function.name}">'
        f'<x14:argumentDescriptions count="{len(function.arguments)}">{descriptions}'
        "</x14:argumentDescriptions></x14:definedName>"
    )


def _settings_sheet(server: Server) -> str:
    """Paths go in cells, which hold any character, as VBA source does not."""

    def cell(address: str, text: str) -> str:
        return f'<c r="{address}" t="inlineStr"><is><t>{escape(text)}</t></is></c>'

    rows = "".join(
        f'<row r="{row}">{cell(f"A{row}", name)}{cell(f"B{row}", getattr(server, field))}</row>'
        for row, (name, field) in enumerate(_SETTINGS.items(), 1)
    )
    return (
        f'<worksheet xmlns="{_MAIN}"><sheetPr codeName="Sheet1"/>'
        f"<sheetData>{rows}</sheetData></worksheet>"
    )


def _properties() -> str:
    return (
        "<cp:coreProperties"
        ' xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"'
        ' xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>madxl</dc:title>'
        f"<dc:description>Queueing bounds, version {madxl.__version__}</dc:description>"
        "</cp:coreProperties>"
    )
