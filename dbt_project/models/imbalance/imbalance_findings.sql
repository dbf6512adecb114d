-- One row per period whose published imbalance price the rule does not give, and per BRP that may have more units
-- than the inputs show.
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
    where members.is_brp_measured and {{ setting('scope') }} = 'portfolio'
    group by all
    having not bool_or(members.participant = members.brp)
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
