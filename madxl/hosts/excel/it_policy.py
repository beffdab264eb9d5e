"""The settings of Defender, Windows and Office that block a sound add-in, mostly set by IT."""

import os
from collections.abc import Iterator
from pathlib import Path

from madxl.hosts.excel.registry import MACHINE, USER, Setting, settings
from madxl.hosts.excel.server import Server
from madxl.hosts.finding import Finding, Status

_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_WIN32_CALL_RULE = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
# A rule that is set to 6 blocks until the user dismisses its warning, and one set to 2 only logs.
_BLOCKING = ("1", "6")
_DEFENDER_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_INTUNE_RULES = r"Microsoft\Windows Defender\Policy Manager"

# Office 2010, 2013, and every one since 2016.
_VERSIONS = ("14", "15", "16")
# The user's own choice, then Group Policy, and over both Microsoft 365's cloud policy.
_OFFICE_BRANCHES = ("Microsoft", r"Policies\Microsoft", r"Policies\Microsoft\Cloud")
_TRUSTED_FOLDERS = r"Security\Trusted Locations"
_OFFICE_SWITCHES = (
    ("Common", "vbaoff", "VBA is turned off in Office."),
    (r"Excel\Security", "disablealladdins", "Excel is set to disable all add-ins."),
    (r"Excel\Security", "requireaddinsig", "Excel loads signed add-ins only, and madxl's is not."),
    (
        rf"Excel\{_TRUSTED_FOLDERS}",
        "alllocationsdisabled",
        "Excel trusts no folder, not even its own for add-ins.",
    ),
)
# Policy has this many places for a trusted folder.
_MOST_TRUSTED_FOLDERS = 20


def findings(server: Server, addin: Path) -> Iterator[Finding]:
    yield from _defender(server, addin)
    yield from _smart_app_control()
    for version in _office_versions():
        yield from _office(version, addin.parent)


def _defender(server: Server, addin: Path) -> Iterator[Finding]:
    def read(key: str) -> dict[str, Setting]:
        return settings(rf"{MACHINE}\Software\{key}", rf"{MACHINE}\Software\Policies\{key}")

    rules = read(_DEFENDER_RULES)
    if intune := read(_INTUNE_RULES).get("asrrules"):
        for entry in str(intune.value).lower().split("|"):
            rule, _, mode = entry.partition("=")
            rules[rule] = Setting(mode, intune.source)
    for rule, harm, file in (
        (_CHILD_PROCESS_RULE, "Office from starting other programs", server.interpreter),
        (_WIN32_CALL_RULE, "macros from calling Windows, as the add-in must", addin),
    ):
        if rule in rules and str(rules[rule].value) in _BLOCKING:
            yield Finding(
                Status.PROBLEM,
                f"A Microsoft Defender rule keeps {harm}.",
                f"Ask your IT staff to exclude {file} from the attack surface reduction rule "
                f"{rule}, or use xlwings Lite. The doctor cannot see whether they have.",
                rules[rule].source,
            )


def _smart_app_control() -> Iterator[Finding]:
    policy = settings(rf"{MACHINE}\System\CurrentControlSet\Control\CI\Policy")
    state = policy.get("verifiedandreputablepolicystate")
    if state and state.value in (1, 2):
        is_on = state.value == 1
        yield Finding(
            Status.PROBLEM if is_on else Status.NOTE,
            f"Smart App Control {'is on' if is_on else 'is on trial, and may turn itself on'}. It "
            "blocks unsigned files that Microsoft does not know, and those of xlwings, NumPy and "
            "SciPy come unsigned.",
            "It allows no exceptions. Use xlwings Lite, or a signed build of madxl's installer.",
            state.source,
        )


def _office_versions() -> tuple[str, ...]:
    """The installed Excel's, if Windows says which: an older Office leaves its settings behind."""
    current = settings(r"HKEY_CLASSES_ROOT\Excel.Application\CurVer").get("")
    version = str(current.value).rpartition(".")[2] if current else ""
    return (version,) if version in _VERSIONS else _VERSIONS


def _office_settings(version: str, key: str, *, by_policy: bool = False) -> dict[str, Setting]:
    return settings(
        *(
            rf"{hive}\Software\{branch}\Office\{version}.0\{key}"
            for branch in _OFFICE_BRANCHES[by_policy:]
            for hive in (USER, MACHINE)
        )
    )


def _office(version: str, folder: Path) -> Iterator[Finding]:
    for key, name, message in _OFFICE_SWITCHES:
        switch = _office_settings(version, key).get(name)
        if switch and switch.value == 1:
            remedy = "Allow it under File > Options > Trust Center, or ask your IT staff to."
            yield Finding(Status.PROBLEM, message, remedy, switch.source)
    mix = _office_settings(version, rf"Common\{_TRUSTED_FOLDERS}").get("allow user locations")
    if mix and mix.value == 0 and not _policy_trusts(version, folder):
        yield Finding(
            Status.PROBLEM,
            "Excel trusts only the folders that a policy names, and the add-in's is not one.",
            f"Ask your IT staff to make {folder} a trusted location.",
            mix.source,
        )
    for item in _office_settings(version, r"Excel\Resiliency\DisabledItems").values():
        if isinstance(item.value, bytes) and "madxl.xlam".encode("utf-16-le") in item.value.lower():
            remedy = "Enable it under File > Options > Add-ins > Manage: Disabled Items."
            message = "Excel disabled the add-in after a crash."
            yield Finding(Status.PROBLEM, message, remedy, item.source)


def _policy_trusts(version: str, folder: Path) -> bool:
    for key in (rf"Excel\{_TRUSTED_FOLDERS}", rf"Common\{_TRUSTED_FOLDERS}\All Applications"):
        for number in range(1, _MOST_TRUSTED_FOLDERS + 1):
            place = _office_settings(version, rf"{key}\Location{number}", by_policy=True)
            if "path" in place:
                trusted = Path(os.path.expandvars(str(place["path"].value)))
                with_subfolders = "allowsubfolders" in place and place["allowsubfolders"].value == 1
                if trusted == folder or (with_subfolders and trusted in folder.parents):
                    return True
    return False
