"""Takes out of the comparison what Cuadre cannot vouch for, so that it is never claimed.

A row that only the statement has is a difference only if the run would have booked it, had it been due.
A line that only the ledger has is one only if the statement would have shown it.
"""

import duckdb

from cuadre.warehouse import Run
from cuadre.workbench.compare.concepts import NOT_SETTLED, UNKNOWN
from cuadre.workbench.stored import stored

_TERTIARY = ["tertiary_scheduled", "tertiary_direct", "tertiary_mer"]
# A run that has lines of the second has the inputs of the first, even where it has no line of it.
_SETTLED_WITH = {
    **{code: ["redispatch"] for code in ("kbo", "limited_energy", "start_up", "redispatch_non_delivery")},
    **dict.fromkeys(_TERTIARY, _TERTIARY),
    "tertiary_non_delivery": [*_TERTIARY, "rr"],
    "reserve_non_delivery": ["reserve"],
    "srad_non_delivery": ["srad_energy"],
}
_CHECK_COLUMNS = "service varchar, component varchar, unit varchar, start_utc timestamp, minutes integer"

_LEAVE_OUT = "update compared set class = null, difference_eur = null, part = '{part}', reason = '{reason}'"

_UNKNOWN_UNIT = (
    "where ledger_eur is null and statement_eur is not null and unit not in (select unit from owners)"
)
_NO_INPUTS = "where ledger_eur is null and component not in (select component from settled_components)"
# These are settled only on the days with meters and prices, and nothing lists the other days.
_NO_INPUTS_THAT_DAY = """
where
    ledger_eur is null
    and component in ('imbalance', 'secondary_cost', 'srad_cost', 'adjustment_cost', 'shared_costs')
    and (component, unit, delivery_date) not in (
        select (component, unit, delivery_date) from compared where ledger_eur is not null
    )
"""
_NOT_CHECKED = """
where class is not null and statement_eur is not null and exists (
    from {checks} as checks
    where
        checks.unit = compared.unit
        and date_trunc('hour', checks.start_utc) = date_trunc('hour', compared.start_utc)
        and (checks.start_utc = compared.start_utc or greatest(checks.minutes, compared.minutes) = 60)
        and (checks.component = compared.component or checks.service = compared.component)
)
"""
# An older run only counts the checks that it did not make, so any penalty of that service may be one.
_PERHAPS_NOT_CHECKED = """
where ledger_eur is null and component in (
    select if(service = 'constraints', 'redispatch', service) || '_non_delivery'
    from {coverage} where unchecked > 0 and item like '% checks' and item != 'start checks'
)
"""

# Red Eléctrica sends a file for each day, and its first run of a month covers only days 1 to 15.
_DAY_NOT_STATED = """
where
    statement_eur is null
    and delivery_date not in (select date from statement)
    and exists (from statement where segment is not null)
"""
_PERHAPS_IN_UNKNOWN_SEGMENT = f"""
where statement_eur is null and (
    (component, unit) in (select (component, unit) from proposed_lines)
    or (
        (component, unit) not in (select (component, unit) from statement)
        and (unit, date_trunc('hour', start_utc)) in (
            select (unit, date_trunc('hour', start_utc)) from statement where component = '{UNKNOWN}'
        )
    )
)
"""

_UNPAIRED_ROWS = f"""
insert into compared by name
select
    concept as component, unit, date as delivery_date, period, minutes, start_utc,
    amount_eur as statement_eur, quantity as statement_quantity, price as statement_price,
    source_file, source_row,
    if(stated.component = '{UNKNOWN}', 'unknown_segment', 'not_settled') as part,
    if(stated.component = '{UNKNOWN}', 'unknown_segment', 'segment') as reason
from stated where is_selected and stated.component in ('{NOT_SETTLED}', '{UNKNOWN}')
"""


def leave_out_unsettled(connection: duckdb.DuckDBPyConnection, run: Run) -> None:
    """Gives rows of `compared` their `reason`, and adds the statement's rows that pair with nothing."""
    _list_settled_components(connection)
    if "results/checks_not_made" in run.manifest["tables"]:
        not_checked = _NOT_CHECKED.format(checks=stored(run, "results/checks_not_made", _CHECK_COLUMNS))
    else:
        coverage = stored(run, "results/coverage", "service varchar, item varchar, unchecked bigint")
        not_checked = _PERHAPS_NOT_CHECKED.format(coverage=coverage)
    for part, reason, condition in [
        ("not_settled", "unknown_unit", _UNKNOWN_UNIT),
        ("not_settled", "not_checked", not_checked),
        ("not_settled", "no_inputs", _NO_INPUTS),
        ("not_settled", "no_inputs", _NO_INPUTS_THAT_DAY),
        ("not_settled", "day_not_stated", _DAY_NOT_STATED),
        ("unknown_segment", "awaits_segment", _PERHAPS_IN_UNKNOWN_SEGMENT),
    ]:
        connection.execute(f"{_LEAVE_OUT.format(part=part, reason=reason)} {condition} and reason is null")
    connection.execute(_UNPAIRED_ROWS)


def _list_settled_components(connection: duckdb.DuckDBPyConnection) -> None:
    pairs = connection.execute("select distinct component, own_component from ledger").fetchall()
    booked = {name for pair in pairs for name in pair}
    settled = booked | {code for code, sources in _SETTLED_WITH.items() if booked.intersection(sources)}
    connection.execute(
        "create or replace table settled_components as select unnest(?::varchar[]) as component",
        [sorted(settled)],
    )
