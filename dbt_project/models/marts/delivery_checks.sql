-- One row per check that the month calls for. `missing` names the input that stopped it, and is null if it was made.
-- `detail` tells apart the checks of one unit and period.
{{ config(materialized='ephemeral') }}

{% for model in models_giving('checks') %}
    select
        service,
        component,
        concat(item, ' ', coalesce(noun, 'check')) as item,
        detail,
        reference,
        unit,
        start_utc,
        cast(minutes as integer) as minutes,
        missing,
        cast(at_stake_eur as decimal(18, 2)) as at_stake_eur
    from (
        select * from {{ ref(model) }}
        union all by name
        select
            cast(null as varchar) as noun,
            cast(null as varchar) as detail
        where false
    )
    {{ 'union all' if not loop.last }}
{% endfor %}
