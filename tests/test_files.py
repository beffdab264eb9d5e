import os
import stat

import pytest

from madxl import MadxlError, atomic_files

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")


@posix
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664])
def test_a_file_keeps_its_permissions(tmp_path, mode):
    path = atomic_files.replace(tmp_path / "plan.xlsx", b"old")
    path.chmod(mode)
    atomic_files.replace(path, b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", mode)
    assert list(tmp_path.iterdir()) == [path]


@posix
def test_a_new_file_gets_the_usual_permissions(tmp_path):
    (usual := tmp_path / "usual").touch()
    assert atomic_files.replace(tmp_path / "new", b"").stat().st_mode == usual.stat().st_mode


@posix
def test_a_link_is_followed(tmp_path):
    (link := tmp_path / "link").symlink_to(atomic_files.replace(tmp_path / "real", b"old"))
    atomic_files.replace(link, b"new")
    assert link.is_symlink()
    assert (tmp_path / "real").read_bytes() == b"new"


def test_all_is_on_disk_before_the_old_file_goes(tmp_path, monkeypatch):
    path, seen = atomic_files.replace(tmp_path / "plan", b"old"), []
    monkeypatch.setattr(
        os, "fsync", lambda n: seen.append((os.fstat(n).st_size, path.read_bytes()))
    )
    atomic_files.replace(path, b"newer")
    assert seen[0] == (5, b"old")


def test_a_read_only_file_is_left(tmp_path):
    path = atomic_files.replace(tmp_path / "plan", b"old")
    path.chmod(0o444)
    with pytest.raises(MadxlError, match="read-only"):
        atomic_files.replace(path, b"new")
    assert path.read_bytes() == b"old"
