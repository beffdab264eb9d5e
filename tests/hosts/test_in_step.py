"""Declaring a function is all it takes to have it in both add-ins and on the reference page."""

import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
import pyvbaanalysis
from pyopenvba import ExcelFile

import madxl
from madxl import udfs
from madxl.hosts.calc import extension
from madxl.hosts.excel import addin, startup, vba
from madxl.sheets import reference
from madxl.sheets.functions import FUNCTIONS
from tests.needs import ROOT

X14 = "{http://schemas.microsoft.com/office/spreadsheetml/2009/9/main}"
NAME = "{http://openoffice.org/2001/registry}name"

# Its names are keywords of VBA and of Calc's interface language, and its help is awkward text.
NEW_DECLARATION = """
FUNCTIONS = (
    *FUNCTIONS,
    Function(
        "MADTWICE",
        'Twice a "number" <b>& more</b>.',
        (Argument("type", "One < two & three."), Argument("double", "Unused.", optional=True)),
        lambda type: Answer(2 * type, ""),
        (21,),
    ),
)
"""
USE_IT = """
import sys
from madxl.cli import main
from madxl.hosts.calc import worker
from madxl.sheets import reference

assert main(["install", "excel", "--to", "."]) == main(["install", "calc", "--to", "."]) == 0
assert worker.answer("MADTWICE", [4.0, None]) == 8
assert "=MADTWICE(21)\\n42" in reference.page()
"""


def excel_help(path):
    """Each function's description and its arguments' help, as Insert Function finds them."""
    with ExcelFile(path) as file:
        code = file.get_module("Functions")
    summaries = dict(re.findall(r'Attribute (\w+)\.VB_Description = "(.*)"', code))
    assert list(summaries) == re.findall(r"Public Function (\w+)", code)
    workbook = ElementTree.fromstring(addin.read(path)["xl/workbook.xml"])
    return {
        name.get("name"): (
            summaries[name.get("name")].replace('""', '"'),
            [text.text for text in name.iter(f"{X14}argumentDescription")],
        )
        for name in workbook.iter(f"{X14}definedName")
    }


def calc_help(configuration):
    def text(node, name):
        return node.find(f"prop[@{NAME}='{name}']/value").text

    functions = ElementTree.fromstring(configuration).find(f".//node[@{NAME}='AddInFunctions']")
    return {
        text(node, "DisplayName"): (
            text(node, "Description"),
            [text(argument, "Description") for argument in node.find("node")],
        )
        for node in functions
    }


def test_both_addins_the_module_and_the_page_hold_what_is_declared(tmp_path):
    declared = {f.name: (f.summary, [each.help for each in f.arguments]) for f in FUNCTIONS}
    assert excel_help(startup.write(tmp_path)) == declared
    assert calc_help(extension.parts()["CalcAddIns.xcu"]) == declared
    assert udfs.__all__ == list(declared)
    page = (ROOT / "docs" / "functions.md").read_text(encoding="utf-8")
    assert page == reference.page(), "run: python -m madxl.sheets.reference > docs/functions.md"
    assert sorted(re.findall(r"^### (\w+)", page, re.MULTILINE)) == sorted(declared)


def test_a_new_declaration_reaches_every_host(tmp_path):
    shutil.copytree(Path(madxl.__file__).parent, tmp_path / "madxl")
    with (tmp_path / "madxl" / "sheets" / "functions.py").open("a") as declarations:
        declarations.write(NEW_DECLARATION)
    subprocess.run([sys.executable, "-c", USE_IT], cwd=tmp_path, check=True)

    expected = ('Twice a "number" <b>& more</b>.', ["One < two & three.", "Unused."])
    assert excel_help(tmp_path / "madxl.xlam")["MADTWICE"] == expected
    assert not any(pyvbaanalysis.analyze_workbook(tmp_path / "madxl.xlam").values())
    with zipfile.ZipFile(tmp_path / "madxl.oxt") as archive:
        assert calc_help(archive.read("CalcAddIns.xcu"))["MADTWICE"] == expected
        assert b"madtwice([in] any a0, [in] any a1);" in archive.read("functions.idl")


@pytest.mark.parametrize("length", [51, 52, 500])
def test_help_is_cut_only_where_excel_demands_it(length):
    text = " ".join(["word"] * length)
    assert (vba.short_help(text) == text) == (len(text) <= 255)
    assert len(vba.short_help(text)) <= 255
