"""The manual's examples run, and give what it shows."""

import ast
import contextlib
import doctest
import io
import re
import shlex

import numpy as np
import pytest

from madxl import udfs
from madxl.cli import main
from madxl.notices import READ_AS
from tests.needs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def having(language, start=""):
    pages = [page for page in PAGES if any(b.startswith(start) for b in blocks(page, language))]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@having("console")
def test_commands(page):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            status = main(shlex.split(command)[1:])
        output = printed.getvalue().replace("\\", "/")
        assert status == (2 if shown.startswith("madxl: ") else 0), output
        assert doctest.OutputChecker().check_output(shown, output, FLAGS), f"{command}\n{output}"


@having("pycon")
def test_python(page):
    source = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(source, {}, page.name, None, None)
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed


@having("text", "=MAD")
def test_formulas(page):
    text = "".join(block for block in blocks(page, "text") if block.startswith("=MAD"))
    for name, typed, shown in re.findall(r"^=(\w+)\((.*)\)\n((?:[^=].*\n)+)", text, re.M):
        columns = typed.replace("{", "[[").replace(";", "],[").replace("}", "]]")
        result = getattr(udfs, name)(*ast.literal_eval(re.sub(",(?=,)", ",None", f"[{columns}]")))
        if isinstance(result, str):
            assert result == shown.strip()
        else:
            assert [f"{value:.4g}" for value in np.ravel(result)] == shown.split()


def test_every_warning_has_a_line_and_a_test():
    def text(files):
        return "\n".join(file.read_text("utf-8") for file in files)

    codes = set(re.findall(r'Notice\(\s*"([a-z-]+)"', text((ROOT / "madxl").rglob("*.py"))))
    codes.add(READ_AS)
    tests = text(x for x in (ROOT / "tests").rglob("test_*.py") if "released" not in x.parts)
    assert len(codes) > 50
    codes.remove("warning")  # a program's own, given to a Report as plain text
    assert {code for code in codes if f"`{code}`" not in text(PAGES)} == set()
    assert {code for code in codes if f'"{code}"' not in tests} == set()


def test_the_manual_stays_short():
    assert sum(len(page.read_text("utf-8").split()) for page in PAGES) <= 28_000


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
