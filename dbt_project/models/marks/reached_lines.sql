-- One row per doubt, rule and code whose lines it reaches, with the span in which it does. No code means every line.
-- A doubt about a unit is one about its zone and its BRP too, since some lines are booked to those.

with doubts as (
    select * from {{ ref('doubts') }}
),

subjects as (
    select distinct subject from doubts
),

uses as (
    select
        unnest(string_split(inputs, ' ')) as input,
        string_split(lines, ' ') as line_patterns,
        whose,
        span
    from {{ ref('line_inputs') }}
),

-- A line that uses a table uses each kind of its rows.
-- A subject may also name lines, by their model or their rule.
subject_uses as (
    select
        subjects.subject,
        unnest(uses.line_patterns) as pattern,
        uses.whose,
        uses.span
    from subjects
    inner join uses on uses.input in (subjects.subject, split_part(subjects.subject, '.', 1))
    union all
    select
        subject,
        subject as pattern,
        'own' as whose,
        'period' as span
    from subjects
),

reached_rules as (
    select distinct
        subject_uses.subject,
        rules.rule,
        subject_uses.whose,
        subject_uses.span
    from subject_uses
    inner join {{ all_areas('rules') }} as rules
        on rules.model = subject_uses.pattern or rules.rule glob subject_uses.pattern
    where subject_uses.whose = 'own' or {{ setting('scope') }} = 'system'
),

holders as (
    select distinct
        doubts.unit,
        doubts.delivery_date,
        unnest([units.zone, coalesce(units.brp, units.participant)]) as code
    from doubts
    inner join {{ source('inputs', 'units') }} as units
        on
            doubts.unit in (units.unit, units.zone)
            and (doubts.delivery_date between units.valid_from and units.valid_to) is not false
),

coded as (
    select * from doubts
    union
    select doubts.* replace (holders.code as unit)
    from doubts
    inner join holders on doubts.unit = holders.unit and doubts.delivery_date = holders.delivery_date
    where holders.code is not null
)

select distinct
    coded.assumption_id,
    reached_rules.rule,
    if(reached_rules.whose = 'own', coded.unit, null) as unit,
    case reached_rules.span
        when 'days' then coded.from_utc - interval 1 day
        when 'previous_month' then cast('-infinity' as timestamp)
        else coded.from_utc
    end as from_utc,
    case
        when reached_rules.span = 'days' then coded.to_utc + interval 1 day
        when reached_rules.span = 'previous_month' then cast('infinity' as timestamp)
        -- A direct activation runs into the next quarter-hour, and so does its price.
        when coded.subject glob 'tertiary_*.direct*' then coded.to_utc + interval 15 minute
        else coded.to_utc
    end as to_utc
from coded
inner join reached_rules on coded.subject = reached_rules.subject
where reached_rules.span != 'previous_month' or coded.delivery_date < {{ setting('first_day') }}
