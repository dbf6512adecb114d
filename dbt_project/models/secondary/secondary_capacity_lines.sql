-- One row per assignment of secondary capacity and period, and one for each offer that falls short of it
-- (P.O. 14.4 §17.1 to §17.3). An hourly MW holds in each quarter-hour, and the price is that of the period.

with given as (
    select
        *,
        date as delivery_date
    from {{ source('inputs', 'secondary_capacity') }}
),

priced as (
    {{ with_published_price('given', 'secondary_capacity') }}
),

assignments as (
    select
        booked.*,
        coefficients.secondary_offer_penalty,
        coefficients.secondary_backup_penalty
    from ({{ booked_to_zone('priced') }}) as booked
    inner join {{ ref('day_coefficients') }} as coefficients on booked.delivery_date = coefficients.delivery_date
),

lines as (
    select
        *,
        'secondary.capacity' as rule,
        assigned_mw as quantity,
        published_price as price
    from assignments
    where assigned_mw > 0
    {% for offer, offered_mw in [('offer', 'offered_mw'), ('backup', 'backup_mw')] %}
        union all
        select
            *,
            'secondary.{{ offer }}_shortfall' as rule,
            cast({{ offered_mw }} - assigned_mw as decimal(18, 3)) as quantity,
            {{ to_cent(times('secondary_' ~ offer ~ '_penalty', 'published_price')) }} as price
        from assignments
        where has_secondary_penalties and {{ offered_mw }} < assigned_mw
    {% endfor %}
)

select
    *,
    concat_ws('|', given_unit, direction) as item,
    if(rule = 'secondary.capacity', 'published', 'rule') as price_source,
    price_minutes > least(minutes, secondary_capacity_minutes) as is_price_hourly
from lines
