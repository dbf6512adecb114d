"""Proposes a component for each segment that Cuadre does not know, from the ledger lines that it matches."""

import json

import duckdb

from cuadre.workbench.compare.concepts import UNKNOWN

# Both sides are added up by the hour, since they may split it differently. A setting's key is a segment
# or one entry code of it, and its value is a component or a whole service.
_PROPOSALS = f"""
create or replace view unknown_rows as
select *, unnest([concept, concept || '/' || entry_code]) as setting_key
from statement where component = '{UNKNOWN}';

create or replace table proposals as
with theirs as (
    select
        concept, setting_key, unit, date_trunc('hour', start_utc) as hour_utc,
        whole_sum(quantity) as quantity, sum(amount_eur) as amount_eur,
        count(*) over (partition by setting_key) as hours
    from unknown_rows
    -- A key that also holds known rows would take those with it.
    where setting_key not in (
        select distinct unnest([concept, concept || '/' || coalesce(entry_code, '')])
        from statement where component != '{UNKNOWN}'
    )
    group by concept, setting_key, unit, hour_utc
),
unstated as (
    select *, date_trunc('hour', start_utc) as hour_utc
    from ledger semi join theirs using (unit)
    where (component, unit) not in (select (component, unit) from statement)
),
ours as (
    select component as candidate, false as is_service, unit, hour_utc,
        sum(quantity) as quantity, sum(amount_eur) as amount_eur
    from unstated group by all
    union all
    select component, false, unit, hour_utc, sum(quantity), sum(amount_eur)
    from unstated where direction is not null group by component, unit, hour_utc, direction
    union all
    select service, true, unit, hour_utc, sum(quantity), sum(amount_eur)
    from unstated where service != component group by all
),
best as (
    select
        concept, setting_key, candidate, is_service, hours,
        count(distinct (unit, hour_utc)) as matched_hours,
        count(distinct (unit, hour_utc)) filter (where ours.amount_eur = theirs.amount_eur)
            as same_amount_hours
    from theirs inner join ours using (unit, hour_utc)
    where coalesce(abs(theirs.quantity) = abs(ours.quantity), theirs.amount_eur = ours.amount_eur)
    group by concept, setting_key, candidate, is_service, hours
    having 2 * matched_hours > hours
    qualify row_number() over (
        partition by setting_key order by matched_hours desc, same_amount_hours desc, is_service, candidate
    ) = 1
),
-- One line for the segment is enough, unless its entry codes match different components.
split as (
    select concept from best where setting_key != concept group by all having count(distinct candidate) > 1
)
select best.* from best
where
    if(
        concept in (from split) or concept not in (select setting_key from best),
        setting_key != concept,
        setting_key = concept
    );

create or replace table proposed_lines as
select distinct ledger.component, ledger.unit
from proposals
inner join (select distinct setting_key, unit from unknown_rows) as named using (setting_key)
inner join (select distinct service, component, unit from ledger) as ledger
    on named.unit = ledger.unit and candidate = if(is_service, ledger.service, ledger.component)
where (ledger.component, ledger.unit) not in (select (component, unit) from statement)
"""


def propose_components(connection: duckdb.DuckDBPyConnection) -> None:
    """Makes `proposals`, and `proposed_lines` for the components and units that they would pair."""
    connection.execute(_PROPOSALS)


def setting_to_paste(connection: duckdb.DuckDBPyConnection) -> str | None:
    proposals = connection.execute("select setting_key, candidate from proposals order by all").fetchall()
    # A JSON string is also a TOML one.
    lines = [f'{json.dumps(key, ensure_ascii=False)} = "{candidate}"' for key, candidate in proposals]
    return "\n".join(["[publishers.statement_segments]", *lines]) if lines else None
