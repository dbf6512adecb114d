-- One row per difference between a replay and the actual assignments, and per replay with days not compared.
{{ config(tags=['findings']) }}

-- A limit, a link or a reduction that the inputs leave out looks just like an error of the operator's.
with absent_tables as (
    {% for table, services in [
        ('limits', ['tertiary', 'reserve', 'rebalancing', 'curtailment']),
        ('unavailability', ['tertiary', 'reserve', 'rebalancing']),
        ('conditional_links', ['tertiary']), ('reserve_reductions', ['reserve']), ('reserve_transfers', ['reserve'])
    ] %}
        select
            unnest({{ services }}) as service,
            '{{ table }}' as name
        where not exists (select 1 from {{ source('inputs', table) }})
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

unseen_inputs as (
    select
        service,
        string_agg(name, ', ' order by name) as tables
    from absent_tables
    group by service
),

differences as (
    select
        found.*,
        concat_ws(', ', if(programmed.unit is null, 'the unit''s programme', null), unseen_inputs.tables) as unseen,
        concat(
            case
                when offer_id is not null then concat('Offer ', offer_id)
                when block is not null then concat('Block ', block)
                else 'The unit'
            end,
            ' at ' || offer_price,
            case difference
                when 'passed_over' then ' was passed over although in merit'
                when 'out_of_merit' then ' was assigned although the replay leaves it out'
                else concat(' was ', replace(difference, '_', ' '), ' than in the replay')
            end,
            ' (', concat_ws(' ', service, kind, direction), '): ', replayed, ' ', quantity_unit, ' replayed, ',
            actual, ' actual. The reason in the replay is ', reason, '.',
            ' What could still explain it is not among the inputs: ' || nullif(unseen, '')
        ) as words,
        case service
            when 'tertiary' then 'P.O. 7.3 Annex II'
            when 'reserve' then 'P.O. 3.9 Annex II'
            when 'rebalancing' then {{ cited('rebalancing_section') }}
            else {{ cited('curtailment_section') }}
        end as section
    from {{ ref('replay_differences') }} as found
    left join unseen_inputs using (service)
    left join {{ ref('programmed_units') }} as programmed using (unit, delivery_date)
),

not_compared as (
    {% for service, actual in [
        ('tertiary', 'tertiary_activations'), ('reserve', 'reserve_assignments'),
        ('rebalancing', 'redispatches'), ('curtailment', 'redispatches')
    ] %}
        select
            '{{ service }}' as service,
            '{{ actual }}' as actual_table,
            count(distinct replay.delivery_date) as days,
            min(replay.delivery_date) as first_day
        from {{ source('replays', service ~ '_replay') }} as replay
        anti join {{ source('inputs', actual) }} as known on replay.delivery_date = known.date
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

{% for check_id, test in [('offer_passed_over', '='), ('replay_differs', '!=')] %}
    select {{ finding(
        'warning', check_id, 'words', 'unit', 'delivery_date', 'period', 'source_file', 'source_row', 'section',
        'replayed - actual', 'amount_eur'
    ) }}
    from differences
    where difference {{ test }} 'passed_over'
    union all
{% endfor %}
select {{ finding(
    'info', 'replay_not_compared',
    "concat('The ', service, ' replay of ', days, ' day(s) was compared with nothing: ', actual_table, ' has no row for them; this is the first.')",
    delivery_date='first_day'
) }}
from not_compared
where days > 0
