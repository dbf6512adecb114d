-- One row per amount that rides on a redispatch period: KBO for pumping (P.O. 3.2 Annex I.1.2) and the start
-- of an extra gas turbine. A published price already holds both, so a row priced by one gets neither.

with periods as (
    select
        periods.*,
        published.row_id is not null as is_published,
        {{ row_evidence(
            'redispatch', 'redispatches', 'periods.source_file', 'periods.source_row', 'periods.start_utc'
        ) }} as row_evidence
    from {{ ref('redispatch_periods') }} as periods
    left join {{ ref('redispatch_lines') }} as published
        on
            periods.row_id = published.row_id and periods.part = published.part
            and published.price_source = 'published' and published.price is not null
    where periods.has_kbo or periods.extra_turbine_starts > 0
),

with_prices as (
    select
        periods.*,
        prices.pmd_eur_mwh as pmd,
        coefficients.kbo,
        {{ span_evidence(
            'PMD', 'prices', 'periods.start_utc', 'periods.start_utc + to_minutes(periods.minutes)'
        ) }} as pmd_evidence
    from periods
    inner join {{ ref('quarter_prices') }} as prices on periods.start_utc = prices.start_utc
    inner join {{ ref('day_coefficients') }} as coefficients on periods.delivery_date = coefficients.delivery_date
    where not periods.is_published
),

kbo_lines as (
    select
        row_id,
        'kbo' as component,
        'kbo' as rule,
        row_key as item,
        unit,
        start_utc,
        minutes,
        code,
        direction,
        energy_mwh as quantity,
        'MWh' as quantity_unit,
        {{ to_cent(times('kbo', 'pmd')) }} as price,
        'rule' as price_source,
        if(pmd is null, 'the day-ahead price is missing on ' || delivery_date, null) as gap,
        {{ terms('row_energy_mwh', 'kbo', 'pmd') }} as terms,
        [row_evidence, pmd_evidence] as evidence
    from with_prices
    where has_kbo and (edition = '2013' or (edition = '2022' and coalesce(pmd >= 0, true)))
),

turbine_lines as (
    select
        periods.row_id,
        'start_up' as component,
        'extra_turbine' as rule,
        periods.row_key as item,
        periods.unit,
        periods.start_utc,
        periods.minutes,
        periods.code,
        periods.direction,
        cast(periods.extra_turbine_starts as decimal(18, 3)) as quantity,
        'start' as quantity_unit,
        offers.hot_start_eur as price,
        'offer' as price_source,
        if(offers.unit is null, 'an extra turbine start needs the unit''s complex offer, which is missing', null)
            as gap,
        {{ terms('periods.extra_turbine_starts', 'offers.hot_start_eur') }} as terms,
        [periods.row_evidence] || if(offers.unit is null, [], [offers.offer_evidence]) as evidence
    from with_prices as periods
    left join {{ ref('complex_days') }} as offers
        on
            periods.unit = offers.unit
            and periods.delivery_date = offers.delivery_date
            and periods.process = offers.process
    where periods.extra_turbine_starts > 0
    qualify periods.part = min(periods.part) over (partition by periods.row_id)
)

select * from kbo_lines
union all by name
select * from turbine_lines
