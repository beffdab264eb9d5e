"""Packs a zip file, and writes any file so that a failure leaves the old one as it was."""

import contextlib
import io
import os
import zipfile
from collections.abc import Mapping
from pathlib import Path

from madxl.errors import MadxlError


def zipped(parts: Mapping[str, str | bytes]) -> bytes:
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return package.getvalue()


def replace(path: Path, content: bytes, *, staging: Path | None = None) -> Path:
    """Put `content` at `path` in one step, by way of a draft in `staging` (else beside it)."""
    draft = (staging or path.parent) / f"{path.name}.{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise refusal(path, "write", error) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    return path


def refusal(path: Path, verb: str, error: OSError) -> MadxlError:
    if isinstance(error, PermissionError) and path.exists():
        remedy = "If a spreadsheet program has it open, close that and try again"
    else:
        remedy = "Check that the folder is one you may write in, and has room"
    return MadxlError(f"Cannot {verb} {path} ({error.strerror}). Nothing was changed. {remedy}.")
