"""What xlwings Lite needs: the formulas on its oldest NumPy and SciPy, and nothing else."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from madxl import udfs
from madxl.sheets.functions import FUNCTIONS
from tests.hosts.cases import GRIDS, PAPER_QUEUE, alike, rows_of
from tests.needs import ROOT, require

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OLDEST = {"numpy": "2.0.2", "scipy": "1.14.1"}
CALLS = [
    *((function.name, function.example) for function in FUNCTIONS),
    *(
        ("MADGG1", (*PAPER_QUEUE, bound, n, stat))
        for bound in ("upper", "lower")
        for n in (None, 7, 500)
        for stat in ("mean", "var", "c3", "cvar95", "p90")
    ),
    ("MADGG1", (*PAPER_QUEUE, None, None, None, None, None, 2)),
    ("MADGG1", (1, 1, 0, 10, [[0.5], [1.5], ["#N/A"]], [[0.1, 0.2]], 0, 10)),
    (
        "MADDATA",
        ([[i % 7 + 1] for i in range(60)], [[i % 3 + 1] for i in range(60)], "", "", "", 0.9),
    ),
    ("MADFIT", ([["time"], ["0:01:19"], [None], ["0.5"]],)),
    *((name, cells) for name, *cells in GRIDS.values()),
    ("MADPLAN", ([[40, "#N/A"]], 1800, 300, 0.8)),
]


@pytest.fixture(scope="module")
def lite(tmp_path_factory):
    if sys.version_info >= (3, 13):
        pytest.skip("NumPy 2.0.2 was not built for this Python")
    packages = tmp_path_factory.mktemp("lite")
    pip = [sys.executable, "-m", "pip", "install", "--no-compile", "--only-binary=:all:"]
    pins = [f"{name}=={version}" for name, version in OLDEST.items()]
    done = subprocess.run([*pip, "--target", packages, *pins], capture_output=True, text=True)
    require(done.returncode == 0, f"needs the package index: {done.stderr}")

    [module] = PROJECT["entry-points"]["xlwings_lite"].values()
    script = Path(__file__).with_name("lite_remote.py")
    # With ndim=2, Lite hands over even a single cell as rows.
    calls = [(name, [rows_of(cell) for cell in cells]) for name, cells in CALLS]
    done = subprocess.run(
        [sys.executable, "-I", "-S", "-W", "error", script, packages, ROOT, module],
        input=json.dumps(calls),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def test_lite_is_asked_for_numpy_and_scipy_alone_and_its_own_will_do():
    needs = [Requirement(text) for text in PROJECT["dependencies"]]
    in_lite = [
        n for n in needs if not n.marker or n.marker.evaluate({"sys_platform": "emscripten"})
    ]
    assert [need.name for need in in_lite] == list(OLDEST)
    assert all(OLDEST[need.name] in need.specifier for need in in_lite)


def test_each_function_is_registered_once_with_help_and_without_converters(lite):
    assert list(lite["registered"]) == [function.name for function in FUNCTIONS]
    for function in FUNCTIONS:
        options = {
            a.name: {"ndim": 2, "err_to_str": True, "doc": a.help} for a in function.arguments
        }
        assert lite["registered"][function.name] == {"hints": {}, "options": options}


def test_the_oldest_numpy_and_scipy_give_the_same_answers(lite):
    assert lite["versions"] == list(OLDEST.values())
    assert not lite["has Qt"]
    for (name, cells), answer in zip(CALLS, lite["answers"], strict=True):
        assert rows_of(answer) == alike(getattr(udfs, name)(*cells)), (name, cells)
