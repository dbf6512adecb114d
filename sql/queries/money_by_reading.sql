-- How much money rests on each reading of the law? A line counts under every reading that bore on it.
-- An older run does not record which did, so its lines count under all the readings of their rule.
with line_readings as (
    select
        ledger.month,
        ledger.amount_eur,
        unnest(coalesce(ledger.readings, string_split(rules.readings, ' '))) as reading_id
    from ledger
    inner join rules on ledger.rule_id = rules.rule_id
)

select
    line_readings.month,
    readings.reading_id,
    readings.reference,
    count(*) as line_count,
    count(*) - count(line_readings.amount_eur) as gap_count,
    sum(abs(line_readings.amount_eur)) as gross_eur
from line_readings
inner join readings on line_readings.reading_id = readings.reading_id
group by all
order by line_readings.month asc, gross_eur desc, readings.reading_id asc
