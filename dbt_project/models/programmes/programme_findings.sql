-- One row per check of P.O. 3.1 or P.O. 3.8, unit and day with breaks. A break that several programmes
-- inherit is sized by the one in which it is largest.
{{ config(tags=['findings']) }}

with checks (check_id, severity, reference, summary) as (
    values
    ('chain_pdvp', 'warning', 'P.O. 3.1 §4.2', 'The PDVP is not the PDBF plus phases 1 and 2'),
    ('chain_p48', 'warning', 'P.O. 3.1 §4.5, §9.3', 'The P48 is not the PHFC plus real time and balancing'),
    ('generic_not_zero', 'warning', 'P.O. 3.1 §5.3', 'The participant''s generic units do not net to zero'),
    ('phases_unbalanced', 'warning', 'P.O. 3.1 §4.2', 'Phase 2 does not balance phase 1'),
    ('below_lpmi', 'error', 'P.O. 3.1 §6; P.O. 3.2 §6.1.5', 'The programme is below its minimum (LPMI)'),
    ('above_lpma', 'error', 'P.O. 3.1 §6; P.O. 3.2 §6.1.5', 'The programme is above its maximum (LPMA)'),
    ('bilateral_mismatch', 'warning', 'P.O. 3.1 §5.5.6', 'The parties to the contract nominated different energy'),
    ('bilateral_not_lowest', 'error', 'P.O. 3.1 §5.5.6', 'The contract was not programmed at its lowest nomination'),
    ('default_split', 'warning', 'P.O. 3.1 §5.5.6', 'The offer unit''s nominations do not add up to what it cleared'),
    (
        'default_split_intraday',
        'warning',
        'P.O. 3.1 §6',
        'The offer unit''s nominations do not add up to what it cleared'
    ),
    ('testing_in_balancing', 'error', 'P.O. 3.8 §7.2', 'A unit in testing gave balancing energy other than by MER'),
    (
        'testing_redispatched',
        'warning',
        'P.O. 3.8 §7.1.1, §7.1.2',
        'A unit in testing had a redispatch that it is exempt from'
    ),
    (
        'testing_curtailed_first',
        'warning',
        'P.O. 3.8 §7.1.1, §7.1.3',
        'A unit in testing was curtailed while others kept producing'
    ),
    (
        'testing_change_unreported',
        'warning',
        'P.O. 3.8 §5.2',
        'A unit in testing did not report a change of its deliveries'
    )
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
    from {{ ref('programme_breaks') }}
    group by check_id, unit, delivery_date, programme
),

largest as (
    select
        *,
        list_sort(list_filter(list(programme) over same_day, lambda other: other != programme)) as others
    from days
    window same_day as (partition by check_id, unit, delivery_date)
    qualify row_number() over (same_day order by size_mwh desc, programme desc) = 1
)

select
    checks.severity,
    largest.check_id,
    concat(
        checks.summary,
        ': ',
        largest.size_mwh,
        ' MWh in ',
        largest.periods,
        if(largest.periods = 1, ' period', ' periods'),
        ' of the ' || largest.programme, ' (also the ' || nullif(array_to_string(largest.others, ', '), '') || ')',
        '. The largest is ', largest.worst.size_mwh, ' MWh at ', strftime(largest.worst.start_local, '%H:%M'),
        ': ' || largest.worst.detail, '.'
    ) as message,
    largest.unit,
    largest.delivery_date,
    largest.worst.period,
    largest.worst.source_file,
    largest.worst.source_row,
    replace(
        checks.reference, 'P.O. 3.2 §6.1.5', {{ cited('security_limit_section', 'largest.delivery_date') }}
    ) as reference,
    largest.size_mwh as quantity,
    largest.worth_eur as amount_eur
from largest
inner join checks on largest.check_id = checks.check_id
union all by name
select
    {{ finding(
        'error', 'testing_in_zone', "concat('A unit in testing is in regulation zone ', zone, '.')",
        unit='unit', delivery_date='min(delivery_date)', source_file='source_file', source_row='source_row',
        reference="'P.O. 3.8 §7.2'"
    ) }}
from {{ ref('unit_days') }} as units
where testing and zone is not null
group by units.unit, units.zone, units.source_file, units.source_row
