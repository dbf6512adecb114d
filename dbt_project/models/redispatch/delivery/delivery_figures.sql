-- What each delivery check compares: the measure, the programmes and the unit's other energies in its period.
-- `missing` names the input without which the check would be a guess.

with checks as (
    select * from {{ ref('checked_energy') }}
),

unknown_quarters as (
    select
        unit,
        start_utc + to_minutes(offset_minutes) as start_utc,
        min(code) as code
    from {{ ref('redispatch_rows') }}, unnest(range(0, minutes, 15)) as offsets (offset_minutes)
    where process = 'other' and method != 'unsettled'
    group by all
),

check_quarters as (
    select
        *,
        unnest(range(start_utc, start_utc + to_minutes(minutes), interval 15 minute)) as quarter_utc
    from checks
),

-- A unit with no row of tertiary or other energy had none. Where a whole table is absent, the line says so.
sums as (
    select
        checks.* exclude (quarter_utc),
        {% for programme in ['pdbf', 'pdvp', 'phfc'] %}
            sum(quarters.{{ programme }}_mwh) as {{ programme }}_mwh,
        {% endfor %}
        {% for energy in ['real_time', 'balancing_up', 'balancing_down', 'transfer'] %}
            coalesce(sum(balancing.{{ energy }}_mwh), 0) as {{ energy }}_mwh,
        {% endfor %}
        {{ if_all_known('sum', 'quarters.limit_mwh') }} as limit_mwh,
        coalesce(bool_or(balancing.has_real_time_down), false) as has_real_time_down,
        min(unknown_quarters.code) as unknown_code
    from check_quarters as checks
    inner join {{ ref('redispatched_quarters') }} as quarters
        on checks.unit = quarters.unit and checks.quarter_utc = quarters.start_utc
    left join {{ ref('balancing_quarters') }} as balancing
        on checks.unit = balancing.unit and checks.quarter_utc = balancing.start_utc
    left join unknown_quarters
        on checks.unit = unknown_quarters.unit and checks.quarter_utc = unknown_quarters.start_utc
    group by all
),

-- Narrowed first, or the join would hash every measure of the month.
{% for measures in ['measures', 'hourly_measures'] %}
    checked_{{ measures }} as (
        select measures.* from {{ ref(measures) }} as measures
        semi join checks on measures.unit = checks.unit and measures.start_utc = checks.start_utc
    ),
{% endfor %}

figures as (
    select
        sums.*,
        prices.pmd_eur_mwh as pmd,
        coefficients.redispatch_down_penalty,
        calendar.is_limit_checked,
        calendar.is_shortfall_waived_below_pmd,
        if(sums.minutes = 60, hourly.energy_mwh, quarterly.energy_mwh) as measure_mwh,
        if(sums.minutes = 60, hourly.uses_telemetry, quarterly.source = 'telemetry') as uses_telemetry,
        sums.minutes = 15 and quarterly.source = 'hourly_meter' as is_split_meter,
        sums.balancing_up_mwh + sums.balancing_down_mwh + sums.real_time_mwh as net_adjustments_mwh,
        sums.process = 'real_time' and calendar.is_limit_checked and sums.limit_mwh is not null as is_against_limit,
        -- Real-time energy against the direction of phase 1 may excuse a shortfall, if the PDVP lies beyond the rest.
        sums.process = 'phase_1' and sign(sums.real_time_mwh) = -sign(sums.redispatched_mwh) as may_be_excused,
        sums.pdvp_mwh - sums.phfc_mwh - net_adjustments_mwh as pdvp_excess_mwh,
        may_be_excused and sign(pdvp_excess_mwh) = sign(sums.redispatched_mwh) as is_excused
    from sums
    inner join {{ ref('calendar') }} as calendar on sums.start_utc = calendar.start_utc
    inner join {{ ref('quarter_prices') }} as prices on sums.start_utc = prices.start_utc
    inner join {{ ref('day_coefficients') }} as coefficients on sums.delivery_date = coefficients.delivery_date
    left join checked_measures as quarterly on sums.unit = quarterly.unit and sums.start_utc = quarterly.start_utc
    left join checked_hourly_measures as hourly on sums.unit = hourly.unit and sums.start_utc = hourly.start_utc
)

select
    * exclude (missing_programmes, empty_programmes, idle_day_programmes),
    process = 'real_time' or may_be_excused as counts_balancing,
    [
        if(process = 'phase_1', 'PDVP', ''), if(counts_balancing and not is_against_limit, 'PHFC', ''),
        if(is_excused and direction = 'up', 'PDBF', '')
    ] as needed_programmes,
    -- A unit in no programme of the day is taken as idle only where zero gives it the lowest charge.
    if(process = 'real_time' and direction = 'up' and is_sale, [], idle_day_programmes) || missing_programmes
        as unknown_programmes,
    case
        when unknown_code is not null then 'rule for code ' || unknown_code
        when measure_mwh is null then 'measure'
        when is_split_meter then 'quarter-hour measure'
        else list_filter(needed_programmes, lambda name: list_contains(unknown_programmes, name))[1]
    end as missing,
    list_has_any(needed_programmes, empty_programmes) as has_empty_programme,
    counts_balancing and {{ is_assumed_empty('other_energy', ['rr', 'transfer']) }} as lacks_other_energy,
    counts_balancing and {{ is_assumed_empty('tertiary_activations', ['tertiary']) }} as lacks_tertiary,
    start_utc - interval 15 minute as activated_from_utc
from figures
inner join {{ ref('checked_programmes') }} using (unit, delivery_date)
