-- No two ledger lines share an id, and each joins to exactly one rule of its component.
{{ config(meta={'dagster': {'ref': {'name': 'ledger'}}}) }}

with ledger as not materialized (
    select * from {{ ref('ledger') }}
),

-- Numbers are grouped far faster than texts, and equal ids have equal hashes.
alike as (
    select hash(line_id) as id_hash from ledger
    group by all
    having count(*) > 1
),

cited as (
    select distinct rule_id, component from ledger
)

select line_id as fault from ledger
semi join alike on hash(ledger.line_id) = alike.id_hash
group by line_id
having count(*) > 1
union all
select cited.rule_id as fault
from cited
left join {{ ref('rules') }} as rules on cited.rule_id = rules.rule_id and cited.component = rules.component
group by cited.rule_id, cited.component
having count(rules.rule_id) != 1
