"""A retailer's own meters, losses and shares, as people write them."""

import pytest

from cuadre.errors import InputError

WHEN, ROW = "UP;Fecha;Periodo;Minutos", "A;01/04/2024;1;60"


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Energía (kWh);Excedentes (kWh)", "-1500;200", "-1.500 0.200"),
        ("Consumo (MWh);Excedentes (MWh)", "1,5;0,2", "-1.500 0.200"),
        ("Excedentes (kWh)", "200", "0.200 "),
    ],
)
def test_a_surplus_beside_a_meter_is_kept_apart_and_alone_it_is_the_meter(inputs, headers, cells, expected):
    inputs.write("medidas.csv", f"{WHEN};{headers}\n{ROW};{cells}\n")
    assert inputs.load().rows("meters", "energy_mwh", "surplus_mwh") == [expected]


def test_a_tariff_is_the_same_however_it_is_spelt_and_has_a_row_of_its_own(inputs):
    inputs.write("medidas.csv", f"{WHEN};Peaje;Energía (MWh)\n{ROW};20td;-1\n{ROW};6.1 TD;-1\n")
    assert inputs.load().rows("meters", "tariff") == ["2.0TD", "6.1TD"]


@pytest.mark.parametrize(
    ("name", "text", "problem"),
    [
        (
            "medidas.csv",
            f"{WHEN};Energía (kWh);Excedentes\n{ROW};-1500;200\n",
            "surplus_mwh may not be in MWh",
        ),
        ("units.csv", "unit,kind,participant,share\nA,generation,P,0.25\nB,demand,P,1\n", "like a fraction"),
        (
            "loss_coefficients.csv",
            "tariff,date,period,minutes,percent\n2.0TD,2024-04-01,1,60,0.16\n",
            "like a fraction",
        ),
    ],
)
def test_a_figure_that_may_be_on_another_scale_is_refused(inputs, name, text, problem):
    inputs.write(name, text)
    with pytest.raises(InputError, match=problem):
        inputs.load()
