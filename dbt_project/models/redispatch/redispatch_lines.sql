-- One row per redispatch period and price: the price table of P.O. 3.2 Annex I.1.

with periods as (
    select * from {{ ref('redispatch_periods') }}
),

uses as (
    select * from {{ ref('block_uses') }}
),

offered as (
    select
        row_id,
        part,
        sum(used_mwh) as offered_mwh
    from uses
    group by all
),

-- The energy that no block covers, and the method that prices it.
remainders as (
    select
        periods.*,
        cast(periods.energy_mwh - sign(periods.row_energy_mwh) * coalesce(offered.offered_mwh, 0) as decimal(18, 3))
            as quantity,
        case
            when periods.is_offer_valid then 'offer exhausted'
            when not periods.is_offer_valid then 'offer rejected'
        end as fallback,
        case
            when fallback = 'offer rejected' and periods.process = 'phase_2' then 'no_offer'
            when fallback is not null then 'mer'
            when periods.method in ('offer', 'tertiary_offer', 'complex_unknown') then 'published'
            when periods.method = 'session' and periods.session_price is null then 'published'
            else periods.method
        end as pricing
    from periods
    left join offered on periods.row_id = offered.row_id and periods.part = offered.part
    where quantity != 0
),

with_prices as (
    select
        remainders.*,
        prices.pmd_eur_mwh as pmd,
        coefficients.kmay,
        coefficients.kmin,
        previous.* exclude (clock_time, minutes),
        complex.branch as complex_branch,
        complex.price as complex_price,
        complex.terms as complex_terms,
        complex.evidence as complex_evidence,
        -- The 2013 edition has no branch for negative prices.
        coalesce(prices.pmd_eur_mwh < 0 and remainders.edition != '2013', false) as is_negative,
        remainders.pricing = 'mer' and remainders.direction = 'up' and is_negative as needs_pmed,
        {{ row_evidence(
            'PMD', 'prices', 'prices.source_file', 'prices.source_row', 'remainders.start_utc'
        ) }} as pmd_evidence
    from remainders
    inner join {{ ref('quarter_prices') }} as prices on remainders.start_utc = prices.start_utc
    inner join {{ ref('day_coefficients') }} as coefficients on remainders.delivery_date = coefficients.delivery_date
    left join {{ ref('previous_month_prices') }} as previous
        on cast(prices.start_local as time) = previous.clock_time and remainders.minutes = previous.minutes
    left join {{ ref('complex_prices') }} as complex
        on
            remainders.pricing = 'complex' and remainders.unit = complex.unit
            and remainders.delivery_date = complex.delivery_date and remainders.process = complex.process
),

priced as (
    select
        *,
        case
            when pricing = 'mer' then direction = 'up' or is_negative
            -- A unit that did not offer always does worse than PMD.
            when pricing = 'no_offer' then (direction = 'up') = is_negative
        end as is_marked_up,
        case when is_marked_up then kmay when not is_marked_up then kmin end as factor,
        case
            when needs_pmed then {{ divide_round('pmed_sum * kmay', 'pmed_count') }}
            when factor is not null then {{ to_cent(times('factor', 'pmd')) }}
            when pricing = 'pmd' then pmd
            when pricing = 'zero' then 0
            when pricing = 'session' then session_price
            when pricing = 'complex' then complex_price
            when pricing = 'published' then published_price
        end as price
    from with_prices
),

rule_lines as (
    select
        row_id,
        part,
        cast(null as integer) as block,
        quantity,
        price,
        fallback,
        case pricing when 'published' then 'published' when 'complex' then 'offer' else 'rule' end as price_source,
        case
            when pricing = 'published' then 'published'
            when pricing = 'complex' then process || '.' || complex_branch
            when factor is not null then concat(process, '.', pricing, '_', direction, if(is_negative, '_negative', ''))
            else concat(process, '.', pricing)
        end as rule,
        case
            when price is not null then null
            when needs_pmed and pmd < 0
                then
                    'the day-ahead price is negative, and the mean of the previous month needs the prices of '
                    || if(is_month_missing, 'every day of ' || month, missing_days)
            when
                pricing = 'complex'
                then 'the complex price needs day-ahead prices that are missing on ' || delivery_date
            when pricing != 'published' then 'the day-ahead price is missing on ' || delivery_date
            when method = 'complex_unknown' and has_complex_offer
                then
                    concat(
                        'the complex offer needs the ',
                        if(process = 'phase_1', 'PDBF', 'PHFC'),
                        ' of ',
                        delivery_date,
                        ', which is missing'
                    )
            when
                method = 'complex_unknown'
                then 'the row is marked complex, and has neither a complex offer nor a published price'
            when method = 'session' then 'the row has neither the price of its intraday session nor a published price'
            when
                method = 'published'
                then concat('code ', code, ' has no rule in edition ', edition, ' and no published price')
            else 'the row has neither an offer nor a published price'
        end as gap,
        case
            when pricing = 'complex' then complex_terms
            when needs_pmed then {{ terms('pmd', 'kmay', 'pmed_sum', 'pmed_count', 'fallback') }}
            when is_marked_up then {{ terms('pmd', 'kmay', 'fallback') }}
            when not is_marked_up then {{ terms('pmd', 'kmin', 'fallback') }}
            when pricing = 'session' then {{ terms('session_price') }}
            when pricing = 'published' then {{ terms('published_price') }}
            when pricing = 'pmd' then {{ terms('pmd') }}
            else []
        end as terms,
        case
            when pricing = 'complex' then complex_evidence
            when pricing = 'session' then [{{ row_evidence(
                'session price', 'prices', 'session_file', 'session_row', 'start_utc'
            ) }}]
            when pricing = 'published' and price_file is not null
                then [{{ row_evidence(
                    'published price', 'redispatch_prices', 'price_file', 'price_row', 'start_utc'
                ) }}]
            when pricing in ('published', 'zero') or pmd is null then []
            else [pmd_evidence] || if(needs_pmed, coalesce(pmed_evidence, []), [])
        end || if(fallback is null, [], [
            {{ evidence(
                'offer', "if(offer_process = 'tertiary', 'tertiary_offers', 'constraint_offers')", unit='unit',
                from_utc='start_utc', to_utc='start_utc + to_minutes(minutes)'
            ) }}
        ]) as evidence
    from priced
),

block_lines as (
    select
        uses.row_id,
        uses.part,
        uses.block,
        cast(sign(periods.row_energy_mwh) * uses.used_mwh as decimal(18, 3)) as quantity,
        uses.offer_price as price,
        'offer' as price_source,
        concat(periods.process, '.', periods.method, if(periods.process = 'phase_1', '_' || periods.direction, ''))
            as rule,
        {{ terms('uses.offer_price', 'uses.block_mwh', 'uses.used_before_mwh', 'periods.offer_process') }} as terms,
        [{{ evidence(
            'offer block', "if(periods.offer_process = 'tertiary', 'tertiary_offers', 'constraint_offers')",
            'uses.source_file', 'uses.source_row', from_utc='periods.start_utc',
            to_utc='periods.start_utc + interval 15 minute'
        ) }}] as evidence
    from uses
    inner join periods on uses.row_id = periods.row_id and uses.part = periods.part
),

lines as (
    select * from rule_lines
    union all by name
    select * from block_lines
)

select
    lines.* exclude (terms, evidence),
    periods.unit,
    periods.start_utc,
    periods.minutes,
    periods.code,
    periods.direction,
    periods.process,
    periods.row_minutes,
    concat_ws('|', periods.row_key, lines.block) as item,
    {{ terms('periods.row_energy_mwh') }} || lines.terms as terms,
    [{{ row_evidence('redispatch', 'redispatches', 'periods.source_file', 'periods.source_row', 'periods.start_utc') }}]
    || lines.evidence as evidence
from lines
inner join periods on lines.row_id = periods.row_id and lines.part = periods.part
