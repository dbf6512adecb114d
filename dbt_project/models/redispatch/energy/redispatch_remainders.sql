-- The energy of a redispatch period that no offer block covers, and which rule model prices it (`priced_by`).
-- Beyond its offer, or on a rejected one, energy takes the price of the code that Annex I has for that case.

with covered as (
    select
        row_id,
        part,
        sum(used_mwh) as covered_mwh
    from {{ ref('block_uses') }}
    group by all
)

select
    * exclude (covered_mwh),
    cast(energy_mwh - sign(row_energy_mwh) * coalesce(covered_mwh, 0) as decimal(18, 3)) as remainder_mwh,
    case when is_offer_valid then 'offer exhausted' when not is_offer_valid then 'offer rejected' end as fallback,
    case
        when fallback is null then code
        when process = 'phase_2' and fallback = 'offer rejected' then if(direction = 'up', 'ECOSSO', 'ECOBSO')
        -- The MER price is the same in every process.
        else if(direction = 'up', 'UPOMER', 'UPLMER')
    end as priced_as_code,
    case
        when method = 'complex' then 'complex_offer'
        when fallback is not null or method in ('mer', 'no_offer', 'pmd', 'zero') then 'annex'
        when session_price is not null then 'annex'
        else 'published_price'
    end as priced_by
from {{ ref('redispatch_periods') }}
left join covered using (row_id, part)
where remainder_mwh != 0
