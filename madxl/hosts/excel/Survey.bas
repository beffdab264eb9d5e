Attribute VB_Name = "Survey"
' Finds a workbook's madxl formulas. Every workbook that opens goes through this, so it only reads:
' Find would change what the user searches for, and SpecialCells raises an event and fails on a
' protected sheet.
'
' Cells are plain Objects here, so that the modules compile in an Excel that has no Formula2.
Option Explicit
Option Private Module

' A live export holds this name until its formulas have been entered.
Public Const NOT_ENTERED As String = "madxl_not_entered"
' Formulas are read this many at a time, which bounds the memory that a large sheet takes.
Private Const CELLS_AT_ONCE As Long = 50000
' A block this small is read whole, as halving it would take more calls to Excel than it saves.
Private Const FEW_CELLS As Long = 64


' The defined names that call madxl. Call this first: it tells Parsing of the workbook's own names.
Public Function CallingNames(ByVal book As Object) As Collection
    Dim suspects As New Collection, found As New Collection, definedName As Object
    ForgetOwnNames
    For Each definedName In book.Names
        NoteOwnName definedName
        If InStr(1, TargetOf(definedName), "MAD", vbTextCompare) > 0 Then suspects.Add definedName
    Next definedName
    For Each definedName In suspects
        If WithPlainCalls(definedName.RefersTo) <> "" Then found.Add definedName
    Next definedName
    Set CallingNames = found
End Function


Private Function TargetOf(ByVal definedName As Object) As String
    On Error Resume Next
    TargetOf = definedName.RefersTo
End Function


' The cells that call madxl, sheet by sheet.
Public Function CallingCells(ByVal book As Object) As Collection
    Dim found As New Collection, sheet As Object
    For Each sheet In book.Worksheets
        Search sheet.UsedRange, found
    Next sheet
    Set CallingCells = found
End Function


' Halves a block until each part has no formulas, only formulas, or few cells. Columns are parted
' first, because tables keep their formulas in columns.
Private Sub Search(ByVal block As Object, ByVal found As Collection)
    Dim hasFormula As Variant, height As Long, breadth As Long, most As Long
    hasFormula = block.HasFormula
    If IsNull(hasFormula) Then
        most = FEW_CELLS
    ElseIf hasFormula Then
        most = CELLS_AT_ONCE
    Else
        Exit Sub
    End If
    height = block.Rows.Count
    breadth = block.Columns.Count
    If height <= most \ breadth Then
        ReadFormulas block, found
    ElseIf breadth > 1 Then
        Search block.Resize(height, breadth \ 2), found
        Search block.Cells(1, breadth \ 2 + 1).Resize(height, breadth - breadth \ 2), found
    Else
        Search block.Resize(height \ 2, 1), found
        Search block.Cells(height \ 2 + 1, 1).Resize(height - height \ 2, 1), found
    End If
End Sub


Private Sub ReadFormulas(ByVal block As Object, ByVal found As Collection)
    Dim texts As Variant, i As Long, j As Long
    ' A protected sheet can hide its formulas.
    On Error GoTo Hidden
    texts = AsTable(block.Formula)
    For i = 1 To UBound(texts, 1)
        For j = 1 To UBound(texts, 2)
            If WithPlainCalls(texts(i, j)) <> "" Then
                If BeginsFormula(block.Cells(i, j)) Then found.Add block.Cells(i, j)
            End If
        Next j
    Next i
Hidden:
End Sub


' Text can look like a formula, and every cell of an array formula reports the whole one.
Private Function BeginsFormula(ByVal cell As Object) As Boolean
    BeginsFormula = cell.HasFormula
    If cell.HasArray Then BeginsFormula = (cell.Address = cell.CurrentArray.Cells(1, 1).Address)
End Function


' The paths of the workbook's links to any copy of the add-in.
Public Function AddInLinks(ByVal book As Object) As Collection
    Dim links As Variant, link As Variant, found As New Collection
    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If IsTheAddIn(link) Then found.Add link
        Next link
    End If
    Set AddInLinks = found
End Function


Public Function IsFreshExport(ByVal book As Object) As Boolean
    On Error Resume Next
    IsFreshExport = (book.Names(NOT_ENTERED).Name <> "")
End Function


' Of these cells, those to enter again. Unless the workbook is tied to the add-in, that is all of
' them, whatever stored values they show. If it is, IFERROR is suspect beside a #NAME? in view.
Public Function StaleCells(ByVal calls As Collection, ByVal isTied As Boolean) As Collection
    Dim stale As New Collection, cell As Object, anyInView As Boolean, formula As String
    For Each cell In calls
        If ShowsName(cell) Then anyInView = True
    Next cell
    For Each cell In calls
        formula = cell.Formula
        If Not isTied Or ShowsName(cell) Or WithPlainCalls(formula) <> formula Then
            stale.Add cell
        ElseIf anyInView And InStr(formula, "IFERROR(") > 0 Then
            stale.Add cell
        End If
    Next cell
    Set StaleCells = stale
End Function


Private Function ShowsName(ByVal cell As Object) As Boolean
    If IsError(cell.Value2) Then ShowsName = (CLng(cell.Value2) = xlErrName)
End Function


Public Function StaleNames(ByVal calls As Collection, ByVal isTied As Boolean) As Collection
    Dim stale As New Collection, definedName As Object
    For Each definedName In calls
        If Not isTied Or WithPlainCalls(definedName.RefersTo) <> definedName.RefersTo Then
            stale.Add definedName
        End If
    Next definedName
    Set StaleNames = stale
End Function


' Whether a change could reach other people without the user saving it: by AutoSave, which may
' only come on once a workbook from OneDrive or SharePoint has opened, or by the older sharing.
Public Function IsShared(ByVal book As Object) As Boolean
    If book.ReadOnly Then Exit Function
    IsShared = book.MultiUserEditing Or LCase$(book.FullName) Like "http*://*"
    ' An older Excel has no AutoSave.
    On Error Resume Next
    IsShared = IsShared Or book.AutoSaveOn
End Function
