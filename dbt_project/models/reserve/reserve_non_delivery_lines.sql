-- One row per unit and hour that provided less reserve than it was assigned (P.O. 3.9 §8.1).
{{ config(materialized='ephemeral') }}

select
    'reserve.shortfall_' || branch as rule,
    cast(provided_mw - assigned_mw as decimal(18, 3)) as quantity,
    {{ to_cent(times('reserve_penalty', 'hour_price')) }} as price,
    -- What the line keeps.
    '' as item,
    unit, start_utc, minutes, direction, assigned_mw, reported_mw, available_mw, pdvp_mwh, measure_mwh, fast_start,
    reserve_penalty, hour_price, has_marginal, scope, is_published, is_marginal_assumed_absent, is_pmd_a_mean,
    is_partly_reported, is_fast_start_given, is_idle_assumed, uses_telemetry
from {{ ref('reserve_checks') }}
inner join {{ ref('reserve_hours') }} using (start_utc)
where provided_mw < assigned_mw
