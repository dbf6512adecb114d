"""Why an offer is rejected, as the suites in `assets/expectations` say it."""

from collections.abc import Iterator

from cuadre.offers.suites import OFFER_TABLES, offer_rules


def texts() -> Iterator[str]:
    return (rule.message for table in OFFER_TABLES for rule in offer_rules(table))
