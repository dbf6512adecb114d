-- One row per rejected offer of each month's latest run. Such an offer prices nothing.
-- period: The period of the delivery day. Null for a reserve offer, which covers the whole day.
-- direction: `up` or `down` for a constraint offer. A tertiary offer holds both.
-- submitted_utc: When the offer was sent, in UTC.
-- broken_rules: The checks that it failed, separated by commas.
-- source_row: The row of its first block in the input file.
-- block_count: The number of its blocks.
with blocks as (
    select
        *,
        'constraints' as service
    from stored.judged_constraint_offers
    union all by name
    select
        * exclude (direction),
        'tertiary' as service
    from stored.judged_tertiary_offers
    union all by name
    select
        * exclude (period),
        'reserve' as service
    from stored.judged_reserve_offers
)

select
    blocks.run_id,
    blocks.month,
    blocks.service,
    blocks.unit,
    blocks.date as delivery_date,
    blocks.period,
    blocks.direction,
    blocks.submitted_at as submitted_utc,
    blocks.broken_rules,
    blocks.source_file,
    min(blocks.source_row) as source_row,
    count(*) as block_count
from blocks
inner join runs on blocks.run_id = runs.run_id
-- A run also holds offers of the day before its month.
where runs.is_latest and blocks.status = 'rejected' and strftime(blocks.date, '%Y-%m') = blocks.month
group by all
