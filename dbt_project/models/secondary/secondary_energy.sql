-- One row per input row of secondary energy and period, at its price (P.O. 14.4 §7.1, §7.2). The law pays each zone
-- its own mean price; the system's published price only approximates it.
{{ config(materialized='ephemeral') }}

select
    *,
    coalesce(row_price, published_price) as price_eur_mwh
from ({{ priced_other_energy('secondary', 'secondary_energy') }})
