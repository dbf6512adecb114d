"""Offer validity. Polars derives plain facts about each block, and Great Expectations judges them."""

from cuadre.validation.judge import judge_offers
from cuadre.validation.outcomes import CheckOutcome
from cuadre.validation.suites import OFFER_TABLES

__all__ = ["OFFER_TABLES", "CheckOutcome", "judge_offers"]
