-- Every priced line's amount is within half a cent of quantity × price, a tie going away from zero,
-- and a line has either an amount or a reason for having none.

with lines as (
    select
        *,
        (amount_eur - cast(quantity as decimal(38, 3)) * price) * sign(quantity) * sign(price) as rounded_up_by_eur
    from {{ ref('priced_lines') }}
)

select * from lines
where
    rounded_up_by_eur > 0.005 or rounded_up_by_eur <= -0.005
    or (price = 0 and amount_eur != 0)
    or (price is null) != (amount_eur is null)
    or (amount_eur is null) = (gap is null)
