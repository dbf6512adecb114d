"""`reganecu` statements, on synthetic files."""

from decimal import Decimal

import pytest

from tests.publishers.support import load, omie_file, read, refusal, write

SEGMENTS = {"statement_segments": {"AAA": "redispatch", "AAA/K": "kbo", "OFF": "ignore"}}


def entry(amount, sign=1, segment="AAA", code="E", when="10/04/2024", hour=3, price="10.5", last=0, run=2):
    figures = f"{when};{hour};GEN1;2.5;;{price};;{amount};;"
    return f"{figures};{segment};{run};EIC;C;{sign};{sign};HOLDER;M;P;{code};V;1;0;{last}".split(";")


def statement(*entries, title="reganecu"):
    return omie_file(title, [(2024, 5, 9, 7, 46, 0), *entries])


def test_entries_are_signed_mapped_and_added_up(tmp_path):
    text = statement(
        entry("26.25"),
        entry("1.10", sign=-1, price="0.44"),
        entry("26.25", sign=-1, code="K"),
        entry("3.76", hour=4, price="1.5042"),
        entry("9", segment="OFF"),
        entry("4", segment="NEW", sign=-1),
    )
    result = read(write(tmp_path / "x", text), publishers=SEGMENTS)
    assert result.rows("statement", "component", "period", "amount_eur", "quantity", "price") == [
        ("kbo", 3, "-26.25", "-2.500", "10.50"),
        ("redispatch", 3, "25.15", "0.000", None),
        ("redispatch", 4, "3.76", "2.500", None),
    ]
    (unmapped,) = result.findings
    assert "segment NEW" in unmapped["message"]
    assert (unmapped["amount_eur"], unmapped["source_row"]) == (Decimal(-4), 8)


def test_the_last_field_tells_the_repeated_hour_apart(tmp_path):
    times = [("01:45:00", ""), ("02:00:00", 1), ("02:00:00", 2), ("23:45", "")]
    entries = [entry(1, when=f"27/10/2024 {clock}", hour="", last=last) for clock, last in times]
    result = read(write(tmp_path / "x", statement(*entries, title="reganecuQH")), publishers=SEGMENTS)
    assert result.rows("statement", "period", "minutes") == [(8, 15), (9, 15), (13, 15), (100, 15)]


@pytest.mark.parametrize(("earlier", "later"), [("A1", "C1"), ("C1", "A2"), ("C4", "C5")])
def test_a_later_run_replaces_the_earlier_whole(tmp_path, earlier, later):
    paths = [
        write(tmp_path / f"{earlier}_reganecu_20240410_X", statement(entry(1), entry(1, hour=4))),
        write(tmp_path / f"{later}_reganecu_20240410_X", statement(entry(2))),
    ]
    assert load(tmp_path, "2024-04", *paths, publishers=SEGMENTS).rows("statement", "amount_eur") == [
        ("2.00",)
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (statement(entry(1))[:-3], "cut short"),
        (statement(entry(1, sign=0)), "sign of amount"),
        (statement(entry(1, hour=25)), "expected 1 to 24"),
        (statement(entry(1), entry(1)[:12]), "expected 24 fields"),
        (statement(entry(1, when="27/10/2024 02:15:00", last=""), title="reganecuQH"), "came twice"),
        (statement(entry(1, when="31/03/2024 02:15:00"), title="reganecuQH"), "skipped"),
    ],
    ids=["no end", "sign", "hour", "short row", "repeated time", "skipped time"],
)
def test_a_damaged_statement_is_refused(tmp_path, text, cause):
    assert cause in refusal(write(tmp_path / "x", text), publishers=SEGMENTS)
