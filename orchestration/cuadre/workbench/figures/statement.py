"""What pages show of a comparison with the statement. The comparison itself is that of `cuadre compare`."""

from dataclasses import dataclass
from datetime import date

import duckdb

from cuadre.core.sqltext import literal
from cuadre.messages import Message
from cuadre.workbench.compare.recording import has_table
from cuadre.workbench.compare.sections import Section, sections
from cuadre.workbench.compare.summary import caveats, claim_totals, setting_to_paste, verdict
from cuadre.workbench.compare.tables import UNKNOWN_ROWS
from cuadre.workbench.figures.selection import matching
from cuadre.workbench.reading import Record, records

# The items behind a figure of the outcome, with their name and their condition.
ITEM_KINDS = {
    "compared": (Message("Compared items"), "(reason is null or class = 'gap')"),
    "not_compared": (Message("Items not compared"), "reason is not null and statement_eur is not null"),
    "unknown": (Message("Differences of unknown size"), "class is not null and difference_eur is null"),
    "claimable": (Message("Differences in the claim"), "treatment in ('claimed', 'included')"),
}
# The table of parts does not count a ledger line that could not be compared with anything.
_IN_A_PART = "(statement_eur is not null or reason is null)"
_CLAIMED_ITEMS = """
select
    items.* exclude (not_compared_eur),
    if(answer = 'rejected', items.claimed_eur - items.repaid_eur - items.withdrawn_eur, 0.00) as rejected_eur,
    if(answer = 'rejected', 0.00, items.claimed_eur - items.repaid_eur - items.withdrawn_eur) as standing_eur,
    sent_on, answer, answered_on, note
from item_progress as items inner join followed_claims using (claim_number, cause)
"""
_ENTRY_COLUMNS = """
side, component, unit, delivery_date, start_utc, minutes, quantity, price, amount_eur, line_id, source_file,
source_row
"""
# The columns that add up, in the sections that have no total of their own.
_TOTALS = {
    "claims": "sum(new_eur) as claimed_eur, sum(repaid_eur) as repaid_eur, sum(standing_eur) as standing_eur",
    "follow_up": (
        "sum(earlier_difference_eur) as earlier_difference_eur, sum(repaid_eur) as corrected_eur, "
        "sum(difference_eur) as left_eur"
    ),
    "causes": (
        "sum(differences) as differences, sum(difference_eur) as difference_eur, "
        "sum(claimed_eur) as claimable_eur"
    ),
    "not_settled": "sum(items) as items, sum(statement_eur) as statement_eur",
}


@dataclass(frozen=True)
class Outcome:
    """`totals` has the sums of a section, by its name. They count the rows that were cut too."""

    verdict: str
    notes: list[str]
    sections: list[Section]
    totals: dict[str, Record]
    setting: str | None
    has_claim: bool


def outcome_of(connection: duckdb.DuckDBPyConnection, most_rows: int) -> Outcome:
    shown = [section for section in sections(connection, limit=most_rows) if section.name != "differences"]
    totals = {
        each.name: records(connection, f"select {_TOTALS[each.name]} from ({each.layout.query})")[0]
        for each in shown
        if each.name in _TOTALS
    }
    notes, setting = list(caveats(connection)), setting_to_paste(connection)
    return Outcome(verdict(connection), notes, shown, totals, setting, has_claim(connection))


def has_claim(connection: duckdb.DuckDBPyConnection) -> bool:
    return bool(records(connection, "from outcome")[0]["claimed"])


def headline(connection: duckdb.DuckDBPyConnection) -> Record:
    """The figures at the top of the Statement page. `sent` is None until a claim is recorded."""
    query = f"""
        select
            (select statement_eur from comparisons) as statement_eur,
            (select settlement_run from comparisons) as settlement_run,
            (select count(*) from compared where {_IN_A_PART}) as items,
            differences, gaps, if(differences = 0, 0.00, net_eur) as difference_eur,
            (select count(*) from differences where {ITEM_KINDS["claimable"][1]}) as claimable,
            claimed_eur as claimable_eur
        from outcome
    """
    return records(connection, query)[0] | {"sent": claim_totals(connection)}


def statement_state(connection: duckdb.DuckDBPyConnection) -> Record:
    """The outcome in a few figures, for a list of months."""
    [outcome] = records(connection, "from outcome")
    figures = {name: outcome[name] for name in ("differences", "gaps")}
    return figures | {"compared": outcome["items"], "difference_eur": outcome["net_eur"]}


def items_query(
    part: str | None = None, only: str | None = None, segment: str | None = None, **values: object
) -> str:
    """The items of a `part` of the statement's total, of a kind, or of an unknown `segment`.

    With none of those, the items that differ. `values` narrow them by any of their columns.
    """
    source, conditions = "ranked_items", [matching(**values)]
    if segment:
        source = f"""(
            from ranked_items where false union all by name
            select concept as component, unit, date as delivery_date, period, minutes, start_utc,
                amount_eur as statement_eur, quantity as statement_quantity, price as statement_price,
                'unknown_segment' as part, 'unknown_segment' as reason
            from ({UNKNOWN_ROWS}) where {matching(shown_key=segment)}
        )"""
    if part:
        conditions += [_IN_A_PART, matching(part=None if part == "total" else part)]
    if only:
        conditions.append(ITEM_KINDS[only][1])
    if not (part or only or segment):
        conditions.append("rank is not null")
    return f"""
        select * exclude (stake_eur) rename (claimed_eur as claimable_eur)
        from {source} where {" and ".join(conditions)}
        order by rank nulls last, start_utc, unit, component, statement_eur, statement_quantity
    """


def claimed_items_query(**values: object) -> str:
    """The items of the claims that were sent, with what this statement repays of each."""
    return f"""
        select * exclude (answered_on, note) from ({_CLAIMED_ITEMS}) where {matching(**values)}
        order by claim_number, cause, start_utc, unit, component
    """


def claims_of(connection: duckdb.DuckDBPyConnection, item: Record) -> list[Record]:
    """What was claimed of an item, which may be of an earlier statement with periods of another length."""
    if not has_table(connection, "item_progress"):
        return []
    query = f"""
        from ({_CLAIMED_ITEMS})
        where component = $component and unit = $unit and start_utc + to_minutes(minutes) > $start_utc
            and start_utc < $start_utc + to_minutes($minutes)
        order by start_utc
    """
    return records(
        connection, query, {key: item[key] for key in ("component", "unit", "start_utc", "minutes")}
    )


def assumed_lines_query(assumption: str, unit: str | None, day: date | None) -> str:
    """The compared lines that rest on an assumption which the statement does not bear out."""
    return f"""
        select {_ENTRY_COLUMNS} from entries
        where list_contains(assumptions, {literal(assumption)}) and {matching(unit=unit, delivery_date=day)}
            and (component, unit, slot_utc) in (
                select (component, unit, start_utc) from compared where part = 'assumed'
            )
        order by start_utc, line_id
    """


def entries_of(connection: duckdb.DuckDBPyConnection, item: Record) -> list[Record]:
    """The ledger lines and the statement rows that were added up into an item."""
    slot = matching(component=item["component"], unit=item["unit"], slot_utc=item["start_utc"])
    query = f"select {_ENTRY_COLUMNS} from entries where {slot} order by side, start_utc, line_id, source_row"
    return records(connection, query)


def sums_of(connection: duckdb.DuckDBPyConnection, query: str) -> Record:
    """Of each column of euros, over all the pages of a list."""
    return records(connection, f"select sum(columns('_eur$')) from ({query})")[0]
