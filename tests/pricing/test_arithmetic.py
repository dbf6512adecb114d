"""The arithmetic macros against exact fractions."""

import random
from decimal import Decimal
from fractions import Fraction
from math import floor

import duckdb
import jinja2
import pytest

from cuadre.core.resources import DBT_PROJECT_DIR

MACROS = jinja2.Template((DBT_PROJECT_DIR / "macros" / "arithmetic.sql").read_text(encoding="utf-8")).module


def rounded(value, places):
    magnitude = floor(abs(value) * 10**places + Fraction(1, 2))
    return Fraction(magnitude if value >= 0 else -magnitude, 10**places)


def decimals(seed, places, count=3000):
    """Of every size; the small ones make ties common."""
    generator = random.Random(seed)
    bounds = [10 ** generator.randint(1, places + 6) for _ in range(count)]
    return [Decimal(generator.randint(-bound, bound)).scaleb(-places) for bound in bounds]


def evaluate(expression, **columns):
    def as_sql(column):
        texts = [format(value, "f") for value in column]
        return f"unnest({texts})::decimal(18, {-column[0].as_tuple().exponent})"

    values = ", ".join(f"{as_sql(column)} as {name}" for name, column in columns.items())
    return [row[0] for row in duckdb.sql(f"select {expression} from (select {values})").fetchall()]


@pytest.mark.parametrize("places", [2, 3])
def test_division_rounds_once_with_ties_away_from_zero(places):
    tops = decimals(1, 5) + [Decimal(n).scaleb(-places).quantize(Decimal("0.00001")) for n in range(-99, 100)]
    bottoms = [value or Decimal("0.001") for value in decimals(2, 3)] + [Decimal("-2.000")] * 199
    expected = [rounded(Fraction(a) / Fraction(b), places) for a, b in zip(tops, bottoms, strict=True)]
    assert evaluate(MACROS.divide_round("a", "b", places), a=tops, b=bottoms) == expected


@pytest.mark.parametrize("places", [2, 3, 6])
def test_division_tells_a_tie_from_its_nearest_neighbours_in_operands_of_every_size(places):
    generator, step = random.Random(places), Fraction(1, 10**12)
    pairs = []
    for _ in range(400):
        bottom = generator.choice([-1, 1]) * generator.randint(1, 10 ** generator.randint(0, 25)) * step
        most = int(min(10**17, 10 ** (13 + places) / abs(bottom)))
        tie = (generator.randint(-most, most) + Fraction(1, 2)) / 10**places
        pairs += [((round(tie * bottom / step) + off) * step, bottom) for off in (-1, 0, 1)]
    pairs = [pair for pair in pairs if abs(pair[0] / pair[1]) < 10 ** (17 - places)]

    def exactly(values):
        digits = [str(int(value / step)) for value in values]
        return f"(unnest({digits})::decimal(26, 0) * 0.000000000001)::decimal(26, 12)"

    tops, bottoms = zip(*pairs, strict=True)
    operands = f"select {exactly(tops)} as a, {exactly(bottoms)} as b"
    quotients = duckdb.sql(f"select {MACROS.divide_round('a', 'b', places)} from ({operands})").fetchall()
    assert [Fraction(value) for (value,) in quotients] == [rounded(a / b, places) for a, b in pairs]


def test_division_by_zero_is_missing():
    assert evaluate(MACROS.divide_round("a", "b"), a=[Decimal("1.00")], b=[Decimal("0.00")]) == [None]


def test_an_amount_is_the_exact_product_rounded():
    quantities, prices = [*decimals(3, 3), Decimal("-0.500")], [*decimals(4, 2), Decimal("0.01")]
    expected = [rounded(Fraction(q) * Fraction(p), 2) for q, p in zip(quantities, prices, strict=True)]
    assert evaluate(MACROS.amount_eur("q", "p"), q=quantities, p=prices) == expected


def test_an_hour_splits_into_three_rounded_quarters_and_the_rest():
    energies = decimals(5, 3)
    shares = evaluate(f"[{', '.join(MACROS.quarter_share('e', part) for part in (1, 2, 3, 4))}]", e=energies)
    for energy, parts in zip(energies, shares, strict=True):
        assert parts[:3] == [rounded(Fraction(energy) / 4, 3)] * 3
        assert sum(parts) == energy
