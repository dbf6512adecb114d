-- One row per check of demand response; one that finds a shortfall is a ledger line (P.O. 14.4 §9.2).
-- A check that lacks its measure or its PHFC charges nothing, even when the service is named.

select
    *,
    'srad.non_delivery' as rule,
    cast(greatest(-srad_mwh, least(0, measure_mwh - phfc_mwh - srad_mwh)) as decimal(18, 3)) as quantity,
    {{ to_cent(times('srad_energy_penalty', 'srad_price')) }} as price,
    coalesce(check_missing, if(quantity = 0, null, energy_missing)) as missing,
    check_missing is not null or quantity = 0 or (missing is not null and not is_named) as is_left_out
from {{ ref('srad_deliveries') }}
