-- One row per period whose published imbalance price the rule does not give, and per BRP that may have more units
-- than the inputs show, or has units or days of which they show no programme and no measure.
{{ config(tags=['findings']) }}

with differences as (
    select
        *,
        concat(
            'The published imbalance price is ',
            concat_ws(' and ', published_up_price || ' when long', published_down_price || ' when short'),
            ', but ', if(is_from_run, 'the energy of this run', 'the system''s balance'), ' gives ',
            concat_ws(' and ', derived_up_price || ' when long', derived_down_price || ' when short'),
            ' (', derived_pricing, ' pricing, in EUR/MWh). The published price is used',
            if(is_from_run, '. The run does not see exchanges with other systems, so its price is only an estimate', '')
        ) as difference
    from {{ ref('imbalance_prices') }}
    where not rule_agrees
),

other_parties as (
    select members.brp
    from {{ ref('brp_members') }} as members
    where {{ setting('scope') }} = 'portfolio'
    group by all
    having bool_or(members.is_measured) and not bool_or(members.participant = members.brp)
),

unsettled as (
    select distinct
        codes.brp,
        codes.delivery_date
    from {{ ref('assigned_energies') }} as energies
    inner join {{ ref('known_codes') }} as codes
        on energies.unit = codes.code and energies.delivery_date = codes.delivery_date
    anti join {{ ref('brp_days') }} as days on codes.brp = days.brp and codes.delivery_date = days.delivery_date
),

unseen as (
    select brp, unit from {{ ref('brp_members') }}
    where is_unseen
    union
    select listed_brp as brp, unit from {{ source('inputs', 'listed_units') }}
    where listed_brp in (select members.brp from {{ ref('brp_members') }} as members)
)

select {{ finding(
    'warning', 'imbalance_price_differs', 'difference', delivery_date='delivery_date', period='period',
    source_file='source_file', source_row='source_row', reference="'P.O. 14.4 §14'"
) }}
from differences
union all
select {{ finding(
    'info', 'brp_may_have_other_units',
    "concat('The imbalance of ', brp, ' is worked out from the units in the inputs, which all belong to other participants. If this BRP answers for more units, Red Eléctrica nets them all, and its figure will differ')",
    'brp', reference="'P.O. 14.4 §13'"
) }}
from other_parties
union all
select {{ finding(
    'warning', 'unit_without_programme',
    "concat('These units of the BRP have no programme in your inputs: ', array_to_string(list(unit order by unit)[:8], ', '), if(count(*) > 8, ' and others', ''), '. If any of them produced or consumed, the BRP''s imbalance cannot agree with REE''s until you add it')",
    'brp', reference="'P.O. 14.4 §13'", quantity='count(*)'
) }}
from unseen
group by brp
union all
select {{ finding(
    'warning', 'imbalance_not_settled',
    "concat('The BRP has assigned energy, but no programme and no measure, on ', count(*), if(count(*) = 1, ' day', ' days'), ', so no total holds its imbalance there. Add its programmes and meters')",
    'brp', 'min(delivery_date)', reference="'P.O. 14.4 §13'", quantity='count(*)'
) }}
from unsettled
group by brp
union all
select {{ finding(
    'info', 'demand_not_measured',
    "concat('The unit has no measure on ', count(distinct delivery_date), if(count(distinct delivery_date) = 1, ' day', ' days'), ', so it is taken at its programme and adds no imbalance there. That is an estimate until you add its meters')",
    'unit', 'min(delivery_date)', reference="'P.O. 14.4 Annex II'", quantity='count(distinct delivery_date)'
) }}
from {{ ref('brp_members') }}
where is_demand_unmeasured
group by unit
