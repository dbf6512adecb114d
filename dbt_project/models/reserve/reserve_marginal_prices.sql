-- One row per hour with additional upward reserve: its marginal price (P.O. 3.9 §8.1) and its MER price (§9).
-- The marginal is derived only in system scope; an exceptional assignment never sets it.
{{ config(tags=['stored']) }}

with assigned as (
    select
        start_utc,
        max(price_eur_mw) as highest_offer,
        count(price_eur_mw) = count(*) as is_complete
    from {{ source('inputs', 'reserve_assignments') }}
    where not coalesce(mer, false) and assigned_mw > 0
    group by all
),

series_hours as (
    select
        unit,
        date,
        start_utc
    from {{ source('inputs', 'reserve_offers') }}
    where condition = 'all_or_nothing'
),

-- A reduction releases the dearest blocks (§7), and a series in all its hours. What is left does not show the marginal.
reduced as (
    select start_utc from {{ source('inputs', 'reserve_reductions') }}
    union
    select released.start_utc
    from {{ source('inputs', 'reserve_reductions') }} as reductions
    inner join series_hours on reductions.start_utc = series_hours.start_utc
    inner join series_hours as released on series_hours.unit = released.unit and series_hours.date = released.date
),

hours as (
    select
        hour_start_utc as start_utc,
        delivery_date,
        min(start_local) as start_local,
        max(quarter) // 4 as period,
        {{ if_all_known('sum', 'pmd_eur_mwh') }} * 0.25 as pmd
    from {{ ref('quarter_prices') }}
    where in_month
    group by hour_start_utc, delivery_date
)

select
    hours.*,
    published.price_eur_mw as published_price_eur_mw,
    assigned.highest_offer as highest_offer_eur_mw,
    if(settings.scope = 'system' and assigned.is_complete and reduced.start_utc is null, assigned.highest_offer, null)
        as derived_price_eur_mw,
    coalesce(published_price_eur_mw, derived_price_eur_mw) as price_eur_mw,
    coalesce(assigned.start_utc, published.start_utc, reduced.start_utc) is not null as has_marginal,
    coefficients.reserve_mer_markup,
    {{ to_cent('hours.pmd * coefficients.reserve_mer_markup') }} as mer_price_eur_mw
from hours
cross join {{ source('stages', 'run_settings') }} as settings
inner join {{ ref('day_coefficients') }} as coefficients on hours.delivery_date = coefficients.delivery_date
left join assigned on hours.start_utc = assigned.start_utc
left join reduced on hours.start_utc = reduced.start_utc
left join {{ source('inputs', 'reserve_prices') }} as published on hours.start_utc = published.start_utc
where
    published.start_utc is not null
    or hours.start_utc in (select rows_in.start_utc from {{ source('inputs', 'reserve_assignments') }} as rows_in)
