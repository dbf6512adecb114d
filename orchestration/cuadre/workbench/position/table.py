"""The rows of the position, for one company and for a group."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from cuadre.errors import UsageError
from cuadre.warehouse import Run, Warehouse
from cuadre.workbench.compare import deadline
from cuadre.workbench.compare.recording import claims_sql, set_variables
from cuadre.workbench.position.sources import Outcome, Sources
from cuadre.workbench.reading import Record, records

_STATED = {f"stated_{kind.lower()}{number}_eur": f"{kind}{number}" for number in range(1, 6) for kind in "AC"}
_OF_A_STATEMENT = ("statement_eur", "not_compared_eur", "difference_eur")
_OF_A_FOLLOW_UP = ("repaid_eur", "standing_eur", "rejected_eur", "withdrawn_eur")
_ALWAYS_SHOWN = ("ledger_eur", "statement_eur", "accrued_eur", "claimed_eur", "repaid_eur", "standing_eur")
# The columns of euros, with their headings for people.
AMOUNTS = {
    "ledger_eur": "calculated",
    **{column: f"stated {name}" for column, name in _STATED.items()},
    "statement_eur": "last stated",
    "not_compared_eur": "not compared",
    "difference_eur": "difference",
    "accrued_eur": "accrued",
    **{column: column.removesuffix("_eur") for column in ("claimed_eur", *_OF_A_FOLLOW_UP)},
}
COLUMNS = ("month", *AMOUNTS, "gaps", "settlement_run", "next_deadline", "deadline_run", "is_whole", "note")


def position_rows(sources: Sources, outcomes: Mapping[Run, Outcome]) -> list[Record]:
    with sources.connect(outcomes) as connection:
        run_ids = [run.run_id for run in sources.latest.values()]
        set_variables(connection, today=deadline.today(), months=list(sources.latest), run_ids=run_ids)
        rows = records(connection, claims_sql("position"))
    problems = {run.month: outcome for run, outcome in outcomes.items() if isinstance(outcome, str)}
    damage = {run.month: notice for run, notice in sources.damage.items()}
    return [_month_row(row, problems.get(row["month"]), damage.get(row["month"])) for row in rows]


def _month_row(row: Record, problem: str | None, damage: str | None) -> Record:
    row |= {column: (row["stated_eur"] or {}).get(name) for column, name in _STATED.items()}
    row |= {"is_whole": not (problem or damage), "note": damage or problem}
    # The damaged run may be the latest, or may hold the last statement.
    if damage and row["compared_run_id"] != row["run_id"]:
        row |= dict.fromkeys(AMOUNTS)
    elif problem:
        row |= dict.fromkeys(
            [*_OF_A_STATEMENT, "accrued_eur", *(_OF_A_FOLLOW_UP if row["claimed_eur"] else ())]
        )
    elif row["compared_run_id"] not in (None, row["run_id"]):
        row["note"] = (
            f"Its statement was compared with run {row['compared_run_id']}, and not with the latest. "
            f"Give it again: cuadre compare {row['month']} PATH"
        )
    elif row["named_files"] and not damage:
        first, *others = row["named_files"].split(" | ")
        files = f"{first} and {len(others)} more files" if others else first
        row["note"] = f"Its last statement is the one that was last named to `cuadre compare`: {files}."
    return {column: row[column] for column in COLUMNS}


def summed(rows: Sequence[Record], month: str) -> Record:
    """What is unknown in one row is unknown in the sum. A statement that has not come is left out."""

    def total(column: str) -> Decimal | None:
        known = [row[column] for row in rows if row[column] is not None]
        may_not_have_come = column in (*_STATED, *_OF_A_STATEMENT)
        unknown = [row for row in rows if row[column] is None and not (may_not_have_come and row["is_whole"])]
        return None if unknown or not known else sum(known)

    deadlines = [(row["next_deadline"], row["deadline_run"]) for row in rows if row["next_deadline"]]
    next_deadline, deadline_run = min(deadlines, default=(None, None))
    names = {row["settlement_run"] for row in rows}
    return {
        "month": month,
        **{column: total(column) for column in AMOUNTS},
        "gaps": sum(row["gaps"] for row in rows),
        "settlement_run": names.pop() if len(names) == 1 else None,
        "next_deadline": next_deadline,
        "deadline_run": deadline_run,
        "is_whole": all(row["is_whole"] for row in rows),
        "note": None,
    }


def group_rows(companies: Mapping[str, list[Record]]) -> list[Record]:
    rows = []
    for month in sorted({row["month"] for own in companies.values() for row in own}):
        parts = {name: row for name, own in companies.items() for row in own if row["month"] == month}
        notes = [f"{name}: {row['note']}" for name, row in parts.items() if row["note"]]
        notes += [f"{name} has not settled it." for name in companies if name not in parts]
        rows.append(summed(list(parts.values()), month) | {"note": " ".join(notes) or None})
    return rows


def refuse_twins(warehouses: Iterable[Warehouse]) -> None:
    holders: dict[str, Warehouse] = {}
    for warehouse in warehouses:
        for key in (str(warehouse.path), *(run.run_id for run in warehouse.runs())):
            if (other := holders.setdefault(key, warehouse)) is not warehouse:
                raise UsageError(
                    f"{other.path} and {warehouse.path} hold the same runs, which would count twice. "
                    "Name each company's warehouse once"
                )


def shown_amounts(rows: Sequence[Record]) -> dict[str, str]:
    """For people: the main amounts, and any other that some month has."""
    return {
        column: heading
        for column, heading in AMOUNTS.items()
        if column in _ALWAYS_SHOWN or any(row[column] for row in rows)
    }
