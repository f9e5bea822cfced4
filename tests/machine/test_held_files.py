"""A file that another program holds open never costs a result.

On Windows the files are really held. Elsewhere nothing bars a held file, so Windows's refusals are mimicked.
"""

import contextlib
import errno
import json
import os
import shutil
import sys
from pathlib import Path

import pytest

import fem
from fem.results import held_files
from fem.results.writing import ResultsWriter


@pytest.fixture
def holding(monkeypatch):
    monkeypatch.setattr(held_files, "_PAUSES", (0, 0))

    @contextlib.contextmanager
    def on_windows(path, as_excel=False):
        import _winapi

        sharing = 1 if as_excel else 3  # others may read; or read and write
        handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, sharing, 0, _winapi.OPEN_EXISTING, 0, 0)
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)

    @contextlib.contextmanager
    def mimicked(path, as_excel=False):
        def barred(function):
            def call(*paths, **options):
                if path in map(Path, paths):
                    raise PermissionError(errno.EACCES, "used by another process")
                return function(*paths, **options)

            return call

        with monkeypatch.context() as patch:
            for owner, name in [(os, "replace"), (os, "unlink"), *([(shutil, "copyfile")] * as_excel)]:
                patch.setattr(owner, name, barred(getattr(owner, name)))
            yield

    return on_windows if sys.platform == "win32" else mimicked


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_overwriting_deletes_nothing_while_any_file_is_held(tmp_path, holding):
    with ResultsWriter(tmp_path) as writer:
        for name in ("a.csv", "stages/b/history.csv", "z.html"):
            writer.write_text(name, name)
    before = contents(tmp_path)
    for path in set(before) - {tmp_path / "quayfem-files.txt"}:
        with holding(path), pytest.raises(fem.InputError, match=f"{path.name} is open in another program"):
            ResultsWriter(tmp_path, overwrite=True)
        assert contents(tmp_path) == before


def test_a_reader_of_the_summary_does_not_stop_a_run(tmp_path, holding):
    with ResultsWriter(tmp_path) as writer, holding(tmp_path / "summary.json"):
        writer.summary["slide"] = 0.5
        writer.finish()
        assert fem.open_results(tmp_path).summary["slide"] == 0.5
    assert fem.open_results(tmp_path).complete


def test_a_locked_summary_is_written_once_it_is_free(tmp_path, holding):
    with ResultsWriter(tmp_path) as writer:
        with holding(tmp_path / "summary.json", as_excel=True):
            writer.summary["slide"] = 0.5
            writer.save()
            assert json.loads((tmp_path / "summary.new.json").read_bytes())["slide"] == 0.5
        writer.finish()
    assert fem.open_results(tmp_path).summary["slide"] == 0.5
    assert not (tmp_path / "summary.new.json").exists()


def test_a_locked_table_is_named_and_its_new_content_is_kept(tmp_path, holding):
    with ResultsWriter(tmp_path) as writer:
        writer.write_text("table.csv", "old")
        with (
            holding(tmp_path / "table.csv", as_excel=True),
            pytest.raises(OSError, match=r"close it.*table.new"),
        ):
            writer.write_text("table.csv", "new")
    assert [(tmp_path / name).read_text() for name in ("table.csv", "table.new.csv")] == ["old", "new"]


def test_a_replacement_is_tried_again(tmp_path, monkeypatch):
    (tmp_path / "draft").write_text("new")
    steps = iter([PermissionError, PermissionError])
    replace = os.replace

    def busy_twice(*paths):
        if error := next(steps, None):
            raise error
        replace(*paths)

    monkeypatch.setattr(os, "replace", busy_twice)
    assert held_files.moved(tmp_path / "draft", tmp_path / "file")
    assert (tmp_path / "file").read_text() == "new"


def test_a_file_system_without_locks_takes_results(tmp_path, monkeypatch, caplog):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("msvcrt.locking" if sys.platform == "win32" else "fcntl.flock", refuse)
    with ResultsWriter(tmp_path) as writer:
        writer.finish()
    assert fem.open_results(tmp_path).complete
    assert "cannot be locked" in caplog.text
