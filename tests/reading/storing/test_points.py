"""Metering points add up to their unit's meter, and later issues replace earlier ones."""

from datetime import date

import pytest

from cuadre.core.periods import Month
from cuadre.messages import Message
from tests.language.support import in_spanish
from tests.reading.publishers.settlement.zips import party_member
from tests.reading.simel_forms import cups, simel_row
from tests.reading.support import METERS, zipped

P, Q, R = map(cups, (1, 2, 3))
DAY = date(2025, 7, 10)
BY_POINT = "unit,point,date,period,minutes,energy_mwh\n"


@pytest.fixture
def inputs(inputs):
    return inputs.write("metering_points.csv", f"point,unit\n{P},A\n{Q},A\n")


def issue(inputs, name, *readings, day=DAY, **marks):
    """Each reading is a point, a period and the kWh delivered."""
    form = name.partition("_")[0]
    rows = (simel_row(form, point, day, n, 0, int(kwh * 1000), **marks) for point, n, kwh in readings)
    return inputs.write(name, "\n".join(rows))


def meters(inputs):
    return inputs.load("2025-07").rows("meters", "minutes", "period", "energy_mwh")


def quarters(point, *kwh):
    return [(point, period, figure) for period, figure in enumerate(kwh, start=1)]


def test_equal_readings_of_two_points_count_twice_and_a_copy_once(inputs):
    issue(inputs, "F1_9999_20250711.0", (P, 1, 500), (Q, 1, 500))
    issue(inputs, "F1_9999_20250711.0 (1)", (P, 1, 500))

    assert meters(inputs) == ["60 1 1.000"]


def test_wh_add_up_exactly(inputs):
    assert meters(issue(inputs, "P5D_9999_20250711.0", (P, 1, 0.25), (Q, 1, 0.5))) == ["60 1 0.000750"]


def test_an_absent_or_invalid_point_leaves_its_unit_without_a_meter(inputs):
    issue(inputs, "P1D_9999_20250711.0", (P, 1, 1), (Q, 1, 2), (P, 2, 1), (P, 3, 1))
    issue(inputs, "P1D_9998_20250711.0", (Q, 3, 0), (Q, 4, 0), quality=130)

    assert meters(inputs) == ["60 1 0.003"]
    [absent], [invalid] = map(inputs.messages, ("meter_point_absent", "meter_invalid"))
    assert "A is missing in 3 periods" in absent
    assert f"period 2 of 2025-07-10, which lacks {Q}." in absent
    assert invalid.startswith("P1D_9998_20250711.0")
    assert invalid.endswith("missing: 2, in rows 1, 2")
    found = inputs.draft.scan_findings("reading").filter(check_id="meter_point_absent").collect()
    assert found.select("unit", "delivery_date", "period").rows() == [("A", DAY, 2)]
    spanish = in_spanish(Message.from_json(found["message_parts"].item()))
    assert "falta la medida de contador de A en 3 periodos" in spanish
    assert f"el periodo 2 del 10/07/2025, sin lectura de {Q}." in spanish


def test_a_point_counts_only_on_its_days_and_a_tariff_with_no_point_is_zero(inputs):
    listed = f"point,unit,tariff,valid_to\n{P},A,20td,\n{Q[:20].lower()},A,6.1TD,2025-07-10\n"
    issue(inputs.write("metering_points.csv", listed), "F1_9999_20250711.0", (P, 1, 1), (Q, 1, 2))
    issue(inputs, "F1_9999_20250712.0", (P, 1, 4), (Q, 1, 0), day=date(2025, 7, 11))

    assert inputs.load("2025-07").rows("meters", "date", "tariff", "energy_mwh") == [
        *("2025-07-10 2.0TD 0.001", "2025-07-10 6.1TD 0.002"),
        *("2025-07-11 2.0TD 0.004", "2025-07-11 6.1TD 0.000"),
    ]
    issue(inputs, "F1_9999_20250713.0", (Q, 1, 3), day=date(2025, 7, 11))
    assert "none of its rows in metering_points holds that day" in inputs.refusal("2025-07")


def test_an_unmapped_point_is_refused_by_name_unless_it_is_of_another_month(inputs):
    issue(inputs, "F1_9999_20250711.0", (P, 1, 1), (Q, 1, 1))
    issue(inputs, "F1_9999_20250701.0", (R, 1, 1), day=date(2025, 6, 30))
    assert meters(inputs) == ["60 1 0.002"]

    refusal = issue(inputs, "F1_9999_20250712.0", (P, 2, 1), (R, 2, 0)).refusal("2025-07")
    assert "F1_9999_20250712.0, row 2" in refusal
    assert R in refusal
    assert "belongs to no unit" in refusal


def test_a_point_of_two_units_at_once_is_refused(inputs):
    issue(inputs.write("puntos de medida.csv", f"point,unit\n{P},B\n"), "F1_9999_20250711.0", (P, 1, 1))

    assert "gives it to A on the same days" in inputs.refusal("2025-07")


def test_an_hour_takes_the_quarters_of_the_points_that_have_no_hourly_reading(inputs):
    issue(inputs, "F1_9999_20250711.0", (P, 1, 100), (P, 2, 100))
    issue(inputs, "F1QH_9999_20250711.0", *quarters(Q, 1, 2, 3, 4, 5, 6, 7))

    assert meters(inputs) == ["60 1 0.110"]
    [absent] = inputs.messages("meter_point_absent")
    assert "missing in 1 period," in absent
    assert f"period 2 of 2025-07-10, which lacks {Q}." in absent


def test_a_point_with_both_resolutions_counts_once_in_each(inputs):
    issue(inputs, "P1D_9999_20250711.0", (P, 1, 101))
    issue(inputs, "P2D_9999_20250711.0", *quarters(P, 10, 20, 30, 40), *quarters(Q, 1, 2, 3, 4))

    assert meters(inputs) == ["15 1 0.011", "15 2 0.022", "15 3 0.033", "15 4 0.044", "60 1 0.111"]


def test_the_later_issue_wins_point_by_point_and_period_by_period(inputs):
    issue(inputs, "P1D_9999_9998_20250711.9", (P, 1, 1), (P, 2, 1), (Q, 2, 10), quality=0, method=4)
    issue(inputs, "P1D_9999_9998_20250711.8", (Q, 1, 0), quality=128)
    issue(inputs, "F1_9999_20250710_20250712.2", (P, 1, 2), (Q, 1, 20))
    issue(inputs, "F1_9999_20250710_20250712.10", (P, 1, 3))

    assert meters(inputs) == ["60 1 0.023", "60 2 0.011"]
    assert inputs.rows("meters", "period", "quality") == ["1 ", "2 provisional"]
    assert inputs.findings() == []


@pytest.mark.parametrize(
    ("hours_issued", "expected"),
    [
        ("12", ["15 1 0.001", "15 2 0.002", "15 3 0.003", "15 4 0.004", "15 5 0.005"]),
        ("14", ["15 5 0.005", "60 1 0.020"]),
    ],
)
def test_the_later_issue_wins_across_resolutions(inputs, hours_issued, expected):
    inputs.write("metering_points.csv", f"point,unit\n{P},A\n")
    issue(inputs, "F1QH_9999_20250713.0", *quarters(P, 1, 2, 3, 4, 5))

    assert meters(issue(inputs, f"F1_9999_202507{hours_issued}.0", (P, 1, 20))) == expected


def test_a_later_closing_outranks_a_version(inputs):
    issue(inputs, "MHCIL_H2_9999_A1_20250701.1", (P, 1, 1), (Q, 1, 10))

    assert meters(issue(inputs, "MHCIL_HC_9999_A1_20250701.0", (P, 1, 2))) == ["60 1 0.012"]


def test_four_quarters_stand_in_for_an_invalid_hour(inputs):
    issue(inputs, "P1D_9999_20250711.0", (P, 1, 100))
    issue(inputs, "P1D_9998_20250711.0", (Q, 1, 999), quality=128)

    assert meters(issue(inputs, "P2D_9998_20250711.0", *quarters(Q, 1, 2, 3, 4))) == ["60 1 0.110"]


def test_two_figures_of_one_issue_are_refused(inputs):
    issue(issue(inputs, "F1_9999_20250711.0", (P, 1, 1)), "P1D_9999_20250711.0", (P, 1, 2))

    assert f"for the same point {P}, date 2025-07-10, period 1" in inputs.refusal("2025-07")


def test_an_hourly_correction_replaces_the_quarters_of_a_spreadsheet(inputs):
    inputs.write("meters.csv", METERS + "".join(f"A,2025-07-10,{period},15,1\n" for period in range(1, 6)))
    inputs.write("meters_v2.csv", METERS + "A,2025-07-10,1,60,8\n")

    assert meters(inputs) == ["15 5 1.000", "60 1 8.000"]


def test_an_invalid_meter_of_one_tariff_takes_the_units_period_with_it(inputs):
    rows = ["1,60,-1,2.0TD,invalid", "1,60,-2,3.0TD,", "2,60,-3,3.0TD,firm"]
    header = "unit,date,period,minutes,energy_mwh,tariff,quality\n"
    inputs.write("meters.csv", header + "".join(f"A,2025-07-10,{row}\n" for row in rows))

    assert meters(inputs) == ["60 2 -3.000"]
    assert inputs.messages("meter_invalid")[0].endswith("missing: 1, in rows 2")
    found = inputs.draft.scan_findings("reading").filter(check_id="meter_invalid").collect()
    assert found.select("unit", "delivery_date").rows() == [("A", DAY)]


def test_rows_that_name_their_unit_need_no_list_and_must_agree_with_one(inputs):
    rows = [f"B,{R},2025-07-10,1,15,2.5", f"B,{cups(4)}001,2025-07-10,1,15,2.5", f"B,{R},2025-07-10,2,15,1"]
    assert meters(inputs.write("meters.csv", BY_POINT + "\n".join(rows))) == ["15 1 5.000"]

    inputs.write("meters.csv", f"{BY_POINT}B,{P},2025-07-10,1,15,1\n")
    assert "gives the point to B, and metering_points gives it to A" in inputs.refusal("2025-07")


def test_a_units_own_sheet_that_agrees_with_its_points_counts_once(inputs):
    issue(inputs, "F1_9999_20250711.0", (P, 1, 500), (Q, 1, 700))

    assert meters(inputs.write("meters.csv", METERS + "A,2025-07-10,1,60,1.2\n")) == ["60 1 1.200"]


def test_the_settlement_zip_lists_cils_and_direct_consumers(inputs):
    inputs.write("metering_points.csv", f"point,unit,tariff\n{Q},B,6.1TD\n")
    consumers = [("B", point, "Synthetic", "05/07/2025", "01/01/4000") for point in (Q, R)]
    for run, unit in (("C2", "OLD"), ("C3", "A")):
        options = {"run": run, "month": Month(2025, 7)}
        members = party_member("cilupr", [(202507, f"{P}001", "b", unit)], **options)
        members |= party_member("uprcupsCD", consumers, **options)
        inputs.write(f"{run}/liquidacion_X_202507.1.zip", zipped(members))
    issue(
        issue(inputs, "MHCIL_H2_9999_A1_20250701.0", (f"{P}001", 1, 1)),
        "F1_9999_20250711.0",
        (Q, 1, 2),
        (R, 1, 4),
    )

    assert inputs.load("2025-07").rows("meters", "unit", "tariff", "energy_mwh") == [
        *("A  0.001", "B  0.004", "B 6.1TD 0.002")
    ]
    assert f"{R} 2025-07-05 2025-07-31" in inputs.rows("metering_points", "point", "valid_from", "valid_to")


def test_a_plant_that_delivers_under_its_cups_and_under_its_cil_is_refused(inputs):
    inputs.write("metering_points.csv", f"point,unit\n{P},A\n{P}001,A\n")
    issue(inputs, "F1_9999_20250711.0", (P, 1, 500))
    refusal = issue(inputs, "MHCIL_H2_9999_A1_20250701.0", (f"{P}001", 1, 500)).refusal("2025-07")
    assert f"this CIL and its CUPS, {P}, both deliver energy" in refusal
