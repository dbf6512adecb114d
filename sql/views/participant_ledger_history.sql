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
    lines.run_id, lines.month, lines.participant, lines.unit, lines.component, lines.start_utc, lines.amount_eur,
    lines.line_id, 'whole' as basis, lines.quantity, lines.price
from stored.ledger as lines
left join stored.participant_parts as parts
    on lines.run_id = parts.run_id and lines.month = parts.month and lines.line_id = parts.line_id
where parts.line_id is null
union all
select run_id, month, participant, unit, component, start_utc, amount_eur, line_id, basis, quantity, price
from stored.participant_parts
