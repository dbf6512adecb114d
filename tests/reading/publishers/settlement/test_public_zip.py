"""`liquicomun`, on synthetic files."""

from datetime import date

import pytest

from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.errors import InputError
from cuadre.reading.files.model import SourceFile
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.ree.settlement.formats import unopened_members
from cuadre.reading.publishers.ree.settlement.member import Member
from cuadre.reading.publishers.ree.settlement.series import hourly_values
from tests.reading.publishers.settlement.zips import DAY, WRITTEN_DAY, matrix_row, member, quarters, write_zip
from tests.reading.publishers.support import indicator, load, marginal, read, refusal, write
from tests.support import SHARED, needs_shared

MODEL = SHARED / "balancing/liquicomun"
DUAL = (
    WRITTEN_DAY,
    1,
    1,
    "100.0",
    "-20.5",
    "30.0",
    "-5.0",
    "-104.5",
    "90.10",
    "40.20",
    "20.5",
    "DUAL",
    "40.20",
    "90.10",
    "",
)
SINGLE = (WRITTEN_DAY, 1, 2, "50.0", "", "", "", "-50", "80.00", "", "0", "ÚNICO", "", "", "80.00")


def load_zip(tmp_path, *members, beside=(), month="2025-10"):
    return load(tmp_path, month, write_zip(tmp_path / "C2_liquicomun_202510.1.zip", *members), *beside)


def loose(tmp_path, files):
    ((name, text),) = files.items()
    return write(tmp_path / name, text)


@pytest.fixture(scope="module")
def whole_zip(tmp_path_factory):
    prices = {
        "prdvsuqh": "-1.500",
        "prdvbaqh": 2,
        "prRRqh": 3,
        "prsecqhsu": 4,
        "prsecqhba": 5,
        "prrseqhsu": 6,
        "prrseqhba": 7,
    }
    return load_zip(
        tmp_path_factory.mktemp("public"),
        *(member(kind, quarters(price)) for kind, price in prices.items()),
        member("prdvdatos", [DUAL, SINGLE, (WRITTEN_DAY, 1, 3)]),
        member("imresecqh", quarters("1000.00")),
        member("enrepscqh", quarters("-6000.000")),
        member("endvBRPqh", quarters("400.000")),
        member("imrad", [matrix_row(["1000.01"])]),
        member("imradx", [matrix_row(["-200.00"])]),
        member("imdemcad", [matrix_row(["250000.00", "250000.00", "250000.00"])]),
        member("prdemcad", [matrix_row(["10.42", "10.20", "9.99"])]),
        member(
            "compodem",
            [(WRITTEN_DAY, 2, "RT3", kind, 1, mwh, 1) for kind, mwh in (("CUR", 500), ("ALL", 24500))],
            day=DAY,
        ),
        member("segmento", [("DSV", "Desvíos"), ("ZZ1", "Uno; dos")]),
        member("caleliqui", [(2025, 10, 3, "20/02/2026", "25/02/2026", "", "03/03/2026", "06/03/2026")]),
        member("diasinha", [("08/12/2025",)]),
        {"C2_perd20TD_20251001_20251031": b"\x00never opened", "C2__liquicom_20251001_20251031.pdf": b"%PDF"},
    )


def test_each_price_is_of_its_product_and_direction(whole_zip):
    assert set(whole_zip.rows("balancing_prices", "product", "direction", "minutes", "price")) == {
        ("imbalance", "up", 15, "-1.50"),
        ("imbalance", "down", 15, "2.00"),
        ("rr", None, 15, "3.00"),
        ("secondary_energy", "up", 15, "4.00"),
        ("secondary_energy", "down", 15, "5.00"),
        ("secondary_capacity", "up", 15, "6.00"),
        ("secondary_capacity", "down", 15, "7.00"),
    }
    assert whole_zip.tables["balancing_prices"].height == 7 * 96


def test_the_balance_has_magnitudes_and_net_rr_and_a_blank_row_is_missing(whole_zip):
    columns = ("period", "frr_up_mwh", "frr_down_mwh", "rr_mwh", "system_imbalance_mwh", "down_price_eur_mwh")
    assert whole_zip.rows("system_balance", *columns) == [
        (1, "100.000", "20.500", "25.000", "-104.500", "40.20"),
        (2, "50.000", "0.000", "0.000", "-50.000", None),
    ]


def test_capacity_costs_are_shared_by_demand_and_imbalances_together(whole_zip):
    rows = whole_zip.rows("shared_costs", "cost", "period", "amount_eur", "base_mwh", "price_eur_mwh")
    assert ("secondary", 96, "1000.00", "6400.000", None) in rows
    # (1000.01 - 200) / 4 / 6400 = 0.031250390625
    assert [row for row in rows if row[0] == "srad"] == [
        ("srad", n, None, "6400.000", "0.0312503906") for n in (1, 2, 3, 4)
    ]


def test_the_adjustment_cost_takes_the_demand_that_gives_rees_rate(whole_zip):
    rows = whole_zip.rows("shared_costs", "cost", "period", "amount_eur", "base_mwh", "price_eur_mwh")
    # 250,000 / 24,000 = 10.417 and 250,000 / 24,500 = 10.204. Nothing gives 9.99.
    assert rows[:3] == [
        ("adjustment", 1, "250000.00", "24000.000", None),
        ("adjustment", 2, "250000.00", "24500.000", None),
        ("adjustment", 3, None, None, "9.9900000000"),
    ]
    assert [note["period"] for note in whole_zip.notes("rounded_rate")] == [3]


def test_the_lists_are_kept(whole_zip):
    assert whole_zip.rows("segments", "segment", "description") == [("DSV", "Desvíos"), ("ZZ1", "Uno; dos")]
    assert whole_zip.rows(
        "settlement_calendar", "settled_month", "run_number", "claims_date", "closing_date"
    ) == [("2025-10", 3, date(2026, 2, 25), None)]
    assert whole_zip.rows("non_working_days", "non_working_day") == [(date(2025, 12, 8),)]


def test_other_members_are_passed_over_in_one_line(whole_zip):
    (note,) = whole_zip.notes("not_read")
    assert "2 of its 21 files, which were not opened" in note["message"]
    assert not whole_zip.tables["sources"]["source_file"].str.contains("perd20TD").any()


def test_an_unpacked_zip_gives_one_line_too_and_its_copy_counts_once(tmp_path):
    (folder := tmp_path / "inputs").mkdir()
    files = [
        member(kind, quarters(5))
        for kind in ("imresecqh", "enrepscqh", "endvBRPqh", "prRRqh", "phlqh", "endsvqh")
    ]
    for one in files:
        loose(folder, one)
    write_zip(folder / "all.zip", *files[:4])
    result = load(tmp_path, "2025-10", folder)
    assert set(result.rows("shared_costs", "amount_eur", "base_mwh")) == {("5.00", "10.000")}
    assert result.tables["balancing_prices"].height == 96
    assert len(result.notes("not_read")) == 1


def test_the_most_settled_source_of_a_price_counts_period_by_period(tmp_path):
    beside = [
        write(tmp_path / "686.json", indicator(686, DAY, [1] * 96, minutes=15, geo_id=8741)),
        write(tmp_path / "763.json", indicator(763, DAY, [2] * 4, minutes=15, geo_id=8741)),
        write_zip(tmp_path / "A3.zip", member("prdvsuqh", quarters(5)[:1], run="A3")),
    ]
    result = load_zip(
        tmp_path, member("prdvsuqh", quarters(4)[:2]), member("prdvdatos", [DUAL, SINGLE]), beside=beside
    )
    prices = result.rows("balancing_prices", "direction", "period", "price")
    assert prices[:7] == [
        *(("down", 1, "90.10"), ("down", 2, "80.00")),
        *(("up", n, f"{price}.00") for n, price in enumerate((5, 4, 2, 2, 1), 1)),
    ]


def test_a_later_run_or_a_later_issue_outranks_an_earlier_one(tmp_path):
    def balance(frr_up, **options):
        return member("prdvdatos", [(*DUAL[:3], frr_up, *DUAL[4:])], **options)

    beside = [
        write_zip(tmp_path / "a.zip", balance(1, run="A2", issued=(2026, 1, 1, 0, 0, 0))),
        write_zip(tmp_path / "b.zip", balance(3, issued=(2025, 11, 12, 0, 0, 0))),
    ]
    assert load_zip(tmp_path, balance(2), beside=beside).rows("system_balance", "frr_up_mwh") == [("3.000",)]


def test_two_files_of_one_version_must_agree(tmp_path):
    paths = [
        write_zip(tmp_path / f"{amount}.zip", member("imresecqh", quarters(amount))) for amount in (1, 2)
    ]
    with pytest.raises(InputError, match="same run, days and time of issue"):
        load(tmp_path, "2025-10", *paths)


def test_day_ahead_prices_may_repeat_omies_on_a_long_day(tmp_path):
    day, month = date(2024, 10, 27), Month(2024, 10)
    theirs = member(
        "prmdiari", [matrix_row(range(1, 26), day), matrix_row([7] * 24, date(2024, 10, 28))], month=month
    )
    omie = write(tmp_path / "marginalpdbc_20241027.1", marginal(day, range(1, 26)))
    prices = load_zip(tmp_path, theirs, beside=[omie], month="2024-10").rows(
        "prices", "date", "period", "price_eur_mwh"
    )
    assert (len(prices), prices[24]) == (49, (day, 25, "25.00"))


def test_day_ahead_prices_come_by_quarter_hour_once_the_market_does(tmp_path):
    result = load_zip(
        tmp_path, member("pmdiario", quarters("80.50")), member("prmdiari", [matrix_row([7] * 24)])
    )
    assert result.rows("prices", "market", "minutes", "price_eur_mwh") == [("day_ahead", 15, "80.50")] * 96


@pytest.mark.parametrize(
    ("written", "description"),
    [
        ('AAA;"Coste;', '"Coste'),
        ('AAA;"Coste" fijo;', '"Coste" fijo'),
        ('"AAA";"""Coste";', '"Coste'),
        ('"AAA;""Coste, fijo;"', '"Coste, fijo'),
        ('"AAA;""Coste", fijo;', '"Coste, fijo'),
    ],
    ids=["open", "closed", "cells saved again", "line saved again", "line split at a comma"],
)
def test_a_quote_is_text_unless_a_spreadsheet_put_it_there(tmp_path, written, description):
    text = f'segmento;\n{written}\nBBB;Tubo de 3";\n*\n'
    rows = read(write(tmp_path / "x", text)).rows("segments", "segment", "description")
    assert rows == [("AAA", description), ("BBB", 'Tubo de 3"')]


def test_hourly_imbalance_prices_repeated_by_quarter_are_hours(tmp_path):
    day = date(2024, 10, 2)
    result = read(loose(tmp_path, member("prdvbaqh", quarters(9, day), month=Month(2024, 10))))
    assert result.rows("balancing_prices", "period", "minutes") == [(n, 60) for n in range(1, 25)]


def test_a_users_rate_may_repeat_the_zips_amount_and_base(tmp_path):
    members = [member(kind, quarters(5)[:2]) for kind in ("imresecqh", "enrepscqh", "endvBRPqh")]
    header = "cost,date,period,minutes,price_eur_mwh\nsecondary,2025-10-02,1,15,"
    result = load_zip(tmp_path, *members, beside=[write(tmp_path / "shared_costs.csv", f"{header}0.5\n")])
    assert result.rows("shared_costs", "period", "amount_eur") == [(1, "5.00"), (2, "5.00")]
    (other := tmp_path / "other").mkdir()
    with pytest.raises(InputError, match=r"shared_costs\.csv"):
        load_zip(other, *members, beside=[write(other / "shared_costs.csv", f"{header}0.6\n")])


def test_a_cost_without_the_energy_that_shares_it_is_named(tmp_path):
    result = load_zip(tmp_path, member("imresecqh", quarters(1)), member("enrepscqh", quarters(1)))
    assert result.tables["shared_costs"].is_empty()
    assert "96 quarter-hours is not read" in result.notes("not_read")[0]["message"]


@pytest.mark.parametrize(
    ("kind", "rows", "cause"),
    [
        ("prRRqh", [(WRITTEN_DAY, 25, 1, 5)], "value '25': expected 1 to 24"),
        ("prRRqh", [(WRITTEN_DAY, 1, 5, 5)], "value '5': expected 1 to 4"),
        ("prRRqh", [("10/02/2025", 1, 1, 5)], "runs from 2025-10-01 to 2025-10-31"),
        ("prRRqh", [(WRITTEN_DAY, 1, 1, "n/d")], "value 'n/d': expected a number"),
        ("prRRqh", [(WRITTEN_DAY, 1, 1, 5, 6)], "expected date;hour;quarter;value"),
        ("imresecqh", [(WRITTEN_DAY, 1, 1, 5)] * 2, "row 3 is of the same quarter-hour"),
        ("imdemcad", [("L 02", 1)], "value 'L 02': expected a weekday and day of 2025-10"),
        ("imdemcad", [matrix_row([1] * 25)], "has only 24 hours"),
        ("caleliqui", [(2025, 10, 3, "pronto")], "value 'pronto': expected a date"),
    ],
)
def test_a_damaged_member_is_refused_with_a_remedy(tmp_path, kind, rows, cause):
    message = refusal(loose(tmp_path, member(kind, rows)))
    assert cause in message
    assert "Get the file again" in message


def test_a_matrix_needs_its_name_for_its_month(tmp_path):
    (text,) = member("imdemcad", [matrix_row([1])]).values()
    assert "Give it REE's own name" in refusal(write(tmp_path / "coste.txt", text))


@needs_shared
def test_of_a_real_zips_names_only_those_that_are_read_are_opened():
    names = (MODEL / "member_names.txt").read_text().split()
    opened = set(names) - unopened_members(names)
    # The 31 days of compodem, perdqh of 8 tariffs, and every other public kind but diasinha and clhqh.
    assert (len(names), len(opened)) == (532, 31 + 8 + 22)


@needs_shared
def test_a_real_matrix_has_its_25_hour_day():
    path = MODEL / "C3_perd20A_20141001_20141031"
    real = Member.read(
        "perd20A", SourceFile(path.name, path, path.read_bytes()), FileLog(path.name, Settings(), [])
    )
    periods = [value.period for value in hourly_values(real, places=6)]
    assert (len(periods), real.log.faults) == (745, [])
    assert (date(2014, 10, 26), 25, 60) in periods


def test_a_users_copy_of_a_price_leaves_rees_row_and_a_finer_rate_replaces_a_rounded_one(tmp_path):
    prices = "product,direction,date,period,minutes,price\nimbalance,up,2025-10-02,1,15,40\n"
    costs = "cost,date,period,minutes,price_eur_mwh\n"
    costs += "adjustment,2025-10-02,1,60,12\nadjustment,2025-10-02,2,60,12.004\n"
    own = [write(tmp_path / "A_prices.csv", prices), write(tmp_path / "A_costs.csv", costs)]
    members = member("prdvsuqh", quarters(40)), member("prdemcad", [matrix_row(["12.00"] * 2)])
    result = load_zip(tmp_path, *members, beside=own)
    assert not any(name.startswith("A_") for (name,) in result.rows("balancing_prices", "source_file"))
    rows = result.rows("shared_costs", "period", "price_eur_mwh", "base_mwh", "source_file")
    assert [(*cells, "prdemcad" in name) for *cells, name in rows] == [
        (1, "12.0000000000", None, True),
        (2, "12.0040000000", None, False),
    ]


def test_demands_balance_needs_both_series_and_its_programme_is_consumption(tmp_path):
    result = load_zip(tmp_path, member("saldoeneqh", quarters(-70)[:2]), member("phlqh", quarters(7000)[1:3]))
    assert result.rows("demand_balance", "period", "balance_mwh", "programme_mwh") == [
        (2, "-70.000", "-7000.000")
    ]


def test_a_forecast_of_losses_serves_only_where_no_real_coefficient_is_given(tmp_path):
    own = write(
        tmp_path / "loss_coefficients.csv", "tariff,date,period,minutes,percent\n2.0 td,2025-10-02,2,60,15\n"
    )
    members = member("clhqh20TD", quarters("16.12345")[:1]), member("perdqh20TD", quarters("17.1")[::4][:3])
    result = load_zip(tmp_path, *members, beside=[own])
    assert result.rows("loss_coefficients", "tariff", "period", "percent", "forecast") == [
        ("2.0TD", 1, "16.12345", None),
        ("2.0TD", 2, "15.00000", None),
        ("2.0TD", 9, "17.10000", True),
    ]
