"""The columns of the download of two runs."""

from cuadre.messages import Message

RUNS = {
    Message("settled"): Message("When the run was settled, by the clock in Madrid."),
    Message("edition"): Message("The edition of the rules."),
    Message("is_latest"): Message("Whether it is the month's latest run."),
    Message("provisional"): Message("Whether the run was published with gaps."),
    Message("what_if"): Message("Whether the run has a coefficient changed."),
    Message("is_damaged"): Message("Whether the run's ledger cannot be read."),
}
CHANGES = {
    Message("old_eur"): Message("The amount in the earlier run. Empty if it has none, or if it is unknown."),
    Message("new_eur"): Message("The amount in the later run. Empty if it has none, or if it is unknown."),
    Message("old_gaps"): Message("How many lines have no price in the earlier run."),
    Message("new_gaps"): Message("How many lines have no price in the later run."),
    Message("changed_lines"): Message("How many lines differ, or have a change that is unknown."),
    Message("unknown_changes"): Message("How many changes are unknown. The difference leaves them out."),
    Message("to_invoice_eur"): Message(
        "The later run less the earlier, without the changes that are unknown. Positive is paid to the unit."
    ),
    Message("quantity_change"): Message("The quantity in the later run less that in the earlier."),
    Message("change"): Message("Whether it was added, removed or changed, or has no price in either run."),
    Message("old_participant"): Message("The participant in the earlier run."),
    Message("new_participant"): Message("The participant in the later run."),
    Message("old_brp"): Message("The BRP in the earlier run."),
    Message("new_brp"): Message("The BRP in the later run."),
    Message("old_quantity"): Message("The quantity in the earlier run."),
    Message("new_quantity"): Message("The quantity in the later run."),
    Message("old_price"): Message("The price in the earlier run."),
    Message("new_price"): Message("The price in the later run."),
    Message("changed_by"): Message("The changed input rows that the line cites."),
    Message("unknown_because"): Message("Why the change is unknown."),
    Message("input_table"): Message("The input table."),
    Message("row_id"): Message("The number of the changed input row, which is the same in both its sheets."),
    Message("row_key"): Message("What tells the row from others of its unit and period."),
    Message("old_file"): Message("The row's file in the earlier run."),
    Message("old_row"): Message("Its row of that file in the earlier run."),
    Message("new_file"): Message("The row's file in the later run."),
    Message("new_row"): Message("Its row of that file in the later run."),
    Message("citing_lines"): Message("How many changed lines cite the row."),
    Message("lines_change_eur"): Message(
        "The change of those lines. A line counts under each row that it cites, so this does not add up."
    ),
    Message("name"): Message("The setting, the rule or the column whose value changed."),
    Message("old_value"): Message("Its value in the earlier run."),
    Message("new_value"): Message("Its value in the later run."),
}
