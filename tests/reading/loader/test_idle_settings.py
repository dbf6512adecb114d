"""A file's own setting is honoured or refused, whichever reader has the file."""

from tests.reading.support import METERS, workbook

FILES = {
    "telemetry.csv": "unit,time,power\nA,2024-04-02 10:00,4\n",
    "meters.csv": METERS + "A,2024-04-03,1,60,4\n",
    "medidas.csv": "UP;Inicio (UTC);Minutos;Energía (kWh)\nA;2024-04-02 10:00;60;4\n",
    "prices.csv": "market,date,period,minutes,price\nday_ahead,2024-04-02,1,60,4\n",
    "marginalpdbc_20240401.1": "MARGINALPDBC;\n"
    + "".join(f"2024;04;01;{n};1;1;\n" for n in range(1, 25))
    + "*\n",
}
IDLE = {
    "telemetry.csv": (
        "minutes = 15",
        'energy_unit = "kWh"',
        'good_quality = ["1"]',
        "column_per_unit = true",
    ),
    "meters.csv": ("minutes = 15", 'period_times = "end"', 'time_zone = "UTC"', 'power_unit = "kW"'),
    "medidas.csv": ('energy_unit = "Wh"', 'time_zone = "UTC+1"', 'sign_words = { AE = "negative" }'),
    "prices.csv": ('signs = "reversed"', 'amount_unit = "kEUR"'),
    "marginalpdbc_20240401.1": ('price_unit = "cEUR/kWh"', 'time_zone = "UTC"', 'date_order = "month_first"'),
}
FOLLOWED = {
    "telemetry.csv": ('power_unit = "kW"', 'period_times = "end"', 'time_zone = "UTC"', 'signs = "reversed"'),
    "meters.csv": ("minutes = 60", 'energy_unit = "kW"', 'decimal_mark = "."', 'table = "meters"'),
    "medidas.csv": ('energy_unit = "kWh"', 'time_zone = "UTC"', 'period_times = "end"'),
    "prices.csv": ('price_unit = "cEUR/kWh"',),
    "marginalpdbc_20240401.1": ('encoding = "cp1252"', 'time_zone = "Europe/Madrid"'),
}


def with_settings(inputs, settings):
    for name, content in FILES.items():
        inputs.write(name, content)
    sections = (f'[reading.files."{name}"]\n' + "\n".join(lines) for name, lines in settings.items())
    return inputs.write("cuadre.toml", "\n".join(sections))


def test_each_idle_setting_is_refused_by_name(inputs):
    refusal = with_settings(inputs, IDLE).refusal()

    for name, lines in IDLE.items():
        for line in lines:
            assert (
                f'{name}: the setting {line.split()[0]} under [reading.files."{name}"] cannot be' in refusal
            )
    assert "it is read as meters, and its figures are in kWh. Remove the setting" in refusal


def test_settings_that_are_followed_are_not_refused(inputs):
    with_settings(inputs, FOLLOWED).load()

    assert inputs.rows("telemetry_quarters", "start_utc", "min_mw") == [
        "2024-04-02 09:45:00.000000 -0.004000"
    ]


def test_it_is_enough_that_one_sheet_of_a_workbook_follows_a_setting(inputs):
    sheets = {
        "medidas": [["UP", "Fecha", "Hora", "Minutos", "Energía"], ["A", "02/04/2024", 1, 60, 4000]],
        "telemedidas": [["UP", "Instante", "MW"], ["A", "02/04/2024 10:00", 4]],
    }
    inputs.write("mes.xlsx", workbook(sheets))

    assert inputs.write("cuadre.toml", 'reading.files."mes.xlsx".energy_unit = "kWh"').load().meters() == [
        "A 2024-04-02 1 60 4.000"
    ]
    assert (
        "price_unit"
        in inputs.write("cuadre.toml", 'reading.files."mes.xlsx".price_unit = "EUR/kWh"').refusal()
    )
