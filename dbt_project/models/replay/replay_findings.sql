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
        {{ joined(', ', '[if(programmed.unit is null, ' ~ message("the unit's programme") ~ ', null), '
            ~ 'if(unseen_inputs.tables is null, null, ' ~ message('{tables}', tables='unseen_inputs.tables') ~ ')]'
        ) }} as unseen,
        case
            when offer_id is not null then {{ message('Offer {id}', id='offer_id') }}
            when block is not null then {{ message('Block {number}', number='block') }}
            else {{ message('The unit') }}
        end as subject,
        if(offer_price is null, null, {{ message(' at {price}', price='offer_price') }}) as at_price,
        case difference
            when 'passed_over' then {{ message('was passed over although in merit') }}
            when 'out_of_merit' then {{ message('was assigned although the replay leaves it out') }}
            when 'assigned_less' then {{ message('was assigned less than in the replay') }}
            when 'assigned_more' then {{ message('was assigned more than in the replay') }}
            when 'curtailed_less' then {{ message('was curtailed less than in the replay') }}
            else {{ message('was curtailed more than in the replay') }}
        end as outcome,
        {{ joined(' ', '[' ~ worded('service') ~ ', ' ~ worded('kind') ~ ', ' ~ worded('direction') ~ ']') }}
            as allocation,
        {{ replay_reason('reason') }} as why,
        if(
            amount_eur is null, null, {{ message(' The difference is worth {eur:,.2f} EUR.', eur='abs(amount_eur)') }}
        ) as worth,
        -- Redispatches are paid at their own offer, so no price shows their margin.
        if(
            service in ('tertiary', 'reserve'), {{ amount_eur('(replayed - actual)', '(price - offer_price)') }}, null
        ) as margin_eur,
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

worded as (
    select
        *,
        if(
            unseen is null, null,
            {{ message(' What could still explain it is not among the inputs: {inputs}.', inputs='unseen') }}
        ) as doubt,
        {{ message(
            '{subject}{at_price} {outcome} ({allocation}): {replayed} {measure} replayed, {actual} actual. '
            'In the replay {why} (`{reason}`).{worth}{doubt}',
            subject='subject', at_price='at_price', outcome='outcome', allocation='allocation', replayed='replayed',
            measure='quantity_unit', actual='actual', why='why', reason='reason', worth='worth', doubt='doubt'
        ) }} as words
    from differences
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
        'replayed - actual', 'margin_eur'
    ) }}
    from worded
    where difference {{ test }} 'passed_over'
    union all
{% endfor %}
select {{ finding(
    'info', 'replay_not_compared',
    plural(
        'The {service} replay of this day was compared with nothing: {table} has no row for it.',
        'The {service} replay of {count:,} days was compared with nothing: {table} has no row for them; '
        'this is the first.',
        count='days', service=worded('service'), table='actual_table'
    ),
    delivery_date='first_day'
) }}
from not_compared
where days > 0
