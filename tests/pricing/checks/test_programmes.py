"""The checks of P.O. 3.1 and P.O. 3.8 on `programme_scenarios`, worked on paper."""

import pytest

from tests.replay.support import said_in_spanish

# Every break of each check: unit, programme, period, minutes and MWh.
BREAKS = {
    "chain_pdvp": [
        ("chain_hours", "PDVP", 1, 60, "7"),
        ("chain_hours", "PDVP", 2, 60, "-7"),
        ("chain_no_programme", "PDVP", 1, 60, "30"),
        ("chain_no_programme", "PDVP", 2, 60, "5"),
    ],
    "chain_p48": [
        ("chain_half", "P48CIERRE", 1, 60, "-1"),
        ("chain_mixed", "P48", 2, 60, "3"),
        ("chain_quarters", "P48", 1, 15, "2"),
        ("chain_quarters", "P48", 2, 15, "-2"),
    ],
    "generic_not_zero": [("G", "PDBF", 2, 60, "6"), ("H", "PDBF", 2, 60, "-6")],
    "phases_unbalanced": [(None, None, 2, 60, "-5")],
    "above_lpma": [
        ("limit_above", "P48", 1, 60, "10"),
        ("limit_above", "PDVP", 1, 60, "1"),
        ("limit_quarter", "P48", 2, 15, "1"),
    ],
    "below_lpmi": [
        ("limit_absent", "P48", 1, 60, "-60"),
        ("limit_absent", "PDVP", 1, 60, "-60"),
        ("limit_pump", "P48", 1, 60, "-10"),
    ],
    "bilateral_mismatch": [
        ("contract_high", None, 1, 60, "5"),
        ("contract_uneven", None, 2, 60, "10"),
        ("contract_uneven", None, 3, 60, "50"),
    ],
    "bilateral_not_lowest": [("contract_high", None, 1, 60, "5")],
    "testing_in_balancing": [("test_used", None, 1, 15, "10"), ("test_used", None, 3, 15, "-2")],
    "testing_redispatched": [
        ("test_cut", None, 1, 60, "-30"),
        ("test_cut", None, 2, 60, "-30"),
        ("test_used", None, 1, 60, "6"),
    ],
    "testing_curtailed_first": [("test_cut", "PDBF", 1, 60, "-20")],
    "testing_change_unreported": [
        ("test_forecast", None, 2, 60, "-30.001"),
        ("test_forecast", None, 5, 60, "60"),
        ("test_market", None, 2, 60, "-40"),
    ],
}


@pytest.mark.parametrize("check_id", BREAKS)
def test_breaks(rows, check_id):
    columns = "unit, programme, period, minutes, size_mwh"
    query = f"select {columns} from programme_breaks where check_id = '{check_id}' order by all"
    assert rows(query) == BREAKS[check_id]


def test_each_day_of_breaks_is_one_finding_with_its_reference(rows):
    days = rows("select distinct check_id, unit, delivery_date from programme_breaks order by all")
    assert days == rows(
        """select check_id, unit, delivery_date from findings
        where reference like 'P.O. 3._ §%'
            and check_id in (select check_id from programme_breaks) order by all"""
    )


def test_a_finding_has_the_size_and_worth_of_its_breaks(rows):
    columns = "quantity, amount_eur, source_file, message"
    assert rows(
        f"select {columns} from findings where unit in ('chain_hours', 'limit_above') and severity != 'info' "
        "order by unit"
    ) == [
        (
            "14",
            None,
            "schedules.csv",
            "The PDVP is not the PDBF plus phases 1 and 2: 14.000 MWh in 2 periods of the PDVP. "
            "The largest is 7.000 MWh at 00:00. At the day-ahead price that energy is worth 700.00 EUR.",
        ),
        (
            "10",
            None,
            "limits.csv",
            "The programme is above its maximum (LPMA): 10.000 MWh in 1 period of the P48 (also the PDVP). "
            "The largest is 10.000 MWh at 00:00: the limit is 100.000 MW. "
            "At the day-ahead price that energy is worth 500.00 EUR.",
        ),
    ]


def test_the_lower_nomination_holds(rows):
    query = "select detail from programme_breaks where unit = 'contract_uneven' order by period"
    assert rows(query) == [
        ("A nominated 50.000, B nominated 40.000, so 40.000 holds",),
        ("A nominated 50.000, so 0.000 holds",),
    ]


@pytest.mark.parametrize(
    ("offer_unit", "shares"),
    [
        # Unit a has 50 MW and b 100. The larger fills first and takes the excess; only hour 3 adds up.
        ("day", [["20", "100"], ["50", "120"], ["50", "70"], ["20", "100"]]),
        ("quarter", [["5", "25"]]),
        ("pumps", [["-20", "-100"], ["10", "100"]]),
        ("unrated", [[None, None]]),
        # From a PDVP of 40 and 30, with b limited to 20-60: to 45 and 60, to 35 and 20, to 0 and 20.
        ("later", [["5", "30"], ["-10", "-40"], ["-35", "0"]]),
    ],
)
def test_the_split_of_an_offer_unit(rows, offer_unit, shares):
    query = f"""select assigned_mwh from offer_unit_splits where offer_unit = '{offer_unit}'
        order by period, session nulls first, unit"""
    assert rows(query) == [(share,) for pair in shares for share in pair]


def test_a_default_split_is_reported(rows):
    query = "select period, size_mwh from programme_breaks where unit = 'day' order by period"
    assert rows(query) == [(1, "-120"), (2, "-170"), (4, "-10")]
    [(reference, message)] = rows(
        "select reference, message from findings where unit = 'later' and check_id = 'default_split_intraday'"
    )
    assert reference == "P.O. 3.1 §6"
    assert "later_a -35.000; later_b 0.000, and cannot place -65.000" in message


def test_a_unit_in_testing_may_not_be_in_a_regulation_zone(rows):
    query = "select unit, reference from findings where check_id = 'testing_in_zone'"
    assert rows(query) == [("test_zoned", "P.O. 3.8 §7.2")]


def test_the_closing_programme_has_sections_of_its_own(rows):
    query = "select unit, reference from findings where check_id = 'chain_p48' order by unit limit 2"
    assert rows(query) == [("chain_half", "P.O. 3.1 §4.9, §10"), ("chain_mixed", "P.O. 3.1 §4.5, §9.3")]


def test_a_phfc_that_lacks_a_trade_puts_the_lines_on_it_in_doubt(rows):
    query = (
        "select unit, component from ledger where contains(cast(assumptions as varchar), 'intraday trades')"
    )
    # Its own penalty, and its BRP's imbalance of that hour.
    assert sorted(rows(query)) == [("P", "imbalance"), ("short_hour", "redispatch_non_delivery")]


def test_every_finding_of_programmes_can_be_said_in_spanish(rows):
    query = """select message, message_parts from stored.findings
        where check_id in (select check_id from programme_breaks) or check_id = 'programme_not_checked'"""
    spanish = said_in_spanish(rows(query))
    assert any(
        "el desglose da later_a -35,000; later_b 0,000, y deja -65,000 MWh" in text for text in spanish
    )
