-- Which are each month's twenty largest lines? Give a `line_id` to `cuadre explain` to see how it came about.
-- A gap may be larger than any of them, so `gap_count` says how many the month has.
with gaps as (
    select
        month,
        count(*) as gap_count
    from ledger
    where amount_eur is null
    group by month
)

select
    ledger.month,
    ledger.line_id,
    ledger.unit,
    ledger.component,
    ledger.delivery_date,
    ledger.period,
    ledger.quantity,
    ledger.price,
    ledger.amount_eur,
    coalesce(gaps.gap_count, 0) as gap_count
from ledger
left join gaps on ledger.month = gaps.month
where ledger.amount_eur is not null
qualify row_number() over (partition by ledger.month order by abs(ledger.amount_eur) desc, ledger.line_id asc) <= 20
order by ledger.month asc, abs(ledger.amount_eur) desc, ledger.line_id asc
