Attribute VB_Name = "Runtime"
' Carries a call from a cell to madxl's Python and back, through xlwings' DLL and COM server.
' Every setting comes from this add-in's own sheet, so no workbook can choose what is started.
Option Explicit
Option Private Module

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{xlwings}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{xlwings}.dll" _
        (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-{xlwings}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{xlwings}.dll" _
        (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr

Private Const MODE_START As Long = 1
Private Const MODE_STOP As Long = -1
Private Const START_FAILED As Long = vbObjectError + 513
' After a failure, the hundreds of other cells in a recalculation do not each try again.
Private Const PAUSE_SECONDS As Double = 10

Private pythonCommand As String
' The DLL gives each command a COM class of its own. With this count at the command's end, a new
' Python does not depend on COM having forgotten a dead one.
Private restarts As Long
Private isRunning As Boolean
Private failure As String
Private pauseUntil As Date


Public Function CallPython(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim values() As Variant, answer As Variant, i As Long, wasRunning As Boolean
    ReDim values(LBound(arguments) To UBound(arguments))
    For i = LBound(arguments) To UBound(arguments)
        If Not IsMissing(arguments(i)) Then values(i) = ValuesOf(arguments(i))
    Next i

    If Now >= pauseUntil Then
        wasRunning = isRunning
        Ask functionName, values, answer
        If wasRunning And Not isRunning Then Ask functionName, values, answer
        If Not isRunning Then pauseUntil = Now + PAUSE_SECONDS / 86400
    End If

    If isRunning Then
        CallPython = WithRealErrors(answer)
    ElseIf functionName = "MADWHY" Then
        CallPython = "madxl is not running. Run 'madxl doctor' in a terminal. " & failure
    Else
        CallPython = CVErr(xlErrNA)
    End If
End Function


Private Sub Ask(ByVal functionName As String, ByRef values() As Variant, ByRef answer As Variant)
    Dim server As Variant
    On Error GoTo Failed
    If pythonCommand = "" Then Prepare
    ' The DLL starts Python if it is not running, and ties its life to Excel's.
    If XLPyDLLActivateAuto(server, pythonCommand & " " & restarts, MODE_START) <> 0 Then
        Err.Raise START_FAILED, "madxl", server
    End If
    ' The inner parentheses pass by value, so that nothing has to be carried back.
    answer = server.CallUDF("madxl.udfs", (functionName), (values))
    isRunning = True
    Exit Sub
Failed:
    failure = Err.Description
    isRunning = False
    If pythonCommand <> "" Then XLPyDLLActivateAuto server, pythonCommand & " " & restarts, MODE_STOP
    restarts = restarts + 1
End Sub


Private Sub Prepare()
    Dim settings As Worksheet, dll As String
    Set settings = ThisWorkbook.Worksheets("madxl.conf")
    ' Once loaded by its path, the DLL is what Declare finds by its name.
    dll = settings.Range("B2").Value2 & "\" & DLL_NAME
    If LoadLibraryW(StrPtr(dll)) = 0 Then Err.Raise START_FAILED, "madxl", "Cannot load " & dll
    pythonCommand = """" & settings.Range("B1").Value2 & """ " & {server_arguments}
End Sub


' Value2 gives time and currency cells as the plain numbers that any formula sees.
Private Function ValuesOf(ByRef argument As Variant) As Variant
    If Not IsObject(argument) Then
        ValuesOf = argument
    ElseIf argument.Areas.Count > 1 Then
        ValuesOf = CVErr(xlErrValue)
    Else
        ValuesOf = WithoutEmptyTail(argument).Value2
    End If
End Function


' A reference that runs to the sheet's edge, such as A:A, ends where the sheet's contents do.
Private Function WithoutEmptyTail(ByVal block As Range) As Range
    Dim sheet As Worksheet, rowCount As Long, columnCount As Long
    Set sheet = block.Worksheet
    rowCount = block.Rows.Count
    columnCount = block.Columns.Count
    If block.Row + rowCount > sheet.Rows.Count Then
        rowCount = sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - block.Row
        If rowCount < 1 Then rowCount = 1
    End If
    If block.Column + columnCount > sheet.Columns.Count Then
        columnCount = sheet.UsedRange.Column + sheet.UsedRange.Columns.Count - block.Column
        If columnCount < 1 Then columnCount = 1
    End If
    Set WithoutEmptyTail = block.Resize(rowCount, columnCount)
End Function


' xlwings returns one cell as a value, one row with one dimension, and the rest with two.
Private Function WithRealErrors(ByVal answer As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(answer) Then
        answer = RealError(answer)
    ElseIf HasTwoDimensions(answer) Then
        For i = LBound(answer, 1) To UBound(answer, 1)
            For j = LBound(answer, 2) To UBound(answer, 2)
                answer(i, j) = RealError(answer(i, j))
            Next j
        Next i
    Else
        For i = LBound(answer) To UBound(answer)
            answer(i) = RealError(answer(i))
        Next i
    End If
    WithRealErrors = answer
End Function


Private Function HasTwoDimensions(ByRef values As Variant) As Boolean
    On Error GoTo OneDimension
    HasTwoDimensions = UBound(values, 2) >= LBound(values, 2)
OneDimension:
End Function


Private Function RealError(ByVal item As Variant) As Variant
    RealError = item
    If VarType(item) <> vbString Then Exit Function
    Select Case item
        Case "#NUM!": RealError = CVErr(xlErrNum)
        Case "#VALUE!": RealError = CVErr(xlErrValue)
        Case "#N/A": RealError = CVErr(xlErrNA)
    End Select
End Function
