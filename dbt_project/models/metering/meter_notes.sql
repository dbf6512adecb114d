-- One row per unit and quarter-hour whose meter has a surplus, lacks something or differs from the operator's.

with quarters as (
    select
        *,
        {{ quarters_of('start_utc', 'minutes') }} as quarter_utc
    from {{ ref('raised_meters') }}
    where surplus_mwh is not null or missing is not null or differs
)

select
    unit,
    quarter_utc as start_utc,
    arg_min(
        if(minutes = 15, surplus_mwh, {{ quarter_share('surplus_mwh', 'minute(quarter_utc) // 15 + 1') }}), minutes
    ) filter (where missing is null) as surplus_mwh,
    arg_max(missing, minutes) as missing,
    bool_or(differs) as meter_differs
from quarters
group by all
