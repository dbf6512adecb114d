"""Seeded costs and consumers: every cent is shared, as exact fractions say."""

import random
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

import jinja2
import pytest

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.pricing.scratch import connect_scratch
from tests.support import settle_models

HOURS = [(f"2024-06-{day:02d}", hour) for day in range(1, 9) for hour in range(1, 25)]
CONSUMERS = [f"D{number}" for number in range(12)]


def largest_remainders(cents, weights):
    exact = {unit: Fraction(abs(cents) * weight, sum(weights.values())) for unit, weight in weights.items()}
    shares = {unit: int(share) for unit, share in exact.items()}
    for unit in sorted(exact, key=lambda unit: (-(exact[unit] % 1), unit))[
        : abs(cents) - sum(shares.values())
    ]:
        shares[unit] += 1
    return {unit: Decimal(-share if cents > 0 else share).scaleb(-2) for unit, share in shares.items()}


@pytest.fixture(scope="module")
def allocated(tmp_path_factory):
    generator = random.Random(7)
    root = tmp_path_factory.mktemp("allocation")
    tables = {
        "units": ["unit,kind,participant", "G,generation,P", *(f"{unit},demand,P" for unit in CONSUMERS)],
        "redispatches": ["unit,code,date,period,minutes,energy_mwh,price_eur_mwh"],
        "meters": ["unit,date,period,minutes,energy_mwh"],
    }
    expected = {}
    for day, hour in HOURS:
        # One MWh at a published price makes the hour's cost any number of cents.
        cents = generator.choice([-1, 1]) * generator.randint(1, 10 ** generator.randint(1, 9))
        tables["redispatches"].append(f"G,UPOPVPV,{day},{hour},60,1,{Decimal(cents).scaleb(-2)}")
        largest = generator.choice([3, 10**7])
        weights = {
            unit: generator.randint(1, largest)
            for unit in generator.sample(CONSUMERS, generator.randint(1, 12))
        }
        tables["meters"] += [
            f"{unit},{day},{hour},60,{Decimal(-kwh).scaleb(-3)}" for unit, kwh in weights.items()
        ]
        expected[day, hour] = largest_remainders(cents, weights)
    (root / "inputs").mkdir()
    (root / "inputs" / "cuadre.toml").write_text('scope = "system"')
    for name, lines in tables.items():
        (root / "inputs" / f"{name}.csv").write_text("\n".join(lines))
    return settle_models(root / "work", "2024-06", [root / "inputs"]), expected


@pytest.mark.xdist_group("allocation")
def test_shares_are_the_largest_remainders(allocated):
    draft, expected = allocated
    shares = defaultdict(dict)
    for line in draft.scan_result("ledger").collect().to_dicts():
        if line["component"] == "constraint_cost":
            shares[str(line["delivery_date"]), line["period"]][line["unit"]] = line["amount_eur"]
    assert shares == expected


@pytest.mark.xdist_group("allocation")
@pytest.mark.parametrize(
    ("identity", "damage"),
    [
        ("amount_is_quantity_times_price", "update redispatch_ledger set amount_eur = amount_eur + 0.01"),
        ("lines_add_up_to_the_redispatch", "update redispatch_ledger set quantity = quantity - 0.001"),
        ("charged_equals_owed_in_every_hour", "delete from cost_shares where takes_spare_cent"),
        ("every_line_has_its_own_id_and_a_rule", "insert into redispatch_ledger from priced_lines limit 1"),
        ("every_line_has_its_own_id_and_a_rule", "update redispatch_ledger set rule_id = 'unheard_of'"),
    ],
)
def test_each_dbt_identity_catches_a_damaged_line(allocated, identity, damage):
    sources = [DBT_PROJECT_DIR / "macros" / "periods.sql", DBT_PROJECT_DIR / "tests" / f"{identity}.sql"]
    query = jinja2.Template("".join(path.read_text(encoding="utf-8") for path in sources)).render(
        config=lambda **options: "",
        # These two are copies here, which the damage would not reach.
        ref=lambda name: "redispatch_ledger" if name in ("ledger", "priced_lines") else name,
        source=lambda schema, name: f"{schema}.{name}",
    )
    with connect_scratch(allocated[0]) as connection:
        connection.begin()
        assert connection.sql(query).fetchall() == []
        connection.execute(damage)
        assert connection.sql(query).fetchall() != []
        connection.rollback()
