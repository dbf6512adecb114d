"""The rows of the position, for one company and for a group."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from cuadre.errors import UsageError
from cuadre.messages import Message, joined, plural
from cuadre.warehouse import Run, Warehouse
from cuadre.workbench.compare import deadline
from cuadre.workbench.compare.recording import claims_sql, set_variables
from cuadre.workbench.position.sources import Outcome, Sources
from cuadre.workbench.reading import Record, records

STATED = {f"stated_{kind.lower()}{number}_eur": f"{kind}{number}" for number in range(1, 6) for kind in "AC"}
_OF_A_STATEMENT = ("statement_eur", "not_compared_eur", "difference_eur")
_OF_A_FOLLOW_UP = ("repaid_eur", "standing_eur", "rejected_eur", "withdrawn_eur")
_ALWAYS_SHOWN = ("ledger_eur", "statement_eur", "accrued_eur", "claimed_eur", "repaid_eur", "standing_eur")
# The columns of euros, with their headings for people.
AMOUNTS = {
    "ledger_eur": Message("calculated"),
    **{column: Message("stated {name}", name=name) for column, name in STATED.items()},
    "statement_eur": Message("last stated"),
    "not_compared_eur": Message("not compared"),
    "difference_eur": Message("difference"),
    "accrued_eur": Message("accrued"),
    "claimed_eur": Message("claimed"),
    "repaid_eur": Message("repaid"),
    "standing_eur": Message("standing"),
    "rejected_eur": Message("claimed and rejected"),
    "withdrawn_eur": Message("withdrawn"),
}
COLUMNS = ("month", *AMOUNTS, "gaps", "settlement_run", "next_deadline", "deadline_run", "is_whole", "note")


def position_rows(sources: Sources, outcomes: Mapping[Run, Outcome]) -> list[Record]:
    """Each has `COLUMNS`, and the runs among whose inputs its statements are."""
    with sources.connect(outcomes) as connection:
        run_ids = [run.run_id for run in sources.latest.values()]
        set_variables(connection, today=deadline.today(), months=list(sources.latest), run_ids=run_ids)
        rows = records(connection, claims_sql("position"))
    problems = {run.month: outcome for run, outcome in outcomes.items() if isinstance(outcome, str)}
    damage = {run.month: notice for run, notice in sources.damage.items()}
    return [_month_row(row, problems.get(row["month"]), damage.get(row["month"])) for row in rows]


def _month_row(row: Record, problem: Message | None, damage: Message | None) -> Record:
    row |= {column: (row["stated_eur"] or {}).get(name) for column, name in STATED.items()}
    row |= {"is_whole": not (problem or damage), "note": damage or problem}
    # The damaged run may be the latest, or may hold the last statement.
    if damage and row["compared_run_id"] != row["run_id"]:
        row |= dict.fromkeys(AMOUNTS)
    elif problem:
        row |= dict.fromkeys(
            [*_OF_A_STATEMENT, "accrued_eur", *(_OF_A_FOLLOW_UP if row["claimed_eur"] else ())]
        )
    elif row["compared_run_id"] not in (None, row["run_id"]):
        row["note"] = Message(
            "Its statement was compared with run {run}, and not with the latest. "
            "Give it again: cuadre compare {month} PATH",
            run=row["compared_run_id"],
            month=row["month"],
        )
    elif row["named_files"] and not damage:
        files, *others = row["named_files"].split(" | ")
        if others:
            files = plural(
                "{file} and {count:,} more file",
                "{file} and {count:,} more files",
                count=len(others),
                file=files,
            )
        row["note"] = Message(
            "Its last statement is the one that was last named to `cuadre compare`: {files}.", files=files
        )
    return {column: row[column] for column in COLUMNS} | {
        "storing_run_id": None if row["named_files"] else row["compared_run_id"],
        "storing_run_ids": row["storing_run_ids"] or {},
    }


def summed(rows: Sequence[Record], month: str) -> Record:
    """What is unknown in one row is unknown in the sum. A statement that has not come is left out."""

    def total(column: str) -> Decimal | None:
        known = [row[column] for row in rows if row[column] is not None]
        may_not_have_come = column in (*STATED, *_OF_A_STATEMENT)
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
        notes = [joined(": ", [name, row["note"]]) for name, row in parts.items() if row["note"]]
        notes += [Message("{name} has not settled it.", name=name) for name in companies if name not in parts]
        rows.append(summed(list(parts.values()), month) | {"note": joined(" ", notes) or None})
    return rows


def refuse_twins(warehouses: Iterable[Warehouse]) -> None:
    holders: dict[str, Warehouse] = {}
    for warehouse in warehouses:
        for key in (str(warehouse.path), *(run.run_id for run in warehouse.runs())):
            if (other := holders.setdefault(key, warehouse)) is not warehouse:
                raise UsageError(
                    Message(
                        "{first} and {second} hold the same runs, which would count twice. "
                        "Name each company's warehouse once",
                        first=other.path,
                        second=warehouse.path,
                    )
                )


def shown_amounts(rows: Sequence[Record]) -> dict[str, Message]:
    """For people: the main amounts, and any other that some month has."""
    return {
        column: heading
        for column, heading in AMOUNTS.items()
        if column in _ALWAYS_SHOWN or any(row[column] for row in rows)
    }
