Attribute VB_Name = "Parsing"
' Finds the calls of madxl's functions in a formula.
Option Explicit
Option Private Module

' The workbook's own defined names that a madxl function also has, each between bars. Excel gives
' such a name the call, so the call is not madxl's to enter.
Private ownNames As String


Public Sub ForgetOwnNames()
    ownNames = ""
End Sub


' A name that refers to #NAME? only stands in for a function that Excel did not find.
Public Sub NoteOwnName(ByVal definedName As Object)
    Dim bare As String
    bare = UCase$(definedName.Name)
    bare = Mid$(bare, InStrRev(bare, "!") + 1)
    If Not IsOurs(bare) Then Exit Sub
    If definedName.RefersTo <> "=#NAME?" Then ownNames = ownNames & "|" & bare & "|"
End Sub


' The formula with each madxl call under its plain name, or "" if it has no such call.
Public Function WithPlainCalls(ByVal formula As String) As String
    Dim start As Long, finish As Long, term As String, plain As String, found As Boolean
    If Left$(formula, 1) <> "=" Or InStr(1, formula, "MAD", vbTextCompare) = 0 Then Exit Function
    start = 1
    Do While start <= Len(formula)
        finish = EndOfTerm(formula, start)
        term = Mid$(formula, start, finish - start)
        If Mid$(formula, finish, 1) = "(" Then
            If IsOurs(PlainName(term)) Then
                term = PlainName(term)
                found = True
            End If
        End If
        plain = plain & term & Mid$(formula, finish, 1)
        start = finish + 1
    Loop
    If found Then WithPlainCalls = plain
End Function


Public Function IsTheAddIn(ByVal path As String) As Boolean
    IsTheAddIn = LCase$(Right$("\" & Replace(path, "/", "\"), 11)) = "\madxl.xlam"
End Function


' The place of the next operator or separator outside "text", 'a path' and [a table's column].
Private Function EndOfTerm(ByRef formula As String, ByVal place As Long) As Long
    Dim letter As String, quote As String, depth As Long
    Do While place <= Len(formula)
        letter = Mid$(formula, place, 1)
        If quote <> "" Then
            If letter = quote Then quote = ""
        ElseIf letter = "[" Then
            depth = depth + 1
        ElseIf depth > 0 Then
            If letter = "]" Then depth = depth - 1
            ' Between brackets, an apostrophe makes the next letter an ordinary one.
            If letter = "'" Then place = place + 1
        ElseIf letter = """" Or letter = "'" Then
            quote = letter
        ElseIf InStr("()=<>+-*/^&%,;:{}@ " & vbCr & vbLf, letter) > 0 Then
            Exit Do
        End If
        place = place + 1
    Loop
    EndOfTerm = place
End Function


' Less the add-in's path, Excel's marks for an unknown function and for one of xlwings Lite, and the
' name that Calc saves.
Private Function PlainName(ByVal term As String) As String
    Dim bang As Long
    bang = InStrRev(term, "!")
    If bang > 0 Then
        If Not IsTheAddIn(Replace(Left$(term, bang - 1), "'", "")) Then Exit Function
    End If
    term = UCase$(Mid$(term, bang + 1))
    If Left$(term, 7) = "_XLUDF." Then term = Mid$(term, 8)
    If Left$(term, 8) = "_XLDUDF_" Then term = Mid$(term, 9)
    If Left$(term, 20) = "ORG.MADXL.FUNCTIONS." Then term = Mid$(term, 21)
    PlainName = term
End Function


Private Function IsOurs(ByVal functionName As String) As Boolean
    If InStr(ownNames, "|" & functionName & "|") > 0 Then Exit Function
    Select Case functionName
{names}
    End Select
End Function
