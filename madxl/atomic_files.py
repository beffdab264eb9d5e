"""Packs a zip file, and writes any file: whole or not at all, and on disk when that is done."""

import contextlib
import io
import os
import secrets
import stat
import sys
import zipfile
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from madxl.errors import MadxlError

#: What Windows and Linux call the list of who may use a file.
_DACL, _POSIX_ACL = 4, "system.posix_acl_access"


def zipped(parts: Mapping[str, str | bytes]) -> bytes:
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return package.getvalue()


def replace(
    path: Path, content: bytes, *, staging: Path | None = None, folders: bool = True
) -> Path:
    """Put `content` at `path` in one step, by way of a draft in `staging` (else beside it).

    Missing folders are made, if `folders`. A link is followed. A file that was there hands on its
    permissions, and its owner and group if we may set them; one that is read-only is refused.
    """
    target = Path(os.path.realpath(path))
    draft = (staging or target.parent) / f"madxl-{secrets.token_hex(8)}.tmp"
    try:
        if folders:
            target.parent.mkdir(parents=True, exist_ok=True)
        old = target.stat() if target.exists() else None
        if old and not (stat.S_ISREG(old.st_mode) and old.st_mode & 0o222):
            raise MadxlError(f"Cannot write {path}: it is read-only, or no file. Choose another.")
        # A private file's draft is never open to others, not even for a moment.
        with open(draft, "xb", opener=partial(os.open, mode=0o600 if old else 0o666)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if old:
            _hand_on(target, old, draft)
        draft.replace(target)
    except OSError as error:
        raise refusal(path, "write", error) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    with contextlib.suppress(OSError):  # Windows cannot open a folder, and has no need to
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    return path


def _hand_on(target: Path, old: os.stat_result, draft: Path) -> None:
    """As far as the file system allows: a memory stick has neither owners nor modes."""
    if sys.platform == "win32":
        import ctypes

        api, size = ctypes.windll.advapi32, ctypes.c_ulong()
        rights = ctypes.create_string_buffer(2**17)  # an access list has 64 kB at most
        if api.GetFileSecurityW(str(target), _DACL, rights, len(rights), ctypes.byref(size)):
            api.SetFileSecurityW(str(draft), _DACL, rights)
    else:
        mode = stat.S_IMODE(old.st_mode)
        with contextlib.suppress(OSError):
            os.chown(draft, old.st_uid, -1)
        try:
            os.chown(draft, -1, old.st_gid)
        except OSError:  # what the old group could do must not pass to ours
            mode &= ~stat.S_IRWXG
        if sys.platform == "linux":
            with contextlib.suppress(OSError):
                os.setxattr(draft, _POSIX_ACL, os.getxattr(target, _POSIX_ACL))
        with contextlib.suppress(OSError):
            draft.chmod(mode)


def refusal(path: Path, verb: str, error: OSError) -> MadxlError:
    if isinstance(error, PermissionError) and path.exists():
        remedy = "If a spreadsheet program has it open, close that and try again"
    else:
        remedy = "Check that the folder is one you may write in, and has room"
    return MadxlError(f"Cannot {verb} {path} ({error.strerror}). Nothing was changed. {remedy}.")
