import ast
import re
from dataclasses import fields

import pytest

from madxl.data.options import Options
from madxl.notices import Remedy, as_argument, as_flag
from madxl.reports.report import in_words
from madxl_gui.captions import CAPTIONS, as_field, localised
from tests.needs import ROOT


def test_only_numbers_get_a_decimal_comma():
    text = "Between 1.5 and 1,234.5 on 11.04.2022 in v1.2.csv and 3.5.csv, not '1.234', is 2.5."
    assert localised(text, ",") == (
        "Between 1,5 and 1\u00a0234,5 on 11.04.2022 in v1.2.csv and 3.5.csv, not '1.234', is 2,5."
    )


def test_every_option_of_a_fit_has_a_caption():
    names = {field.name for field in fields(Options)} - {"groups", "stat"}
    assert {*names, "group"} <= CAPTIONS.keys()


def test_each_front_end_words_a_remedy_its_own_way():
    remedy = Remedy("Give {period} with {arrival}.", period=10.0, arrival="--in {x}")
    assert [remedy.worded(voice) for voice in (as_flag, as_field, as_argument)] == [
        'Give --period 10 with --arrival "--in {x}".',
        "Give “Period: 10” with “Arrival time: --in {x}”.",
        "Give period=10.0 with arrival='--in {x}'.",
    ]


def texts_of(*folders):
    """Each string of the source that is not a docstring."""
    for path in (path for folder in folders for path in (ROOT / "madxl" / folder).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and node not in docstrings:
                yield node.value if isinstance(node.value, str) else ""


@pytest.fixture(scope="module")
def texts():
    return list(texts_of("laws", "solvers", "bounds", "data", "reports"))


def test_no_message_names_a_flag_or_a_formula_but_as_data(texts):
    named = re.compile(r"(?<![\w-])--[a-z]|(?<!\{)\bMAD[A-Z]{2,}")
    assert [text for text in texts if " " in text and named.search(text)] == []


def test_every_front_end_has_a_name_for_each_calculation_in_a_remedy(texts):
    names = {name for text in texts for name in re.findall(r"\{([A-Z][A-Z0-9]+)}", text)}
    assert "MADFROMSD" in names
    for name in names:
        assert "MAD" not in as_field(name, None)
        assert "--" not in in_words(name, None)
        assert as_flag(name, None)
