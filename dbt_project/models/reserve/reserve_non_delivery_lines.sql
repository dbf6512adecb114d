-- One row per unit and hour that provided less reserve than it was assigned (P.O. 3.9 §8.1).
{{ config(materialized='ephemeral') }}

select
    checks.*,
    hours.* exclude (start_utc),
    'reserve.shortfall_' || checks.branch as rule,
    '' as item,
    cast(checks.provided_mw - checks.assigned_mw as decimal(18, 3)) as quantity,
    hours.penalty_price as price
from {{ ref('reserve_checks') }} as checks
inner join {{ ref('reserve_hours') }} as hours on checks.start_utc = hours.start_utc
where checks.provided_mw < checks.assigned_mw
