-- What did each month's run notice, and how many euros are at stake? The euros leave out the findings of no
-- known size.
select
    month,
    severity,
    check_id,
    count(*) as finding_count,
    count(distinct unit) as unit_count,
    count(*) - count(amount_eur) as unsized_count,
    sum(amount_eur) as at_stake_eur
from findings
group by month, severity, check_id
order by month asc, check_id = 'gap' desc, at_stake_eur desc nulls last, finding_count desc, check_id asc, severity asc
