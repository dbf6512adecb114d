"""Default offers: the days on which they hold, and the offers that take their place."""

from datetime import date

from tests.offers.support import DAY, judged
from tests.reading.support import Inputs

DEFAULT = {"default_offer": "true"}


def test_a_default_holds_from_its_date_until_the_next_one_by_the_clock(tmp_path):
    # October's 27th has 25 hours: both its 02:00 hours take hour 3, and 23:00 is its hour 25.
    inputs = Inputs(tmp_path)
    inputs.write(
        "ofertas restricciones.csv",
        """unidad;proceso;sentido;fecha;hora;bloque;energía;precio;por defecto
A;diario;subir;15/01/2024;1;1;10;40;sí
A;diario;subir;15/06/2024;3;1;10;50;sí
A;diario;subir;15/06/2024;24;1;10;60;sí
A;diario;subir;29/10/2024;7;1;10;70;sí
A;diario;subir;15/11/2024;8;1;10;80;sí
A;diario;bajar;30/10/2024;9;1;10;20;sí
A;diario;subir;15/09/2024;5;1;10;90;no
""",
    )
    stored = inputs.load("2024-10").draft.scan_input("constraint_offers").collect()

    def on(day):
        rows = stored.filter(date=date(2024, 10, day))
        return sorted(rows.select("period", "price_eur_mwh", "source_row").rows())

    assert on(1) == on(28) == [(3, 50, 3), (24, 60, 4)]
    assert on(27) == [(3, 50, 3), (4, 50, 3), (25, 60, 4)]
    assert on(29) == [(7, 70, 5)]
    assert on(31) == [(7, 70, 5), (9, 20, 7)]
    assert stored.height == 28 * 2 + 1 + 3 + 2


def test_a_default_constraint_offer_stands_where_no_valid_one_overlaps_it(tmp_path):
    later = DEFAULT | {"submitted_at": "2024-04-09T12:00:00"}
    cases = [
        (DEFAULT | {"period": 1}, "valid"),
        ({"period": 1, "direction": "down"}, "valid"),
        # Even a later default, or one that breaks a rule, has no bearing beside an offer that was sent.
        (later | {"period": 2, "energy_mwh": -1}, "superseded"),
        ({"period": 2}, "valid"),
        (DEFAULT | {"period": 3}, "valid"),
        ({"period": 3, "block": 2}, "rejected"),
        (DEFAULT | {"period": 4}, "superseded"),
        ({"period": 14, "minutes": 15}, "valid"),
        (DEFAULT | {"period": 15, "minutes": 15}, "valid"),
    ]
    early = {"submitted_at": "2024-04-09T11:00:00"}
    result = judged(tmp_path, "constraint_offers", [early | block for block, _ in cases])

    assert result.blocks["status"].to_list() == [status for _, status in cases]
    assert result.findings.filter(severity="warning")["check_id"].to_list() == [
        "constraint_offer_block_numbers"
    ]


def test_a_default_reserve_offer_stands_on_a_day_with_no_other_on_which_the_unit_may_offer(tmp_path):
    days = [DAY, "2024-04-11", "2024-04-12", "2024-04-13"]
    sent = [{"date": days[1], "period": 20}, {"date": days[2], "power_mw": 5}]
    running = {
        "programme": "PDVP",
        "unit": "U",
        "date": days[3],
        "period": 11,
        "minutes": 60,
        "energy_mwh": 200,
    }
    result = judged(
        tmp_path, "reserve_offers", [*(DEFAULT | {"date": day} for day in days), *sent], schedules=[running]
    )

    assert result.blocks["status"].to_list() == ["valid", *["superseded"] * 3, "valid", "rejected"]
    assert result.findings.filter(severity="warning")["check_id"].to_list() == ["reserve_offer_hour_power"]
