"""Calc's line to a worker that misbehaves."""

import ast
import contextlib
import sys

import pytest

from madxl.hosts.calc import extension, link


def worker(code, **options):
    return contextlib.closing(link.Link([sys.executable, "-I", "-S", "-c", code], **options))


def test_a_stuck_worker_is_given_up():
    stuck = worker("import time; time.sleep(60)", patience=0.2)
    with stuck as line, pytest.raises(link.WorkerError, match="no answer came"):
        line.call("MADFIT", [1])


def test_a_worker_that_always_dies_is_not_started_for_every_cell(tmp_path, monkeypatch):
    starts = tmp_path / "starts"
    with worker(f"open({str(starts)!r}, 'a').write('x'); print('[2.0', end='')") as line:
        for _ in range(5):
            with pytest.raises(link.WorkerError, match="stopped without an answer"):
                line.call("MADFIT", [1])
        assert starts.read_text() == "x"
        later = link.time.monotonic() + link.PAUSE_SECONDS
        monkeypatch.setattr(link.time, "monotonic", lambda: later)
        with pytest.raises(link.WorkerError):
            line.call("MADFIT", [1])
        assert starts.read_text() == "xx"


def test_a_worker_that_cannot_start_gives_its_own_reason():
    talkative = worker("import sys; sys.stderr.write('chatter\\n' * 10**5); import lost_package")
    with talkative as line, pytest.raises(link.WorkerError, match="No module named 'lost_package'"):
        line.call("MADFIT", [1])


def test_the_worker_ignores_modules_in_the_working_folder_and_calcs_own_python(
    tmp_path, monkeypatch
):
    (tmp_path / "numpy.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    with contextlib.closing(link.Link(extension.worker_command())) as line:
        assert line.call("MADRANGE", [4, 1, 2]) == [[2, 6]]
        assert line.call("MADLATER", []) == "#N/A"


def test_what_a_solver_prints_does_not_reach_calc():
    noisy = """
import os
from madxl import udfs
from madxl.hosts.calc import worker
udfs.MADFIT = lambda count: (os.write(1, b"from C\\n"), print("from Python", flush=True), count)[2]
worker.main()
"""
    with contextlib.closing(link.Link([sys.executable, "-c", noisy])) as line:
        assert [line.call("MADFIT", [count]) for count in (1, 2)] == [1, 2]


def test_what_runs_inside_calc_suits_an_old_python_without_madxl():
    sources = [text for name, text in extension.parts().items() if name.endswith(".py")]
    assert len(sources) == 2
    for source in sources:
        ast.parse(source, feature_version=(3, 8))
        assert "from madxl" not in source.partition("from __future__")[2]
