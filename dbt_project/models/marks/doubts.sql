-- One row per doubt: its assumption, what is doubted, of which unit, and in which span. With no unit it is everyone's.

with doubted as (
    select
        assumption_id,
        unnest(doubts) as subject,
        if(whose = 'named', unit, null) as unit,
        delivery_date,
        during = 'onwards' as is_onwards,
        case during when 'quarter' then 15 when 'hour' then 60 when 'period' then minutes end as minutes,
        period
    from {{ ref('marking_findings') }}
    where whose in ('named', 'everyone')
    union all by name
    select * rename (input as subject) from {{ ref('doubted_rows') }}
    union all by name
    select * from {{ ref('unit_doubts') }}
)

select distinct
    doubted.assumption_id,
    doubted.subject,
    doubted.unit,
    days.delivery_date,
    coalesce(days.from_utc + to_minutes((doubted.period - 1) * doubted.minutes), days.from_utc) as from_utc,
    coalesce(days.from_utc + to_minutes(doubted.period * doubted.minutes), days.to_utc) as to_utc
from doubted
inner join {{ ref('day_spans') }} as days
    on
        if(doubted.is_onwards, doubted.delivery_date <= days.delivery_date, doubted.delivery_date = days.delivery_date)
        is not false
