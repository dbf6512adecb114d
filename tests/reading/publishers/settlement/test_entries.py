"""A party's entries, and the totals and counts that prove them complete. All the files are synthetic."""

from datetime import date
from decimal import Decimal

import pytest

from cuadre.errors import InputError
from tests.reading.publishers.settlement.zips import (
    DAY,
    WRITTEN_DAY,
    entry,
    link,
    party_member,
    quarter_entry,
    total,
    write_zip,
)
from tests.reading.publishers.support import load, omie_file, read, refusal, write

SEGMENTS = {"statement_segments": {"AAA": "redispatch", "AAA/K": "kbo", "OFF": "ignore", "PC3": "reserve"}}
NEXT_DAY = date(2025, 10, 3)
LINKS = party_member("suliunzo", [link("GEN1", "BRP1")]) | party_member("BRPupdsv", [link("GEN1", "UPDSV1")])
HOURLY = party_member("reganecu", [entry("10.00", "CAD", "SHOP", signs=(-1, -1))], day=DAY)
QUARTERLY = party_member("reganecuQH", [quarter_entry("26.25"), quarter_entry("1.25", "00:30")], day=DAY)
TOTALS = party_member(
    "liquidia", [total("CAD", "-10.000"), total("DSV", "27.500"), total("", "17.500", "TOTAL")]
)
COUNTS = party_member("numraecu", [(WRITTEN_DAY, 3), ("03/10/2025", 0)])


def load_zip(tmp_path, *members, beside=(), **settings):
    return load(
        tmp_path,
        "2025-10",
        write_zip(tmp_path / "liquidacion_ACME_202510.1.zip", *members),
        *beside,
        **settings,
    )


def statement(*entries, title="reganecu"):
    return omie_file(title, [(2025, 11, 9, 7, 46, 0), *entries])


def test_entries_are_signed_mapped_and_added_up(tmp_path):
    text = statement(
        entry("26.25", "AAA", "GEN1"),
        entry("1.10", "AAA", "GEN1", signs=(-1, -1), price="0.44"),
        entry("26.25", "AAA", "GEN1", signs=(-1, -1), code="K"),
        entry("3.76", "AAA", "GEN1", hour=4, price="1.5042"),
        entry("9", "OFF", "GEN1"),
        entry("8", "PC3", "GEN1"),
        entry("4", "NEW", "GEN1", signs=(-1, -1)),
        entry("1", "NEW", "GEN1", when="03/10/2025", signs=(-1, -1)),
    )
    result = load(tmp_path, "2025-10", write(tmp_path / "x", text), publishers=SEGMENTS)
    assert result.rows("statement", "component", "period", "amount_eur", "quantity", "price") == [
        ("kbo", 3, "-26.25", "-2.500", "10.50"),
        ("not_settled", 3, "9.00", "2.500", "10.50"),
        ("redispatch", 3, "25.15", "0.000", None),
        ("redispatch", 4, "3.76", "2.500", None),
        ("reserve", 3, "8.00", "2.500", "10.50"),
        ("unknown", 3, "-4.00", "-2.500", "10.50"),
        ("unknown", 3, "-1.00", "-2.500", "10.50"),
    ]
    (unmapped,) = result.notes("unmapped_segment")
    assert "2 entries of segment NEW" in unmapped["message"]
    assert "of -5.00 EUR in all" in unmapped["message"]
    assert (unmapped["amount_eur"], unmapped["source_row"]) == (None, 9)


@pytest.mark.parametrize(
    ("signs", "expected"),
    [
        ((1, 1), ("26.25", "2.500", "10.50")),
        ((-1, -1), ("-26.25", "-2.500", "10.50")),
        ((-1, 1), ("-26.25", "2.500", "-10.50")),
        ((1, -1), ("26.25", "-2.500", "-10.50")),
    ],
)
def test_a_negative_price_shows_as_opposite_signs(tmp_path, signs, expected):
    result = read(write(tmp_path / "x", statement(entry("26.25", signs=signs))))
    assert result.tables["statement"].select("amount_eur", "quantity", "price").row(0) == tuple(
        map(Decimal, expected)
    )


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: "".join(f'"{line}"\n' for line in text.splitlines()),
        lambda text: text.replace(";-1;1;", ";\N{MINUS SIGN}1;1,0;").replace("26.25", "26,25"),
        lambda text: "Liquidación de octubre\n\n" + text.replace("\r\n", ";;\n"),
    ],
    ids=["as one column", "other numbers", "with a note"],
)
def test_a_statement_saved_again_gives_the_same_entries(tmp_path, resave):
    path = write(tmp_path / "C2_reganecu_20251002_X", resave(statement(entry("26.25", signs=(-1, 1)))))
    assert read(path).tables["statement"].select("amount_eur", "price").rows() == [
        (Decimal("-26.25"), Decimal("-10.5"))
    ]


def test_known_segments_need_no_setting(tmp_path):
    charged = {"signs": (-1, -1)}
    entries = [
        *(entry(1, segment, **charged) for segment in ("DSV", "BS3", "RAD3")),
        *(entry(1, segment, "SHOP", **charged) for segment in ("CAD", "PC3", "RT3", "RT6")),
        entry(1, "BS3", "ZONE1"),
        entry(1, "BS3", "ZONE1", code="X", **charged),
        entry(1, "RAD3", "SHOP"),
    ]
    result = load_zip(tmp_path, LINKS, party_member("reganecu", entries, day=DAY))
    assert result.rows("statement", "segment", "component", "unit", "booked_unit") == [
        ("BS3", "secondary_capacity", "ZONE1", "ZONE1"),
        ("BS3", "secondary_cost", "BRP1", "UPDSV1"),
        ("BS3", "unknown", "ZONE1", "ZONE1"),
        ("CAD", "adjustment_cost", "SHOP", "SHOP"),
        ("DSV", "imbalance", "BRP1", "UPDSV1"),
        ("PC3", "not_settled", "SHOP", "SHOP"),
        ("RAD3", "srad_capacity", "SHOP", "SHOP"),
        ("RAD3", "srad_cost", "BRP1", "UPDSV1"),
        ("RT3", "not_settled", "SHOP", "SHOP"),
        ("RT6", "not_settled", "SHOP", "SHOP"),
    ]


def long_day(*times):
    entries = (
        entry(n, when=f"27/10/2024 {clock}", hour="", last=last) for n, (clock, last) in enumerate(times, 1)
    )
    return statement(*entries, title="reganecuQH")


@pytest.mark.parametrize(("usual", "first", "second"), [("", 1, 2), (0, 0, 1), ("", "", 1), ("", "A", "B")])
def test_the_lower_last_field_marks_the_first_of_the_repeated_hours(tmp_path, usual, first, second):
    text = long_day(("01:45:00", usual), ("02:00:00", second), ("02:00:00", first), ("23:45", usual))
    rows = read(write(tmp_path / "x", text)).rows("statement", "period", "amount_eur")
    assert [(period, float(amount)) for period, amount in rows] == [(8, 1), (9, 3), (13, 2), (100, 4)]


@pytest.mark.parametrize(("usual", "mark", "period"), [(0, 2, 13), (1, 1, 9), (0, 1, None), (0, 0, None)])
def test_entries_in_only_one_of_the_repeated_hours_are_placed_if_it_is_sure(tmp_path, usual, mark, period):
    path = write(tmp_path / "x", long_day(("01:45:00", usual), ("02:00:00", mark)))
    if period:
        assert read(path).rows("statement", "period") == [(8,), (period,)]
    else:
        assert "came twice" in refusal(path)


@pytest.mark.parametrize(("earlier", "later"), [("A1", "C1"), ("C1", "A2"), ("C4", "C5")])
def test_a_later_run_replaces_the_earlier_whole(tmp_path, earlier, later):
    result = load_zip(
        tmp_path,
        party_member("reganecu", [entry(1), entry(1, hour=4, holder="OTHER")], day=DAY, run=earlier),
        party_member("reganecuQH", [quarter_entry(1)], day=DAY, run=earlier),
        party_member("reganecu", [entry(1, when="03/10/2025")], day=NEXT_DAY, run=earlier),
        party_member("reganecu", [entry(2)], day=DAY, run=later),
        party_member("reganecu", [], day=NEXT_DAY, run=later),
    )
    assert result.rows("statement", "amount_eur", "settlement_run") == [("2.00", later)]


def test_totals_and_counts_prove_the_entries_complete(tmp_path):
    result = load_zip(tmp_path, HOURLY, QUARTERLY, TOTALS, COUNTS)
    (proof,) = result.notes("statement_complete")
    assert "No entry of run C2 is missing: its 3 entries agree" in proof["message"]
    assert not result.notes("statement_unproved")


def test_without_totals_of_the_same_run_nothing_is_proved(tmp_path):
    result = load_zip(
        tmp_path, HOURLY, QUARTERLY, COUNTS, party_member("liquidia", [total("DSV", 1)], run="C1")
    )
    assert "not covered by liquidia" in result.notes("statement_unproved")[0]["message"]
    assert not result.notes("statement_complete")


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        (
            (HOURLY, TOTALS),
            "total of segment DSV from 2025-10-01 to 2025-10-31 is 27.50 EUR, but its entries add up to 0.00",
        ),
        ((HOURLY, COUNTS), "REE made 3 entries on 2025-10-02, but reganecu and reganecuQH hold 1"),
        (
            (HOURLY, QUARTERLY, party_member("numraecu", [(WRITTEN_DAY, 3), ("03/10/2025", 2)])),
            "2 entries on 2025-10-03",
        ),
        ((HOURLY, QUARTERLY, party_member("liquidia", [total("DSV", "27.5")], day=DAY)), "segment CAD"),
        ((QUARTERLY, party_member("liquidia", [total("DSV", "27.51")])), "value '27.51'"),
    ],
    ids=["a file short of its total", "a file short of its count", "a day", "a segment too many", "a cent"],
)
def test_a_statement_that_its_own_totals_contradict_is_refused(tmp_path, members, cause):
    with pytest.raises(InputError) as error:
        load_zip(tmp_path, *members)
    assert cause in str(error.value)
    assert "reading.ignore" in str(error.value)


def test_a_users_own_copy_of_an_entry_counts_once_and_must_agree(tmp_path):
    def beside(amount):
        rows = f"adjustment_cost,SHOP,2025-10-02,3,60,{amount}\nkbo,GEN1,2025-10-02,3,60,4\n"
        return [write(tmp_path / "statement.csv", f"component,unit,date,period,minutes,amount_eur\n{rows}")]

    result = load_zip(tmp_path, HOURLY, beside=beside("-10"))
    assert result.rows("statement", "component", "amount_eur") == [
        ("adjustment_cost", "-10.00"),
        ("kbo", "4.00"),
    ]
    (other := tmp_path / "other").mkdir()
    with pytest.raises(InputError, match=r"gives -10\.00 for the same component"):
        load_zip(other, HOURLY, beside=beside("-11"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (statement(entry(1))[:-3], "cut short"),
        (statement(entry(1)) + "Total;1", "value 'Total;1': expected nothing after"),
        (statement(entry(1, signs=(0, 0))), "sign of amount"),
        (statement(entry(1, hour=25)), "expected 1 to 24"),
        (statement(entry(1), entry(1)[:12]), "expected 24 fields"),
        (statement(entry(1, when="27/10/2024 02:15:00", last=""), title="reganecuQH"), "came twice"),
        (statement(entry(1, when="31/03/2024 02:15:00"), title="reganecuQH"), "does not exist"),
    ],
    ids=["no end", "past the end", "sign", "hour", "short row", "repeated time", "skipped time"],
)
def test_a_damaged_statement_is_refused(tmp_path, text, cause):
    assert cause in refusal(write(tmp_path / "x", text))
