"""Small files that are read as one give what they give one by one, down to each row's file and number."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from cuadre.messages import Message
from cuadre.reading.loader import joint_reading
from cuadre.reading.tables.table_reader import TableReader
from tests.language.support import in_spanish
from tests.reading.support import METERS, parquet, zipped

UNITS = ("ACE", "BES3", "CTN4", "ESC6")


@pytest.fixture(autouse=True)
def readings(monkeypatch):
    """The name of each file, or of the first of each group, that the table reader is run on."""
    names, batches = [], TableReader.batches
    monkeypatch.setattr(joint_reading, "FEWEST_JOINED", 3)
    monkeypatch.setattr(
        TableReader, "batches", lambda self, report: names.append(self.grid.name) or batches(self, report)
    )
    return names


def spanish(unit, rows):
    lines = [f"Curva de carga de {unit}, 20/04/2024", "UP;Fecha;Hora;Energía (MWh);Revisado", *rows]
    return "\r\n".join(lines).encode("cp1252")


def test_each_row_and_finding_keeps_its_own_file(inputs, readings):
    files = {
        f"medidas_{unit}_20240420.csv": spanish(
            unit, [f"{unit};20/04/2024;{hour};{n},{hour};sí" for hour in range(1, n + 2)]
        )
        for n, unit in enumerate(UNITS)
    }
    inputs.write("april.zip", zipped(files)).load()

    assert inputs.rows("meters", "source_file", "source_row", "unit", "period", "energy_mwh") == [
        f"april.zip/medidas_{unit}_20240420.csv {hour + 2} {unit} {hour} {n}.{hour}00"
        for n, unit in enumerate(UNITS)
        for hour in range(1, n + 2)
    ]
    assert inputs.rows("sources", "rows", "tables")[1:] == [
        "1 meters",
        "1 units",
        *(f"{n} meters" for n in (2, 3, 4)),
    ]
    assert inputs.findings() == [
        ("info", check, f"april.zip/{name}")
        for name in files
        for check in ("column_not_read", "input_encoding")
    ]
    assert len(readings) == 3  # The units, the first of the meters, and all the meters.


def test_a_fault_names_its_own_file_and_row(inputs):
    for unit in UNITS:
        day = "31" if unit == "CTN4" else "20"
        period = 25 if unit == "ESC6" else 2
        inputs.write(
            f"meters_{unit}.csv", f"{METERS}{unit},2024-04-20,1,60,5\n\n{unit},2024-04-{day},{period},60,5\n"
        )

    assert [line.split(": ")[0] for line in inputs.refusal().splitlines()] == [
        "meters_CTN4.csv, row 4, column date, value '2024-04-31'",
        "meters_ESC6.csv, row 4, column period, value '25'",
    ]


def test_one_files_marks_and_periods_say_nothing_of_anothers(inputs):
    header = "unit;code;date;hora;energy_mwh\n"
    for unit, period, energy in zip(UNITS, (10, 40, 50, 60), ("1,5", "2,5", "3,5", "4.5"), strict=True):
        inputs.write(f"redispatches_{unit}.csv", f"{header}{unit};UPOMER;2024-04-20;{period};{energy}\n")

    rows = inputs.load().rows("redispatches", "unit", "minutes", "energy_mwh")
    assert rows == ["ACE 60 1.500", "BES3 15 2.500", "CTN4 15 3.500", "ESC6 15 4.500"]


def test_what_one_file_shows_by_itself_is_not_lost_among_the_others(inputs):
    for day in (2, 15, 28):
        ends = (datetime(2024, 4, day) + timedelta(hours=hour) for hour in range(1, 25))
        inputs.write(f"meters_{day}.csv", "unit,start,energy\n" + "".join(f"A,{end},5\n" for end in ends))
    for unit, factor in zip(UNITS, (1, 1, 1, 1000), strict=True):
        inputs.write(
            f"medidas_{unit}.csv", f"multiplicador,{METERS}" + f"{factor},{unit},2024-04-20,1,60,5\n" * 99
        )

    refused = re.findall(r"(?m)^([\w.]+\.csv)[:,]", inputs.refusal())
    assert refused == ["medidas_ESC6.csv", "meters_15.csv", "meters_2.csv", "meters_28.csv"]


def test_a_totals_row_is_named_in_its_own_file(inputs):
    for unit in UNITS:
        inputs.write(
            f"meters_{unit}.csv", f"{METERS}{unit},2024-04-20,1,60,5\n" + "Total,,,,5\n" * (unit != "ACE")
        )

    finding = inputs.load().draft.scan_findings("reading").collect().row(0, named=True)
    assert finding["message"].startswith("meters_BES3.csv: row 3 was left out as a totals row")
    assert in_spanish(Message.from_json(finding["message_parts"])).startswith(
        "meters_BES3.csv: la fila 3 se ha omitido por ser de totales, y 2 más como ella, contando los "
    )
    assert (finding["source_row"], len(inputs.meters())) == (3, 4)


def test_small_parquet_files_of_telemetry(inputs, readings):
    for number, unit in enumerate(UNITS):
        times = [datetime(2024, 4, 20, 10, minute, tzinfo=UTC) for minute in (0, 5, 10)]
        inputs.write(
            f"telemetry_{unit}.parquet", parquet({"unit": unit, "time": times, "power_mw": 4.0 * number})
        )

    assert inputs.load().rows(
        "telemetry_quarters", "source_file", "source_row", "last_source_row", "energy_mwh"
    ) == [f"telemetry_{unit}.parquet 1 3 {number}.000" for number, unit in enumerate(UNITS)]
    assert set(readings) == {"telemetry_ACE.parquet", "units.csv"}
