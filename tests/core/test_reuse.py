"""A step's files are taken from an earlier run only when they are the right ones, and whole."""

import errno
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from cuadre.core import reuse
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings

CONTENTS = {"first": b"1", "second": b"2"}


@pytest.fixture
def earlier(tmp_path):
    run = DraftRun(tmp_path / "earlier", Month(2024, 1), Settings(), recipe="code")
    for name, content in CONTENTS.items():
        run.result_path(name).write_bytes(content)
    reuse.keep(run, "step", ["meters"], map(run.result_path, CONTENTS), {"rows": 2})
    reuse.write_index(run)
    return run


@pytest.fixture
def draft(earlier, tmp_path):
    return replace(earlier, root=tmp_path / "draft", earlier_runs=(earlier.run_dir,))


def held(run):
    return {path.stem: path.read_bytes() for path in run.run_dir.glob("results/*")}


def fail_with(code):
    def fail(*_):
        raise OSError(code, errno.errorcode[code])

    return fail


def test_files_that_were_taken_outlive_the_earlier_run(earlier, draft):
    assert reuse.take(draft, "step", ["meters"]) == {"rows": 2}
    shutil.rmtree(earlier.root)
    assert held(draft) == CONTENTS
    assert reuse.write_index(draft) == ["step"]


@pytest.mark.parametrize(("recipe", "ingredients"), [("code", ["other meters"]), ("newer code", ["meters"])])
def test_other_ingredients_or_other_code_take_nothing(draft, recipe, ingredients):
    assert reuse.take(replace(draft, recipe=recipe), "step", ingredients) is None
    assert held(draft) == {}


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_bytes(b"9")])
def test_a_step_that_has_lost_one_file_is_done_again_whole(earlier, draft, harm):
    harm(earlier.result_path("second"))
    assert reuse.take(draft, "step", ["meters"]) is None
    assert held(draft) == {}


def test_a_step_whose_earlier_run_is_removed_meanwhile_is_done_again(earlier, draft):
    assert list(reuse.earlier_notes(draft, "step")) == [{"rows": 2}]
    shutil.rmtree(earlier.root)
    assert reuse.take(draft, "step", ["meters"]) is None


def test_a_file_system_without_hard_links_gets_copies(earlier, draft, monkeypatch):
    monkeypatch.setattr(Path, "hardlink_to", fail_with(errno.EPERM))
    assert reuse.take(draft, "step", ["meters"]) == {"rows": 2}
    assert held(draft) == CONTENTS
    assert not draft.result_path("first").samefile(earlier.result_path("first"))


def test_a_full_disk_stops_the_run_and_spares_the_earlier_one(earlier, draft, monkeypatch):
    monkeypatch.setattr(Path, "hardlink_to", fail_with(errno.ENOSPC))
    monkeypatch.setattr(shutil, "copyfile", fail_with(errno.ENOSPC))
    with pytest.raises(OSError, match="ENOSPC"):
        reuse.take(draft, "step", ["meters"])
    assert held(earlier) == CONTENTS
