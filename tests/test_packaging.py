import tomllib
from collections import Counter

from tests.needs import ROOT


def test_the_wheel_lists_every_package():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    found = {
        ".".join([package, *marker.parent.relative_to(ROOT / folder).parts])
        for package, folder in settings["package-dir"].items()
        for marker in (ROOT / folder).rglob("__init__.py")
    }
    assert set(settings["packages"]) == found


def test_no_two_modules_share_a_name():
    names = Counter(
        path.name
        for folder in ("madxl", "gui", "workbooks")
        for path in (ROOT / folder).rglob("[a-z]*.py")
        if path != ROOT / "madxl/data/staffing/example.py"  # a released path
    )
    assert [name for name, count in names.items() if count > 1] == []
