-- How much money rests on each reading of the law? A line counts under every reading that its rule involves.
with rule_readings as (
    select
        rule_id,
        unnest(string_split(readings, ' ')) as reading_id
    from rules
)

select
    ledger.month,
    readings.reading_id,
    readings.reference,
    count(*) as line_count,
    sum(abs(ledger.amount_eur)) as gross_eur
from ledger
inner join rule_readings on ledger.rule_id = rule_readings.rule_id
inner join readings on rule_readings.reading_id = readings.reading_id
group by all
order by ledger.month asc, gross_eur desc, readings.reading_id asc
