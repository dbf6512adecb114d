-- What the inputs hold of a redispatched unit's programmes on a day, as lists of their names.
-- `empty` are those that other units have and it has not. They count as zero, which in one party's files is a guess.

with days as (
    select distinct
        unit,
        delivery_date,
        unnest(['PDBF', 'PDVP', 'PHFC']) as programme
    from {{ ref('redispatch_rows') }}
),

given as (
    select distinct
        unit,
        delivery_date,
        programme
    from {{ ref('schedule_days') }}
),

judged as (
    select
        days.*,
        {{ has_programme('days.programme', 'days.unit', 'days.delivery_date') }} as is_known,
        {{ is_idle_day_assumed('days.programme', 'days.unit', 'days.delivery_date') }} as is_idle_day,
        not programmes.is_whole_system and given.unit is null as is_empty
    from days
    left join given using (unit, programme, delivery_date)
    left join {{ ref('programme_days') }} as programmes using (programme, delivery_date)
)

select
    unit,
    delivery_date,
    list(if(not is_known, programme, null)) as missing_programmes,
    list(if(is_empty, programme, null)) as empty_programmes,
    list(if(is_idle_day, programme, null)) as idle_day_programmes
from judged
group by all
