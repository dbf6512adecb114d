"""The rule reference and the list of readings, from the rulebook seeds."""

from collections.abc import Sequence
from itertools import groupby

from cuadre.core.components import components
from cuadre.core.rulebook import listed_names, seed_rows
from tools.reference.markdown import markdown_table

_MARK = "<!-- Written by `python -m tools.generate` from dbt_project/seeds. -->"

_RULES_INTRODUCTION = """\
A ledger line's `rule_id` is its edition, a dot and one of the rules below. Each delivery day takes the
edition then in force, unless `--rules` names another; days before the first edition need it. Tertiary
regulation and additional reserve are settled in any edition. [readings.md](readings.md) lists the choices
that are not law.

Energy is positive upward. A line's amount is its quantity times its price, and is positive when paid to the
unit. A line that lacks an input has no price: it is a *gap*, and its run is published only with
`--provisional`. A delivery check that lacks an input is not made and charges nothing. The view
`checks_not_made` lists each, with the most that is at stake.

A quarter-hour's measure is its meter, else its integrated telemetry, else a quarter of the hourly meter. An
hour's is its own meter or, lacking one, its four quarter-hours added up. A quarter-hour's delivery is never
checked against a quarter of an hourly meter, nor a regulation zone's on a day without its secondary energy.

On a day for which the inputs hold a programme, a period without a row is zero. But a unit that is in no
programme at all has a missing one, unless the scope is `system` or the file is OMIE's or REE's I90, which
list the whole system."""

_PROVISIONS = """\
A provision is a point on which the texts of the law differ. Each row holds until a later one of its name.
A row without a value only gives the section that findings cite.
See [Add an edition](../engineering/add-an-edition.md)."""

_SCOPES = """\
| | `portfolio` (default) | `system` |
|---|---|---|
| the inputs hold | one party's units | every unit |
| tertiary and reserve marginal prices | published only | published, else derived from the assignments |
| costs allocated to demand | no | yes |"""

_WHAT_IF = """\
To try another value, write a table with the columns `name` and `value` and pass it as `--overrides FILE`. The
run is marked as a what-if, and never becomes its month's latest."""

_CODES = """\
The first table gives each code's process and direction. The second is the price table of P.O. 3.2 Annex I:
the price is the coefficient times the base price. A code's rows hold until it has later ones. The `pumping`
rows add the KBO, and only other `pumping` rows replace them. A code that has no row, or the method `none`,
can only be settled at a published price, and the codes of process `other` are not settled here."""

_ASSUMPTIONS = """\
Where an input is absent or approximate and the amount can still be worked out, the line says what it takes
for granted, in the ledger's column `assumptions`. The last column here says how to remove the doubt."""

_READINGS_INTRODUCTION = """\
Where the procedures are silent or unclear, Cuadre has to choose. These choices are readings, not law.
`cuadre explain` prints those that bear on a line, and the view `readings` holds them all. Each is
given here in English and then in Spanish."""

_TEXTS_NOT_HELD = """\
A run of a month that touches one of these spans applies the nearest edition and says so in a finding."""

_OTHER_TEXTS = """\
P.O. 7.3 is held only as a damaged scan of a draft, and P.O. 3.1, 3.8 and 3.9 only in texts of 2012 and 2013.
The operator's technical documents on message formats and price limits are not held; their limits are
[settings](settings.md)."""


def rules_page() -> str:
    blocks = [
        *("# Rule reference", _MARK, _RULES_INTRODUCTION),
        *("## Editions", _seed_table("editions", ("edition", "valid_from", "texts"))),
        *("## Provisions", _PROVISIONS, _seed_table("provisions")),
        *("## Scopes", _SCOPES),
        *("## Coefficients", _WHAT_IF),
        _seed_table("coefficients", ("name", "value", "valid_from", "reference", "description")),
        *("## Redispatch codes", _CODES, _seed_table("redispatch_codes")),
        _seed_table("annex_prices"),
        "## Rules",
    ]
    ordered = sorted(seed_rows("rule_texts"), key=lambda rule: list(components()).index(rule["component"]))
    for component, group in groupby(ordered, lambda rule: rule["component"]):
        header = ("rule", "when", "quantity", "price, or amount of a share", "law", "readings", "model")
        blocks += [f"### {component}", markdown_table(header, map(_rule_cells, group))]
    blocks += [
        "## Assumptions",
        _ASSUMPTIONS,
        _seed_table("assumptions", ("assumption_id", "text", "remedy")),
    ]
    blocks += ["## Names in the formulas", _seed_table("terms", ("name", "description", "description_es"))]
    return "\n\n".join(blocks) + "\n"


def readings_page() -> str:
    blocks = [
        *("# Readings of the law", _MARK, _READINGS_INTRODUCTION, "## The readings"),
        *(_reading(reading) for reading in seed_rows("readings")),
        *("## Texts that Cuadre does not hold", _TEXTS_NOT_HELD),
        *(_seed_table("missing_texts", ("valid_from", "valid_to", "note")), _OTHER_TEXTS),
    ]
    return "\n\n".join(blocks) + "\n"


def _reading(reading: dict[str, str]) -> str:
    return (
        f"### {reading['reading_id']}\n\n{reading['reference']}. {reading['text']}\n\n> {reading['text_es']}"
    )


def _rule_cells(rule: dict[str, str]) -> list[str]:
    law = "<br>".join(f"from {entry}" for entry in rule["sections"].split("; "))
    formula = rule["formula"].replace("; ", "<br>")
    readings = " ".join(listed_names(rule["readings"]))
    return [
        f"`{rule['rule']}`",
        rule["branch"],
        rule["quantity_formula"],
        formula,
        law,
        readings,
        rule["model"],
    ]


def _seed_table(seed: str, columns: Sequence[str] = ()) -> str:
    columns = columns or list(seed_rows(seed)[0])
    return markdown_table(columns, ([row[column] for column in columns] for row in seed_rows(seed)))
