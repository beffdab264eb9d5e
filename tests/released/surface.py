"""What a release offers. Freeze it with: python -m tests.released.surface > surface-N.json"""

import argparse
import ast
import contextlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import madxl
import madxl.export
from madxl import udfs
from madxl.cli import build_parser, main
from madxl.data.example import write_example
from madxl.data.fit import fit, fit_services
from madxl.data.options import Options
from madxl.data.staff import Question, staff
from madxl.data.staffing.example import write_team_example
from madxl.sheets.functions import FUNCTIONS

QUEUE = "--arrivals 4 2.5 0 15 --services 3 1 1 8"
LOG = "log.csv --arrival arrival --start start --end end"
TEAM = "team --interval 1800 --service-mean 300"
STAFF = "staff calls.csv --arrival arrival --start start --end end --goal 0.8 --target 20"
REPORT = "Interval,Calls,AHT\n09:00,40,280\n09:30,100,300\n10:00,60,330\n"
COMMANDS = (
    f"queue {QUEUE} --arrival-beta 0.4 --service-beta 0.45",
    f"queue {QUEUE} --stat p95",
    f"queue {QUEUE} --servers 3 --sweep load=0.5:1:2",
    "walk -1 1 -3 2 --beta 0.5 --n 5",
    f"sla {QUEUE} --target 10",
    f"capacity {QUEUE} --target 2",
    f"capacity {QUEUE} --target 2 --solve-for servers",
    "profile --period 30 104 77 0 490 70 29 20 240 --period 60 60 45 0 283 70 29 20 240",
    f"fit {LOG} --period 240 --confidence 0.95",
    f"fit {LOG} --servers 2",
    f"{TEAM} --calls 100 --goal 0.8 --target 20 --shrinkage 0.3 --max-occupancy 0.85",
    f"{TEAM} --calls 100 --agents 22 --spread 200 0 2400 --error 0.05 0.2 --patience 120",
    f"{TEAM} --calls 40 100 60 --goal 0.8 --spread steady --paces 1 1.1 0.9 --labels a b c",
    f"{TEAM} --calls 40 100 60 --agents 12 24 16 --target 20 --error 0.05 0.2",
    f"{STAFF} --agents 9",
    f"{STAFF} --period 60 --shrinkage 0.3 --error 0.1 0.3",
    "staff report.csv --arrival Interval --count Calls --service AHT --service-unit s --goal 0.8",
    f"{STAFF} --volume 1.1",
)

#: What a manual imported from inside the package.
BY_DEEP_PATH = (fit, fit_services, Options, write_example, staff, Question, write_team_example)

#: Sentences and estimates of error may change: only their keys are promised.
FREE = ("error", "reason", "note", "message")

#: The calls whose first argument is a warning code, and the faults that go by another's code.
NOTICE_MAKERS, NOT_CODES = r"([Nn]otice|\bnote)$", {"dropped", "misplaced"}


def printed_json(command):
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()) as printed,
    ):
        write_example("log.csv")
        write_team_example("calls.csv")
        Path("report.csv").write_text(REPORT)
        assert main([*command.split(), "--json"]) == 0
    return json.loads(printed.getvalue())


def flags():
    commands = next(a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        name: {(a.option_strings or [a.dest])[-1]: a.nargs for a in parser._actions}
        for name, parser in commands.choices.items()
    }


def python_names():
    """The parameters of each public function, class and method."""
    public = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (madxl, madxl.export)
        for name in module.__all__
    } | {value.__name__: value for value in BY_DEEP_PATH}
    found = {}
    for name, value in public.items():
        is_made_for_users = value is madxl.export.Report or name.endswith("Error")
        found[name] = [] if is_made_for_users else parameters(value)
        for member, method in vars(value).items() if inspect.isclass(value) else ():
            if not member.startswith("_") and not is_made_for_users:
                bound = getattr(value, member)
                found[f"{name}.{member}"] = parameters(bound) if inspect.isfunction(method) else []
    return found


def documented(names):
    """Without the members that the manual does not show, which are internal."""
    pages = Path(madxl.__file__).parents[1] / "docs"
    manual = "".join((pages / page).read_text() for page in ("python.md", "log-reference.md"))
    return {
        name: taken
        for name, taken in names.items()
        if not re.search(r"[A-Z]\w+\.", name) or re.search(rf"[`.]{name.split('.')[-1]}\b", manual)
    }


def parameters(function):
    """Each with whether it can be given by place, and whether it must be given."""
    return [
        [p.name, p.kind is p.POSITIONAL_OR_KEYWORD, p.default is p.empty]
        for p in inspect.signature(function).parameters.values()
    ]


def source_trees():
    import madxl_gui

    folders = (Path(package.__file__).parent for package in (madxl, madxl_gui))
    return [ast.parse(path.read_bytes()) for folder in folders for path in folder.rglob("*.py")]


def quoted_words():
    """Every text in the source that is spelled like a warning code."""
    return {
        node.value
        for tree in source_trees()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and re.fullmatch(r"[a-z-]+", str(node.value))
    }


def warning_codes():
    """The code in each call that makes a notice, written there or in a constant of its module."""
    codes = set()
    for tree in source_trees():
        assigned = (node for node in tree.body if isinstance(node, ast.Assign))
        constants = {ast.unparse(node.targets[0]): node.value for node in assigned}
        for call in ast.walk(tree):
            if isinstance(call, ast.Call) and re.search(NOTICE_MAKERS, ast.unparse(call.func)):
                for first in call.args[:1]:
                    code = constants.get(ast.unparse(first), first)
                    if isinstance(code, ast.Constant):
                        codes.add(code.value)
    return sorted(codes - NOT_CODES)


def surface():
    return {
        "functions": {
            f.name: {
                "arguments": [[a.name, True, not a.optional] for a in f.arguments],
                "example": f.example,
                "value": getattr(udfs, f.name)(*f.example),
            }
            for f in FUNCTIONS
        },
        "flags": flags(),
        "python": documented(python_names()),
        "json": {command: printed_json(command) for command in COMMANDS},
        "warnings": {"codes": warning_codes()},
    }


if __name__ == "__main__":
    sections = (
        f'"{section}": {{\n'
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for section, entries in surface().items()
    )
    print("{" + ",\n".join(sections) + "}")
