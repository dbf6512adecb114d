-- One row per unit and day of the month: the programmes and kinds of energy that the inputs hold for it.
-- A period without a row is zero only in what is `held`. One row shows that, even a row of zero.

with days as (
    select distinct delivery_date from {{ ref('calendar') }}
    where in_month
),

energies as (
    select distinct
        redispatches.unit,
        redispatches.date as delivery_date,
        codes.process as input
    from {{ source('inputs', 'redispatches') }} as redispatches
    inner join {{ ref('redispatch_codes') }} as codes on redispatches.code = codes.code
    union all
    select distinct
        unit,
        date as delivery_date,
        'tertiary' as input
    from {{ source('inputs', 'tertiary_activations') }}
    union all
    select distinct
        unit,
        date as delivery_date,
        kind as input
    from {{ source('inputs', 'other_energy') }}
),

of_units as (
    select * from energies
    union all
    -- A party is told its redispatches of both phases together, and most units have only one of them.
    select
        unit,
        delivery_date,
        unnest(['phase_1', 'phase_2']) as input
    from energies
    where input in ('phase_1', 'phase_2') and {{ setting('scope') }} = 'portfolio'
    union all
    select
        unit,
        delivery_date,
        programme as input
    from {{ ref('schedule_days') }}
),

of_everyone as (
    select
        delivery_date,
        programme as input
    from {{ ref('programme_days') }}
    where is_whole_system
    union
    select
        delivery_date,
        input
    from energies
    -- Secondary energy is usually given by zone, which says nothing of each unit's.
    where {{ setting('scope') }} = 'system' and input != 'secondary'
    union
    select
        delivery_date,
        unnest({{ setting('none_assigned') }}) as input
    from days
),

codes as (
    select unit from of_units
    {% for table in ['units', 'limits', 'offer_units', 'curtailment_factors'] %}
        union
        select unit from {{ source('inputs', table) }}
    {% endfor %}
),

given as (
    select * from of_units
    union all by name
    select * from codes cross join of_everyone
),

listed as (
    select
        codes.unit,
        days.delivery_date,
        list_distinct(list(given.input)) as held
    from codes
    cross join days
    left join given on codes.unit = given.unit and days.delivery_date = given.delivery_date
    group by codes.unit, days.delivery_date
)

select
    *,
    list_filter(['P48CIERRE', 'P48', 'PHFC'], lambda programme: list_contains(held, programme))[1] as latest,
    -- Whether that programme, with the steps that it does not hold yet, is all that the unit was told to do.
    latest is not null and (latest != 'PHFC' or list_has_all(held, {{ operation_kinds() }})) as is_latest_final
from listed
