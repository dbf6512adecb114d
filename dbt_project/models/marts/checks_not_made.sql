-- One row per check that lacks an input. It charges nothing; `at_stake_eur` is the most that it could have.
{{ config(tags=['stored']) }}

select
    checks.*,
    calendar.delivery_date
from {{ ref('delivery_checks') }} as checks
inner join {{ ref('calendar') }} as calendar on checks.start_utc = calendar.start_utc
where checks.missing is not null
