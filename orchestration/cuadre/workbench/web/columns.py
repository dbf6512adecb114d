"""The columns that several downloads share. A name has one meaning and one sign wherever it appears.

The name is a message too, because it is the column's heading.
"""

from collections.abc import Mapping

from cuadre.messages import Message

Columns = Mapping[Message, Message]

SHARED: Columns = {
    Message("month"): Message("The settled month."),
    Message("run_id"): Message("The run that the figures come from."),
    Message("label"): Message("The name that was given to the run, such as C2."),
    Message("day"): Message("The delivery day in Madrid."),
    Message("delivery_date"): Message("The delivery day in Madrid."),
    Message("madrid_time"): Message("The period, by the clock in Madrid."),
    Message("period"): Message("The period of the delivery day, counted from 1 at midnight."),
    Message("minutes"): Message("The length of the period, in minutes."),
    Message("unit"): Message("The programming unit, or else the regulation zone or the BRP."),
    Message("participant"): Message("The market participant that holds the unit."),
    Message("brp"): Message("The balance responsible party."),
    Message("service"): Message("The code of the adjustment service."),
    Message("service_name"): Message("The name of the adjustment service."),
    Message("component"): Message("The code of what is paid or charged, within its service."),
    Message("component_name"): Message("The name of what is paid or charged."),
    Message("line_id"): Message("The ledger line. It has the same id in every run of its month."),
    Message("code"): Message("The redispatch code, where there is one."),
    Message("direction"): Message("Whether the energy or the capacity is upward or downward."),
    Message("block"): Message("The number of the offer's block."),
    Message("quantity"): Message("The quantity that was priced. Empty if it is unknown."),
    Message("quantity_unit"): Message("What the quantity is measured in, such as MWh or MW."),
    Message("price"): Message("Euros for each unit of the quantity."),
    Message("amount_eur"): Message("Euros. Positive is paid to the unit. Empty if the amount is unknown."),
    Message("rule_id"): Message("The rule that priced the line."),
    Message("gap"): Message("Why the line has no price."),
    Message("assumptions"): Message("What the amount takes for granted because an input is absent."),
    Message("lines"): Message("How many ledger lines the row adds up."),
    Message("gaps"): Message("How many of those lines have no price. The euros leave them out."),
    Message("cost_eur"): Message(
        "Imbalance cost: what was lost against the day-ahead price. Positive is a loss, negative a saving."
    ),
    Message("cost_gaps"): Message(
        "How many periods of the BRP have no known cost. The euros leave them out."
    ),
    Message("source_file"): Message("The input file."),
    Message("source_row"): Message("The row of the input file."),
}

# They have the names and the signs of the views `reconciliation` and `unit_imbalances`.
DEVIATIONS: Columns = {
    Message("programme"): Message("The programme, such as the PDVP or the P48."),
    Message("energy_mwh"): Message("Energy in MWh. Production is positive."),
    Message("schedule_mwh"): Message(
        "The latest programme, plus the redispatch and balancing that it lacks."
    ),
    Message("telemetry_mwh"): Message("Telemetry, added up over the quarter-hour."),
    Message("meter_mwh"): Message("The quarter-hour meter, or else a quarter of the hourly one."),
    Message("deviation_mwh"): Message("The measure less the schedule."),
    Message("abs_deviation_mwh"): Message("The deviations added up without their signs."),
    Message("deviation_eur"): Message("What the energy of the deviation is worth. It is not a cost."),
    Message("valued_at"): Message("Whether that worth is at the imbalance price or at the day-ahead price."),
    Message("diagnosis"): Message("How the schedule, the telemetry and the meter compare."),
    Message("diagnoses"): Message("What was wrong on some day, if anything."),
    Message("booked_penalty_eur"): Message(
        "Penalties: the lines booked to this code. Negative is paid by it."
    ),
    Message("penalty_gaps"): Message("How many of those penalties have no price. The euros leave them out."),
    Message("group_penalty_eur"): Message(
        "Share of group penalties: the unit's part of the non-delivery lines that are booked to its zone "
        "or BRP. Negative is borne by it."
    ),
    Message("penalty_eur"): Message(
        "Non-delivery borne: the unit's own non-delivery lines, plus its share of group penalties. "
        "Negative is borne by it."
    ),
    Message("is_zone"): Message("Whether the row is a regulation zone whose units cannot be told apart."),
    Message("imbalance_mwh"): Message("Imbalance: the measure less the position. Positive is long."),
    Message("brp_imbalance_mwh"): Message("The imbalance of the whole BRP, whose sign decides the price."),
    Message("pmd_eur_mwh"): Message("The day-ahead price."),
    Message("imbalance_price_eur_mwh"): Message("The price of the BRP's imbalance."),
    Message("imbalance_eur"): Message(
        "Imbalance amount: the part of the BRP's imbalance lines. Positive is paid to the unit."
    ),
    Message("effect"): Message("Whether the unit caused its BRP's imbalance, or offset it."),
    Message("is_estimate"): Message(
        "Whether the imbalance rests on something other than a quarter-hour meter."
    ),
}
