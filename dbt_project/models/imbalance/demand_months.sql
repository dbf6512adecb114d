-- One row per BRP with demand in the runs A3 and C3: whether its month's measure is so far below its final programme
-- that the programme takes its place (P.O. 14.1 §6.2). A period with no measure counts on neither side.

with members as (
    select * from {{ ref('brp_members') }}
    where basis = 'meter_unless_short'
),

final_programme as (
    select * from {{ source('inputs', 'schedules') }}
    where programme = 'PHFC' and unit in (select members.unit from members)
),

quarters as (
    select
        members.*,
        periods.start_utc,
        coefficients.demand_measured_share
    from members
    inner join {{ ref('imbalance_periods') }} as periods on members.delivery_date = periods.delivery_date
    inner join {{ ref('day_coefficients') }} as coefficients on members.delivery_date = coefficients.delivery_date
),

consumption as (
    select
        quarters.*,
        measures.uses_telemetry,
        -{{ times('measures.energy_mwh', 'quarters.share') }} as measured_mwh,
        -{{ times('coalesce(phfc.energy_mwh, 0)', 'quarters.share') }} as programmed_mwh
    from quarters
    left join {{ ref('imbalance_measures') }} as measures
        on quarters.unit = measures.unit and quarters.start_utc = measures.start_utc
    left join ({{ by_quarter('final_programme', ['unit']) }}) as phfc
        on quarters.unit = phfc.unit and quarters.start_utc = phfc.start_utc
),

sums as (
    select
        brp,
        any_value(demand_measured_share) as least_share,
        sum(measured_mwh) as measured_mwh,
        sum(programmed_mwh) filter (where consumption.measured_mwh is not null) as compared_mwh,
        sum(programmed_mwh) as programmed_mwh,
        bool_or(uses_telemetry) as uses_telemetry,
        count(distinct delivery_date) < day({{ setting('last_day') }}) as lacks_days
    from consumption
    group by all
)

select
    brp,
    measured_mwh < compared_mwh * least_share as is_short,
    -- The rest of the month could turn the outcome round.
    case
        when is_short then compared_mwh != programmed_mwh or lacks_days or uses_telemetry
        else measured_mwh < programmed_mwh * least_share
    end as is_short_assumed
from sums
where measured_mwh is not null
