"""Proves a run: its files against their hashes, then every result against a fresh settlement."""

import tempfile
from collections.abc import Mapping
from contextlib import closing
from dataclasses import fields
from pathlib import Path
from typing import Any

import duckdb

from cuadre import __version__
from cuadre.core.digests import file_digests
from cuadre.core.links import link_or_copy
from cuadre.core.sqltext import identifier, parquet_parts
from cuadre.messages import Message
from cuadre.pipeline.gaps import describe_gaps
from cuadre.pipeline.month import Progress, explained_failures, silent
from cuadre.pipeline.processes import Processes
from cuadre.pipeline.snapshot import code_digest, rulebook_digest
from cuadre.warehouse import Run
from cuadre.warehouse.packing import read_unpacked
from cuadre.warehouse.publication import Identity, describe_tables
from cuadre.warehouse.upkeep import shared_damage
from cuadre.warehouse.views import connect_in_memory

_EXAMPLES = 3
# Another version may word its rules and findings otherwise. It must still arrive at these.
_FIGURES = [
    "line_id",
    "component",
    "unit",
    "participant",
    "start_utc",
    "minutes",
    "quantity",
    "price",
    "amount_eur",
]


def verify_run(run: Run, memory_bytes: int, progress: Progress = silent) -> list[Message]:
    """Every fault found, in words."""
    progress(Message("Checking the hashes of its files"))
    if damage := run.damage(hashes=True):
        return damage + shared_damage(run)
    if damage := _manifest_damage(run):
        return damage
    progress(Message("Settling again from the stored inputs"))
    with (
        explained_failures(Path(tempfile.gettempdir())),
        tempfile.TemporaryDirectory(prefix="cuadre-") as root,
    ):
        results_dir = _settle_again(run, Path(root), memory_bytes)
        progress(Message("Comparing the results"))
        if version_note(run):
            return compare_results(run, results_dir, memory_bytes, {"ledger": _FIGURES})
        return compare_results(run, results_dir, memory_bytes)


def version_note(run: Run) -> Message | None:
    """Why an undamaged run may still differ."""
    manifest = run.manifest
    if (manifest["rulebook_digest"], manifest["code_digest"]) == (rulebook_digest(), code_digest()):
        return None
    is_same_rulebook = manifest["rulebook_digest"] == rulebook_digest()
    return Message(
        "The run was made by Cuadre {made_by}. This is {version}, and {difference}, "
        "so of the results only the ledger's quantities, prices and amounts are compared.",
        made_by=manifest["product_version"],
        version=__version__,
        difference=Message("its code differs") if is_same_rulebook else Message("its rulebook differs"),
    )


def compare_results(
    run: Run, results_dir: Path, memory_bytes: int, only: Mapping[str, list[str]] | None = None
) -> list[Message]:
    """Row order does not count, nor does what only the new results have. `only` names results and columns."""
    stored = [
        table.removeprefix("results/") for table in run.manifest["tables"] if table.startswith("results/")
    ]
    with connect_in_memory() as connection:
        connection.execute(f"set memory_limit = '{memory_bytes // 2}B'")
        differences = {
            name: _difference(connection, run.result_path(name), results_dir / f"{name}.parquet", columns)
            for name, columns in (only or dict.fromkeys(stored)).items()
        }
    return [
        Message("{name} differs: {how}", name=name, how=text) for name, text in differences.items() if text
    ]


def _difference(
    connection: duckdb.DuckDBPyConnection, stored: Path, again: Path, wanted: list[str] | None
) -> Message | None:
    if not again.exists():
        return Message("settling again does not give it")
    if file_digests(parquet_parts([stored])) == file_digests(parquet_parts([again])):
        return None
    stored_rows, new_rows = (read_unpacked(connection, path) for path in (stored, again))
    columns, new_columns = (connection.sql(f"from {rows}").columns for rows in (stored_rows, new_rows))
    columns = wanted or columns
    if lost := [column for column in columns if column not in new_columns]:
        return Message("settling again does not give the columns {columns}", columns=", ".join(lost))
    # A digest of each row keeps the grouping small, whatever the row holds.
    row = f"md5_number(row({', '.join(map(identifier, columns))})::text) as digest, "
    row += f"{'line_id' if 'line_id' in columns else 'null'} as line"
    only_stored, only_again, lines = connection.execute(f"""
        with both_sides as (
            select {row}, 1 as side from {stored_rows}
            union all
            select {row}, -1 as side from {new_rows}
        ),
        unmatched as (
            select sum(side) as surplus, min(line) as line from both_sides group by digest having surplus != 0
        )
        select sum(greatest(surplus, 0)), sum(greatest(-surplus, 0)), min(distinct line, {_EXAMPLES})
        from unmatched
    """).fetchall()[0]
    if only_stored is None:
        return None
    counts = Message(
        "rows only in the run: {stored:,}, only when settled again: {again:,}",
        stored=only_stored,
        again=only_again,
    )
    return counts + Message("; see {lines}", lines=", ".join(lines)) if lines else counts


def _manifest_damage(run: Run) -> list[Message]:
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
    return [
        Message("manifest.json has changed: its {name} does not fit the run", name=name) for name in wrong
    ]


def _shapes(tables: dict[str, Any]) -> dict[str, tuple[int, list[str]]]:
    return {name: (table["rows"], list(table["columns"])) for name, table in tables.items()}


def _settle_again(run: Run, root: Path, memory_bytes: int) -> Path:
    with closing(Processes(use_cache=False)) as processes:
        from cuadre.pipeline.redraft import redraft
        from cuadre.pipeline.stages import STAGES, price, run_stage

        draft = redraft(run, root, link_or_copy)
        for stage in STAGES:
            run_stage(draft, stage, processes)
        price(draft, processes, memory_bytes)
    return draft.run_dir / "results"
