"""Finds the statement to compare with: the one that a run stored, or the user's files."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from cuadre.core.periods import Month
from cuadre.errors import SCREENFUL, Fault, UsageError
from cuadre.warehouse import Run
from cuadre.workbench.compare.concepts import UNKNOWN, known_concepts, resolve
from cuadre.workbench.stored import stored, with_columns

if TYPE_CHECKING:
    from cuadre.core.settings import Settings

_TIME = "date date, period integer, minutes integer, start_utc timestamp"
_STATEMENT = (
    f"component varchar, unit varchar, {_TIME}, quantity decimal(18,3), price decimal(18,2), "
    "amount_eur decimal(18,2), segment varchar, entry_code varchar, booked_unit varchar, "
    "settlement_run varchar, source_file varchar, source_row bigint"
)
# What comes with a statement in Red Eléctrica's zips. Where the user's files lack one, the run's serves.
_COMPANIONS = {
    "segments": "segment varchar, description varchar",
    "settlement_calendar": "settled_month varchar, run_number integer, claims_date date",
    "instrumental_units": "unit varchar, instrumental_unit varchar",
    "operator_meters": "unit varchar, start_utc timestamp, settled_mwh decimal(18,3)",
}
_FINDINGS = "severity varchar, check_id varchar, source_file varchar, message varchar"
# Of the reader's remarks, those that say whether the statement is whole.
_NOTES = """
select distinct if(starts_with(message, source_file), message, concat_ws(': ', source_file, message)) as note
from reading_notes
where severity != 'info' or check_id = 'not_read' or (check_id = 'statement_complete' and not ?)
order by note
"""

# Red Eléctrica revises these from one run to the next. The name of each of its files begins with the run.
_PUBLIC_TABLES = ("balancing_prices", "shared_costs", "system_balance")
_OTHER_RUNS = """
create or replace table other_runs as
select upper(regexp_extract(source_file, '(?i)(?:^|/)([ac][1-9])_[^/]+_20[0-9]{{6}}[^/]*$', 1)) as public_run,
    stated_run, min(source_file) as source_file
from (select distinct * from ({public}))
inner join (select distinct date, settlement_run as stated_run from statement) using (date)
where public_run not in ('', stated_run)
group by all order by all
"""

# `concept` is the statement's own word for a row. A BRP may have another code in the run than at REE.
# REE signs the energy that shares a cost, and downward capacity; the ledger holds both as magnitudes.
_RESOLVED = """
create or replace table statement as
with booked as (
    select instrumental_unit as booked_unit, min(brp) as brp
    from instrumental_units inner join owners using (unit)
    where instrumental_unit != unit
    group by all having count(distinct brp) = 1
)
select
    written.* replace (
        meaning as component,
        coalesce(booked.brp, written.unit) as unit,
        if(meaning like '%_cost' or meaning like '%_capacity', abs(quantity), quantity) as quantity,
        if(meaning like '%_capacity', abs(price), price) as price
    ),
    coalesce(written.segment, written.component) as concept
from written
inner join meanings
    on written.component = meanings.component
    and written.segment is not distinct from meanings.segment
    and written.entry_code is not distinct from meanings.entry_code
left join booked
    on written.booked_unit = booked.booked_unit and written.unit not in (select unit from owners);
drop table written
"""


def has_statement(run: Run) -> bool:
    return bool(run.manifest["tables"].get("inputs/statement", {}).get("rows"))


def load_statement(connection: duckdb.DuckDBPyConnection, run: Run, paths: Sequence[Path]) -> None:
    """Makes `statement`, its companions, `other_runs`, and `reading_notes` for what its reader had to say."""
    segments = run.manifest["settings"].get("publishers", {}).get("statement_segments", {})
    if paths:
        settings = _settings(run, paths)
        segments = settings.publishers.statement_segments
    if all(path.suffix.lower() == ".toml" for path in paths):
        own_files = "source_file in (select source_file from written)"
        findings = f"(from {stored(run, 'results/findings', _FINDINGS)} where {own_files})"
        _create(connection, run, run.input_paths, findings)
        lack = f"run {run.run_id} has no statement. Name its files: cuadre compare {run.month} PATH"
    else:
        with tempfile.TemporaryDirectory(prefix="cuadre-") as scratch:
            _read(connection, Path(scratch), run, paths, settings)
        lack = f"no statement row of {run.month} is in {', '.join(map(str, paths))}"
    if not connection.execute("from written limit 1").fetchall():
        raise UsageError("\n".join([lack, *reading_notes(connection)]))
    _resolve(connection, segments)
    public = " union all ".join(
        f"from {stored(run, f'inputs/{table}', 'source_file varchar, date date')}" for table in _PUBLIC_TABLES
    )
    connection.execute(_OTHER_RUNS.format(public=public))


def reading_notes(connection: duckdb.DuckDBPyConnection, doubts_only: bool = False) -> list[str]:
    return [note for (note,) in connection.execute(_NOTES, [doubts_only]).fetchall()]


def _create(
    connection: duckdb.DuckDBPyConnection, run: Run, files_of: Callable[[str], list[Path]], findings: str
) -> None:
    connection.execute(
        f"create or replace table written as from {with_columns(files_of('statement'), _STATEMENT)}"
    )
    connection.execute(f"create or replace table reading_notes as from {findings}")
    for table, columns in _COMPANIONS.items():
        connection.execute(
            f"create or replace table {table} as from {with_columns(files_of(table), columns)}"
        )
        # The run's meters of the operator belong to another statement, so they explain nothing in this one.
        if table != "operator_meters" and not connection.execute(f"from {table} limit 1").fetchall():
            connection.execute(f"insert into {table} from {stored(run, f'inputs/{table}', columns)}")


def _resolve(connection: duckdb.DuckDBPyConnection, segments: dict[str, str]) -> None:
    """The setting is applied here too, so that trying one needs no new run."""
    connection.execute(
        "create or replace table meanings as "
        "select distinct component, segment, entry_code, null::varchar as meaning from written"
    )
    for row_id, component, segment, entry_code in connection.execute(
        "select rowid, component, segment, entry_code from meanings"
    ).fetchall():
        concept = segment or component
        setting = segments.get(f"{concept}/{entry_code}") or segments.get(concept)
        meaning = resolve(setting or component)
        if setting and meaning == UNKNOWN:
            problem = f"publishers.statement_segments maps {concept!r} to {setting!r}, which is not known."
            raise UsageError("\n".join([problem, *known_concepts()]))
        connection.execute("update meanings set meaning = ? where rowid = ?", [meaning, row_id])
    connection.execute(_RESOLVED)
    _refuse_unknown_concepts(connection)
    # The comparison says more of an unknown segment than its reader can, and the setting may have mapped it.
    connection.execute(
        "delete from reading_notes "
        "where check_id = 'unmapped_segment' and exists (from statement where segment is not null)"
    )


def _refuse_unknown_concepts(connection: duckdb.DuckDBPyConnection) -> None:
    """In a table that the user made, a word that names nothing is more likely a slip than a new segment."""
    unknown = connection.execute(f"""
        select concept, arg_min(source_file, source_row), min(source_row) from statement
        where component = '{UNKNOWN}' and segment is null group by concept order by 2, 3
    """).fetchall()
    if unknown:
        faults = [
            Fault(file, "this is no concept that Cuadre knows", row, "component", concept)
            for concept, file, row in unknown[:SCREENFUL]
        ]
        raise UsageError("\n".join([*map(str, faults), *known_concepts()]))


def _settings(run: Run, paths: Sequence[Path]) -> "Settings":
    """The operator's codes mean what they meant to the run, unless settings beside the statement differ."""
    # The readers take most of a second to import, and a stored statement does not need them.
    from cuadre.core.settings import Settings
    from cuadre.reading.files.settings_file import SETTINGS_FILE, load_settings

    for path in paths:
        if path.suffix.lower() == ".toml" and not (path.name.lower() == SETTINGS_FILE and path.is_file()):
            raise UsageError(f"{path} cannot be read as settings: they are a file named {SETTINGS_FILE}")
    given = load_settings(paths).model_dump(exclude_unset=True)
    given["publishers"] = run.manifest["settings"].get("publishers", {}) | given.get("publishers", {})
    return Settings.model_validate(given)


def _read(
    connection: duckdb.DuckDBPyConnection,
    scratch: Path,
    run: Run,
    paths: Sequence[Path],
    settings: "Settings",
) -> None:
    from cuadre.core.draft import DraftRun
    from cuadre.reading.loader import load_month

    draft = DraftRun(scratch, Month.parse(run.month), settings)
    load_month(draft, paths, needs_units=False)
    notes = scratch / "notes.parquet"
    draft.scan_findings("reading").sink_parquet(notes)
    findings = with_columns([notes], _FINDINGS)
    _create(connection, run, lambda table: sorted(draft.input_dir(table).glob("*.parquet")), findings)
