"""The claim workbook. It holds only what is asked of Red Eléctrica, with the law and records behind it."""

from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

import duckdb

from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.language import language, month_name
from cuadre.messages import Message, _
from cuadre.warehouse import Run
from cuadre.workbench.compare.causes import cause_sentence
from cuadre.workbench.compare.deadline import deadlines, settlement_run
from cuadre.workbench.compare.labels import comparison_label, count_of_causes
from cuadre.workbench.compare.sheets import add_query, add_rows
from cuadre.workbench.compare.summary import law_not_held
from cuadre.workbench.compare.working import WORKING_COLUMNS, working_in_language
from cuadre.workbench.explain import explain_lines
from cuadre.workbench.explain.words import citation
from cuadre.workbench.reading import euros, records, run_facts
from cuadre.workbench.workbook import Row, Workbook, new_workbook

# Red Eléctrica's.
CLAIM_LANGUAGE = "es"

_GROUNDS = {
    "proved": Message("The operator's own quantity, at the price that is due"),
    "supported": Message("Our records"),
    "included": Message("Added by the claimant's own choice"),
}
_IS_CLAIMED = "treatment in ('claimed', 'included')"
_CAUSES = f"""
select
    *,
    -- The lines of any other cause cite their own sections.
    (
        select min(concat_ws(' ', procedure, section)) from run_rules
        where component = coalesce(causes.component, 'imbalance') and edition = $edition
            and (causes.verdict = 'proved' or causes.kind in ('exempt', 'meter'))
    ) as law
from causes where {_IS_CLAIMED} order by cause_number
"""
_CAUSE_COLUMNS = (
    "cause_number",
    "ground",
    "differences",
    "statement_eur",
    "due_eur",
    "claimed_eur",
    "law",
    "text",
)
_DIFFERENCES = f"""
select rank, cause_number, component, unit, delivery_date, period, minutes, statement_quantity, due_quantity,
    statement_price, due_price, statement_eur, coalesce(statement_eur, 0) + claimed_eur as due_eur,
    claimed_eur, operator_mwh, own_mwh, record_file, record_row
from differences where {_IS_CLAIMED} order by cause_number, start_utc, rank
"""
_ENTRIES = f"""
differences inner join entries
    on differences.component = entries.component and differences.unit = entries.unit
    and differences.start_utc = entries.slot_utc and {_IS_CLAIMED}
"""
# A proof rests on the statement and the published price alone, so it cites none of the party's lines.
_LINE_RANKS = f"""
select line_id, rank, verdict from {_ENTRIES} where side = 'ledger' and not is_proved
order by rank, entries.start_utc, line_id
"""
_STATEMENT_ROWS = f"""
select rank, entries.source_file, entries.source_row, entries.component, entries.unit, entries.delivery_date,
    entries.period, entries.minutes, quantity, price, amount_eur, segment
from {_ENTRIES} where side = 'statement' order by rank, entries.start_utc, entries.source_row
"""
_EVIDENCE_COLUMNS = ("rank", "line_id", "role", "table", "source_file", "source_row", "values")


def write_claim(connection: duckdb.DuckDBPyConnection, run: Run, path: Path) -> None:
    [outcome] = records(connection, "from outcome")
    if outcome["bar"]:
        raise UsageError(comparison_label("bar", outcome["bar"]))
    with new_workbook(path) as book:
        title = _("Claim on the statement of {month}", month=month_name(Month.parse(run.month).first_day))
        book.add_cover(_("Claim"), title, _cover(connection, run))
        add_rows(book, _("Causes"), _CAUSE_COLUMNS, _causes(connection, run))
        add_query(book, _("Differences"), connection.execute(_DIFFERENCES))
        add_query(book, _("Statement rows"), connection.execute(_STATEMENT_ROWS))
        _add_working(book, run, connection.execute(_LINE_RANKS).fetchall())


def language_warning() -> str | None:
    """For a claim that is not in the language in which it must be sent."""
    if language() == CLAIM_LANGUAGE:
        return None
    return _(
        "This claim is in English, and Red Eléctrica must receive it in Spanish. "
        "Write that one with --lang es, or download it from the Statement page."
    )


def _causes(connection: duckdb.DuckDBPyConnection, run: Run) -> Iterator[Row]:
    grounds = {code: ground.translated() for code, ground in _GROUNDS.items()}
    see_lines = _("See the sheet Ledger lines.")
    for cause in records(connection, _CAUSES, {"edition": run.manifest["edition"].split(", ")[-1]}):
        cause |= {
            "ground": grounds["included" if cause["treatment"] == "included" else cause["verdict"]],
            "due_eur": cause["statement_eur"] + cause["claimed_eur"],
            "law": citation(cause["law"]) if cause["law"] else see_lines,
            "text": cause_sentence(cause),
        }
        yield [cause[column] for column in _CAUSE_COLUMNS]


def _add_working(book: Workbook, run: Run, claimed: list[tuple[str, int, str]]) -> None:
    working = working_in_language()
    ranks = {line_id: rank for line_id, rank, verdict in claimed}
    # The statement bears out whatever a supported line assumed.
    borne_out = {line_id for line_id, rank, verdict in claimed if verdict == "supported"}
    lines: list[Row] = []
    cells_of = itemgetter(*WORKING_COLUMNS)

    def evidence() -> Iterator[Row]:
        # The input rows are many, so they are streamed; the other two sheets are gathered on the way.
        for explanation in explain_lines(run, ranks):
            line = working.line(explanation)
            rank = ranks[line["line_id"]]
            if line["line_id"] in borne_out:
                line["assumptions"] = None
            lines.append((rank, *cells_of(line)))
            for row in explanation.inputs:
                role, table, values = working.input_row(row)
                yield rank, line["line_id"], role, table, row.source_file, row.source_row, values

    add_rows(book, _("Evidence"), _EVIDENCE_COLUMNS, evidence())
    add_rows(book, _("Ledger lines"), ("rank", *WORKING_COLUMNS), lines)
    add_rows(book, _("Readings"), ("reading_id", "reference", "text"), working.readings.values())


def _cover(connection: duckdb.DuckDBPyConnection, run: Run) -> Iterator[tuple[str, str]]:
    [outcome] = records(connection, "from outcome")
    if warning := language_warning():
        yield _("Not to be sent"), warning
    yield _("Addressee"), _("Red Eléctrica, as system operator")
    yield _("From (BRP)"), ", ".join(row["brp"] for row in records(connection, "from party order by brp"))
    if name := settlement_run(connection):
        yield _("Statement"), name
    request = _(
        "Under P.O. 14.1 §4.3, we ask you to review the entries on the sheet Differences, "
        "and to correct them in the next settlement."
    )
    yield _("Request"), request if outcome["claimed"] else _("There is nothing to claim.")
    yield _("Owed to us"), euros(outcome["claimed_eur"])
    if outcome["included"]:
        added = _(
            "The claimant chose to add {included}, of {included_eur}, as the sheet Causes shows.",
            included=count_of_causes(outcome["included"]),
            included_eur=euros(outcome["included_eur"]),
        )
        yield _("The claimant's choice"), added
    if outcome["excluded"]:
        dropped = count_of_causes(outcome["excluded"])
        yield _("The claimant's choice"), _("The claimant chose to leave out {excluded}.", excluded=dropped)
    if dates := list(deadlines(connection)):
        yield _("Deadline"), " ".join(dates)
    if texts := law_not_held(connection):
        yield _("The law applied"), " ".join(texts)
    how = _(
        "Each amount claimed is the amount due less the amount stated. The column `rank` ties a difference "
        "to its statement rows, lines and evidence. Times are Madrid's."
    )
    yield _("How to read it"), how
    yield from run_facts(run)
