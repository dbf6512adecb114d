-- One row per SRAP plant and year, over the months' latest runs: the figures of the yearly report of
-- P.O. 3.11 §7.
-- year: The calendar year.
-- unit: The plant.
-- area: The plants that it takes turns with, as of the year's last settled month.
-- priority: Its dispatch priority, as of the same month.
-- installed_mw: Its installed power, as of the same month.
-- months: The settled months of the year in which it took part.
-- armings: The armings that began in those months.
-- armed_hours: The time for which it was armed.
-- armed_mwh: Armed hours times installed power.
-- activations: The orders that it was sent.
-- reduced_mw: The sum of the reductions that telemetry shows. Null if it shows none of the orders.
-- breaches: The orders that it broke.
-- undetermined: The orders on which telemetry cannot tell.
-- fast_activations: The orders that asked for a fast response.
-- fast_in_time: Those of them shown to be met in time.
-- slowest_fast_seconds: The longest that it took to be seen on target after a fast order.
with answers as (
    select
        run_id,
        unit,
        count(*) as activations,
        sum(reduced_mw) as reduced_mw,
        count(*) filter (where verdict = 'breach') as breaches,
        count(*) filter (where verdict = 'undetermined') as undetermined,
        count(*) filter (where speed = 'fast') as fast_activations,
        count(*) filter (where speed = 'fast' and response = 'in_time') as fast_in_time,
        max(on_target_seconds) filter (where speed = 'fast') as slowest_fast_seconds
    from stored.srap_responses
    group by run_id, unit
)

select
    left(plants.month, 4)::integer as year,  -- noqa: RF04
    plants.unit,
    arg_max(plants.area, plants.month) as area,
    arg_max(plants.priority, plants.month) as priority,
    arg_max(plants.installed_mw, plants.month) as installed_mw,
    count(*) as months,  -- noqa: RF04
    sum(plants.armings)::bigint as armings,
    sum(plants.armed_hours) as armed_hours,
    round(sum(plants.armed_hours::decimal(38, 3) * plants.installed_mw), 3) as armed_mwh,
    coalesce(sum(answers.activations), 0)::bigint as activations,
    sum(answers.reduced_mw) as reduced_mw,
    coalesce(sum(answers.breaches), 0)::bigint as breaches,
    coalesce(sum(answers.undetermined), 0)::bigint as undetermined,
    coalesce(sum(answers.fast_activations), 0)::bigint as fast_activations,
    coalesce(sum(answers.fast_in_time), 0)::bigint as fast_in_time,
    max(answers.slowest_fast_seconds) as slowest_fast_seconds
from stored.srap_plant_months as plants
inner join runs on plants.run_id = runs.run_id
left join answers on plants.run_id = answers.run_id and plants.unit = answers.unit
where runs.is_latest
group by all
