import json

import pytest

from madxl.cli import main


def run(capsys, *flags):
    assert main(["experiment", "--paths", "2", *flags]) == 0
    return capsys.readouterr().out


def test_the_seed_decides_the_result(capsys):
    first, again, other = (json.loads(run(capsys, "--json", "--seed", seed)) for seed in "112")
    assert first == again
    assert first["errors"][0]["mean"] != other["errors"][0]["mean"]
    assert [(row["services"], row["bound"]) for row in first["errors"]] == [
        (services, bound) for services in ("U(0,5)", "U(0,9)") for bound in ("upper", "lower")
    ]


def test_the_table_stands_beside_the_papers_with_the_curves(capsys):
    rows = [line.split() for line in run(capsys).splitlines()]
    assert ["U(0,5)", "upper", "paper", "15.44", "13.22"] in [row[:5] for row in rows]
    assert sum(row[1:3] in (["upper", "median"], ["lower", "median"]) for row in rows) == 4
    assert (rows[-1][0], len(rows[-1])) == ("true", 6)


@pytest.mark.parametrize(("flag", "value"), [("--paths", "0"), ("--seed", "-1")])
def test_a_bad_number_is_named(capsys, flag, value):
    assert main(["experiment", flag, value]) == 2
    assert flag[2:] in capsys.readouterr().err.lower()
