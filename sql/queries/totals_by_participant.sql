-- What is each participant paid or charged, by service? A total leaves out the gaps counted beside it.
select
    month,
    participant,
    service,
    count(*) as line_count,
    count(*) - count(amount_eur) as gap_count,
    sum(amount_eur) as total_eur
from ledger
group by month, participant, service
order by month, participant, service
