"""Which of a run's lines a total is about. A total and its parts use the same one, so they add up."""

from dataclasses import dataclass
from datetime import date

import duckdb

from cuadre.core.components import components
from cuadre.core.sqltext import literal
from cuadre.messages import Message

NO_PARTICIPANT = "(unknown)"
PARTICIPANT = f"coalesce(participant, {literal(NO_PARTICIPANT)})"
IS_PENALTY = (
    f"component in ({', '.join(literal(item.code) for item in components().values() if item.penalty)})"
)

# Each kind of line, with its name and its condition.
KINDS = {
    "paid": (Message("Paid to units"), "amount_eur > 0"),
    "charged": (Message("Charged to units"), "amount_eur < 0"),
    "penalties": (Message("Penalties"), IS_PENALTY),
    "assumed": (Message("Resting on assumptions"), "len(assumptions) > 0"),
    "gaps": (Message("Without a price"), "amount_eur is null"),
}

# Where a run names the values of each filter. A unit with no lines is known all the same.
_NAMES = {
    "unit": """
        select unit from ledger_totals union select unit from findings
        union select unit from checks_not_made union select unit from stored.reconciliation_totals
        union select unnest([unit, zone, coalesce(brp, participant)]) from stored_inputs.units
    """,
    "participant": f"""
        select {PARTICIPANT} from ledger_totals union select participant from stored_inputs.units
    """,
    "brp": """
        select unit from ledger_totals where component = 'imbalance'
        union select brp from stored.imbalance_costs
    """,
    "service": "select distinct service from ledger_totals",
    "component": "select distinct component from ledger_totals",
    "assumption": "select distinct unnest(assumptions) from ledger_totals",
}


def known_names(connection: duckdb.DuckDBPyConnection, name: str) -> frozenset[str]:
    return frozenset(value for (value,) in connection.execute(_NAMES[name]).fetchall() if value)


def matching(**values: object) -> str:
    """SQL for the rows whose columns have these values. None stands for any value."""
    conditions = [f"{column} = {literal(value)}" for column, value in values.items() if value is not None]
    return " and ".join(conditions) or "true"


@dataclass(frozen=True)
class Selection:
    """`only` holds keys of `KINDS`, and a line must be of them all."""

    service: str | None = None
    component: str | None = None
    participant: str | None = None
    unit: str | None = None
    day: date | None = None
    assumption: str | None = None
    only: tuple[str, ...] = ()

    @property
    def condition(self) -> str:
        conditions = [
            matching(service=self.service, component=self.component, unit=self.unit, delivery_date=self.day),
            matching(**{PARTICIPANT: self.participant}),
        ]
        if self.assumption is not None:
            conditions.append(f"list_contains(assumptions, {literal(self.assumption)})")
        return " and ".join([*conditions, *(KINDS[kind][1] for kind in self.only)])
