"""After a correction only the tables that it feeds are read, and the run is the one a fresh reading gives."""

import gzip
import random

import pytest

from cuadre.errors import InputError
from tests.reading.loader.support import Runs
from tests.reading.support import METERS, workbook, zipped

TELEMETRY = "unit,time,power_mw,remark\n" + "".join(f"A,2024-04-02 10:{m:02d},{m},ok\n" for m in range(30))
ORDER = "unit,activated_at,speed\nA,2024-04-02 10:{},fast\n"


def meters(day, energy):
    return f"{METERS}A,2024-04-{day:02d},1,60,{energy}\n"


def prices(price):
    return "MARGINALPDBC;\n" + "".join(f"2024;04;01;{n};1;{price};\n" for n in range(1, 25)) + "*\n"


def book(energy):
    header = ["unit", "date", "period", "minutes", "energy_mwh"]
    row = ["A", "2024-04-02", 1, 60, energy]
    sheets = {
        "schedules": [["programme", *header], ["P48", *row]],
        "meters": [header, row],
        "Notes": [["none"]],
    }
    return workbook(sheets)


@pytest.fixture
def runs(inputs, monkeypatch):
    inputs.write("units.csv", "unit,kind,participant,max_mw\nA,generation,P,400\n")
    inputs.write("telemetry.csv.gz", gzip.compress(TELEMETRY.encode())).write(
        "srap_activations.csv", ORDER.format(10)
    )
    inputs.write("all.zip", zipped({"marginalpdbc_20240401.1": prices(1), "meters.csv": meters(1, 1)}))
    inputs.write("book.xlsx", book(2))
    for day in range(3, 7):
        inputs.write(f"meters_{day}.csv", meters(day, day))
    runs = Runs(inputs, monkeypatch)
    runs.read()
    return runs


def test_a_days_meters_leave_the_other_tables_and_the_telemetry_unread(inputs, runs):
    inputs.write("all.zip", zipped({"marginalpdbc_20240401.1": prices(1), "meters.csv": meters(1, 9)}))
    again = runs.read()

    assert set(runs.opened) == {"all.zip/meters.csv", "book.xlsx"}
    assert {"read schedules", "read prices", "read telemetry"} < set(runs.reused)
    assert again == runs.read(fresh=True)

    inputs.write("units.csv", "unit,kind,participant,max_mw\nA,generation,P,0.5\n")
    with pytest.raises(InputError, match=r"all\.zip/meters\.csv, row 2, column energy_mwh, value '9'"):
        runs.read()
    # A new max_mw may change which samples are possible.
    assert runs.opened == ["units.csv", "telemetry.csv.gz/telemetry.csv"]


def test_any_sequence_of_corrections_gives_the_fresh_run(inputs, runs):
    chance = random.Random(16)
    corrections = [
        lambda: inputs.write("meters_4_v2.csv", meters(4, 40)),
        lambda: (inputs.folder / "meters_3.csv").unlink(),
        lambda: inputs.write("book.xlsx", book(20)),
        lambda: inputs.write("marginalpdbc_20240401.2", prices(2)),
        lambda: inputs.write("srap_activations.csv", ORDER.format(20)),
        lambda: inputs.write("telemetry_late.csv", "unit,time,power_mw\nA,2024-04-02 10:21:30,7\n"),
    ]
    chance.shuffle(corrections)
    for pair in zip(corrections[::2], corrections[1::2], strict=True):
        for correct in pair:
            correct()
        assert runs.read() == runs.read(fresh=True)
