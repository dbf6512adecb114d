from decimal import Decimal

import pytest

from cuadre.errors import InputError
from cuadre.reading.files.settings_file import load_settings, parse_settings
from tests.language.support import in_spanish
from tests.reading.support import UNITS, zipped


def test_files_add_up_and_numbers_stay_exact(inputs):
    inputs.write("a/cuadre.toml", 'scope = "system"\r\n'.encode("utf-16"))
    coverage = 'scope = "system"\n[telemetry]\nmin_coverage = 0.70000000000000000001'
    inputs.write("b.zip", zipped({"b/cuadre.toml": coverage, "b/units.csv": UNITS}))

    settings = inputs.load(paths=[inputs.folder / "a", inputs.folder / "b.zip"]).draft.settings

    assert (settings.scope, settings.telemetry.min_coverage) == ("system", Decimal("0.70000000000000000001"))


def test_two_values_for_one_setting_name_both_files(inputs):
    inputs.write("a/cuadre.toml", 'scope = "system"').write("b/cuadre.toml", 'scope = "portfolio"')

    with pytest.raises(
        InputError, match=r'b.cuadre.toml: scope is "portfolio" here, but "system" in .*a.cuadre.toml'
    ):
        load_settings([inputs.folder / "a", inputs.folder / "b"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("scope = system", "is not valid TOML: Invalid value (at line 1, column 9)"),
        ('scope = "all"', "scope = \"all\": expected 'portfolio' or 'system'"),
        ('[reading]\nscope = "system"', "did you mean scope above the first section?"),
        ("minuts = 15", "minuts is not a setting; did you mean minutes under [reading]?"),
        ('[reading]\nencoding = "ansi-x"', "expected an encoding such as"),
        ('[reading.files."*.csv"]\ntable = "metres"', "expected one of "),
    ],
)
def test_a_wrong_setting_is_explained(inputs, text, cause):
    assert cause in inputs.write("cuadre.toml", text).refusal()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("scope = system", "(línea 1, columna 9)"),
        ('scope = "{all}"', "scope = \"{all}\": se esperaba 'portfolio' o 'system'"),
        ("reading.minutes = 30", "reading.minutes = 30: se esperaba 15 o 60"),
        ("minuts = 15", "minuts no es un ajuste; ¿quería decir minutes, bajo [reading]?"),
        ('meters_at_busbars = "sí"', "se esperaba `true` o `false`"),
        ('services = "rr"', "se esperaba una lista"),
        ("reading = true", "reading = true: se esperaba una sección"),
        ("reading.encoding = 8", "se esperaba un texto entre comillas"),
        ('reading.encoding = "x"', "se esperaba una codificación"),
        ("reading.max_files = 1.5", "max_files = 1.5: se esperaba un número entero"),
        ('telemetry.min_coverage = "0,9"', "se esperaba un número como 1.5"),
        ("telemetry.hold_seconds = 90000", "= 90000: se esperaba como máximo 86400"),
        ("reconcile.scale_factor = 0.5", "= 0.5: se esperaba más de 1"),
        ("offers.reserve_max_price_eur_mw = 1.234", "se esperaban como máximo 2 decimales"),
        ('offers.constraint_day_ahead_deadline = "2 pm"', "se esperaba una hora"),
        ('services = ["rr"]\nskip_services = ["rr"]', "déjelo solo en uno"),
    ],
)
def test_a_wrong_setting_is_explained_in_spanish_with_its_numbers_as_typed(text, cause):
    with pytest.raises(InputError) as refused:
        parse_settings("cuadre.toml", text.encode())
    assert cause in in_spanish(refused.value.message)


def test_settings_below_the_top_are_refused_rather_than_passed_over(inputs):
    assert (
        "sub/cuadre.toml: its settings are not in force"
        in inputs.write("sub/cuadre.toml", 'scope = "system"').refusal()
    )


def test_overrides_are_read_whatever_their_name_and_checked_against_the_rulebook(inputs):
    inputs.write("../prices.txt", "Coeficiente;Valor\nkmay;1,2")
    overrides = inputs.root / "prices.txt"

    assert inputs.load(overrides=overrides).rows("coefficient_overrides", "name", "value") == [
        "kmay 1.200000"
    ]
    refusal = inputs.write("../prices.txt", "name,value\nkmai,1.2").refusal(overrides=overrides)
    assert "row 2, column name, value 'kmai': is not a coefficient of the rulebook" in refusal
    assert "kmay" in refusal


@pytest.mark.parametrize(
    "text",
    [
        "a = " + "[" * 5000 + "]" * 5000,
        "a = " + "{b = " * 5000 + "1" + "}" * 5000,
        "a" + ".a" * 100_000 + " = 1",
        "[a" + '."a"' * 100_000 + "]",
    ],
    ids=["arrays", "tables", "key", "section"],
)
def test_deep_nesting_is_refused_in_the_settings_and_passed_over_in_another_file(inputs, text):
    assert ("info", "file_not_read", "other.toml") in inputs.write("other.toml", text).load().findings()

    (line,) = inputs.write("cuadre.toml", text).refusal().splitlines()
    assert "cuadre.toml: is nested too deeply" in line
