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
    Message("source_file"): Message("The input file."),
    Message("source_row"): Message("The row of the input file."),
}
