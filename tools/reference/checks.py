"""The page on the checks and their effects, from their seed."""

from cuadre.core.rulebook import seed_rows
from tools.reference.markdown import markdown_table

_OPENING = """\
# Checks

<!-- Written by `python -m tools.generate` from dbt_project/seeds/checks.csv. -->

Every finding comes from one of these checks, which the view `findings` names in `check_id`. A check has
one of three effects: it refuses the month, it marks the lines that it puts in doubt, or it cannot
change an amount."""
_REFUSES = """\
Inputs that are unreadable, ambiguous or contradictory are refused with exit code 2, and the message
gives the file, the row and the remedy. No run is made, so those refusals leave no finding and are not
listed here."""
_MARKS = """\
A marked line keeps its amount, and carries an assumption in the ledger's column `assumptions`. A
difference that rests on an assumption is not claimed. Apply the remedy and settle again to lift the
mark.

A mark reaches the lines that rest on the doubtful input. For example, a doubt about a unit's meters
reaches its penalties, its zone's, and its BRP's imbalance and shared costs. It does not reach the
payment for its tertiary energy."""


def checks_page() -> str:
    remedies = {row["assumption_id"]: row["remedy"] for row in seed_rows("assumptions")}

    def table(effect: str, *header: str) -> str:
        rows = []
        for check in (check for check in seed_rows("checks") if check["effect"] == effect):
            names = check["assumptions"].split()
            marking = [", ".join(f"`{name}`" for name in names), remedies.get(names[0], "")] if names else []
            rows.append([f"`{check['check_id']}`", check["title"], *(marking or [check["reason"]])])
        return markdown_table(("check", "what it found", *header), rows)

    blocks = [
        _OPENING,
        *("## Checks that refuse", _REFUSES, table("refuses", "what happens")),
        *("## Checks that mark lines", _MARKS, table("marks", "assumption", "remedy")),
        *("## Checks that cannot change an amount", table("harmless", "why")),
    ]
    return "\n\n".join(blocks) + "\n"
