-- The parts of a line add up to it, and those that have no line add up to nothing.

with sums as (
    select
        line_id,
        if(line_id is null, start_utc, null) as period_utc,
        {{ if_all_known('sum', 'amount_eur') }} as parts_eur
    from {{ ref('participant_parts') }}
    group by all
),

netted as (
    select brp, start_utc, sum(columns('.*_eur')) from {{ ref('netted_parts') }}
    group by brp, start_utc
)

select ledger.line_id
from netted
inner join {{ ref('ledger') }} as ledger on netted.brp = ledger.unit and netted.start_utc = ledger.start_utc
where
    ledger.amount_eur != case ledger.component
        when 'imbalance' then netted.imbalance_eur
        when 'secondary_cost' then netted.secondary_cost_eur
        when 'srad_cost' then netted.srad_cost_eur
    end
union all
select sums.line_id
from sums
left join {{ ref('ledger') }} as ledger on sums.line_id = ledger.line_id
where sums.parts_eur != if(sums.line_id is null, 0, ledger.amount_eur)
