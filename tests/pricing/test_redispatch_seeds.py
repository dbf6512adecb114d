"""What the redispatch seeds must say, where no ledger would show an error."""

from cuadre.core.rulebook import seed_rows


def test_each_code_has_its_direction():
    """The annex names its codes by it: UPO and ECOS rise, UPL and ECOB fall, and the rest go either way."""
    prefixes = {"UPO": "up", "ECOS": "up", "UPL": "down", "ECOB": "down"}
    for row in seed_rows("redispatch_codes"):
        named = [direction for prefix, direction in prefixes.items() if row["code"].startswith(prefix)]
        assert [row["direction"]] == (named or ["either"]), row["code"]


def test_the_price_table_gives_a_unit_one_price_at_any_pmd():
    """Two rows that both hold would pay the same energy twice, and with none it would not be paid."""
    for kind in ("sale", "purchase"):
        for sign in ("not_negative", "negative"):
            rows = [(code, row) for row in seed_rows("annex_prices") for code in row["codes"].split()]
            changes = {(code, row["valid_from"]) for code, row in rows if row["units"] != "pumping"}
            holding = [
                (code, row["valid_from"])
                for code, row in rows
                if row["units"] in ("any", kind) and row["pmd_sign"] in ("any", sign)
            ]
            assert sorted(holding) == sorted(changes)
