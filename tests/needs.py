"""What some tests need from the machine: skipped without it, except in CI, where it must exist."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def require(present, reason):
    if present:
        return
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(name):
    """A file that lies beside the checkout, such as a real log that may not be copied into it."""
    path = ROOT.parent / "shared" / name
    require(path.exists(), f"needs ../shared/{name}")
    return path
