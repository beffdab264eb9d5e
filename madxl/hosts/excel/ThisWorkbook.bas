' Has each workbook mended as it opens. The functions use nothing of this, and no error leaves it.
Option Explicit

Private WithEvents host As Application
' The names of the workbooks to try once more when they come to the front, each between bars.
Private waiting As String


Private Sub Workbook_Open()
    Dim book As Workbook
    On Error Resume Next
    Set host = Application
    For Each book In Application.Workbooks
        host_WorkbookOpen book
    Next book
End Sub


' A workbook in Protected View raises this only at Enable Editing, and while that window still
' stands Excel refuses changes. WorkbookActivate follows once it has gone.
Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    On Error GoTo Done
    waiting = waiting & "|" & Wb.Name & "|"
    If Application.ProtectedViewWindows.Count > 0 Then Exit Sub
    If Mend(Wb) Then StopWaitingFor Wb
Done:
End Sub


Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    On Error GoTo Done
    If InStr(waiting, "|" & Wb.Name & "|") = 0 Then Exit Sub
    StopWaitingFor Wb
    Mend Wb
Done:
End Sub


Private Sub StopWaitingFor(ByVal book As Workbook)
    waiting = Replace(waiting, "|" & book.Name & "|", "")
End Sub


Private Sub host_WorkbookDeactivate(ByVal Wb As Workbook)
    On Error Resume Next
    WithdrawNotice Wb
End Sub
