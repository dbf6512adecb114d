"""Files and folders that appear whole, though the system refuses a rename."""

import os
import time

import pytest

from cuadre.core.files import atomic_write, rename


@pytest.fixture
def refuse(monkeypatch):
    """Makes the next renames fail, and gives the list of those that were tried."""
    tried, replace = [], os.replace
    monkeypatch.setattr(time, "sleep", lambda seconds: None)

    def refuse(times, error=PermissionError):
        def refusing(source, target):
            tried.append(source)
            if len(tried) <= times:
                raise error
            replace(source, target)

        monkeypatch.setattr(os, "replace", refusing)
        return tried

    return refuse


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()
    }


def test_a_file_is_hidden_until_it_is_whole_and_outlasts_three_refusals(tmp_path, refuse):
    (tmp_path / "a.csv").write_text("old")
    tried = refuse(3)
    with atomic_write(tmp_path / "a.csv") as path:
        path.write_text("new")
        assert path.name.startswith(".") and (tmp_path / "a.csv").read_text() == "old"
    assert contents(tmp_path) == {"a.csv": "new"}
    assert len(tried) == 4


def test_a_folder_outlasts_three_refusals(tmp_path, refuse):
    refuse(3)
    with atomic_write(tmp_path / "run") as path:
        path.mkdir()
        (path / "a.csv").write_text("new")
    assert contents(tmp_path) == {"run/a.csv": "new"}


def test_a_lasting_refusal_is_raised_and_leaves_the_old_file_alone(tmp_path, refuse):
    (tmp_path / "a.csv").write_text("old")
    refuse(1000)
    with pytest.raises(PermissionError), atomic_write(tmp_path / "a.csv") as path:
        path.write_text("new")
    assert contents(tmp_path) == {"a.csv": "old"}


def test_an_interrupted_folder_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt), atomic_write(tmp_path / "run") as path:
        path.mkdir()
        (path / "a.csv").write_text("half")
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())


def test_another_error_is_not_tried_again(tmp_path, refuse):
    tried = refuse(1, FileNotFoundError)
    with pytest.raises(FileNotFoundError):
        rename(tmp_path / "a", tmp_path / "b")
    assert len(tried) == 1
