-- One row per priced item of the month. Positive amounts are paid to the unit.
{{ config(materialized='view', tags=['stored', 'gathered']) }}

with lines as (
    {% for part in ['redispatch', 'common', 'services', 'imbalance', 'allocation', 'brp_cost', 'adjustment'] %}
        select * from {{ ref(part ~ '_ledger') }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

-- sql/unpacking.sql has the three functions.
select
    * exclude (
        term_names, term_values, evidence_outline, own_evidence, assumptions, reading_ids, gap_es, item, process
    ),
    unpacked_terms(term_names, term_values) as terms,
    unpacked_evidence(evidence_outline, own_evidence, unit, start_utc, minutes) as evidence,
    assumptions,
    unpacked_readings(reading_ids) as readings,
    gap_es,
    item,
    process
from lines
