-- Which offers were rejected, and for breaking which rules? `source_row` is the offer's first block.
select
    month,
    service,
    unit,
    delivery_date,
    period,
    broken_rules,
    source_file,
    source_row
from rejected_offers
order by delivery_date, service, unit, period, source_file, source_row
