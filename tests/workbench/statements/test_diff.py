"""`cuadre diff` on made-up runs. Every expected amount is a subtraction that can be done by eye."""

import re

import pytest

from cuadre.warehouse.view_files import published_views
from cuadre.workbench.diff import TABLES
from cuadre.workbench.diff.wording import REASONS
from tests.language.support import english_in
from tests.workbench.support import MONTH, call, line, publish_run
from tools.translations.declared.examining import HEADINGS

METERS = "unit,date,period,minutes,energy_mwh\n"
MEASURE = {"role": "measure", "input_table": "meters", "span": True}


def shown(warehouse, table, *runs):
    return call(warehouse, "diff", MONTH, *runs, "--show", table, "--format", "json")


def test_changed_added_and_removed_lines_add_up_by_unit_and_component(tmp_path):
    same = line("same", "7.00")
    publish_run(tmp_path, [same, line("a", "100.00"), line("b", "-30.00", "-3", component="kbo")])
    publish_run(tmp_path, [same, line("a", "120.50", "12"), line("c", "5.25", "1", unit="GEN2")])
    assert shown(tmp_path, "units").cells("unit", "component", "quantity_change", "to_invoice_eur") == [
        ("GEN1", "kbo", "3.000", "30.00"),
        ("GEN1", "redispatch", "2.000", "20.50"),
        ("GEN2", "redispatch", "1.000", "5.25"),
    ]
    assert shown(tmp_path, "lines").cells("line_id", "change") == [
        ("b", "removed"),
        ("a", "changed"),
        ("c", "added"),
    ]
    summary = call(tmp_path, "diff", MONTH).stdout
    assert "Amount to invoice: 55.75 EUR" in summary
    assert "No changed row is cited by 3 changed lines" in summary


def test_a_gap_is_never_a_zero(tmp_path):
    old = [line("a", None), line("b", "40.00", unit="GEN2"), line("c", "1.00", unit="GEN3")]
    new = [line("a", "90.00"), line("b", None, unit="GEN2"), line("c", "3.00", unit="GEN3")]
    publish_run(tmp_path, old)
    publish_run(tmp_path, new)
    assert shown(tmp_path, "units").cells("unit", "gaps", "quantity_change", "to_invoice_eur") == [
        ("GEN1", 1, None, None),
        ("GEN2", 1, None, None),
        ("GEN3", 0, "0.000", "2.00"),
    ]
    summary = call(tmp_path, "diff", MONTH).stdout
    assert "Amount to invoice: 2.00 EUR\n  It leaves out 2 lines whose change is unknown" in summary
    assert "Unknown before and priced now: 1, worth 90.00 EUR" in summary
    assert "Priced before and unknown now: 1, were 40.00 EUR" in summary


def test_when_only_gaps_change_the_amount_is_unknown(tmp_path):
    publish_run(tmp_path, [])
    publish_run(tmp_path, [line("a", None)])
    assert "Amount to invoice: unknown" in call(tmp_path, "diff", MONTH).stdout


def test_a_unit_that_changes_hands_moves_its_money(tmp_path):
    units = "unit,kind,participant\nGEN1,generation,"
    publish_run(tmp_path, [line("a", "100.00")], units=units + "ACME")
    publish_run(tmp_path, [line("a", "100.00", participant="BETA")], units=units + "BETA")
    assert shown(tmp_path, "participants").cells("participant", "to_invoice_eur") == [
        ("ACME", "-100.00"),
        ("BETA", "100.00"),
    ]
    assert shown(tmp_path, "inputs").cells("difference", "lines") == [("participant ACME -> BETA", 1)]


def test_only_the_rows_that_a_changed_line_cites_are_tied_to_it(tmp_path):
    cites = [MEASURE | {"unit": "GEN1"}]
    old = "GEN1,2024-10-10,4,15,1\nGEN1,2024-10-10,5,15,1\nGEN2,2024-10-10,4,15,1\nGEN1,2024-10-10,1,15,9"
    new = "GEN1,2024-10-10,1,15,9\nGEN1,2024-10-10,5,15,2\nGEN2,2024-10-10,4,15,2\nGEN1,2024-10-10,4,15,2"
    publish_run(tmp_path, [line("a", "-50.00", cites=cites)], meters=METERS + old)
    publish_run(tmp_path, [line("a", "-20.00", cites=cites)], meters=METERS + new)
    # Period 1 only moved within the file, period 5 is in the next hour, and GEN2 is another unit.
    assert shown(tmp_path, "inputs").cells("unit", "period", "old_row", "new_row", "lines_change_eur") == [
        ("GEN1", 4, 2, 5, "30.00"),
        ("GEN1", 5, 3, 3, None),
        ("GEN2", 4, 4, 4, None),
    ]
    assert shown(tmp_path, "lines").cells("cause") == [("meters.csv row 5",)]


def test_values_swapped_within_a_day_are_changes(tmp_path):
    publish_run(tmp_path, [], meters=METERS + "GEN1,2024-10-10,1,15,1\nGEN1,2024-10-10,2,15,2")
    publish_run(tmp_path, [], meters=METERS + "GEN1,2024-10-10,1,15,2\nGEN1,2024-10-10,2,15,1")
    assert shown(tmp_path, "inputs").cells("difference") == [
        ("energy_mwh 1.000 -> 2.000",),
        ("energy_mwh 2.000 -> 1.000",),
    ]


def test_a_row_number_means_the_row_of_its_own_run(tmp_path):
    def cites(row):
        return [{"input_table": "redispatches", "source_file": "redispatches.csv", "source_row": row}]

    header = "unit,code,date,period,minutes,energy_mwh\n"
    first, second = "GEN1,ECO,2024-10-10,1,60,10\n", "GEN1,ECO,2024-10-10,2,60,10\n"
    kept = {"name": "b", "period": 2}
    old = [line("a", "10.00", cites=cites(2)), line(amount="1.00", cites=cites(3), **kept)]
    publish_run(tmp_path, old, redispatches=header + first + second)
    publish_run(tmp_path, [line(amount="2.00", cites=cites(2), **kept)], redispatches=header + second)
    assert shown(tmp_path, "lines").cells("line_id", "cause") == [
        ("a", "redispatches.csv row 2 (removed)"),
        ("b", None),
    ]


def test_zones_programmes_markets_and_outages_are_selected_as_evidence_says(tmp_path):
    cites = [
        MEASURE | {"zone": "Z1"},
        {"role": "PDVP", "input_table": "schedules", "unit": "GEN1", "span": True},
        {"role": "PMD", "input_table": "prices", "span": True},
        {"role": "unavailability", "input_table": "unavailability", "unit": "GEN1", "span": True},
    ]
    for value in (1, 2):
        publish_run(
            tmp_path,
            [line("a", f"{value}.00", cites=cites)],
            units="unit,kind,participant,zone\nIN,generation,ACME,Z1\nOUT,generation,ACME,Z2",
            meters=f"{METERS}IN,2024-10-10,1,60,{value}\nOUT,2024-10-10,1,60,{value}",
            schedules=f"programme,{METERS}PDVP,GEN1,2024-10-10,1,60,{value}\nP48,GEN1,2024-10-10,1,60,{value}",
            prices=f"""market,date,period,minutes,price_eur_mwh
                day_ahead,2024-10-10,1,60,{value}
                intraday_1,2024-10-10,1,60,{value}""",
            unavailability=f"""unit,from_time,to_time,available_mw
                GEN1,2024-10-01T00:00:00,2024-10-20T00:00:00,{value}
                GEN1,2024-10-20T00:00:00,2024-10-21T00:00:00,{value}""",
        )
    tied = {
        (table, row): lines
        for table, row, lines in shown(tmp_path, "inputs").cells("input_table", "new_row", "lines")
    }
    tables = ("meters", "schedules", "prices", "unavailability")
    assert tied == {(table, 2): 1 for table in tables} | {(table, 3): 0 for table in tables}


def test_a_share_follows_the_lines_of_its_own_hour_only(tmp_path):
    for value in (1, 2):
        share = {"amount": f"-{value}.00", "unit": "CITY", "component": "constraint_cost"}
        priced = line("a", f"{value}0.00", price="5", cites=[MEASURE | {"unit": "GEN1"}])
        lines = [priced, line("b", **share), line("c", period=2, **share)]
        publish_run(tmp_path, lines, meters=f"{METERS}GEN1,2024-10-10,1,60,{value}")
    assert shown(tmp_path, "lines").cells("line_id", "cause") == [
        ("a", "meters.csv row 2"),
        ("b", "other lines of the hour"),
        ("c", None),
    ]


def test_a_penalty_follows_the_lines_of_its_own_unit_only(tmp_path):
    for value in (1, 2):
        penalty = {"amount": f"-{value}.00", "price": "1", "component": "redispatch_non_delivery"}
        priced = line("a", f"{value}0.00", price="5", cites=[MEASURE | {"unit": "GEN1"}])
        lines = [priced, line("b", **penalty), line("c", unit="GEN2", **penalty)]
        publish_run(tmp_path, lines, meters=f"{METERS}GEN1,2024-10-10,1,60,{value}")
    assert shown(tmp_path, "lines").cells("cause")[1:] == [("other lines of the hour",), (None,)]


def test_a_corrected_price_is_a_changed_row_and_a_new_row_gives_its_values(tmp_path):
    header = "unit,date,period,assigned_mw,price_eur_mw\n"
    publish_run(tmp_path, [], reserve_assignments=header + "GEN1,2024-10-10,1,50,18")
    publish_run(tmp_path, [], reserve_assignments=header + "GEN1,2024-10-10,1,50,19\nGEN1,2024-10-10,2,40,7")
    assert shown(tmp_path, "inputs").cells("change", "difference") == [
        ("changed", "price_eur_mw 18.00 -> 19.00"),
        ("added", "assigned_mw 40.000, price_eur_mw 7.00"),
    ]


def test_settings_edition_and_overrides_are_named(tmp_path):
    publish_run(tmp_path, [line("a", "115.00")], "C1", {"telemetry": {"hold_seconds": 300}})
    what_if = {"edition": "2024", "coefficient_overrides": "name,value\nkmay,1.2"}
    publish_run(tmp_path, [line("a", "120.00")], "try", {"telemetry": {"hold_seconds": 60}}, **what_if)
    summary = call(tmp_path, "diff", MONTH, "C1", "try").stdout
    rows = [text.split() for text in summary.splitlines()]
    assert ["edition", "2022", "2024"] in rows
    assert ["telemetry.hold_seconds", "300", "60"] in rows
    assert ["override", "of", "kmay", "not", "set", "1.2"] in rows
    assert "What-if difference, not to be invoiced: 5.00 EUR" in summary
    assert "A what-if must be named" in call(tmp_path, "diff", MONTH, expect=2).stderr


@pytest.fixture(scope="module")
def three_runs(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    for label, amount in [("A1", "1.00"), ("C1", "10.00"), ("C2", "100.00")]:
        publish_run(path, [line("a", amount)], label)
    return path


@pytest.mark.parametrize(
    ("runs", "amount"),
    [((), "90.00"), (("A1", "C2"), "99.00"), (("C1", "A1"), "9.00"), (("C1", "C1"), "0.00")],
)
def test_the_last_two_runs_are_the_default(three_runs, runs, amount):
    assert f"Amount to invoice: {amount} EUR" in call(three_runs, "diff", MONTH, *runs).stdout


@pytest.mark.parametrize("runs", [("A1", "C2"), ("C2", "A1")])
def test_the_order_of_naming_does_not_decide_who_pays_and_a_reversal_is_said(three_runs, runs):
    units = shown(three_runs, "units", *runs)
    assert units.cells("to_invoice_eur") == [("99.00",)]
    assert ("The later run was chosen first" in units.stderr) == (runs[0] == "C2")
    heading = call(three_runs, "diff", MONTH, *runs, "--show", "lines").stdout.splitlines()[0]
    assert re.fullmatch(r"2024-10: from the earlier run \w+ \(A1\) to the later run \w+ \(C2\)", heading)


def test_people_read_spanish_and_scripts_do_not(tmp_path):
    cites = [MEASURE | {"unit": "1.5"}]
    for amount, mwh, gap in [("-1050.00", "10", "3.00"), ("-20.00", "17.5", None)]:
        lines = [line("a", amount, cites=cites), line("b", gap, unit="GEN2")]
        publish_run(tmp_path, lines, meters=f"{METERS}1.5,2024-10-10,1,60,{mwh}")
    summary = call(tmp_path, "diff", MONTH, "--lang", "es").stdout
    assert "Importe a facturar: 1.030,00 EUR" in summary
    assert "un hueco en la ejecución posterior" in summary
    assert re.search(r" 1\.5 +10/10/2024 .* energy_mwh 10,000 -> 17,500 ", summary)
    assert english_in(summary) == []
    assert "meters.csv, fila 2" in call(tmp_path, "diff", MONTH, "--show", "lines", "--lang", "es").stdout
    for table in TABLES:
        arguments = ["diff", MONTH, "--show", table, "--format", "csv", "--lang"]
        printed = call(tmp_path, *arguments, "es")
        assert printed == call(tmp_path, *arguments, "en")
        assert set(printed.stdout.splitlines()[0].split(",")) <= set(HEADINGS.split())


def test_every_reason_of_an_unknown_change_has_its_words():
    sql = published_views()["restated_lines"].sql
    starts = re.findall(r"'(a gap [^']+|not worked out[^']+)'", sql)
    starts += [
        f"the {run} run{rest}"
        for rest in re.findall(r"lacking_run \|\| '([^']+)'", sql)
        for run in ("old", "new")
    ]
    assert set(starts) == set(REASONS)


@pytest.mark.parametrize(("runs", "message"), [(["A1"], "name two runs"), (["A1", "C9"], "no run 'C9'")])
def test_a_wrong_choice_of_runs_is_refused(three_runs, runs, message):
    assert message in call(three_runs, "diff", MONTH, *runs, expect=2).stderr


def test_a_damaged_run_is_not_taken_for_a_change(tmp_path):
    publish_run(tmp_path, [line("a", "1.00")])
    publish_run(tmp_path, [line("a", "2.00")]).input_paths("units")[0].unlink()
    assert "is damaged" in call(tmp_path, "diff", MONTH, expect=1).stderr


ZONED_UNITS = "unit,kind,participant,zone,brp\nHYDRO,generation,ACME,Z1,\nWIND,generation,ACME,,{}"


@pytest.mark.parametrize(("group", "rows"), [("Z1", 1), ("brp:ACME", 1), ("Z2", 0), ("brp:BETA", 0)])
def test_a_row_under_a_zones_code_is_a_cause_for_the_zone_and_its_brp(tmp_path, group, rows):
    cites = [{"role": "other energy", "input_table": "other_energy", "zone": group, "span": True}]
    header, units = f"kind,{METERS}", ZONED_UNITS.format("")
    publish_run(tmp_path, [line("a", "-16.00", cites=cites)], units=units, other_energy=header)
    publish_run(tmp_path, [], units=units, other_energy=header + "secondary,Z1,2024-10-10,2,15,8")
    assert shown(tmp_path, "inputs").cells("unit", "lines") == [("Z1", rows)]


def test_a_changed_brp_is_the_cause_of_both_brps_lines_and_of_the_units_own(tmp_path):
    for brp in ("ACME", "BETA"):
        imbalance = line(brp, "-5.00", unit=brp, service="imbalance", component="imbalance")
        lines = [imbalance, line("own", "7.00", unit="WIND", brp=brp), line("same", "1.00", unit="HYDRO")]
        publish_run(tmp_path, lines, units=ZONED_UNITS.format(brp))
    assert sorted(shown(tmp_path, "lines").cells("line_id", "cause")) == [
        (name, "units.csv row 3") for name in ("ACME", "BETA", "own")
    ]


def test_a_shared_cost_follows_the_lines_of_every_service_in_its_hour(tmp_path):
    for value in (1, 2):
        share = {"amount": f"-{value}.00", "service": "shared_costs", "component": "adjustment_cost"}
        priced = line("a", f"{value}0.00", price="5", cites=[MEASURE | {"unit": "GEN1"}])
        lines = [priced, line("b", **share), line("c", period=2, **share)]
        publish_run(tmp_path, lines, meters=f"{METERS}GEN1,2024-10-10,1,60,{value}")
    assert shown(tmp_path, "lines").cells("cause")[1:] == [("other lines of the hour",), (None,)]


def test_an_imbalance_cites_the_imbalance_price_and_no_other_of_its_period(tmp_path):
    cites = [{"role": "published price", "input_table": "balancing_prices", "span": True}]
    for value in (1, 2):
        prices = "".join(f"\n{product},2024-10-10,1,60,{value}" for product in ("imbalance", "rr"))
        lines = [line("a", f"{value}.00", service="imbalance", component="imbalance", cites=cites)]
        publish_run(tmp_path, lines, balancing_prices="product,date,period,minutes,price" + prices)
    assert shown(tmp_path, "inputs").cells("item", "lines") == [("product imbalance", 1), ("product rr", 0)]
