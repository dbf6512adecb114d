"""Proves a run: its files against their hashes, then every result against a fresh settlement."""

import tempfile
from dataclasses import fields
from pathlib import Path
from typing import Any

import duckdb

from cuadre import __version__
from cuadre.digests import file_digest
from cuadre.periods import Month
from cuadre.settings import Settings
from cuadre.settlement.attempt import Progress, silent
from cuadre.settlement.gaps import describe_gaps
from cuadre.settlement.identity import code_digest, rulebook_digest
from cuadre.settlement.month import explained_failures
from cuadre.settlement.stages import READING_FINDINGS, Stages
from cuadre.sqltext import identifier, read_parquet
from cuadre.tables import input_tables
from cuadre.warehouse import Run
from cuadre.warehouse.publication import Identity, describe_tables, link_or_copy
from cuadre.warehouse.views import connect_in_memory

_EXAMPLES = 3


def verify_run(run: Run, memory_bytes: int, progress: Progress = silent) -> list[str]:
    """Every fault found, in words."""
    progress(f"Checking the hashes of {len(run.manifest['files']):,} files")
    if damage := run.damage(hashes=True) or _manifest_damage(run):
        return damage
    progress("Settling again from the stored inputs")
    with (
        explained_failures(f"in {tempfile.gettempdir()}"),
        tempfile.TemporaryDirectory(prefix="cuadre-") as root,
    ):
        results_dir = _settle_again(run, Path(root), memory_bytes)
        progress("Comparing the results")
        return compare_results(run, results_dir, memory_bytes)


def version_note(run: Run) -> str | None:
    """Why an undamaged run may still differ."""
    manifest = run.manifest
    if (manifest["rulebook_digest"], manifest["code_digest"]) == (rulebook_digest(), code_digest()):
        return None
    changed = "rulebook" if manifest["rulebook_digest"] != rulebook_digest() else "code"
    made_by = manifest["product_version"]
    return f"The run was made by Cuadre {made_by}. This is {__version__}, and its {changed} differs."


def compare_results(run: Run, results_dir: Path, memory_bytes: int) -> list[str]:
    """Row order does not count. Results and columns that a later version added have nothing to match."""
    names = [
        table.removeprefix("results/") for table in run.manifest["tables"] if table.startswith("results/")
    ]
    with connect_in_memory() as connection:
        connection.execute(f"set memory_limit = '{memory_bytes // 2}B'")
        differences = [
            _difference(connection, run.result_path(n), results_dir / f"{n}.parquet") for n in names
        ]
    return [f"{name} differs: {text}" for name, text in zip(names, differences, strict=True) if text]


def _difference(connection: duckdb.DuckDBPyConnection, stored: Path, again: Path) -> str | None:
    if not again.is_file():
        return "settling again does not give it"
    if file_digest(stored) == file_digest(again):
        return None
    columns, new_columns = (
        connection.sql(f"from {read_parquet([path])}").columns for path in (stored, again)
    )
    if lost := [column for column in columns if column not in new_columns]:
        return f"settling again does not give the columns {', '.join(lost)}"
    # A digest of each row keeps the grouping small, whatever the row holds.
    row = f"md5_number(row({', '.join(map(identifier, columns))})::text) as digest, "
    row += f"{'line_id' if 'line_id' in columns else 'null'} as line"
    only_stored, only_again, lines = connection.execute(f"""
        with both_sides as (
            select {row}, 1 as side from {read_parquet([stored])}
            union all
            select {row}, -1 as side from {read_parquet([again])}
        ),
        unmatched as (
            select sum(side) as surplus, min(line) as line from both_sides group by digest having surplus != 0
        )
        select sum(greatest(surplus, 0)), sum(greatest(-surplus, 0)), min(distinct line, {_EXAMPLES})
        from unmatched
    """).fetchall()[0]
    if only_stored is None:
        return None
    such_as = f"; see {', '.join(lines)}" if lines else ""
    return f"rows only in the run: {only_stored:,}, only when settled again: {only_again:,}{such_as}"


def _manifest_damage(run: Run) -> list[str]:
    """The run's id is a digest of what it was settled from. The other entries must fit its files."""
    manifest = run.manifest
    identity = Identity(**{field.name: manifest[field.name] for field in fields(Identity)})
    tables = describe_tables(run.path)
    expected = {
        "run_id": identity.run_id(run.label),
        "settlement_digest": identity.digest,
        "scope": identity.settings.get("scope"),
        "what_if": tables["inputs/coefficient_overrides"]["rows"] > 0,
        "provisional": bool(describe_gaps(run.result_path("ledger"))),
    }
    wrong = [name for name in expected if manifest[name] != expected[name]]
    if _shapes(tables) != _shapes(manifest["tables"]):
        wrong.append("tables")
    return [f"manifest.json has changed: its {name} does not fit the run" for name in wrong]


def _shapes(tables: dict[str, Any]) -> dict[str, tuple[int, list[str]]]:
    return {name: (table["rows"], list(table["columns"])) for name, table in tables.items()}


def _settle_again(run: Run, root: Path, memory_bytes: int) -> Path:
    with Stages(memory_bytes) as stages:
        import polars as pl

        from cuadre.workspace import Workspace

        settings = Settings.model_validate(run.manifest["settings"])
        workspace = Workspace(root, Month.parse(run.month), settings, run.manifest["forced_edition"])
        for name in run.manifest["files"]:
            if name.startswith("inputs/"):
                link_or_copy(run.path / name, workspace.run_dir / name)
        for name, table in input_tables().items():
            if name != "telemetry" and not run.input_paths(name):  # declared since the run was made
                workspace.write_input(name, pl.DataFrame(schema=table.stored_schema))
        workspace.write_findings("reading", workspace.scan_input(READING_FINDINGS))
        stages.run_all(workspace)
    return workspace.run_dir / "results"
