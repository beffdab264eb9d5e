"""One report of each kind, and ways to read a workbook back."""

import io
import tempfile
import zipfile

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from madxl import Ambiguity, Exponential, Path, Period, Profile, Queue, Walk
from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.export import (
    bounds_report,
    capacity_report,
    grid_report,
    path_report,
    profile_report,
    service_level_report,
    sweep_report,
)
from madxl.planning.day_plan import staff
from madxl.reports.plans.staff_reports import staff_report
from tests.planning.days import write_log

#: Its wait moves up by 1 with probability 1/4, and else down by 1: the mean is p/(1 − 2p) = 1/2.
LATTICE = Queue(Ambiguity(1, 0, 1, 1), Ambiguity(0.5, 0.75, 0, 2))


def desk(mad=1.0, servers=1):
    return Queue(Ambiguity(4, 2.5, 0, 15, 0.4), Ambiguity(3, mad, 1, 8, 0.45), servers)


def walk(mad=1.0):
    return Walk(Ambiguity(-1, mad, -3, 2, 0.5))


def day(mad=1.0):
    services = [desk(mad).services, desk().services, desk().services]
    arrivals = [desk().arrivals.scaled(factor) for factor in (1, 0.5, 2)]
    return Profile(map(Period, (5, 8, 4), arrivals, services))


def staffing(mad=1.0):
    """From three logged days of three minutes each."""
    options = Options(arrival="arrival", services=(3, mad, 1, 8), service_unit="s", period=1)
    with tempfile.TemporaryDirectory() as folder:
        write_log(path := f"{folder}/log.csv", [[40, 90, 60]] * 3, length=60)
        return staff_report(staff(path, options, Question(0.8, 2, shrinkage=0.3)))


#: For each kind: its report for a given MAD, and the name or the cell in which that MAD lies.
KINDS = {
    "queue": (lambda d: bounds_report(desk(d), unit="min"), "service_mad"),
    "horizon": (lambda d: bounds_report(desk(d), stat=" M2 ", n=7), "service_mad"),
    "servers": (lambda d: bounds_report(desk(d, 3), stat="sojourn"), "service_mad"),
    "poisson": (lambda d: bounds_report(Queue(Exponential(4), desk(d).services)), "service_mad"),
    "exponential service": (
        lambda d: sweep_report(Queue(Ambiguity(4, d, 0, 9), Exponential(3)), "load", [0.4, 0.8]),
        "arrival_mad",
    ),
    "walk": (lambda d: sweep_report(walk(d), "n", [1, 5]), "mad"),
    "path": (lambda d: path_report(Path([walk(d).step, Ambiguity(1, 1, -3, 3)])), "Steps!C4"),
    "service level": (lambda d: service_level_report(desk(d), 20), "service_mad"),
    "traffic": (lambda d: capacity_report(desk(d, 2), 5), "service_mad"),
    "speed": (lambda d: capacity_report(desk(d), 5, "service_mean", n=9), "service_mad"),
    "staff": (lambda d: capacity_report(desk(d), 0.1, "servers"), "service_mad"),
    "load": (lambda d: sweep_report(desk(d, 2), "load", [0.5, 0.9, 1.2]), "service_mad"),
    "beta": (lambda d: sweep_report(desk(d), "arrival_beta", [0.3, 0.6, 0.99]), "service_mad"),
    "two-way": (
        lambda d: grid_report(desk(d), ("load", [0.5, 0.8]), ("servers", [1, 2])),
        "service_mad",
    ),
    "two-way by load": (
        lambda d: grid_report(desk(d), ("service_mean", [2.5, 3.5]), ("load", [0.5, 0.8])),
        "service_mad",
    ),
    "staffing": (staffing, "service_mad"),
    "profile": (lambda d: profile_report(day(d), labels=["a", "b", "c"]), "Periods!I4"),
}


def near(value, rel, abs=1e-12):
    """pytest.approx for cells, which may be text or blank."""
    if isinstance(value, list | tuple):
        return type(value)(near(each, rel, abs) for each in value)
    return pytest.approx(value, rel, abs) if isinstance(value, int | float) else value


def values_of(figures):
    return {figure.name: figure.value for figure in figures}


def address(workbook, name):
    """Where a defined name points, as tests.hosts.calc writes addresses."""
    sheet, cells = next(workbook.defined_names[name].destinations)
    return f"{sheet.replace(chr(39) * 2, chr(39))}!{cells.replace('$', '')}"


def named(workbook, name):
    sheet, cells = address(workbook, name).split("!")
    return workbook[sheet][cells]


def texts(workbook):
    return [c.value for s in workbook for row in s.iter_rows() for c in row if c.data_type == "s"]


def make_template(path, cells=(), **names):
    """A one-sheet template, with `names` (less their prefix) for cells of that sheet."""
    workbook = openpyxl.Workbook()
    for cell, value in dict(cells).items():
        workbook.active[cell] = value
    for name, target in names.items():
        target = f"Sheet!{target}" if target[0] == "$" else target
        workbook.defined_names[f"madxl_{name}"] = DefinedName(f"madxl_{name}", attr_text=target)
    workbook.save(path)
    return path


def parts_of(path):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(path, changes):
    parts = parts_of(path) | changes
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path
