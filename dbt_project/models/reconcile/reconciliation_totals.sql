-- One row per unit, day and diagnosis of the reconciliation. A sum of euros is null if any part is unknown.
{{ config(materialized='view', tags=['stored']) }}

select
    quarters.unit,
    calendar.delivery_date,
    quarters.diagnosis,
    count(*) as quarters,
    min(calendar.quarter) as first_period,
    {% for column in ['schedule_mwh', 'telemetry_mwh', 'meter_mwh', 'deviation_mwh'] -%}
        cast(sum(quarters.{{ column }}) as decimal(18, 3)) as {{ column }},
    {% endfor -%}
    cast(sum(abs(quarters.deviation_mwh)) as decimal(18, 3)) as abs_deviation_mwh,
    cast(
        if(
            count(quarters.deviation_eur) = count(quarters.deviation_mwh), sum(quarters.deviation_eur), null
        ) as decimal(18, 2)
    )
        as deviation_eur,
    cast({{ if_all_known('sum', 'quarters.penalty_eur') }} as decimal(18, 2)) as penalty_eur
from {{ ref('reconciliation') }} as quarters
inner join {{ ref('calendar') }} as calendar on quarters.start_utc = calendar.start_utc
group by quarters.unit, calendar.delivery_date, quarters.diagnosis
