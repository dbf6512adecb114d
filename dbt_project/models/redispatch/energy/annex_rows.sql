-- The price table of P.O. 3.2 Annex I.1 as it stands on each day, by code.

with by_code as (
    select
        * exclude (codes),
        unnest(string_split(codes, ' ')) as code
    from {{ ref('annex_prices') }}
),

-- A code's latest rows replace its earlier ones. The KBO of pumping units is replaced apart from the price.
in_force as (
    select
        days.delivery_date,
        by_code.*
    from {{ ref('calendar') }} as days
    inner join by_code on days.rule_date >= by_code.valid_from
    where days.quarter = 1
    qualify
        by_code.valid_from
        = max(by_code.valid_from) over (partition by days.delivery_date, by_code.code, by_code.units = 'pumping')
)

select * exclude (valid_from) from in_force
where method != 'none'
