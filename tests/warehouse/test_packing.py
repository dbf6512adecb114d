"""The notation in which a large month stores each line's terms, evidence and readings."""

from datetime import datetime

import duckdb
import pytest

from cuadre.warehouse.packing import create_unpacking_functions

START = datetime(2025, 3, 10, 9)
OWN_TYPE = (
    "struct(role varchar, input_table varchar, source_file varchar, source_row bigint, unit varchar, "
    "zone varchar, from_utc timestamp, to_utc timestamp)[][]"
)


def value_of(expression, *parameters):
    with duckdb.connect() as connection:
        create_unpacking_functions(connection)
        return connection.execute(f"select {expression}", parameters).fetchone()[0]


@pytest.mark.parametrize(
    ("names", "values", "terms"),
    [
        ("", "", []),
        ("|pmd", "|", [("pmd", None)]),
        (
            "|a_mwh|pmd|fallback",
            "|-1.500||no offer",
            [("a_mwh", "-1.500"), ("pmd", None), ("fallback", "no offer")],
        ),
    ],
)
def test_terms_keep_their_order_and_a_missing_value_stays_null(names, values, terms):
    assert [tuple(term.values()) for term in value_of("unpacked_terms(?, ?)", names, values)] == terms


def test_a_value_that_holds_the_separator_is_an_error_and_not_another_term():
    with pytest.raises(duckdb.InvalidInputException, match=r"the terms \|a\|b but the values \|1\|2\|3"):
        value_of("unpacked_terms(?, ?)", "|a|b", "|1|2|3")


def test_evidence_follows_its_outline_and_the_users_texts_are_never_split():
    unit, file = "A;1|x", "june|v2;.csv"
    row = ("redispatch", "redispatches", file, 7, None, None, START, None)
    outline = ";PMD|prices|all|0|end;2;1;activation|tertiary_activations|brp|-15|end;PDBF|schedules|unit||180"
    own = (
        f"[[], [row('redispatch', 'redispatches', ?, 7, null, null, timestamp '{START}', null)]]::{OWN_TYPE}"
    )
    evidence = value_of(f"unpacked_evidence(?, {own}, ?, timestamp '{START}', 60)", outline, file, unit)
    quarter_before, end, noon = (START.replace(hour=h, minute=m) for h, m in [(8, 45), (10, 0), (12, 0)])
    assert [tuple(selector.values()) for selector in evidence] == [
        ("PMD", "prices", None, None, None, None, START, end),
        row,
        ("activation", "tertiary_activations", None, None, None, f"brp:{unit}", quarter_before, end),
        ("PDBF", "schedules", None, None, unit, None, None, noon),
    ]


@pytest.mark.parametrize(("packed", "readings"), [("", []), ("|kbo|shared_rate", ["kbo", "shared_rate"])])
def test_readings_keep_their_order_and_a_line_may_have_none(packed, readings):
    assert value_of("unpacked_readings(?)", packed) == readings
