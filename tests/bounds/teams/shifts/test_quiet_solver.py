"""What the solver prints from C must reach neither a sheet's pipe nor a command's JSON."""

import json
import subprocess
import sys

# HiGHS prints only now and then, so here every solve does, both at once and through C's buffer.
CHILD = """
import ctypes, os, sys
from scipy import optimize
from madxl import udfs
from madxl.cli import main

libc, solve, solves = ctypes.CDLL("ucrtbase" if os.name == "nt" else None), optimize.milp, []

def noisy(*arguments, **keywords):
    solves.append(libc.puts(b"HiGHS speaks"))
    os.write(1, b"HiGHS speaks")
    os.write(2, b"HiGHS speaks")
    return solve(*arguments, **{**keywords, "options": {**keywords["options"], "disp": True}})

optimize.milp = noisy
print(udfs.MADSHIFTS([[40], [80]], 1800, 300, 0.8, [[1, 0], [1, 1]]), flush=True)
in_sheet = len(solves)
assert main(sys.argv[1:]) == 0
assert 0 < in_sheet < len(solves)
"""


def test_nothing_that_the_solver_prints_gets_out(tmp_path):
    (path := tmp_path / "week.csv").write_text("Time,Mon,Tue\n9:00,40,30\n9:30,80,60\n")
    flags = "--services 180 --service-unit s --goal 0.8 --shift 1 --json"
    command = [sys.executable, "-c", CHILD, "week", str(path), *flags.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    cells, _, document = done.stdout.partition("\n")
    assert len(json.loads(cells)[0]) == 2
    assert json.loads(document)["plans"]["sure"]["people"] > 0
    assert "HiGHS" not in done.stdout + done.stderr
