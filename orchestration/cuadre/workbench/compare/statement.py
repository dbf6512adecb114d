"""Finds the statement to compare with: the one that a run stored, or the user's files."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from cuadre.core.periods import Month
from cuadre.errors import SCREENFUL, Fault, UsageError
from cuadre.messages import Message, joined
from cuadre.stored_texts import stored_message
from cuadre.warehouse import Run
from cuadre.workbench.compare.concepts import UNKNOWN, known_concepts, resolve
from cuadre.workbench.compare.run_tables import stored_rows

if TYPE_CHECKING:
    from cuadre.core.settings import Settings

_Files = Callable[[str], list[Path]]

# What comes with a statement in Red Eléctrica's zips. Where the user's files lack one, the run's serves.
_ACCOMPANYING_TABLES = ("segments", "settlement_calendar", "instrumental_units")
# Of these, both the run's rows and those beside the statement are kept, since each may be of another run.
_PUBLIC_TABLES = ("balancing_prices", "shared_costs", "tertiary_prices", "reserve_prices", "sources")
_FINDINGS = "results/findings"
# Of the reader's remarks, those that say whether the statement is whole.
_NOTES = """
select source_file, message, min(message_parts) from reading_notes
where severity != 'info' or check_id in ('not_read', 'statement_complete') group by all
"""
_ROW_WITHIN_A_TOTAL = """
select part.source_file, part.source_row, total.source_file, total.source_row
from entries as part inner join (from entries where minutes > 60) as total
    using (side, component, unit, slot_utc)
where part.minutes < total.minutes order by all limit 1
"""


def has_statement(run: Run) -> bool:
    return bool(run.manifest["tables"].get("inputs/statement", {}).get("rows"))


def load_statement(connection: duckdb.DuckDBPyConnection, run: Run, paths: Sequence[Path]) -> None:
    """Makes `written` and `meanings`, the tables that come with them, and the reader's `reading_notes`."""
    segments = run.manifest["settings"].get("publishers", {}).get("statement_segments", {})
    if paths:
        settings = _settings(run, paths)
        segments = settings.publishers.statement_segments
    if all(path.suffix.lower() == ".toml" for path in paths):
        _create(connection, run, None)
        lack = Message(
            "run {run} has no statement. Name its files: cuadre compare {month} PATH",
            run=run.run_id,
            month=run.month,
        )
    else:
        with tempfile.TemporaryDirectory(prefix="cuadre-") as scratch:
            _create(connection, run, _read(Path(scratch), run, paths, settings))
        lack = Message(
            "no statement row of {month} is in {paths}", month=run.month, paths=joined(", ", paths)
        )
    if not connection.execute("from written limit 1").fetchall():
        raise UsageError(joined("\n", [lack, *reading_notes(connection)]))
    _resolve(connection, segments)


def refuse_totals_over_rows(connection: duckdb.DuckDBPyConnection) -> None:
    """A total and the rows within its day or month would count twice."""
    for file, row, total_file, total_row in connection.execute(_ROW_WITHIN_A_TOTAL).fetchall():
        problem = Message(
            "lies within the total in {file}, row {row}, of the same concept and unit, so it "
            "would count twice. Keep one of them, or name the statement to compare after the month",
            file=total_file,
            row=total_row,
        )
        raise UsageError(Fault(file, problem, row).message)


def reading_notes(connection: duckdb.DuckDBPyConnection) -> list[Message]:
    notes = set()
    for file, english, parts in connection.execute(_NOTES).fetchall():
        note = stored_message(english, parts)
        notes.add(note if note.startswith(file or "") else joined(": ", [file, note]))
    return sorted(notes)


def _create(connection: duckdb.DuckDBPyConnection, run: Run, beside: _Files | None) -> None:
    """`beside` gives the files of each table that was read from the user's paths, if any were named."""

    def create(name: str, query: str) -> None:
        connection.execute(f"create or replace table {name} as {query}")

    def rows(files: _Files, table: str) -> str:
        return stored_rows(files(table), table)

    own_files = beside or run.table_paths
    create("written", f"from {rows(own_files, 'inputs/statement')}")
    # The run's meters of the operator belong to another statement, so they explain nothing in this one.
    create("operator_meters", f"from {rows(own_files, 'inputs/operator_meters')}")
    of_the_statement = "true" if beside else "source_file in (select source_file from written)"
    create("reading_notes", f"from {rows(own_files, _FINDINGS)} where {of_the_statement}")
    for name in _ACCOMPANYING_TABLES:
        create(name, f"from {rows(own_files, f'inputs/{name}')}")
        if not connection.execute(f"from {name} limit 1").fetchall():
            create(name, f"from {rows(run.table_paths, f'inputs/{name}')}")
    for table in (*(f"inputs/{name}" for name in _PUBLIC_TABLES), _FINDINGS):
        parts = [f"select *, false as is_beside from {rows(run.table_paths, table)}"]
        parts += [f"select *, true from {rows(beside, table)}"] if beside else []
        create(f"given_{table.partition('/')[2]}", " union all ".join(parts))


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
            problem = Message(
                "publishers.statement_segments maps {concept!r} to {setting!r}, which is not known.",
                concept=concept,
                setting=setting,
            )
            raise UsageError(joined("\n", [problem, *known_concepts()]))
        connection.execute("update meanings set meaning = ? where rowid = ?", [meaning, row_id])
    _refuse_unknown_concepts(connection)
    # The comparison says more of an unknown segment than its reader can, and the setting may have mapped it.
    connection.execute(
        "delete from reading_notes "
        "where check_id = 'unmapped_segment' and exists (from written where segment is not null)"
    )


def _refuse_unknown_concepts(connection: duckdb.DuckDBPyConnection) -> None:
    """In a table that the user made, a word that names nothing is more likely a slip than a new segment."""
    unknown = connection.execute(f"""
        select written.component, arg_min(source_file, source_row), min(source_row)
        from written semi join meanings
            on written.component = meanings.component and meanings.segment is null and meaning = '{UNKNOWN}'
            and written.entry_code is not distinct from meanings.entry_code
        where segment is null group by 1 order by 2, 3
    """).fetchall()
    if unknown:
        faults = [
            Fault(file, Message("this is no concept that Cuadre knows"), row, "component", concept).message
            for concept, file, row in unknown[:SCREENFUL]
        ]
        raise UsageError(joined("\n", [*faults, *known_concepts()]))


def _settings(run: Run, paths: Sequence[Path]) -> "Settings":
    """The operator's codes mean what they meant to the run, unless settings beside the statement differ."""
    # The readers take most of a second to import, and a stored statement does not need them.
    from cuadre.core.settings import Settings
    from cuadre.reading.files.settings_file import SETTINGS_FILE, load_settings

    for path in paths:
        if path.suffix.lower() == ".toml" and not (path.name.lower() == SETTINGS_FILE and path.is_file()):
            raise UsageError(
                Message(
                    "{path} cannot be read as settings: they are a file named {name}",
                    path=path,
                    name=SETTINGS_FILE,
                )
            )
    given = load_settings(paths).model_dump(exclude_unset=True)
    given["publishers"] = run.manifest["settings"].get("publishers", {}) | given.get("publishers", {})
    return Settings.model_validate(given)


def _read(scratch: Path, run: Run, paths: Sequence[Path], settings: "Settings") -> _Files:
    from cuadre.core.draft import DraftRun
    from cuadre.reading.loader import load_month

    draft = DraftRun(scratch, Month.parse(run.month), settings)
    load_month(draft, paths, needs_units=False)
    return lambda table: (
        draft.findings_paths() if table == _FINDINGS else draft.input_paths(table.removeprefix("inputs/"))
    )
