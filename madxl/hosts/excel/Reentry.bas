Attribute VB_Name = "Reentry"
' Ties a workbook's madxl formulas to this add-in. Excel ties a name to its function as the
' formula is entered, and then saves the add-in's path. So a formula that was written outside Excel,
' or on another computer, can give #NAME? until it is entered again or its link is changed.
Option Explicit
Option Private Module

Private Const ESC_PRESSED As Long = 18
Private Const CURE As String = "press Ctrl+H and replace = with ="

' How many formulas were not entered, whether the user has pressed Esc, and the workbook that the
' status bar speaks of.
Private refusals As Long
Private isStopped As Boolean
Private noticeFor As String


' False if the workbook could not be gone through. Unless there is something to mend, neither it
' nor any of Excel's settings is touched.
Public Function Mend(ByVal book As Object) As Boolean
    Dim names As Collection, calls As Collection, foreign As New Collection
    Dim link As Variant, isTied As Boolean
    On Error GoTo Failed
    For Each link In AddInLinks(book)
        isTied = Not IsFreshExport(book)
        If StrComp(link, ThisWorkbook.FullName, vbTextCompare) <> 0 Then foreign.Add link
    Next link
    Set names = CallingNames(book)
    Set calls = CallingCells(book)
    If foreign.Count + StaleNames(names, isTied).Count + StaleCells(calls, isTied).Count = 0 Then
        Mend = True
    ElseIf MayChange(book) Then
        Mend = Rewritten(book, foreign, names, calls, isTied)
    Else
        Mend = True
        GiveNotice book, "madxl left this shared workbook alone. If it shows #NAME?, " & CURE
    End If
Failed:
End Function


' A program that drives Excel must not be held up by a question, so there the answer is no.
Private Function MayChange(ByVal book As Object) As Boolean
    If Not IsShared(book) Then
        MayChange = True
    ElseIf Application.Visible And Application.DisplayAlerts Then
        MayChange = vbYes = MsgBox("The madxl formulas in " & book.Name & " may show #NAME? on " & _
            "this computer until they are entered again. The workbook is shared, so that change " & _
            "can be saved at once, and reach the others who use it." & vbLf & vbLf & _
            "Enter them again now?", vbYesNo + vbQuestion + vbDefaultButton2, "madxl")
    End If
End Function


' Whatever happens, Excel's settings end as they began. Esc would offer to end the macro half way,
' so it is turned off, except while Entered waits for a formula.
Private Function Rewritten(ByVal book As Object, ByVal foreign As Collection, _
        ByVal names As Collection, ByVal calls As Collection, ByVal isTied As Boolean) As Boolean
    Dim hadEvents As Boolean, hadAlerts As Boolean, wasSaved As Boolean
    Dim cancelKey As Long, mode As Long, item As Variant
    hadEvents = Application.EnableEvents
    hadAlerts = Application.DisplayAlerts
    cancelKey = Application.EnableCancelKey
    mode = Application.Calculation
    wasSaved = book.Saved
    refusals = 0
    isStopped = False

    On Error GoTo Failed
    Application.EnableCancelKey = xlDisabled
    Application.EnableEvents = False
    Application.DisplayAlerts = False
    Application.Calculation = xlCalculationManual
    For Each item In foreign
        Relink book, item
    Next item
    For Each item In StaleNames(names, isTied)
        EnterName item
    Next item
    EnterCells StaleCells(calls, isTied)
    If refusals = 0 And IsFreshExport(book) Then book.Names(NOT_ENTERED).Delete
    Rewritten = True
Restore:
    On Error Resume Next
    Application.Calculation = mode
    Application.DisplayAlerts = hadAlerts
    Application.EnableEvents = hadEvents
    If wasSaved And Not book.Saved Then book.Saved = True
    If refusals > 0 Then GiveNotice book, "madxl could not enter " & refusals & _
        " of its formulas again. If they show #NAME?, unprotect their sheet, " & CURE
    Application.EnableCancelKey = cancelKey
    Exit Function
Failed:
    Resume Restore
End Function


Private Sub GiveNotice(ByVal book As Object, ByVal notice As String)
    noticeFor = book.Name
    Application.StatusBar = notice
End Sub


Public Sub WithdrawNotice(ByVal book As Object)
    If book.Name <> noticeFor Then Exit Sub
    noticeFor = ""
    Application.StatusBar = False
End Sub


' A protected sheet can forbid this. The path is then taken out of each formula.
Private Sub Relink(ByVal book As Object, ByVal link As String)
    On Error Resume Next
    book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
End Sub


Private Sub EnterName(ByVal definedName As Object)
    On Error GoTo Failed
    definedName.RefersTo = WithPlainCalls(definedName.RefersTo)
    Exit Sub
Failed:
    refusals = refusals + 1
End Sub


' The cells come sheet by sheet, and each sheet's are entered together.
Private Sub EnterCells(ByVal stale As Collection)
    Dim cell As Object, batch As New Collection
    For Each cell In stale
        If batch.Count > 0 Then
            If batch(1).Worksheet.Name <> cell.Worksheet.Name Then
                EnterOnSheet batch(1).Worksheet, batch
                Set batch = New Collection
            End If
        End If
        batch.Add cell
    Next cell
    If batch.Count > 0 Then EnterOnSheet batch(1).Worksheet, batch
End Sub


' Protection without a password is lifted and put back as it was. One with a password stays.
Private Sub EnterOnSheet(ByVal sheet As Object, ByVal batch As Collection)
    Dim was As Variant, cell As Object
    If sheet.ProtectContents Then
        With sheet.Protection
            was = Array(sheet.ProtectDrawingObjects, sheet.ProtectScenarios, sheet.ProtectionMode, _
                .AllowFormattingCells, .AllowFormattingColumns, .AllowFormattingRows, _
                .AllowInsertingColumns, .AllowInsertingRows, .AllowInsertingHyperlinks, _
                .AllowDeletingColumns, .AllowDeletingRows, .AllowSorting, .AllowFiltering, _
                .AllowUsingPivotTables)
        End With
        ' Given no password at all, Excel would ask for one.
        On Error Resume Next
        sheet.Unprotect ""
        On Error GoTo 0
    End If
    For Each cell In batch
        If Not Entered(cell) Then refusals = refusals + 1
    Next cell
    If IsArray(was) And Not sheet.ProtectContents Then
        sheet.Protect , was(0), True, was(1), was(2), was(3), was(4), was(5), was(6), was(7), _
            was(8), was(9), was(10), was(11), was(12), was(13)
    End If
End Sub


' A refusal leaves the cell as it was. Excel refuses an array formula of over 255 characters.
Private Function Entered(ByVal cell As Object) As Boolean
    Dim shownAs As String, spills As Boolean
    If isStopped Then Exit Function
    On Error GoTo Failed
    shownAs = cell.NumberFormat
    spills = CanSpill(cell)
    ' Entered in a cell that is formatted as text, a formula would become text.
    If shownAs = "@" Then cell.NumberFormat = "General"
    Application.EnableCancelKey = xlErrorHandler
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = WithPlainCalls(cell.FormulaArray)
    ElseIf spills Then
        cell.Formula2 = WithPlainCalls(cell.Formula2)
    Else
        cell.Formula = WithPlainCalls(cell.Formula)
    End If
    Application.EnableCancelKey = xlDisabled
    Entered = True
Restore:
    On Error Resume Next
    If shownAs <> "" Then
        If cell.NumberFormat <> shownAs Then cell.NumberFormat = shownAs
    End If
    Exit Function
Failed:
    isStopped = (Err.Number = ESC_PRESSED)
    Application.EnableCancelKey = xlDisabled
    Resume Restore
End Function


' In an Excel that spills, only Formula2 keeps a formula spilling, or not, as it did.
Private Function CanSpill(ByVal cell As Object) As Boolean
    On Error Resume Next
    CanSpill = (cell.Formula2 <> "")
End Function
