"""Takes a folder of scenarios, or any inputs, through the stages that come before dbt."""

from collections.abc import Sequence
from pathlib import Path

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from tests.scenarios.notation import write_inputs

# The folders of models that only compare or replay, and move no money.
CHECK_ONLY_FOLDERS = ("programmes", "reconcile", "replay")


def month_folders() -> list[Path]:
    return sorted(Path(__file__).parent.glob("20*"))


def read_month(folder: Path, work: Path) -> DraftRun:
    """The folder's name starts with its month. It may end in `-rules-EDITION`, which forces that edition."""
    for path in folder.glob("*.txt"):
        write_inputs(path, work / "inputs" / path.stem)
    forced_edition = folder.name.partition("-rules-")[2] or None
    return read_and_judge(work / "run", folder.name[:7], [work / "inputs"], None, forced_edition)


def read_and_judge(
    root: Path, month: str, paths: Sequence[Path], overrides: Path | None, forced_edition: str | None
) -> DraftRun:
    from cuadre.offers import judge_offers
    from cuadre.pipeline.stages import keep_reading_findings
    from cuadre.reading.files.settings_file import load_settings
    from cuadre.reading.loader import load_month

    draft = DraftRun(root, Month.parse(month), load_settings(paths), forced_edition)
    load_month(draft, paths, overrides)
    keep_reading_findings(draft)
    for table in ("constraint_offers", "tertiary_offers", "reserve_offers"):
        judge_offers(draft, table)
    return draft
