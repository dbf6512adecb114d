"""The rule reference and the list of readings, from the rulebook seeds."""

from collections.abc import Sequence
from itertools import groupby

from cuadre.rulebook import editions, seed_rows
from tools.markdown import markdown_table

_MARK = "<!-- Written by `python -m tools.generate` from dbt_project/seeds. -->"

_RULES_INTRODUCTION = """\
A ledger line's `rule_id` is its edition, a dot and one of the rules below. Each delivery day takes the
edition then in force, unless `--rules` names another; days before the first edition need it. Tertiary
regulation and additional reserve are settled in any edition. [readings.md](readings.md) lists the choices
that are not law.

Energy is positive upward. A line's amount is its quantity times its price, and is positive when paid to the
unit. A line that lacks an input has no price: it is a *gap*, and its run is published only with
`--provisional`. A delivery check that lacks a measure or a programme is not made, and a finding counts it.

A quarter-hour's measure is its meter, else its integrated telemetry, else a quarter of the hourly meter. An
hour's is its own meter or, lacking one, its four quarter-hours added up."""

_SCOPES = """\
| | `portfolio` (default) | `system` |
|---|---|---|
| the inputs hold | one party's units | every unit |
| tertiary and reserve marginal prices | published only | published, else derived from the assignments |
| costs allocated to demand | no | yes, before the 2024 edition |"""

_WHAT_IF = """\
To try another value, write a table with the columns `name` and `value` and pass it as `--overrides FILE`. The
run is marked as a what-if, and never becomes its month's latest."""

_METHODS = """\
`offer`: offer blocks, or a complex offer. `mer`: the exceptional price. `no_offer`: the price of a unit that
did not offer. `published`: the code has no rule, so only a published price settles it, as for any code not
listed. `unsettled`: counted in a finding. From the 2024 edition, a purchase unit's UPLPVPV and UPLPVPCBN are
at its offer."""

_READINGS_INTRODUCTION = """\
Where the procedures are silent or unclear, Cuadre has to choose. These choices are readings, not law.
`cuadre explain` prints those that bear on a line, and the view `readings` holds them all."""

_TEXTS_NOT_HELD = """\
A run of a month that touches one of these spans applies the nearest edition and says so in a finding."""

_OTHER_TEXTS = """\
P.O. 7.3 is held only as a damaged scan of a draft, and P.O. 3.1, 3.8 and 3.9 only in texts of 2012 and 2013.
The operator's technical documents on message formats and price limits are not held; their limits are
[settings](settings.md)."""


def rules_page() -> str:
    codes = ("code", "process", "direction", "method_2013", "method_since_2022")
    blocks = [
        *("# Rule reference", _MARK, _RULES_INTRODUCTION),
        *("## Editions", _seed_table("editions", ("edition", "valid_from", "texts"))),
        *("## Scopes", _SCOPES),
        *("## Coefficients", _WHAT_IF),
        _seed_table("coefficients", ("name", "value", "valid_from", "reference", "description")),
        *("## Redispatch codes", _METHODS, _seed_table("redispatch_codes", codes)),
        "## Rules",
    ]
    rules = seed_rows("rule_texts")
    components = list(dict.fromkeys(rule["component"] for rule in rules))
    ordered = sorted(rules, key=lambda rule: components.index(rule["component"]))
    for component, group in groupby(ordered, lambda rule: rule["component"]):
        header = ("rule", "when", "quantity", "price, or amount of a share", "law", "readings")
        blocks += [f"### {component}", markdown_table(header, map(_rule_cells, group))]
    blocks += ["## Names in the formulas", _seed_table("terms", ("name", "description"))]
    return "\n\n".join(blocks) + "\n"


def readings_page() -> str:
    blocks = [
        *("# Readings of the law", _MARK, _READINGS_INTRODUCTION),
        _seed_table("readings", ("reading_id", "reference", "text")),
        *("## Texts that Cuadre does not hold", _TEXTS_NOT_HELD),
        *(_seed_table("missing_texts", ("valid_from", "valid_to", "note")), _OTHER_TEXTS),
    ]
    return "\n\n".join(blocks) + "\n"


def _rule_cells(rule: dict[str, str]) -> list[str]:
    cited: dict[str, list[str]] = {}
    for edition in editions():
        if reference := rule[f"reference_{edition}"]:
            cited.setdefault(reference, []).append(edition)
    law = "<br>".join(f"{', '.join(names)}: {reference}" for reference, names in cited.items())
    formula = rule["formula"].replace("; ", "<br>")
    return [f"`{rule['rule']}`", rule["branch"], rule["quantity_formula"], formula, law, rule["readings"]]


def _seed_table(seed: str, columns: Sequence[str]) -> str:
    return markdown_table(columns, ([row[column] for column in columns] for row in seed_rows(seed)))
