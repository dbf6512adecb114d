-- One row per finding of a check that marks lines by its reach, with what the seed `checks` says of that reach.
-- A model named here must not read the ledger. Where one does, the model that it reports on stands in for it.
{% set place = 'check_id, unit, delivery_date, period, source_file, source_row' %}

with judged as (
    select {{ place }} from {{ source('offer_checks', 'constraint_offers_findings') }}
    union all
    select {{ place }} from {{ source('offer_checks', 'tertiary_offers_findings') }}
    -- Tertiary offers price nothing but the real-time redispatches of edition 2013.
    where
        unit in (
            select drawn.unit from {{ ref('redispatch_rows') }} as drawn
            where drawn.method = 'tertiary_offer'
        )
),

findings as (
    select {{ place }} from {{ source('noticed', 'reading_findings') }}
    union all
    select * from judged
    {% for subject in ['offer', 'start', 'marginal_price', 'reserve', 'rr'] %}
        union all
        select {{ place }} from {{ ref(subject ~ '_findings') }}
        where check_id != 'code_unknown'
    {% endfor %}
    -- That finding counts the rows of a code, and does not say whose they are.
    union all by name
    select
        'code_unknown' as check_id,
        unit,
        delivery_date
    from {{ ref('redispatch_rows') }}
    where method = 'published' and process = 'other'
    union all by name
    select
        breaks.check_id,
        breaks.unit,
        calendar.delivery_date
    from {{ ref('chain_breaks') }} as breaks
    inner join {{ ref('calendar') }} as calendar on breaks.start_utc = calendar.start_utc
    union all by name
    select
        'unit_unknown' as check_id,
        first_day as delivery_date
    from {{ ref('unused_rows') }}
    where input_table = 'other_energy' or (input_table in ('meters', 'schedules') and {{ setting('scope') }} = 'system')
)

select distinct
    findings.*,
    checks.assumptions as assumption_id,
    string_split(checks.doubts, ' ') as doubts,
    checks.whose,
    checks.during
from findings
inner join {{ ref('checks') }} as checks on findings.check_id = checks.check_id
where checks.whose is not null
