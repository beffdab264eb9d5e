from dataclasses import fields
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from madxl.data.options import Options, flag
from madxl.export.report import Column
from madxl_gui.wording import cell_text, localised, reworded


@given(st.floats(1e-9, 1e12))
def test_a_worst_case_is_rounded_up_and_a_best_case_down(value):
    def shown(name):
        return Decimal(cell_text(value, Column(name, ""), ".").replace(",", ""))

    exact = Decimal(f"{value:.12g}")
    for name in ("upper", "upper_3", "profile_upper", "kingman"):
        assert exact <= shown(name) <= exact * Decimal("1.001")
    for name in ("lower", "confidence_lower"):
        assert exact >= shown(name) >= exact * Decimal("0.999")


@pytest.mark.parametrize(("name", "text"), [("share", "99,99%"), ("load", "99,9999%")])
def test_almost_all_is_not_shown_as_all(name, text):
    assert cell_text(0.999999, Column(name, "", "percent"), ",") == text


def test_only_numbers_get_a_decimal_comma():
    text = "Between 1.5 and 1,234.5 on 11.04.2022 in v1.2.csv and 3.5.csv, not '1.234', is 2.5."
    assert localised(text, ",") == (
        "Between 1,5 and 1\u00a0234,5 on 11.04.2022 in v1.2.csv and 3.5.csv, not '1.234', is 2,5."
    )


def test_every_flag_of_a_fit_has_a_caption():
    flags = [flag(field.name) for field in fields(Options) if field.name not in ("groups", "stat")]
    assert "--" not in reworded(" ".join([*flags, "--group"]))
    assert reworded("column '--period'") == "column '--period'"
