"""What pages show of a comparison with the statement. The comparison itself is that of `cuadre compare`."""

from dataclasses import dataclass
from datetime import date

import duckdb

from cuadre.core.sqltext import literal
from cuadre.workbench.compare.summary import Section, caveats, sections, setting_to_paste, verdict
from cuadre.workbench.compare.tables import TABLES
from cuadre.workbench.figures.selection import matching
from cuadre.workbench.reading import Record, records


@dataclass(frozen=True)
class Outcome:
    """`keys` has, for the sections `parts` and `causes`, the value that selects each row's items."""

    verdict: str
    notes: list[str]
    sections: list[Section]
    keys: dict[str, list[object]]
    setting: str | None
    has_claim: bool


def outcome_of(connection: duckdb.DuckDBPyConnection, most_rows: int) -> Outcome:
    keys = {
        name: [row[key] for row in records(connection, f"{TABLES[name]} limit {most_rows}")]
        for name, key in [("parts", "part"), ("causes", "cause")]
    }
    return Outcome(
        verdict(connection),
        list(caveats(connection)),
        [section for section in sections(connection, limit=most_rows) if section.name != "differences"],
        keys,
        setting_to_paste(connection),
        has_claim(connection),
    )


def has_claim(connection: duckdb.DuckDBPyConnection) -> bool:
    return bool(records(connection, "from outcome")[0]["claimed"])


def statement_state(connection: duckdb.DuckDBPyConnection) -> Record:
    """The outcome in a few figures, for a list of months."""
    [outcome] = records(connection, "from outcome")
    figures = {name: outcome[name] for name in ("differences", "gaps")}
    return figures | {"compared": outcome["items"], "difference_eur": outcome["net_eur"]}


def items_query(
    part: str | None = None,
    cause: str | None = None,
    unit: str | None = None,
    day: date | None = None,
    rank: int | None = None,
) -> str:
    """The items of one part of the statement's total; or without a `part`, those that differ."""
    chosen = matching(
        part=None if part == "total" else part, cause=cause, unit=unit, delivery_date=day, rank=rank
    )
    return f"""
        from ranked_items where {"true" if part else "rank is not null"} and {chosen}
        order by rank nulls last, start_utc, unit, component
    """


def entries_of(connection: duckdb.DuckDBPyConnection, item: Record) -> list[Record]:
    """The ledger lines and the statement rows that were added up into an item."""
    query = f"""
        select side, delivery_date, start_utc, minutes, quantity, price, amount_eur, line_id, source_file,
            source_row
        from entries
        where component = {literal(item["component"])} and unit = {literal(item["unit"])}
            and slot_utc = {literal(item["start_utc"])}
        order by side, start_utc, line_id, source_row
    """
    return records(connection, query)
