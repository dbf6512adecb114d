-- One row per unit and hour whose reserve is to be checked. At most, all that was assigned is charged.
{{ config(materialized='ephemeral') }}

select
    'reserve' as service,
    'reserve_non_delivery' as component,
    'reserve provision' as item,
    'P.O. 3.9 §8.1' as reference,
    checks.unit,
    checks.start_utc,
    hours.minutes,
    checks.lacks as missing,
    abs({{ amount_eur('checks.assigned_mw', to_cent(times('hours.reserve_penalty', 'hours.hour_price'))) }})
        as at_stake_eur
from {{ ref('reserve_checks') }} as checks
inner join {{ ref('reserve_hours') }} as hours on checks.start_utc = hours.start_utc
