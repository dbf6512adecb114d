"""The queries behind the page of two runs. Each count in them is the length of a list of `ChangedLines`."""

from dataclasses import dataclass

from cuadre.core.sqltext import literal
from cuadre.workbench.figures.selection import PARTICIPANT, matching

_SUMS = """
    count(distinct line_id) as changed_lines, count(distinct line_id) filter (is_unknown) as unknown_changes,
    sum(amount_eur) filter (not is_unknown) as to_invoice_eur"""
_LARGEST_FIRST = "unknown_changes > 0 desc, abs(to_invoice_eur) desc nulls first"

BY_SERVICE = f"""
    select service, {_SUMS}
    from line_sides inner join (select line_id, service from changed_lines) using (line_id)
    group by service"""
BY_PARTICIPANT = f"""
    select {PARTICIPANT} as participant, {_SUMS} from line_sides
    group by all order by {_LARGEST_FIRST}, participant"""
BY_UNIT = f"""
    select unit, component, {_SUMS}, sum(quantity) filter (not is_unknown) as quantity_change from line_sides
    group by all order by {_LARGEST_FIRST}, unit, component"""
PLACE_OF_ROW = """
    select coalesce(new_file, old_file), coalesce(new_row, old_row) from changed_rows where row_id = ?"""


@dataclass(frozen=True)
class ChangedLines:
    """`input_row` is the `row_id` of a changed input row that the lines cite."""

    participant: str | None = None
    unit: str | None = None
    service: str | None = None
    component: str | None = None
    input_row: int | None = None
    only_unknown: bool = False

    @property
    def query(self) -> str:
        """Of a line that changed hands, a participant has only its own side to invoice."""
        conditions = [matching(unit=self.unit, service=self.service, component=self.component)]
        if self.input_row:
            conditions.append(
                f"line_id in (select line_id from ties where row_id = {literal(self.input_row)})"
            )
        if self.only_unknown:
            conditions.append("change_eur is null")
        return f"""
            select line_id, change, unit, component, delivery_date, period, minutes, start_utc, old_quantity,
                new_quantity, old_price, new_price, old_eur, new_eur, to_invoice_eur, cause, first_row,
                unknown_because, old_participant, new_participant, old_brp, new_brp
            from line_changes
            inner join (
                select line_id, sum(amount_eur) filter (not is_unknown) as to_invoice_eur from line_sides
                where {matching(**{PARTICIPANT: self.participant})} group by line_id
            ) using (line_id)
            where {" and ".join(conditions)}
            order by abs(to_invoice_eur) desc nulls first, start_utc, line_id"""

    @property
    def total(self) -> str:
        return f"""
            select count(*) as changed_lines, count(*) - count(to_invoice_eur) as unknown_changes,
                sum(to_invoice_eur) as to_invoice_eur
            from ({self.query})"""


def rest_of(query: str, shown: int) -> str:
    """One row for what follows the first rows of `BY_UNIT` or `BY_PARTICIPANT`, so that a table adds up."""
    return f"""
        select count(*) as rows, sum(changed_lines) as changed_lines, sum(unknown_changes) as unknown_changes,
            sum(to_invoice_eur) as to_invoice_eur
        from ({query} offset {shown})"""
