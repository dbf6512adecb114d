-- The offers on which each redispatch may draw. Real time may fall back on the day-ahead offer.

with offers as (
    {% for table, process, is_default in [
        ('judged_constraint_offers', 'process', 'default_offer'), ('judged_tertiary_offers', "'tertiary'", 'false')
    ] %}
        select
            unit,
            direction,
            {{ process }} as offer_process,
            start_utc as offer_start_utc,
            minutes as offer_minutes,
            bool_or(status = 'valid') as is_offer_valid,
            -- However late a default offer was sent, any other would replace it.
            max(submitted_at) filter (where status = 'valid' and {{ is_default }} is not true) as submitted_at
        from {{ source('stages', table) }}
        where status != 'superseded'
        group by all
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    redispatch.row_id,
    offers.* exclude (unit, direction)
from {{ ref('redispatch_methods') }} as redispatch
inner join offers
    on
        redispatch.unit = offers.unit and redispatch.direction = offers.direction
        and redispatch.hour_start_utc = {{ hour_of('offers.offer_start_utc') }}
where
    case offers.offer_process
        when 'tertiary' then redispatch.method = 'tertiary_offer'
        when 'real_time' then redispatch.method = 'offer' and redispatch.process = 'real_time'
        else redispatch.method = 'offer'
    end
