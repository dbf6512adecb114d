"""What the user chooses for a comparison, as the tables `options` and `days`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from difflib import get_close_matches

import duckdb

from cuadre.core.components import components
from cuadre.core.periods import Month
from cuadre.core.rulebook import rule_date
from cuadre.core.services import services
from cuadre.errors import UsageError
from cuadre.messages import Message, joined
from cuadre.warehouse import Run, Warehouse
from cuadre.workbench.compare.concepts import whole_services

_OPTIONS = """
create or replace table options as
select
    $amount_eur::decimal(18, 6) as tolerance_eur,
    $quantity::decimal(18, 6) as tolerance_quantity,
    $price::decimal(18, 6) as tolerance_price,
    $participants::varchar[] as participants,
    $components::varchar[] as components,
    $lumped::varchar[] as lumped,
    $included::varchar[] as included,
    $excluded::varchar[] as excluded,
    $bar::varchar as bar,
    $month as month,
    (select any_value(settlement_run) from run_settlement_run) as ledger_run,
    -- A run without this table was settled by a release whose lines do not name all that they assume.
    exists (from run_settlement_run) as has_current_rules
"""
_DAYS = """
create or replace table days as
select delivery_date, delivery_date between $first and $last as is_selected
from (select unnest($days::date[]) as delivery_date)
"""


@dataclass(frozen=True)
class Tolerances:
    """`amount_eur` decides whether a difference is listed; the other two only decide its class."""

    amount_eur: Decimal = Decimal(0)
    quantity: Decimal = Decimal("0.001")
    price: Decimal = Decimal("0.01")


@dataclass(frozen=True)
class Scope:
    """The units of the statement's BRPs and those of `participants`, narrowed by the other fields."""

    participants: Sequence[str] = ()
    components: Sequence[str] = ()
    first_day: date | None = None
    last_day: date | None = None


@dataclass(frozen=True)
class Choices:
    """The names of the causes that the user adds to the claim, and of those that the user drops."""

    included: Sequence[str] = ()
    excluded: Sequence[str] = ()


def claim_bar(run: Run) -> str | None:
    """Why the run gives no claim, if it gives none."""
    forced = run.manifest["forced_edition"]
    if run.what_if:
        return "what_if"
    if forced and any(rule_date(day, forced) != day for day in Month.parse(run.month).days):
        return "forced_rules"
    return None if Warehouse(run.path.parents[2]).is_latest(run) else "superseded"


def create_options(
    connection: duckdb.DuckDBPyConnection, run: Run, scope: Scope, tolerances: Tolerances, choices: Choices
) -> None:
    stated = _distinct(connection, "select meaning from meanings")
    # A misspelt filter would otherwise compare nothing, and pass.
    if scope.participants:
        participants = _distinct(connection, "select participant from run_ledger")
        if unknown := [name for name in scope.participants if name not in participants]:
            raise UsageError(Message("the run has no line of participant {name!r}", name=unknown[0]))
    if unknown := [name for name in scope.components if name not in {*components(), *services(), *stated}]:
        raise UsageError(Message("the run has no line of component {name!r}", name=unknown[0]))
    lumped = whole_services(stated)
    lists = vars(choices) | {
        "participants": scope.participants,
        "components": [lumped.get(name, name) for name in scope.components],
        "lumped": lumped,
    }
    given = vars(tolerances) | {name: list(values) for name, values in lists.items()}
    connection.execute(_OPTIONS, given | {"bar": claim_bar(run), "month": run.month})
    span = {"first": scope.first_day or date.min, "last": scope.last_day or date.max}
    connection.execute(_DAYS, span | {"days": Month.parse(run.month).days})


def refuse_wrong_choices(connection: duckdb.DuckDBPyConnection, choices: Choices) -> None:
    """A misspelt name would otherwise leave in the claim what the user meant to drop."""
    stakes = dict(connection.execute("select cause, stake_eur from causes").fetchall())
    included, excluded = set(choices.included), set(choices.excluded)
    for name in (*choices.included, *choices.excluded):
        if name not in stakes:
            problem = Message("no cause is named {name!r}.", name=name)
            remedy = Message("To list them, add --show causes.")
            raise UsageError(joined(" ", [problem, *nearest_cause(name, stakes), remedy]))
        if name in included and name in excluded:
            raise UsageError(
                Message("the cause {name} is both included and excluded: name it only once", name=name)
            )
        if name in included and stakes[name] is None:
            raise UsageError(
                Message(
                    "the cause {name} is a gap, so it has no amount to claim. Add what it lacks.", name=name
                )
            )


def nearest_cause(name: str, causes: Iterable[str]) -> list[Message]:
    """A sentence that names it, if any is near."""
    return [Message("The nearest is {cause}.", cause=other) for other in get_close_matches(name, causes, n=1)]


def _distinct(connection: duckdb.DuckDBPyConnection, query: str) -> set[str]:
    return {name for (name,) in connection.execute(f"select distinct * from ({query})").fetchall()}
