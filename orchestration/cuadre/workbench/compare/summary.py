"""The outcome of a comparison in sentences, which a terminal, a page or a workbook shows."""

import json
from collections.abc import Iterator

import duckdb

from cuadre.core.rulebook import texts_not_held
from cuadre.errors import SCREENFUL
from cuadre.messages import _, ngettext
from cuadre.workbench.compare.deadline import deadlines
from cuadre.workbench.compare.labels import (
    comparison_label,
    count_of_causes,
    count_of_differences,
    count_of_items,
)
from cuadre.workbench.compare.recording import has_table
from cuadre.workbench.compare.statement import reading_notes
from cuadre.workbench.reading import Record, euros, in_language, records

_OMITTED_UNITS = """
select participant, count(distinct unit) - 1 as others, min(unit) as first_unit, count(*) as lines
from ledger
where is_selected and not is_covered and participant in (select participant from ledger where is_covered)
group by participant order by participant
"""
_OTHER_RUNS = """
select public_run, stated_run, min(source_file) as source_file from published_prices
where public_run != stated_run and not is_beside group by all order by all
"""
_CLAIM_TOTALS = """
select sum(new_eur) as sent_eur, sum(repaid_eur) as repaid_eur, sum(standing_eur) as standing_eur
from followed_claims
"""


def is_agreed(connection: duckdb.DuckDBPyConnection) -> bool:
    """Whether something was compared, and nothing differs."""
    [totals] = records(connection, "from outcome")
    return totals["items"] > 0 and not totals["differences"]


def claim_totals(connection: duckdb.DuckDBPyConnection) -> Record | None:
    """Of the claims that were sent, if any were."""
    return records(connection, _CLAIM_TOTALS)[0] if has_table(connection, "followed_claims") else None


def verdict(connection: duckdb.DuckDBPyConnection) -> str:
    """The outcome, what the claim holds, and what became of the claims that were sent."""
    sentences = list(_outcome(records(connection, "from outcome")[0]))
    if sent := claim_totals(connection):
        sentences.append(
            _(
                "You have claimed {sent_eur} of this month. Repaid: {repaid_eur}. Standing: {standing_eur}.",
                **{name: euros(amount_eur) for name, amount_eur in sent.items()},
            )
        )
    return " ".join(sentences)


def _outcome(totals: Record) -> Iterator[str]:
    if not totals["items"]:
        yield _("Nothing could be compared: the run settles none of the statement's rows.")
        return
    compared = {
        "items": count_of_items(totals["items"]),
        "units": ngettext("{count:,} unit", "{count:,} units", count=totals["units"]),
    }
    if not totals["differences"]:
        yield _("{items} of {units} compared: no differences.", **compared)
        return
    yield _(
        "{items} of {units} compared: {differences}, in {causes}.",
        differences=count_of_differences(totals["differences"]),
        causes=count_of_causes(totals["causes"]),
        **compared,
    )
    if totals["gaps"]:
        yield ngettext(
            "Ledger less statement: {net_eur}, leaving out {count:,} item whose amount is unknown.",
            "Ledger less statement: {net_eur}, leaving out {count:,} items whose amounts are unknown.",
            count=totals["gaps"],
            net_eur=euros(totals["net_eur"]),
        )
    else:
        yield _("Ledger less statement: {net_eur}.", net_eur=euros(totals["net_eur"]))
    yield from _treatments(totals)


def _treatments(totals: Record) -> Iterator[str]:
    def figures(name: str) -> dict[str, str]:
        return {name: count_of_causes(totals[name]), f"{name}_eur": euros(totals.get(f"{name}_eur"))}

    if totals["bar"]:
        yield comparison_label("bar", totals["bar"]).translated()
    elif totals["claimed"]:
        yield _("The claim holds {claimed_eur}, in {claimed}.", **figures("claimed"))
    else:
        yield _("There is nothing to claim.")
    if totals["included"]:
        yield _("You added {included} to it, of {included_eur}.", **figures("included"))
    if totals["excluded"]:
        yield _("You dropped {excluded}, of {excluded_eur}.", **figures("excluded"))
    if totals["owed"]:
        yield _("Owed by you, and shown apart: {owed_eur}, in {owed}.", **figures("owed"))
    if totals["open"]:
        yield _("Open, and not claimed: {open}.", **figures("open"))


def law_not_held(connection: duckdb.DuckDBPyConnection) -> list[str]:
    month = records(connection, "from options")[0]["month"]
    return [in_language(text, "note") for text in texts_not_held(month)]


def setting_to_paste(connection: duckdb.DuckDBPyConnection) -> str | None:
    proposals = connection.execute("select setting_key, candidate from proposals order by all").fetchall()
    # A JSON string is also a TOML one.
    lines = [f'{json.dumps(key, ensure_ascii=False)} = "{candidate}"' for key, candidate in proposals]
    return "\n".join(["[publishers.statement_segments]", *lines]) if lines else None


def caveats(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    """The deadline, the law that is not held, and what the list of differences leaves out."""
    [totals] = records(connection, "from outcome")
    if totals["differences"]:
        yield from list(deadlines(connection)) or [
            _(
                "No deadline is stated, because the inputs hold no calendar of this month. "
                "It comes in the liquicomun zip."
            )
        ]
    yield from law_not_held(connection)
    yield from _left_out(totals)
    for mixed in records(connection, _OTHER_RUNS):
        yield _(
            "The statement is of run {stated_run}, but the ledger uses prices or costs of run {public_run}, "
            "as in {source_file}. Settle again with both zips of {stated_run}.",
            **mixed,
        )
    yield from map(_of_another_brp, records(connection, _OMITTED_UNITS))
    notes = reading_notes(connection)
    yield from (note.translated() for note in notes[:SCREENFUL])
    if hidden := notes[SCREENFUL:]:
        yield ngettext(
            "... and {count:,} more note on the statement's files.",
            "... and {count:,} more notes on the statement's files.",
            count=len(hidden),
        )


def _left_out(totals: Record) -> Iterator[str]:
    if totals["tolerated"]:
        yield _(
            "Within the tolerance and not listed: {tolerated}, net {tolerated_eur}.",
            tolerated=count_of_differences(totals["tolerated"]),
            tolerated_eur=euros(totals["tolerated_eur"]),
        )
    if totals["on_absent_days"]:
        yield _(
            "Missing on days that the statement lacks altogether: {count:,}. "
            "To leave them out, use cuadre compare --from and --to.",
            count=totals["on_absent_days"],
        )
    if totals["of_absent_components"]:
        yield _(
            "Missing in components that the statement lacks altogether: {count:,}. "
            "To leave them out, use cuadre compare --component.",
            count=totals["of_absent_components"],
        )
    if totals["day_not_stated"]:
        yield _(
            "Not compared, for falling on days that the statement's files do not cover: "
            "{day_not_stated} of the ledger.",
            day_not_stated=count_of_items(totals["day_not_stated"]),
        )
    if totals["awaits_segment"]:
        yield _(
            "Not compared until the unknown segments are mapped: {awaits_segment} of the ledger, "
            "net {awaits_segment_eur}.",
            awaits_segment=count_of_items(totals["awaits_segment"]),
            awaits_segment_eur=euros(totals["awaits_segment_eur"]),
        )


def _of_another_brp(omitted: Record) -> str:
    units = omitted["first_unit"]
    if omitted["others"]:
        units = ngettext(
            "{unit} and {count:,} other unit",
            "{unit} and {count:,} other units",
            count=omitted["others"],
            unit=units,
        )
    return _(
        "Not compared, for being of another BRP: {units} of {participant}, with {lines}. "
        "To add them, use cuadre compare --participant.",
        units=units,
        participant=omitted["participant"],
        lines=ngettext("{count:,} line", "{count:,} lines", count=omitted["lines"]),
    )
