"""Takes a folder of scenarios, or any inputs, through the stages that come before dbt."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.findings import as_findings
from tests.scenarios.notation import read_sections, write_inputs

# The folders of models that only compare or replay, and move no money.
CHECK_ONLY_FOLDERS = ("programmes", "reconcile", "replay")


def month_folders() -> list[Path]:
    return sorted(Path(__file__).parent.glob("20*"))


def read_month(folder: Path, work: Path) -> DraftRun:
    """The folder's name starts with its month. It may end in `-rules-EDITION`, which forces that edition."""
    for path in folder.glob("*.txt"):
        write_inputs(path, work / "inputs" / path.stem)
    forced_edition = folder.name.partition("-rules-")[2] or None
    draft = read_and_judge(work / "run", folder.name[:7], [work / "inputs"], None, forced_edition)
    if given := [row for path in folder.glob("*.txt") for row in read_sections(path)["when", "findings"]]:
        findings = pl.from_dicts(given, infer_schema_length=None).select(pl.all().replace("", None))
        findings = findings.with_columns(pl.col("^delivery_date$").str.to_date())
        draft.write_input("reading_findings", as_findings(findings.lazy()), part=99)
    return draft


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
