-- One row per unit and imbalance period of each month's latest run in which the unit was off its position and its
-- BRP's imbalance is known. The rows of a BRP and period add up exactly to its imbalance line and to its cost.
-- unit: The programming unit, or a regulation zone where `is_zone`.
-- is_zone: Whether the row stands for all the units of a zone, because the period's secondary energy is given only for
-- the zone as a whole.
-- imbalance_mwh: The unit's measure less its PHFC and its assigned energies, times the BRP's share. Positive is long.
-- brp_imbalance_mwh: The imbalance of the whole BRP, whose sign decides the price.
-- imbalance_price_eur_mwh: The price of the BRP's imbalance. Null if that is zero, or if the price is missing.
-- imbalance_eur: The unit's part of the BRP's imbalance line. Positive is paid to it.
-- cost_eur: What the unit lost against trading the same energy at the day-ahead price. Negative is a saving.
-- effect: `caused` if the unit was off in the same direction as its BRP, and otherwise `offset`.
-- is_estimate: Whether the BRP's imbalance rests on telemetry, on a divided hourly meter, or on demand's programme.
-- line_id: The BRP's imbalance line. Null where it has none.
select
    parts.run_id,
    parts.month,
    parts.brp,
    parts.unit,
    parts.is_zone,
    costs.delivery_date,
    costs.period,
    costs.minutes,
    parts.start_utc,
    parts.imbalance_mwh,
    costs.imbalance_mwh as brp_imbalance_mwh,
    costs.imbalance_price_eur_mwh,
    costs.pmd_eur_mwh,
    parts.imbalance_eur,
    parts.cost_eur,
    case when sign(parts.imbalance_mwh) = sign(costs.imbalance_mwh) then 'caused' else 'offset' end as effect,
    costs.is_estimate,
    lines.line_id
from stored.unit_imbalances as parts
inner join stored.imbalance_costs as costs
    on
        parts.run_id = costs.run_id and parts.month = costs.month and parts.brp = costs.brp
        and parts.start_utc = costs.start_utc
left join ledger as lines
    on
        lines.component = 'imbalance' and costs.run_id = lines.run_id and costs.brp = lines.unit
        and costs.month = lines.month and costs.start_utc = lines.start_utc
where is_latest_run(parts.run_id)
