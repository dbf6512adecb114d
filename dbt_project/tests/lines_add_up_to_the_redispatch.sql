-- The lines of each unit, code, direction and hour hold exactly the energy of the input rows.
{{ config(meta={'dagster': {'ref': {'name': 'priced_lines'}}}) }}

with energies as (
    select
        redispatches.unit,
        redispatches.code,
        if(redispatches.energy_mwh > 0, 'up', 'down') as direction,
        {{ hour_of('redispatches.start_utc') }} as hour_start_utc,
        redispatches.energy_mwh
    from {{ source('inputs', 'redispatches') }} as redispatches
    cross join {{ source('stages', 'run_settings') }} as settings
    anti join {{ ref('redispatch_codes') }} as codes on redispatches.code = codes.code and codes.process = 'other'
    where redispatches.date between settings.first_day and settings.last_day
    union all
    select
        unit,
        code,
        direction,
        {{ hour_of('start_utc') }} as hour_start_utc,
        -quantity as energy_mwh
    from {{ ref('priced_lines') }}
    where component = 'redispatch'
)

select
    unit,
    code,
    direction,
    hour_start_utc
from energies
group by all
having sum(energy_mwh) != 0
