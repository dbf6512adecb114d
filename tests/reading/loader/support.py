"""Reads one folder again and again, as the runs of one warehouse do."""

from cuadre.core import reuse
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.reading.contents import ContentFinder
from cuadre.reading.loader import joint_reading, load_month


class Runs:
    def __init__(self, inputs, monkeypatch):
        self.inputs, self.earlier, self.count, self.opened = inputs, (), 0, []
        look = ContentFinder._file_contents
        monkeypatch.setattr(joint_reading, "FEWEST_JOINED", 3)
        monkeypatch.setattr(
            ContentFinder,
            "_file_contents",
            lambda finder, file, *rest: self.opened.append(file.name) or look(finder, file, *rest),
        )

    def read(self, fresh=False):
        """The bytes of every file of the run."""
        self.count += 1
        self.opened.clear()
        earlier = () if fresh else self.earlier
        draft = DraftRun(self.inputs.root / str(self.count), Month(2024, 4), Settings(), earlier_runs=earlier)
        load_month(draft, [self.inputs.folder], to_settle=True)
        self.reused = reuse.write_index(draft)
        self.earlier = self.earlier if fresh else (draft.run_dir, *self.earlier)
        return {
            path.relative_to(draft.run_dir): path.read_bytes() for path in draft.run_dir.rglob("*.parquet")
        }
