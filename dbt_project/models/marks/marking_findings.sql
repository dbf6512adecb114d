-- One row per finding of a check that marks lines by its reach, with what the seed `checks` says of that reach.
-- A model named here must not read the ledger. Where one does, the model that it reports on stands in for it.
{% set place = 'check_id, unit, delivery_date, period, source_file, source_row' %}

with drawn_offers as (
    select
        redispatch.unit,
        redispatch.direction,
        offers.*
    from {{ ref('usable_offers') }} as offers
    inner join {{ ref('redispatch_rows') }} as redispatch on offers.row_id = redispatch.row_id
),

-- An offer matters if a redispatch may draw on it, and no later valid one would replace it anyway.
judged as (
    {% for table, process in [('constraint_offers', 'blocks.process'), ('tertiary_offers', "'tertiary'")] %}
        select found.*
        from {{ source('offer_checks', table ~ '_findings') }} as found
        inner join {{ source('stages', 'judged_' ~ table) }} as blocks
            on
                found.source_file = blocks.source_file and found.source_row = blocks.source_row
                and found.delivery_date = blocks.date and found.period = blocks.period
        semi join drawn_offers
            on
                blocks.unit = drawn_offers.unit and blocks.direction = drawn_offers.direction
                and {{ process }} = drawn_offers.offer_process and blocks.start_utc = drawn_offers.offer_start_utc
                and (blocks.submitted_at < drawn_offers.submitted_at) is not true
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

findings as (
    select {{ place }} from {{ source('noticed', 'reading_findings') }}
    union all
    select {{ place }} from judged
    {% for subject in ['offer', 'start', 'start_measure', 'marginal_price', 'reserve', 'rr'] %}
        union all
        select {{ place }} from {{ ref(subject ~ '_findings') }}
        where check_id != 'code_unknown'
    {% endfor %}
    -- That finding counts the rows of a code, and does not say whose they are.
    union all by name
    select
        'code_unknown' as check_id,
        unit,
        delivery_date,
        period,
        minutes
    from {{ ref('redispatch_rows') }}
    where method = 'published' and process = 'other'
    union all by name
    select
        breaks.check_id,
        breaks.unit,
        calendar.delivery_date,
        if(breaks.minutes = 60, calendar.hour, calendar.quarter) as period,
        breaks.minutes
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
