; The Windows installer. windows.py defines VERSION, OUTPUT and FILES, which lists the files.
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
; LZMA would give a smaller file, and take minutes longer to build.
SetCompressor zlib

!include LogicLib.nsh
!include MUI2.nsh

!define REGISTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\madxl"
!define ADDIN "$APPDATA\Microsoft\Excel\XLSTART\madxl.xlam"
!define MENU "$SMPROGRAMS\madxl"
!define EXIT_INCOMPLETE 1
!define EXIT_UNCHANGED 2

Name "madxl ${VERSION}"
OutFile "${OUTPUT}"
BrandingText "madxl ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\madxl"
InstallDirRegKey HKCU "${REGISTRY}" InstallLocation

!define MUI_ICON madxl.ico
!define MUI_UNICON madxl.ico
!define MUI_DIRECTORYPAGE_TEXT_TOP "madxl is installed for you alone, with a Python of its own. \
    Close Excel before you go on."
!define MUI_FINISHPAGE_TEXT "Start Excel and type =MADGG1( in any cell.$\n$\n\
    The Start menu has the calculator, and workbooks to begin from."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English


; A workbook that the user has saved over is the user's: neither replaced nor removed.
!macro AddWorkbook source target
    ${IfNot} ${FileExists} "${target}"
        File "${source}"
    ${EndIf}
!macroend

!macro RemoveWorkbook source target
    GetFileTimeLocal "${source}" $0 $1
    GetFileTime "${target}" $2 $3
    ${If} $0 = $2
    ${AndIf} $1 = $3
        Delete "${target}"
    ${EndIf}
!macroend

!include "${FILES}"


; With /S nobody sees a box, so the words go to standard error, or else to the caller's console.
!macro Fail code words
    StrCpy $0 "${words}$\r$\n"
    MessageBox MB_OK|MB_ICONEXCLAMATION $0 /SD IDOK
    System::Call "kernel32::GetStdHandle(i -12) p .r1"
    ${If} $1 = 0
        System::Call "kernel32::AttachConsole(i -1)"
        System::Call "kernel32::GetStdHandle(i -12) p .r1"
    ${EndIf}
    FileWrite $1 $0
    SetErrorLevel ${code}
    Abort
!macroend

; Windows lets nobody write to a file that Excel has open, or to a program that is running.
!macro RefuseIfHeld file words
    ${If} ${FileExists} "${file}"
        ClearErrors
        FileOpen $0 "${file}" a
        ${If} ${Errors}
            !insertmacro Fail ${EXIT_UNCHANGED} "${words} Nothing was changed."
        ${EndIf}
        FileClose $0
    ${EndIf}
!macroend

!macro RefuseIfInUse folder
    !insertmacro RefuseIfHeld "${ADDIN}" "Excel has the madxl add-in open. Close Excel, end any \
        EXCEL.EXE that stays in Task Manager, and try again."
    !insertmacro RefuseIfHeld "${folder}\python\python312.dll" "madxl is running. Close its \
        calculator, Excel and LibreOffice, and try again."
!macroend

; An older copy knows its own files best. _?= makes its uninstaller run in place, and be waited for.
!macro RemoveCopy folder
    ${If} ${FileExists} "${folder}\madxl.exe"
    ${AndIf} ${FileExists} "${folder}\uninstall.exe"
        DetailPrint "Removing the older copy in ${folder}"
        ExecWait '"${folder}\uninstall.exe" /S _?=${folder}'
        Delete "${folder}\uninstall.exe"
        RMDir "${folder}"
    ${EndIf}
!macroend


Section
    ReadRegStr $R0 HKCU "${REGISTRY}" InstallLocation
    ${If} $R0 == ""
        StrCpy $R0 $INSTDIR
    ${EndIf}
    !insertmacro RefuseIfInUse $INSTDIR
    !insertmacro RefuseIfInUse $R0
    ${IfNot} ${FileExists} "$INSTDIR\madxl.exe"
        ${If} ${FileExists} "$INSTDIR\python\python.exe"
        ${OrIf} ${FileExists} "$INSTDIR\uninstall.exe"
            !insertmacro Fail ${EXIT_UNCHANGED} "$INSTDIR holds another program. Choose a folder \
                for madxl alone. Nothing was changed."
        ${EndIf}
    ${EndIf}
    ClearErrors
    CreateDirectory $INSTDIR
    GetTempFileName $0 $INSTDIR
    ${If} ${Errors}
        !insertmacro Fail ${EXIT_UNCHANGED} "You may not write in $INSTDIR. Choose another \
            folder. Nothing was changed."
    ${EndIf}
    Delete $0

    !insertmacro RemoveCopy $R0
    !insertmacro RemoveCopy $INSTDIR

    ; The uninstaller comes first, so that an install that breaks off can be undone.
    SetOutPath $INSTDIR
    WriteUninstaller "$INSTDIR\uninstall.exe"
    WriteRegStr HKCU "${REGISTRY}" DisplayName "madxl"
    WriteRegStr HKCU "${REGISTRY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${REGISTRY}" DisplayIcon "$INSTDIR\madxl.ico"
    WriteRegStr HKCU "${REGISTRY}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${REGISTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${REGISTRY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${REGISTRY}" NoModify 1
    WriteRegDWORD HKCU "${REGISTRY}" NoRepair 1
    SetDetailsPrint textonly
    AllowSkipFiles off
    !insertmacro AddFiles
    SetDetailsPrint both

    ; The shortcuts start in this folder, so the doctor's prompt knows the madxl command.
    SetOutPath $INSTDIR
    CreateDirectory "${MENU}"
    CreateShortcut "${MENU}\madxl calculator.lnk" "$INSTDIR\python\pythonw.exe" "-m madxl_gui" \
        "$INSTDIR\madxl.ico"
    CreateShortcut "${MENU}\madxl workbooks.lnk" "$INSTDIR\workbooks"
    CreateShortcut "${MENU}\madxl doctor.lnk" "$SYSDIR\cmd.exe" "/k madxl doctor"

    DetailPrint "Adding the formulas to Excel"
    nsExec::ExecToStack '"$INSTDIR\madxl.exe" install excel'
    Pop $1
    Pop $2
    ${If} $1 != 0
        !insertmacro Fail ${EXIT_INCOMPLETE} "madxl is installed, but its Excel add-in is not. $2"
    ${EndIf}
SectionEnd


Section Uninstall
    !insertmacro RefuseIfInUse $INSTDIR
    Delete "${ADDIN}"
    Delete "${MENU}\madxl calculator.lnk"
    Delete "${MENU}\madxl workbooks.lnk"
    Delete "${MENU}\madxl doctor.lnk"
    RMDir "${MENU}"
    Delete "$INSTDIR\uninstall.exe"
    SetDetailsPrint textonly
    !insertmacro RemoveFiles
    DeleteRegKey HKCU "${REGISTRY}"
SectionEnd
