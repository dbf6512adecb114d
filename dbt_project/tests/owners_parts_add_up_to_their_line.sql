-- The parts of a line add up to it, and those that have no line add up to nothing.

with sums as (
    select
        line_id,
        if(line_id is null, start_utc, null) as period_utc,
        {{ if_all_known('sum', 'amount_eur') }} as parts_eur
    from {{ ref('participant_parts') }}
    group by all
)

select sums.*
from sums
left join {{ ref('ledger') }} as ledger on sums.line_id = ledger.line_id
where sums.parts_eur != if(sums.line_id is null, 0, ledger.amount_eur)
