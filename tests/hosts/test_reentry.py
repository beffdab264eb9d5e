"""Opening a workbook, in pyOpenVBA's model of Excel.

The model has cells, array formulas, spills and protection. It ties no name to an add-in, and has no
links, Protected View, sharing, Esc or events of the application: those are stood in for here.
"""

import functools
import re

import openpyxl
import pytest
from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook, Worksheet
from pyopenvba.apps.excel._model import DefinedName
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import EMPTY, VBAArray, VBAObject, member
from pyopenvba.interpreter._objects import MemberSpec

from madxl.export import shipped
from madxl.hosts.excel import addin
from madxl.hosts.excel.server import Server
from madxl.sheets.functions import FUNCTIONS
from tests.hosts.vba import Excel

CALL = "MADOF(A1,2)"
INTERRUPT, ERROR_HANDLER, YES, NO = 1, 2, 6, 7
THEIRS = r"C:\Users\O'Brien\AppData\Roaming\Microsoft\Excel\XLSTART\MADXL.xlam"
ALLOWANCES = [
    f"Allow{what}"
    for what in re.findall(
        r"\w+",
        """FormattingCells FormattingColumns FormattingRows InsertingColumns InsertingRows
        InsertingHyperlinks DeletingColumns DeletingRows Sorting Filtering UsingPivotTables""",
    )
]


class Windows(VBAObject):
    count = 0

    @member
    def Count(self):
        return self.count


class Opening(Excel):
    """Since the workbook began to open, `entered` lists the cells whose formula was written,
    `written` every property that was set, and `read` counts the cells whose formula was read.
    """

    def __init__(self, path, monkeypatch):
        super().__init__(path, ("CellValues", "Parsing", "Survey", "Reentry", "ThisWorkbook"))
        self.book, self.own = self.sheet.sheet.book, self.evaluate("ThisWorkbook.FullName")
        self.links, self.relinks, self.entered, self.protected_view = [], [], [], Windows()
        self.refuses, self.written, self.read, self.asked = set(), [], 0, 0
        self.state = dict.fromkeys(("AutoSaveOn", "MultiUserEditing", "ReadOnly"), False)
        self.state |= {"EnableCancelKey": INTERRUPT, "Visible": True}
        #: The user presses Esc while this cell's formula is entered.
        self.esc_at = None

        def add(kind, name, answer, *parameters):
            def get(_, *arguments):
                if name in self.refuses:
                    raise VBARuntimeError(1004, f"{name} failed")
                return answer(*arguments)

            def put(_, value):
                self.state[name] = value

            spec = MemberSpec(name, "property", get, put, parameters=parameters)
            monkeypatch.setitem(kind._vba_members, name.lower(), spec)

        def sources(kind):
            return VBAArray([(1, len(self.links))], items=self.links) if self.links else EMPTY

        add(Workbook, "LinkSources", sources, "Type")
        add(Workbook, "ChangeLink", lambda *a: self.relinks.append(a[:2]), "Old", "New", "Type")
        add(Application, "ProtectedViewWindows", lambda: self.protected_view)
        for name in self.state:
            kind = Application if name in ("EnableCancelKey", "Visible") else Workbook
            add(kind, name, functools.partial(self.state.get, name))
        for kind in (Application, Workbook, Worksheet, Range, DefinedName):
            monkeypatch.setattr(kind, "vba_set", self._watched(kind.vba_set))

        def vba_get(cells, name, *more, get=Range.vba_get, **named):
            self.asked += 1
            if name == "Formula":
                self.read += int(get(cells, "CountLarge"))
            return get(cells, name, *more, **named)

        monkeypatch.setattr(Range, "vba_get", vba_get)

    def _watched(self, write):
        def vba_set(target, name, *more, **named):
            cells = name.startswith("Formula") and target.vba_get("Address").replace("$", "")
            if cells == self.esc_at:
                assert self.state["EnableCancelKey"] == ERROR_HANDLER, "Esc ends the macro"
                raise VBARuntimeError(18, "User interrupt occurred")
            write(target, name, *more, **named)
            self.written.append(name)
            if cells:
                self.entered.append(cells)

        return vba_set

    def put(self, cell, text, how="Formula", shows=None):
        """The model gives #NAME? for a madxl formula. `shows` is a value stored with it."""
        self.sheet.sheet.vba_get("Range", [cell]).vba_set(how, text)
        if shows is not None:
            stored = self.sheet.sheet.cell(*openpyxl.utils.cell.coordinate_to_tuple(cell))
            stored.value, stored.stale = shows, False

    def event(self, name, *arguments):
        module = self.app.application.vba_get("ThisWorkbook").vba_document
        handler = module.module.procedure(name)
        module.interpreter.call(handler, module.module, list(arguments), {}, me=module)

    def open(self):
        self.entered, self.written, self.read, self.asked = [], [], 0, 0
        self.event("host_WorkbookOpen", self.book)
        return sorted(self.entered)

    def settings(self):
        names = ("EnableEvents", "DisplayAlerts", "Calculation", "EnableCancelKey")
        names += ("ActiveWorkbook.Saved",)
        return [self.evaluate(f"Application.{name}") for name in names]

    def plain(self, formula):
        return self.app.interpreter.run("WithPlainCalls", [formula])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "madxl.xlam"
    path.write_bytes(addin.build(Server("pythonw.exe", "", "0.37.8")))
    return path


@pytest.fixture
def excel(path, monkeypatch):
    return Opening(path, monkeypatch)


@pytest.fixture
def before_spills(monkeypatch):
    def unknown(*_):
        raise VBARuntimeError(438, "Object doesn't support this property or method")

    monkeypatch.setitem(Range._vba_members, "formula2", MemberSpec("Formula2", "property", unknown))


def test_a_call_is_found_under_each_name_that_a_file_gives_it(excel):
    quoted = THEIRS.replace("'", "''")
    prefixes = ("", "_xludf.", "_xldudf_", "ORG.MADXL.FUNCTIONS.", "madxl.xlam!", f"'{quoted}'!")
    for prefix in (*prefixes, "'https://a.b/c (1)/madxl.xlam'!"):
        formula = '=IF(T[a\'[b]="x""(",-@{0}MADOF(\'a"b\'!A1,{0}MADFIT(B:B)),"madof(")'.format
        assert excel.plain(formula(prefix)) == formula("")
    for function in FUNCTIONS:
        assert excel.plain(f"={function.name.lower()}(1)") == f"={function.name}(1)"


def test_what_only_looks_like_a_call_is_none(excel):
    for formula in (
        "MADOF(1)",
        '="say ""MADOF(1)"""',
        "='MADOF(1)'!A1",
        "=T[[#All],[MADOF(1)]]",
        "=MADOF",
        "=NOMADOF(1)+MADOFF(1)+MY.MADOF(1)+éMADOF(1)",
        "=other.xlam!MADOF(1)",
        r"='C:\notmadxl.xlam'!MADOF(1)",
    ):
        assert excel.plain(formula) == "", formula


def test_madxl_formulas_are_entered_again_and_nothing_else_is_touched(excel):
    excel.put("B1", f"={CALL}")
    excel.put("B2", f'=IFERROR({CALL},"no")')
    excel.put("B3", f"={CALL}", shows=1.5)
    excel.put("B4", f"=ORG.MADXL.FUNCTIONS.{CALL}")
    excel.put("C1", "=UNKNOWN(1)")
    excel.put("C2", "=B1+1")
    excel.put("C3", f"'={CALL}", "Value")
    excel.run('ActiveWorkbook.Names.Add "wait", "=_xludf.MADOF(1,2)"')
    excel.run("ActiveWorkbook.Saved = True")
    before = excel.settings()
    assert excel.open() == ["B1", "B2", "B3", "B4"]
    assert [excel.sheet.formula(cell) for cell in ("B1", "B4")] == [f"={CALL}"] * 2
    assert excel.evaluate('ActiveWorkbook.Names("wait").RefersTo') == "=MADOF(1,2)"
    assert excel.settings() == before
    assert excel.evaluate("Application.StatusBar") is False


def test_every_call_in_a_shipped_workbook_is_entered_as_it_was(excel):
    name = "self-check.xlsx"
    excel.book = excel.app.open_workbook(shipped.folder() / name)
    calls = [
        (excel.app.sheet(sheet.title), cell.coordinate)
        for sheet in openpyxl.load_workbook(shipped.folder() / name)
        for row in sheet
        for cell in row
        if cell.data_type == "f"
        and re.search(r"\bMAD\w+\(", getattr(cell.value, "text", cell.value))
    ]

    def formulas():  # Excel drops needless quotes from a sheet's name
        return [sheet.formula(cell).replace("'Data'", "Data") for sheet, cell in calls]

    before = formulas()
    assert sorted(cells.partition(":")[0] for cells in excel.open()) == sorted(c for _, c in calls)
    assert formulas() == before != []


def test_a_workbook_that_is_tied_to_the_addin_is_left_alone_until_a_name_shows(excel):
    excel.links = [excel.own]
    excel.put("B1", f"={CALL}", shows=1.5)
    excel.put("B2", f'=IFERROR({CALL},"no")')
    assert excel.open() == excel.relinks == []
    excel.put("B3", f"={CALL}")
    assert excel.open() == ["B2", "B3"]


def test_only_links_to_another_copy_of_the_addin_are_changed(excel):
    excel.links = [r"C:\data.xlsx", THEIRS, r"C:\old madxl.xlam", r"C:\madxl.xlam\other.xlam"]
    excel.open()
    assert excel.relinks == [(THEIRS, excel.own)]


def test_a_link_that_cannot_be_changed_does_not_stop_the_rest(excel):
    excel.links, excel.refuses = [THEIRS], {"ChangeLink"}
    excel.put("B1", f"={CALL}")
    assert excel.open() == ["B1"]


def test_arrays_spills_and_formats_stay_as_they_were(excel):
    excel.put("B1:C3", "=MADFIT(A1:A9)", "FormulaArray")
    excel.put("D1", "=SUM(MADFIT(A1:A9))", "FormulaArray")
    excel.put("E1", "=IFERROR(MADFIT(A1:A9),{1;2})", "Formula2")
    excel.put("F1", "=A1:A9+MADOF(1,2)")
    excel.run('Range("F1").NumberFormat = "@"')
    questions = [
        f'Range("{cell}").{what}'
        for cell in ("B1", "C3", "D1", "E1", "E2", "F1")
        for what in ("Formula2", "HasFormula", "HasArray", "HasSpill", "NumberFormat")
    ]
    before = list(map(excel.evaluate, questions))
    assert excel.open() == ["B1:C3", "D1", "E1", "F1"]
    assert list(map(excel.evaluate, questions)) == before
    assert excel.evaluate('Range("E2").HasSpill')


@pytest.mark.usefixtures("before_spills")
def test_an_excel_that_does_not_spill(excel):
    excel.put("B1", f"={CALL}")
    assert excel.open() == ["B1"]


def test_an_array_formula_too_long_to_enter_stays_and_is_reported(excel):
    excel.put("B1:B2", f"={CALL}", "FormulaArray")
    excel.sheet.sheet.cell(1, 2).formula = long = f"={CALL}{'+1' * 130}"
    excel.put("B3", f"={CALL}")
    assert excel.open() == ["B3"]
    assert excel.evaluate('Range("B2").FormulaArray') == long
    assert "could not enter 1 of" in excel.evaluate("Application.StatusBar")
    excel.event("host_WorkbookDeactivate", excel.book)
    assert excel.evaluate("Application.StatusBar") is False


@pytest.mark.parametrize("bit", range(4))
def test_protection_without_a_password_is_put_back_as_it_was(excel, bit):
    """Any two options differ in one of the four cases."""
    excel.put("B1", f"={CALL}")
    options = ["DrawingObjects", "Scenarios", "UserInterfaceOnly", *ALLOWANCES]
    chosen = [bool(place >> bit & 1) for place in range(1, len(options) + 1)]
    excel.run(f"ActiveSheet.Protect {', '.join(map('{}:={}'.format, options, chosen))}")
    assert excel.open() == ["B1"]
    names = ["ProtectContents", "ProtectDrawingObjects", "ProtectScenarios", "ProtectionMode"]
    names += [f"Protection.{name}" for name in ALLOWANCES]
    assert [excel.evaluate(f"ActiveSheet.{name}") for name in names] == [True, *chosen]


@pytest.mark.usefixtures("before_spills")  # the model has no Formula2 on a protected sheet
def test_a_password_stays_and_only_its_locked_cells_go_without(excel):
    excel.put("B1:B2", f"={CALL}")
    excel.run('Range("B2").Locked = False: ActiveSheet.Protect "secret"')
    excel.run(f'Worksheets.Add(, ActiveSheet).Range("C1").Formula = "={CALL}"')
    assert excel.open() == ["B2", "C1"]
    assert "unprotect" in excel.evaluate("Application.StatusBar")
    with pytest.raises(VBARuntimeError):
        excel.run('Worksheets(1).Unprotect "wrong"')


def test_a_workbook_from_protected_view_waits_until_that_has_gone_and_is_mended_once(excel):
    excel.put("B1", f"={CALL}")
    excel.protected_view.count = 1
    assert excel.open() == []
    for _ in range(2):
        excel.event("host_WorkbookActivate", excel.book)
    assert excel.entered == ["B1"]


@pytest.mark.parametrize("refused", ["LinkSources", "ProtectedViewWindows"])
def test_a_failure_is_silent_leaves_excel_as_it_was_and_is_tried_again(excel, refused):
    excel.put("B1", f"={CALL}")
    before, excel.refuses = excel.settings(), {refused}
    assert excel.open() == []
    assert excel.settings() == before
    excel.refuses = set()
    excel.event("host_WorkbookActivate", excel.book)
    assert excel.entered == ["B1"]


def test_after_a_second_failure_a_workbook_is_left_in_peace(excel):
    excel.put("B1", f"={CALL}")
    excel.refuses = {"LinkSources"}
    excel.open()
    excel.event("host_WorkbookActivate", excel.book)
    excel.refuses = set()
    excel.event("host_WorkbookActivate", excel.book)
    assert (excel.entered, excel.read) == ([], 0)


@pytest.mark.parametrize("protection", ["", "ActiveSheet.Protect"], ids=["open", "protected"])
def test_a_workbook_with_no_madxl_formula_is_hardly_read_and_nothing_is_set(excel, protection):
    excel.run('Range("A1:U500").Value = 1: ActiveWorkbook.Names.Add "nomad", "=NOMAD(1)"')
    excel.put("K250", "=A1+1")
    excel.run(protection)
    excel.state["AutoSaveOn"] = True
    excel.open()
    assert (excel.written, excel.app.dialogs) == ([], [])
    assert 0 < excel.read <= 64
    assert excel.asked < 200


def test_a_call_is_found_wherever_it_lies_among_other_cells(excel):
    excel.run('Range("B3:X131").Value = 1')
    excel.put("F3:F131", "=B3+1")
    cells = ["B3", "X3", "B131", "X131", "F70", "M66", "M67", "N67"]
    for cell in cells:
        excel.put(cell, f"={CALL}")
    assert excel.open() == sorted(cells)


def test_esc_stops_the_mending_and_leaves_excel_and_the_protection_as_they_were(excel):
    excel.put("B1:B4", f"={CALL}")
    excel.run("ActiveSheet.Protect")
    before, excel.esc_at = excel.settings(), "B2"
    assert excel.open() == ["B1"]
    assert excel.settings() == before
    assert excel.evaluate("ActiveSheet.ProtectContents")
    assert "could not enter 3 of" in excel.evaluate("Application.StatusBar")
    excel.event("host_WorkbookActivate", excel.book)
    assert excel.entered == ["B1"]


@pytest.mark.parametrize("sharing", ["AutoSaveOn", "MultiUserEditing"])
def test_a_shared_workbook_is_changed_only_after_a_yes(excel, sharing):
    excel.put("B1", f"={CALL}")
    excel.links, excel.state[sharing] = [THEIRS], True
    excel.app.answer_dialogs(NO, YES)
    excel.open()
    excel.event("host_WorkbookActivate", excel.book)
    assert (excel.written, excel.relinks, len(excel.app.dialogs)) == (["StatusBar"], [], 1)
    assert "left this shared workbook alone" in excel.evaluate("Application.StatusBar")
    assert (excel.open(), len(excel.relinks)) == (["B1"], 1)


def test_nobody_is_asked_who_cannot_answer_or_whose_changes_reach_nobody(excel):
    excel.put("B1", f"={CALL}")
    excel.state.update(AutoSaveOn=True, Visible=False)
    assert excel.open() == []
    excel.state["ReadOnly"] = True
    assert excel.open() == ["B1"]
    excel.state["ReadOnly"], excel.refuses = False, {"AutoSaveOn"}  # an older Excel
    assert excel.open() == ["B1"]
    assert excel.app.dialogs == []


def test_a_workbook_on_sharepoint_counts_as_shared_before_autosave_is_on(excel, monkeypatch):
    spec = MemberSpec("FullName", "property", lambda _: "https://firm.example/plan.xlsx")
    monkeypatch.setitem(Workbook._vba_members, "fullname", spec)
    excel.put("B1", f"={CALL}")
    excel.app.answer_dialogs(NO)
    assert excel.open() == []


def test_calls_of_the_workbooks_own_name_are_left_to_it(excel):
    excel.run('ActiveWorkbook.Names.Add "MadStaff", "=LAMBDA(x,x+1)"')
    excel.put("B1", "=MADSTAFF(1)")
    assert (excel.open(), excel.written) == ([], [])
    excel.put("B2", f"={CALL}")
    assert excel.open() == ["B2"]
    excel.run('ActiveWorkbook.Names("MadStaff").RefersTo = "=#NAME?"')
    assert excel.open() == ["B1", "B2"]


def test_a_fresh_export_is_entered_once_though_its_template_was_tied(excel):
    excel.links = [excel.own]
    excel.run('ActiveWorkbook.Names.Add "madxl_not_entered", "=TRUE", False')
    excel.put("B1", f"={CALL}", shows=1.5)
    assert excel.open() == ["B1"]
    excel.put("B1", f"={CALL}", shows=1.5)
    assert (excel.open(), excel.written) == ([], [])


def test_a_workbook_that_opened_before_the_addin_is_mended_too(excel):
    excel.put("B1", f"={CALL}")
    excel.entered.clear()
    excel.event("Workbook_Open")
    assert excel.entered == ["B1"]


def test_a_sheet_of_more_formulas_than_are_read_at_once(path, monkeypatch):
    add = ExcelApplication.add_module
    monkeypatch.setattr(
        ExcelApplication,
        "add_module",
        lambda app, source, **named: add(app, source.replace("= 50000", "= 6"), **named),
    )
    excel = Opening(path, monkeypatch)
    excel.put("B1:C7", f"={CALL}")
    assert excel.open() == sorted(f"{column}{row}" for column in "BC" for row in range(1, 8))
