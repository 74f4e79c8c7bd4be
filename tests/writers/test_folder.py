"""An output folder is all old or all new, whatever goes wrong."""

import errno
import subprocess
import sys
from pathlib import Path

import pytest

from gearcad import InputError
from gearcad.writers.folder import Folder


def write(path, text, names="abc"):
    with Folder(path) as folder:
        for name in names:
            folder.file(name).write_text(text)


def contents(path):
    return {file.name: file.read_text() for file in path.iterdir()}


def test_a_file_that_is_held_open_rolls_the_others_back(tmp_path, monkeypatch):
    write(tmp_path, "old", "ac")
    replace = Path.replace

    def refusing(source, target):
        if target.name == "c":
            raise PermissionError(13, "in use", str(source), None, str(target))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(InputError, match="has c open"):
        write(tmp_path, "new")
    assert contents(tmp_path) == {"a": "old", "c": "old"}


KILLED = """
import os, sys
from pathlib import Path
from gearcad.writers.folder import Folder
replace = Path.replace
Path.replace = lambda a, b: os._exit(9) if b.name == "c" else replace(a, b)
with Folder(sys.argv[1]) as folder:
    for name in "abc":
        folder.file(name).write_text("new")
"""


def test_the_next_run_undoes_one_that_was_killed_while_renaming(tmp_path):
    write(tmp_path, "old")
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path]).returncode == 9
    assert (tmp_path / "a").read_text() == "new"
    write(tmp_path, "other", "d")
    assert contents(tmp_path) == {"a": "old", "b": "old", "c": "old", "d": "other"}


def test_a_run_that_is_alive_keeps_its_files(tmp_path):
    with Folder(tmp_path) as first:
        first.file("a").write_text("first")
        write(tmp_path, "second", "b")
    assert contents(tmp_path) == {"a": "first", "b": "second"}


@pytest.mark.skipif(sys.platform == "win32", reason="it has no flock")
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOTSUP])
def test_a_disk_without_locks_can_be_written(tmp_path, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, "no locks here")

    monkeypatch.setattr("fcntl.flock", refuse)
    write(tmp_path, "new", "a")
    assert contents(tmp_path) == {"a": "new"}
