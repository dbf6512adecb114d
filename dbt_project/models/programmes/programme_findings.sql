-- One row per check of programmes, unit and day with breaks, and one per check and unit that lacked an input.
-- A break that several programmes inherit is sized by the one in which it is largest.
-- None has euros at stake: a break does not say which of its figures is wrong, nor whether an amount rests on it.
{{ config(tags=['findings']) }}

with checks (check_id, severity, reference, summary) as (
    values
    (
        'chain_pdvp', 'warning', 'P.O. 3.1 §4.2',
        {{ message('The PDVP is not the PDBF plus phases 1 and 2') }}
    ),
    (
        'chain_phfc', 'warning', 'P.O. 3.1 §4.4, §6',
        {{ message('The PHFC is not the PDVP plus the intraday trades') }}
    ),
    (
        'chain_p48', 'warning', 'P.O. 3.1 §4.5, §9.3',
        {{ message('The P48 is not the PHFC plus real time and balancing') }}
    ),
    (
        'generic_not_zero', 'warning', 'P.O. 3.1 §5.3',
        {{ message("The participant's generic units do not net to zero") }}
    ),
    (
        'phases_unbalanced', 'warning', 'P.O. 3.1 §4.2',
        {{ message('Phase 2 does not balance phase 1') }}
    ),
    (
        'below_lpmi', 'error', 'P.O. 3.1 §6; P.O. 3.2 §6.1.5',
        {{ message('The programme is below its minimum (LPMI)') }}
    ),
    (
        'above_lpma', 'error', 'P.O. 3.1 §6; P.O. 3.2 §6.1.5',
        {{ message('The programme is above its maximum (LPMA)') }}
    ),
    (
        'bilateral_mismatch', 'warning', 'P.O. 3.1 §5.5.6',
        {{ message('The parties to the contract nominated different energy') }}
    ),
    (
        'bilateral_not_lowest', 'error', 'P.O. 3.1 §5.5.6',
        {{ message('The contract was not programmed at its lowest nomination') }}
    ),
    (
        'retailer_net_seller', 'warning', 'P.O. 3.1 §5.5.6',
        {{ message("A retailer's unit was left with a programme to sell") }}
    ),
    (
        'default_split', 'warning', 'P.O. 3.1 §5.5.6',
        {{ message("The offer unit's nominations do not add up to what it cleared") }}
    ),
    (
        'default_split_intraday', 'warning', 'P.O. 3.1 §6',
        {{ message("The offer unit's nominations do not add up to what it cleared") }}
    ),
    (
        'testing_in_balancing', 'error', 'P.O. 3.8 §7.2',
        {{ message('A unit in testing gave balancing energy other than by MER') }}
    ),
    (
        'testing_redispatched', 'warning', 'P.O. 3.8 §7.1.1, §7.1.2',
        {{ message('A unit in testing had a redispatch that it is exempt from') }}
    ),
    (
        'testing_curtailed_first', 'warning', 'P.O. 3.8 §7.1.1, §7.1.3',
        {{ message('A unit in testing was curtailed while others kept producing') }}
    ),
    (
        'testing_change_unreported', 'warning', 'P.O. 3.8 §5.2',
        {{ message('A unit in testing did not report a change of its deliveries') }}
    ),
    (
        'tertiary_response_late', 'warning', 'P.O. 7.3 §4, §9',
        {{ message('A tertiary activation was not delivered within its time') }}
    )
),

-- A programme is called by its own name.
input_names (input, words) as (
    values
    ('phase_1', {{ message('the phase 1 redispatches') }}),
    ('phase_2', {{ message('the phase 2 redispatches') }}),
    ('real_time', {{ message('the real-time redispatches') }}),
    ('tertiary', {{ message('the tertiary activations') }}),
    ('rr', {{ message('the RR energy') }}),
    ('transfer', {{ message('the transfers') }}),
    ('srad', {{ message('the demand-response energy') }}),
    ('secondary', {{ message("the unit's own secondary energy") }}),
    ('trades', {{ message('the intraday trades (`cleared_energy` and `nominations`)') }}),
    ('nominations', {{ message('the `nominations` of each of its units') }}),
    ('counterparty', {{ message("the other party's `bilateral_nominations`") }}),
    ('quarter_hours', {{ message('the programme by quarter-hour') }}),
    ('testing', {{ message('the column `testing` of `units`') }}),
    ('process', {{ message('the column `process` of `limits`') }}),
    ('unit_row', {{ message('its row of `units`') }}),
    ('units', {{ message('the `units` of its congested zone') }}),
    ('limits', {{ message("the day's `limits`") }}),
    ('curtailment_factors', {{ message('the `curtailment_factors` of its congested zone') }}),
    ('testing_forecasts', {{ message('the `testing_forecasts`') }}),
    ('telemetry', {{ message('the `telemetry`') }}),
    ('samples', {{ message('more frequent `telemetry`') }})
),

days as (
    select
        check_id,
        unit,
        delivery_date,
        programme,
        count(distinct start_utc) as periods,
        sum(abs(size_mwh)) as size_mwh,
        {{ if_all_known('sum', 'abs(worth_eur)') }} as worth_eur,
        -- Structs compare field by field, so ties go to the earliest period whatever the order of rows.
        min(struct_pack(
            smallness := -abs(size_mwh), start_utc, start_local, period, size_mwh, detail, source_file, source_row
        )) as worst
    from {{ ref('programme_checks') }}
    where missing is null
    group by check_id, unit, delivery_date, programme
),

largest as (
    select
        *,
        list_sort(list_filter(list(programme) over same_day, lambda other: other != programme)) as others
    from days
    window same_day as (partition by check_id, unit, delivery_date)
    qualify row_number() over (same_day order by size_mwh desc, programme desc) = 1
),

-- Most units trade intraday and few inputs say so, so those days make one finding and their periods are not read.
untraded_days as (
    select
        unit,
        delivery_date
    from {{ ref('schedule_days') }}
    anti join {{ ref('intraday_trades') }} using (unit, delivery_date)
    where programme in ('PDVP', 'PHFC') and delivery_date >= {{ setting('first_day') }}
    group by unit, delivery_date
    having count(distinct programme) = 2 and sum(if(programme = 'PHFC', by_hour, -by_hour)) != 0
),

lacking as (
    select
        *,
        unnest(missing) as input
    from {{ ref('programme_checks') }}
),

unchecked as (
    select
        check_id,
        unit,
        max(programme) as programme,
        list(distinct input) as inputs,
        {{ plural('{count:,} period', '{count:,} periods', count='count(distinct start_utc)') }} as extent,
        min(struct_pack(delivery_date, start_utc, period, source_file, source_row)) as first_row,
        max(abs(size_mwh)) as largest_mwh
    from lacking
    group by check_id, unit
    union all by name
    select
        'chain_phfc' as check_id,
        if(min(unit) = max(unit), min(unit), null) as unit,
        ['trades'] as inputs,
        {{ plural(
            '{count:,} unit-day whose PHFC is not its PDVP', '{count:,} unit-days whose PHFC is not its PDVP',
            count='count(*)'
        ) }} as extent,
        struct_pack(delivery_date := min(delivery_date)) as first_row
    from untraded_days
    having count(*) > 0
),

listed as (
    select
        unchecked.*,
        (
            select list(coalesce(input_names.words, {{ programme_name('absent.input') }}) order by absent.input)
            from unnest(unchecked.inputs) as absent (input)
            left join input_names on absent.input = input_names.input
        ) as names
    from unchecked
),

worded as (
    select
        checks.severity,
        largest.check_id,
        {{ plural(
            '{summary}: {mwh} MWh in {count:,} period{programme}{others}. '
            'The largest is {largest_mwh} MWh at {time:%H:%M}{detail}.{worth}',
            '{summary}: {mwh} MWh in {count:,} periods{programme}{others}. '
            'The largest is {largest_mwh} MWh at {time:%H:%M}{detail}.{worth}',
            summary='checks.summary', mwh='largest.size_mwh', count='largest.periods',
            programme='if(largest.programme is null, null, '
                ~ message(' of {programme}', programme=programme_name('largest.programme')) ~ ')',
            others='if(len(largest.others) > 0, ' ~ message(' (also {programmes})', programmes=joined(
                ', ', 'list_transform(largest.others, lambda other: ' ~ programme_name('other') ~ ')'
            )) ~ ', null)',
            largest_mwh='largest.worst.size_mwh', time='largest.worst.start_local',
            detail='if(largest.worst.detail is null, null, '
                ~ message(': {detail}', detail='largest.worst.detail') ~ ')',
            worth=day_ahead_worth('largest.worth_eur')
        ) }} as said,
        largest.unit,
        largest.delivery_date,
        largest.worst.period,
        largest.worst.source_file,
        largest.worst.source_row,
        {{ programme_reference('checks.reference', 'largest.programme', 'largest.delivery_date') }} as reference,
        largest.size_mwh as quantity
    from largest
    inner join checks on largest.check_id = checks.check_id
    union all by name
    select
        'info' as severity,
        'programme_not_checked' as check_id,
        {{ message(
            '`{check_id}` was not checked in {extent}, for want of {inputs}.{size}{advice}',
            check_id='listed.check_id', extent='listed.extent', inputs=joined(', ', 'listed.names'),
            size='if(listed.largest_mwh is null, null, '
                ~ message(' As they stand, the figures differ by up to {mwh} MWh.', mwh='listed.largest_mwh') ~ ')',
            advice='if(list_has_any(listed.inputs, ' ~ operation_kinds() ~ '), '
                ~ message(' If there was no energy of a kind, name it in the setting `none_assigned`.') ~ ', null)'
        ) }} as said,
        listed.unit,
        listed.first_row.delivery_date,
        listed.first_row.period,
        listed.first_row.source_file,
        listed.first_row.source_row,
        {{ programme_reference('checks.reference', 'listed.programme', 'listed.first_row.delivery_date') }} as reference
    from listed
    inner join checks on listed.check_id = checks.check_id
)

select
    {{ finding(
        'error', 'testing_in_zone', message('A unit in testing is in regulation zone {zone}.', zone='zone'),
        unit='unit', delivery_date='min(delivery_date)', source_file='source_file', source_row='source_row',
        reference="'P.O. 3.8 §7.2'"
    ) }}
from {{ ref('unit_days') }} as units
where testing and zone is not null
group by units.unit, units.zone, units.source_file, units.source_row
union all by name
select
    * exclude (said),
    said.english as message,
    cast(said.parts as varchar) as message_parts
from worded
