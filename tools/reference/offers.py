"""The page on the rules of offer validity, from their suites."""

from cuadre.offers.suites import OFFER_TABLES, offer_rules
from tools.reference.markdown import markdown_table

_OPENING = """\
# Offer rules

<!-- Written by `python -m tools.generate` from assets/expectations. -->

An offer that breaks any of these rules is rejected whole.
[Find out why an offer was rejected](../audit/offers.md) explains the limits and the findings.
"""


def offers_page() -> str:
    parts = [_OPENING]
    for table in OFFER_TABLES:
        rows = [
            (f"`{rule.check_id}`", rule.description, rule.reference, f"`{rule.column}`")
            for rule in offer_rules(table)
        ]
        parts += [f"## {table}\n", markdown_table(("check", "rule", "reference", "fact"), rows) + "\n"]
    return "\n".join(parts)
