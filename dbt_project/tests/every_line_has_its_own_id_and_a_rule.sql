-- No two ledger lines share an id, and each joins to exactly one rule of its component.
{{ config(meta={'dagster': {'ref': {'name': 'ledger'}}}) }}

select ledger.line_id
from {{ ref('ledger') }} as ledger
left join {{ ref('rules') }} as rules on ledger.rule_id = rules.rule_id and ledger.component = rules.component
group by ledger.line_id
having count(*) > 1 or count(rules.rule_id) = 0
