-- One row per finding about additional upward reserve, apart from its marginal price.
{{ config(tags=['findings']) }}

with checks as (
    select
        checks.*,
        calendar.is_reserve_covered,
        calendar.hour
    from {{ ref('reserve_checks') }} as checks
    inner join {{ ref('calendar') }} as calendar on checks.start_utc = calendar.start_utc
)

select distinct {{ finding(
    'warning', 'reserve_under_2024',
    message('Additional reserve is settled by P.O. 3.9, although the 2024 text of P.O. 14.4 no longer covers it.'),
    reference="'P.O. 3.9 §8'"
) }}
from checks
where not is_reserve_covered
union all
select {{ finding(
    'warning', 'reserve_partly_reported',
    message('Only some rows of the hour say what was provided, and their sum is taken as all that was.'),
    'unit', 'delivery_date', 'hour', reference="'P.O. 3.9 §8.1'", quantity='provided_mw - assigned_mw'
) }}
from checks
where is_partly_reported and provided_mw < assigned_mw
union all
select {{ finding(
    'warning', 'marginal_price_assumed_absent',
    message('No reserve price of this day is among the inputs, so the penalty is priced as if the hour had none.'),
    'checks.unit', 'checks.delivery_date', 'checks.hour', reference="'P.O. 3.9 §8.1'"
) }}
from checks
inner join {{ ref('reserve_hours') }} as hours on checks.start_utc = hours.start_utc
where checks.provided_mw < checks.assigned_mw and hours.is_marginal_assumed_absent
