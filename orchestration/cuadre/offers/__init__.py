"""Offer validity. Polars derives plain facts about each block, and Great Expectations judges them."""

from cuadre.offers.judge import judge_offers
from cuadre.offers.outcomes import CheckOutcome
from cuadre.offers.suites import OFFER_TABLES

__all__ = ["OFFER_TABLES", "CheckOutcome", "judge_offers"]
