-- One row per unit and quarter-hour that caused part of a penalty. The parts of a line add up to it exactly,
-- since each is the step between two rounded running totals. Null where the line is a gap.

with blamed as (
    select
        penalised.*,
        greatest(0, penalised.blame * (quarters.measure_mwh - quarters.schedule_mwh)) as blamed_mwh
    from {{ ref('penalised_quarters') }} as penalised
    inner join {{ ref('watched_quarters') }} as quarters
        on penalised.unit = quarters.unit and penalised.start_utc = quarters.start_utc
),

weighted as (
    select
        *,
        if(max(blamed_mwh) over (partition by penalty_id) > 0, blamed_mwh, 1) as weight
    from blamed
    qualify weight > 0
),

running as (
    select
        *,
        sum(weight) over (partition by penalty_id order by start_utc, unit) as weight_so_far,
        sum(weight) over (partition by penalty_id) as all_weight
    from weighted
),

parts as (
    select
        unit,
        start_utc,
        {{ divide_round(times('weight_so_far', 'amount_eur'), 'all_weight') }}
        - {{ divide_round(times('weight_so_far - weight', 'amount_eur'), 'all_weight') }} as part_eur
    from running
)

select
    unit,
    start_utc,
    cast({{ if_all_known('sum', 'part_eur') }} as decimal(18, 2)) as penalty_eur
from parts
group by unit, start_utc
