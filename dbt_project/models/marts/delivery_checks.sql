-- One row per check of delivery that the month calls for. `lacks` names the input that stopped it.
{{ config(materialized='ephemeral') }}

select
    'constraints' as service,
    'redispatch delivery' as item,
    'P.O. 3.2 Annex I.2' as reference,
    unit,
    delivery_date,
    lacks
from {{ ref('redispatch_checks') }}
union all
select
    'constraints' as service,
    'start' as item,
    'P.O. 3.2 Annex I.2' as reference,
    unit,
    delivery_date,
    if(lacks_measure, 'measure', null) as lacks
from {{ ref('starts') }}
where series = 'A'
union all
select
    'tertiary' as service,
    'tertiary delivery' as item,
    'P.O. 14.4 §8' as reference,
    group_code as unit,
    delivery_date,
    lacks
from {{ ref('tertiary_checks') }}
union all
select
    'reserve' as service,
    'reserve provision' as item,
    'P.O. 3.9 §8.1' as reference,
    unit,
    delivery_date,
    lacks
from {{ ref('reserve_checks') }}
