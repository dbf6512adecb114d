"""The rows of the stored inputs that differ between two runs. A row that only moved is not one of them."""

import duckdb

from cuadre.core.sqltext import identifier, literal, read_parquet
from cuadre.core.tables import input_tables
from cuadre.warehouse import Run
from cuadre.warehouse.run import table_of

_PLACE_COLUMNS = {"source_file", "source_row", "last_source_row"}
# Stored tables that no declaration describes.
_DERIVED_KEYS = {"telemetry_quarters": ["unit", "start_utc"], "srap_samples": ["unit", "time"]}

_PARTS = "struct(name varchar, type varchar, old varchar, new varchar)[]"
_FOUND_ROWS = f"""
create table found_rows (
    input_table varchar, change varchar, old_file varchar, old_row bigint, new_file varchar, new_row bigint,
    unit varchar, delivery_date date, period integer, series varchar, hour_utc timestamp, from_utc timestamp,
    to_utc timestamp, keys {_PARTS}, differences {_PARTS}
)
"""
# A row's number is in the address of a page, so the same two runs must always give it the same one.
_CHANGED_ROWS = """
create table changed_rows as
select
    row_number() over (order by input_table, old_file, old_row, new_file, new_row, from_utc, unit, keys)
        as row_id,
    *
from found_rows;
drop table found_rows
"""


def find_changed_rows(connection: duckdb.DuckDBPyConnection, old: Run, new: Run) -> None:
    """Makes the table `changed_rows`. `keys` tell a row from others of its unit and period."""
    connection.execute(_FOUND_ROWS)
    keys = {name: table.key for name, table in input_tables().items()} | _DERIVED_KEYS
    for table, key in keys.items():
        if _digests(old, f"inputs/{table}") != _digests(new, f"inputs/{table}"):
            connection.execute(f"insert into found_rows by name {_changes_query(table, key, old, new)}")
    connection.execute(_CHANGED_ROWS)


def _digests(run: Run, stored: str) -> list[str]:
    return sorted(file["sha256"] for name, file in run.manifest["files"].items() if table_of(name) == stored)


def _changes_query(table: str, declared_key: list[str], old: Run, new: Run) -> str:
    stored = f"inputs/{table}"
    runs = {side: run for side, run in [(-1, old), (1, new)] if stored in run.manifest["tables"]}
    present = [name for run in runs.values() for name in run.manifest["tables"][stored]["columns"]]
    columns = [name for name in dict.fromkeys(present) if name not in _PLACE_COLUMNS]
    # Some keys hold a price, to tell twins apart. A row with a corrected price is still the same row.
    key = [name for name in declared_key if name in columns and not name.startswith("price_")]
    both = " union all by name ".join(
        f"select {side} as side, * from {read_parquet(run.input_paths(table))}" for side, run in runs.items()
    )
    values = _listed(columns)
    described = [name for name in columns if name not in {*key, "start_utc", "minutes"}]
    bucket = f"hash({_listed([name for name in ('unit', 'date') if name in columns]) or 'null'})"
    same_key = " and ".join(f"old.{name} is not distinct from new.{name}" for name in map(identifier, key))
    return f"""
        with both_runs as not materialized (select *, {bucket} as bucket from ({both})),
        -- A cheap first pass: only the units and days whose checksums differ are compared row by row.
        suspects as (
            select bucket from both_runs
            group by bucket having sum(side * hash(hash({values}))::hugeint) != 0
        ),
        numbered as (
            select *, row_number() over (partition by side, {values} order by source_file, source_row) as twin
            from both_runs semi join suspects using (bucket)
        ),
        unmatched as (from numbered qualify count(*) over (partition by twin, {values}) = 1),
        ranked as (
            select *, row_number() over (partition by side, {_listed(key)} order by {values}) as occurrence
            from unmatched
        )
        select
            {literal(table)} as input_table,
            case when old.side is null then 'added' when new.side is null then 'removed' else 'changed' end
                as change,
            {_differences(described)} as differences,
            old.source_file as old_file, old.source_row as old_row,
            new.source_file as new_file, new.source_row as new_row,
            {", ".join(f"{sql} as {name}" for name, sql in _unit_and_time(columns, key).items())}
        from (from ranked where side = -1) as old
        full join (from ranked where side = 1) as new on old.occurrence = new.occurrence and {same_key}
    """


def _listed(columns: list[str]) -> str:
    return ", ".join(map(identifier, columns))


def _either(column: str) -> str:
    return f"coalesce(new.{identifier(column)}, old.{identifier(column)})"


def _shown(value: str) -> str:
    """A meter keeps Wh, which are shown only where there are some."""
    return rf"regexp_replace({value}::varchar, '(\.\d{{3}})000$', '\1')"


def _part(column: str, old: str, new: str) -> str:
    return f"{{name: {literal(column)}, type: typeof({_either(column)}), old: {old}, new: {new}}}"


def _differences(columns: list[str]) -> str:
    """SQL for the columns that differ, with their values. A lone row gives all that it has."""
    parts = [
        _part(column, *(_shown(f"{side}.{identifier(column)}") for side in ("old", "new")))
        for column in columns
    ]
    return f"[part for part in [{', '.join(parts)}]::{_PARTS} if part.old is distinct from part.new]"


def _unit_and_time(columns: list[str], key: list[str]) -> dict[str, str]:
    """SQL for what names a row to a person, and for what a line's evidence selects it by."""
    shown = {"unit": "unit", "date": "delivery_date", "period": "period"}
    selected_by = {"programme": "series", "market": "series", "from_time": "from_utc", "to_time": "to_utc"}
    placing = {name: _either(column) for column, name in (shown | selected_by).items() if column in columns}
    if "product" in columns:
        placing["series"] = f"replace({_either('product')}, 'avoided_activation', 'imbalance')"
    rest = [column for column in key if column not in {*shown, "minutes"}]
    parts = ", ".join(_part(column, "null", f"{_either(column)}::varchar") for column in rest)
    placing["keys"] = f"[part for part in [{parts}]::{_PARTS} if part.new is not null]"
    if "start_utc" in columns:
        start, minutes = _either("start_utc"), _either("minutes") if "minutes" in columns else "15"
        placing["hour_utc"] = f"date_trunc('hour', {start})"
        placing["from_utc"] = start
        placing["to_utc"] = f"{start} + to_minutes({minutes})"
    return placing
