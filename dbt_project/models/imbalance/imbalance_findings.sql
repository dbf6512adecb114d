-- One row per period whose published imbalance price the rule does not give, and per BRP that may have more units
-- than the inputs show, or has units or days of which they show no programme and no measure.
{{ config(tags=['findings']) }}

-- Each BRP's imbalance, at the rule's price in place of the published one.
with price_errors as (
    select
        prices.start_utc,
        if(
            brps.imbalance_mwh > 0, prices.derived_up_price - prices.published_up_price,
            prices.derived_down_price - prices.published_down_price
        ) as error_eur_mwh,
        if(brps.imbalance_mwh = 0, 0, abs({{ amount_eur('brps.imbalance_mwh', 'error_eur_mwh') }})) as error_eur
    from {{ ref('imbalance_prices') }} as prices
    inner join {{ ref('brp_imbalances') }} as brps on prices.start_utc = brps.start_utc
    where not prices.rule_agrees
),

price_stakes as (
    select
        start_utc,
        {{ if_all_known('sum', 'error_eur') }} as stake_eur
    from price_errors
    group by start_utc
),

differences as (
    select
        *,
        {% for side in ['published', 'derived'] %}
            case
                when {{ side }}_down_price is null then {{ message('{long} when long', long=side ~ '_up_price') }}
                when {{ side }}_up_price is null then {{ message('{short} when short', short=side ~ '_down_price') }}
                else {{ message(
                    '{long} when long and {short} when short', long=side ~ '_up_price', short=side ~ '_down_price'
                ) }}
            end as {{ side }},
        {% endfor %}
        derived_pricing || ' pricing' as method
    from {{ ref('imbalance_prices') }}
    left join price_stakes using (start_utc)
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
    'warning', 'imbalance_price_differs',
    message(
        'The published imbalance price is {published}, but {source} gives {derived} ({method}, in EUR/MWh). The published price is used.{doubt}',
        published='published', derived='derived', method=worded('method'),
        source=either('is_from_run', message('the energy of this run'), message("the system's balance")),
        doubt=only_if('is_from_run', message(' The run does not see exchanges with other systems, so its price is only an estimate.'))
    ),
    delivery_date='delivery_date', period='period', source_file='source_file', source_row='source_row',
    reference="'P.O. 14.4 §14'", amount='stake_eur'
) }}
from differences
union all
select {{ finding(
    'info', 'brp_may_have_other_units',
    message(
        'The imbalance of {brp} is worked out from the units in the inputs, which all belong to other participants. If this BRP answers for more units, Red Eléctrica nets them all, and its figure will differ.',
        brp='brp'
    ),
    'brp', reference="'P.O. 14.4 §13'"
) }}
from other_parties
union all
select {{ finding(
    'warning', 'unit_without_programme',
    message(
        "These units of the BRP have no programme in your inputs: {units}{others}. If any of them produced or consumed, the BRP's imbalance cannot agree with REE's until you add it.",
        units="array_to_string(list(unit order by unit)[:8], ', ')", others=only_if('count(*) > 8', message(' and others'))
    ),
    'brp', reference="'P.O. 14.4 §13'", quantity='count(*)'
) }}
from unseen
group by brp
union all
select {{ finding(
    'warning', 'imbalance_not_settled',
    plural(
        'The BRP has assigned energy, but no programme and no measure, on {count:,} day, so no total holds its imbalance there. Add its programmes and meters.',
        'The BRP has assigned energy, but no programme and no measure, on {count:,} days, so no total holds its imbalance there. Add its programmes and meters.',
        count='count(*)'
    ),
    'brp', 'min(delivery_date)', reference="'P.O. 14.4 §13'", quantity='count(*)'
) }}
from unsettled
group by brp
union all
select {{ finding(
    'info', 'demand_not_measured',
    plural(
        'The unit has no measure on {count:,} day, so it is taken at its programme and adds no imbalance there. That is an estimate until you add its meters.',
        'The unit has no measure on {count:,} days, so it is taken at its programme and adds no imbalance there. That is an estimate until you add its meters.',
        count='count(distinct delivery_date)'
    ),
    'unit', 'min(delivery_date)', reference="'P.O. 14.4 Annex II'", quantity='count(distinct delivery_date)'
) }}
from {{ ref('brp_members') }}
where is_demand_unmeasured
group by unit
