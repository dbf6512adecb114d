"""Exact arithmetic and seeded chance."""

import random
from decimal import Decimal
from fractions import Fraction

SEED = 202511


def _last_digits(value: Fraction, places: int) -> int:
    """The value in units of its last decimal place. Ties go away from zero."""
    size: int = (2 * abs(value.numerator) * 10**places + value.denominator) // (2 * value.denominator)
    return size if value.numerator >= 0 else -size


def rounded(value: Fraction, places: int = 2) -> Fraction:
    return Fraction(_last_digits(value, places), 10**places)


def written(value: Fraction, places: int = 2) -> Decimal:
    return Decimal(_last_digits(value, places)).scaleb(-places)


class Dice(random.Random):
    """One stream per subject, so that a change to one series leaves the others alone."""

    def __init__(self, subject: str) -> None:
        super().__init__(f"{SEED} {subject}")

    def between(self, low: int, high: int, places: int = 2) -> Fraction:
        return Fraction(self.randint(low * 10**places, high * 10**places), 10**places)
