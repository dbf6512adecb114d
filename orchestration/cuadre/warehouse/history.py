"""What the register says of runs: the facts that it keeps of each, and their order in a month."""

import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import duckdb

from cuadre.core.digests import value_digest
from cuadre.core.sqltext import read_parquet
from cuadre.warehouse.company import is_demo, units_in
from cuadre.warehouse.register import Entry, refuse_newer
from cuadre.warehouse.run import MANIFEST, Run, layout_of
from cuadre.warehouse.views import connect_in_memory

PUBLISHED, ADOPTED, RESTORED, REMOVED = "published", "adopted", "restored", "removed"

# Red Eléctrica settles a month ten times, in this order (P.O. 14.1 §6).
OPERATOR_RUNS = ("A1", "C1", "A2", "C2", "A3", "C3", "A4", "C4", "A5", "C5")
_NAMED_RUN = re.compile(r"(?<![A-Z0-9])[AC][1-5](?![A-Z0-9])")
_RECENT_MONTHS = 12
_FROM_MANIFEST = (
    *("run_id", "month", "label", "edition", "scope", "provisional", "what_if", "created_at"),
    *("product_version", "input_digest", "settlement_digest"),
)


def runs_of(entries: Iterable[Entry], month: str | None = None) -> list[Run]:
    """By month, and in each month's order. The last that is no what-if is the month's latest."""
    months: dict[str, dict[str, Run]] = {}
    for entry in entries:
        if entry.kind not in (PUBLISHED, ADOPTED, RESTORED, REMOVED) or month not in (None, entry.month):
            continue
        runs, run_id = months.setdefault(str(entry.month), {}), entry.facts["run_id"]
        known = runs.pop(run_id, None)
        if entry.kind in (PUBLISHED, ADOPTED):
            runs[run_id] = Run(entry.root / f"runs/{entry.month}/{run_id}", entry.facts, entry.at)
        elif entry.kind == RESTORED and known:
            runs[run_id] = Run(known.path, known.facts, entry.at)
        if (behind := entry.facts.get("behind")) in runs:
            names = list(runs)
            for name in names[names.index(behind) :]:
                if name != run_id:
                    runs[name] = runs.pop(name)
    return [run for name in sorted(months) for run in months[name].values()]


def years_of(months: Iterable[str]) -> list[str]:
    return sorted({month[:4] for month in months})


def recent_years(months: Iterable[str]) -> list[str]:
    """Those of the last twelve months. They are whole years, so that a year's total lacks no month."""
    return years_of(sorted(set(months))[-_RECENT_MONTHS:])


def later_run(runs: Sequence[Run], facts: dict[str, Any], settled_at: datetime | None = None) -> str | None:
    """The first of a month's runs that a run with these facts must stay behind, if any.

    That is one of a later run of Red Eléctrica. For a run from the past, it is also one settled since.
    """

    def is_later(run: Run) -> bool:
        if run.settlement_run and facts["settlement_run"] not in (None, run.settlement_run):
            return OPERATOR_RUNS.index(run.settlement_run) > OPERATOR_RUNS.index(facts["settlement_run"])
        return settled_at is not None and run.settled_at > settled_at

    real_runs = (run for run in runs if not run.what_if and run.run_id != facts["run_id"])
    return None if facts["what_if"] else next((run.run_id for run in real_runs if is_later(run)), None)


def facts_of(run_dir: Path) -> dict[str, Any]:
    """What the register keeps of the run in a folder. Its manifest's hash binds all the rest."""
    content = (run_dir / MANIFEST).read_bytes()
    manifest = json.loads(content)
    refuse_newer(run_dir, manifest["format"])
    settings = manifest["settings"]
    return {name: manifest[name] for name in _FROM_MANIFEST} | {
        "format": manifest["format"],
        "manifest_sha256": hashlib.sha256(content).hexdigest(),
        "layout": value_digest(layout_of(manifest))[:16],
        "line_count": manifest["tables"]["results/ledger"]["rows"],
        "has_totals": "results/ledger_totals" in manifest["tables"],
        "named_services": settings.get("services", []),
        "skipped_services": settings.get("skip_services", []),
        "settlement_run": _operator_run(run_dir, manifest),
        "demo": is_demo(units_in(run_dir)),
    }


def _operator_run(run_dir: Path, manifest: dict[str, Any]) -> str | None:
    """The run that was settled, which is that of the zips or else the setting; or the label's, if later."""
    settled = manifest["settings"].get("settlement_run")
    if "results/settlement_run" in manifest["tables"]:
        rows = read_parquet([run_dir / "results" / "settlement_run.parquet"])
        # An earlier warehouse must open although this file is damaged.
        with suppress(duckdb.Error), connect_in_memory() as connection:
            settled = (
                connection.execute(f"select max(settlement_run) from {rows}").fetchall()[0][0] or settled
            )
    named = _NAMED_RUN.findall(f"{settled} {manifest['label']}".upper())
    return max(named, key=OPERATOR_RUNS.index, default=None)
