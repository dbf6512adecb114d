-- One row: each kind of assigned energy that is taken as zero only because the month's inputs hold nothing of it
-- (P.O. 14.4 §13.2, §13.3). One row of zero shows that there was none, and so does the setting `none_assigned`.

with given as (
    select distinct kind, date from {{ source('inputs', 'other_energy') }}
    union all
    select distinct 'tertiary' as kind, date from {{ source('inputs', 'tertiary_activations') }}
    union all
    select distinct
        codes.process as kind,
        redispatches.date
    from {{ source('inputs', 'redispatches') }} as redispatches
    inner join {{ ref('redispatch_codes') }} as codes on redispatches.code = codes.code
),

known as (
    select kind from given
    where date between {{ setting('first_day') }} and {{ setting('last_day') }}
    union all
    select unnest(none_assigned) as kind from {{ source('stages', 'run_settings') }}
)

select
    {% for kind in ['tertiary', 'rr', 'srad', 'transfer'] -%}
        count(*) filter (where kind = '{{ kind }}') = 0 as lacks_{{ kind }},
    {% endfor -%}
    count(*) filter (where kind = 'real_time') = 0 as lacks_real_time
from known
