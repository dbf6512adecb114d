-- One row per owner, unit and ledger line, for every run. A line that has several owners is split among them exactly,
-- so each run has the same sum as its ledger. A run of a release that did not split lines shows them whole.
-- participant: The owner. Under a unit's own code stands the part of it that the units table gives to nobody.
-- unit: The owner's unit. A line of a BRP or zone that has only one owner keeps the code of that group.
-- amount_eur: The owner's euros. Positive is paid to it. Null if the line is a gap.
-- line_id: The ledger line. Null where owners stand alone and cancel out, because their BRP then has no line.
-- basis: How the part is worked out: `whole`, `share`, `zone`, `shortfall`, `netted`, `alone`, `kept` or `gap`.
-- quantity: The owner's part of the line's quantity. On a BRP's line it is the owner's imbalance, and long is positive.
-- price: The line's price, or the price of the owner's own side if it stands alone.
select
    lines.run_id,
    lines.month,
    coalesce(netted.participant, lines.participant) as participant,
    coalesce(netted.unit, lines.unit) as unit,
    lines.component,
    lines.start_utc,
    case
        when netted.unit is null then lines.amount_eur
        when lines.component = 'imbalance' then netted.imbalance_eur
        when lines.component = 'secondary_cost' then netted.secondary_cost_eur
        else netted.srad_cost_eur
    end as amount_eur,
    lines.line_id,
    case when netted.unit is null then 'whole' else 'netted' end as basis,
    coalesce(netted.imbalance_mwh, lines.quantity) as quantity,
    lines.price
from stored.ledger as lines
left join stored.participant_parts as parts
    on lines.run_id = parts.run_id and lines.month = parts.month and lines.line_id = parts.line_id
left join stored.netted_parts as netted
    on
        lines.run_id = netted.run_id and lines.month = netted.month and lines.start_utc = netted.start_utc
        and case when lines.component in ('imbalance', 'secondary_cost', 'srad_cost') then lines.unit end = netted.brp
where parts.line_id is null
union all
select run_id, month, participant, unit, component, start_utc, amount_eur, line_id, basis, quantity, price
from stored.participant_parts
