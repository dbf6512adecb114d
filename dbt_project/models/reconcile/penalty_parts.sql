-- One row per penalty, and unit and quarter-hour that caused part of it. The parts of a line add up to it exactly.
-- Null where the line is a gap.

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
        if(max(blamed_mwh) over (partition by line_id) > 0, blamed_mwh, 1) as weight
    from blamed
    qualify weight > 0
)

select line_id, unit, start_utc, part_eur
from ({{ running_parts('weighted', 'weight', 'line_id', 'start_utc, unit') }})
