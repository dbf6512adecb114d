-- One row per unit and day of the month on which it has a row of `units`. Of several owners, the largest stands for it.

select * from {{ ref('owner_days') }}
qualify row_number() over (partition by unit, delivery_date order by share desc, participant asc, brp asc) = 1
