-- One row per rule, code and day whose lines carry assumptions that a check adds, each with the span that it holds in.
-- A row with no code is for every line of that rule and day.

with days as (
    select * from {{ ref('day_spans') }}
),

marked as (
    select
        reached.assumption_id,
        reached.rule,
        reached.unit,
        days.delivery_date,
        reached.from_utc,
        reached.to_utc
    from {{ ref('reached_lines') }} as reached
    inner join days on reached.from_utc < days.to_utc and reached.to_utc > days.from_utc
    union by name
    select
        'text_not_held' as assumption_id,
        rules.rule,
        days.*
    from {{ ref('missing_texts') }} as texts
    inner join {{ all_areas('rules') }} as rules on list_contains(string_split(texts.services, ' '), rules.service)
    inner join days on (days.delivery_date between texts.valid_from and texts.valid_to) is not false
)

select
    marked.rule,
    marked.unit,
    marked.delivery_date,
    list_sort(list(struct_pack(assumptions.text, marked.from_utc, marked.to_utc))) as spans
from marked
inner join {{ ref('assumptions') }} as assumptions on marked.assumption_id = assumptions.assumption_id
group by marked.rule, marked.unit, marked.delivery_date
