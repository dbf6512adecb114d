-- One row per delivery day, one column per coefficient: the dated value, or the user's override.

with days as (
    select distinct
        delivery_date,
        rule_date
    from {{ ref('calendar') }}
),

-- A coefficient's first value also serves the days before it, since a service is settled in any edition.
in_force as (
    select
        days.delivery_date,
        dated.name,
        coalesce(
            any_value(overrides.value),
            arg_max(dated.value, dated.valid_from) filter (where dated.valid_from <= days.rule_date),
            arg_min(dated.value, dated.valid_from)
        ) as coefficient
    from days
    cross join {{ ref('coefficients') }} as dated
    left join {{ source('inputs', 'coefficient_overrides') }} as overrides on dated.name = overrides.name
    group by days.delivery_date, dated.name
)

select * from (pivot in_force on name using any_value(coefficient) group by delivery_date)
