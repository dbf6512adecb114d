"""A later run reads only the telemetry that is new, and stores what a fresh warehouse would."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from cuadre.errors import InputError
from cuadre.reading.loader import file_groups
from tests.reading.loader.support import Runs
from tests.reading.support import parquet, zipped

UNITS = "unit,kind,participant,max_mw\nA,generation,P,{}\nFREE,generation,P,\n"
ORDERS = "unit,activated_at,speed\n"


@pytest.fixture
def runs(inputs, monkeypatch):
    monkeypatch.setattr(file_groups, "_DAYS_BUNDLE_BYTES", 1)
    inputs.write("units.csv", UNITS.format(100))
    return Runs(inputs, monkeypatch)


def samples(day, minutes, power=lambda minute: 50 + minute % 7, units=("A", "FREE")):
    midnight = datetime(2024, 4, day, tzinfo=UTC)
    return [(unit, midnight + timedelta(minutes=m), float(power(m))) for unit in units for m in minutes]


def as_csv(rows, header="unit,time,power_mw,remark"):
    return header + "\n" + "".join(f"{unit},{time.isoformat()},{mw},ok\n" for unit, time, mw in rows)


def as_parquet(rows):
    return parquet(dict(zip(["unit", "time", "power_mw"], zip(*rows, strict=True), strict=True)))


def name(day, suffix="csv"):
    return f"telemetry_2024-04-{day:02d}.{suffix}"


def write_day(inputs, day, **options):
    inputs.write(name(day), as_csv(samples(day, range(0, 1440, 4), **options)))


def telemetry_read(runs):
    """Those that a later run opens. It must give what a fresh one does."""
    again = runs.read()
    opened = sorted({file for file in runs.opened if "telemetry" in file})
    assert again == runs.read(fresh=True)
    return opened


def test_only_the_files_that_are_needed_are_opened(inputs, runs):
    for day in (2, 3, 4):
        write_day(
            inputs, day, power=lambda minute, day=day: {(2, 40): 2000, (3, 40): 150}.get((day, minute), 60)
        )
    inputs.write("srap_activations.csv", ORDERS + "A,2024-04-02 10:00,fast\n")
    runs.read()

    # Neither the spike of the unit with no max_mw nor the first order needs its day again.
    write_day(inputs, 5)
    inputs.write("srap_activations.csv", ORDERS + "A,2024-04-02 10:00,fast\nA,2024-04-05 10:00,fast\n")
    assert telemetry_read(runs) == [name(5)]

    inputs.write("units.csv", UNITS.format(70))
    assert telemetry_read(runs) == [name(3)]  # Its 150 MW are now beyond twice the power.

    inputs.write("telemetry_again.csv", as_csv(samples(4, [8, 12], lambda minute: 60)))
    assert telemetry_read(runs) == [name(4), "telemetry_again.csv"]


def test_a_days_small_files_are_read_together_and_those_in_an_archive_stay_unread(inputs, runs):
    def members(*days):
        return {
            f"telemetry_{unit}_202404{day:02d}.csv": as_csv(samples(day, range(0, 60, 4), units=[unit]))
            for day in days
            for unit in ("A", "B", "C", "FREE")
        }

    inputs.write("april.zip", zipped(members(2, 3)))
    runs.read()
    inputs.write("april.zip", zipped(members(2, 3, 4)))

    assert telemetry_read(runs) == ["april.zip/telemetry_A_20240404.csv"]


@pytest.mark.parametrize("damage", [lambda path: path.write_bytes(b"PAR1"), lambda path: path.unlink()])
def test_a_damaged_kept_file_is_made_again(inputs, runs, damage):
    for day in (2, 3):
        write_day(inputs, day)
    whole = runs.read()
    damage(min((runs.earlier[0] / "steps" / "telemetry").iterdir()))

    assert runs.read() == whole
    assert len(set(runs.opened)) == 1


def test_nothing_is_kept_of_files_that_all_overlap_until_they_cease_to(inputs, runs):
    for day in (2, 3):
        inputs.write(name(day), as_csv(samples(2, range(day, 60, 2))))
    assert not [path for path in runs.read() if path.parent.name == "telemetry"]

    (inputs.folder / name(3)).unlink()
    assert telemetry_read(runs) == [name(2)]


def outcome(runs, fresh):
    try:
        return {path: data for path, data in runs.read(fresh).items() if path.name != "index.parquet"}
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("seed", range(3))
def test_any_history_of_files_gives_the_fresh_run(inputs, runs, seed):
    chance = random.Random(seed)

    def write(day, minutes, header="unit,time,power_mw,remark", label="telemetry", power=None):
        rows = samples(day, minutes, power or (lambda minute: 50 + minute % 1440 % 7))
        rows = chance.choice([rows, rows, chance.sample(rows, len(rows))])
        is_text = "fin" in header or day % 2
        file = f"{label}_2024-04-{day:02d}.{'csv' if is_text else 'parquet'}"
        inputs.write(file, as_csv(rows, header) if is_text else as_parquet(rows))

    def whole_day(day, odd=None):
        # The first hour and the last, which holds into the next file or shares a sample with it.
        minutes = [*range(chance.choice([0, 2]), 60), *range(1380, chance.choice([1438, 1441, 1450]))]
        write(day, minutes, power=lambda minute: odd if odd and minute == 30 else 50 + minute % 1440 % 7)

    def remove(day):
        for path in inputs.folder.glob(f"*-{day:02d}.*"):
            path.unlink()

    changes = [
        whole_day,
        remove,
        lambda day: whole_day(day, odd=chance.choice([150, 2000, -9999, 1.0000001])),
        lambda day: write(day, range(600, 700), label="high", power=lambda minute: 199),
        lambda day: write(day, range(720, 900, 10), label="sparse"),
        lambda day: write(day + 10, range(0, 40, chance.choice([1, 2])), "UP,Fecha y hora fin,MW,x", "means"),
        lambda day: write(day - 1, range(1450, 1470), label="repeated"),
        lambda day: inputs.write("units.csv", UNITS.format(chance.choice([110, 1100]))),
        lambda day: inputs.write("srap_activations.csv", f"{ORDERS}A,2024-04-{day:02d} 02:0{day},fast\n"),
    ]
    for day in (2, 3, 5):
        whole_day(day, odd=2000 if day == 3 else None)
    runs.read()
    history = chance.sample(changes * 2, 2 * len(changes))
    for first in range(0, len(history), 5):
        for change in history[first : first + 5]:
            change(chance.randint(2, 5))
        assert isinstance(again := outcome(runs, fresh=False), dict), again
        assert again == outcome(runs, fresh=True)

    whole_day(4)
    runs.read()
    write(6, [30 - 2 * 1440], label="clash", power=lambda minute: 1)
    assert "expected one value for each instant" in (refusal := outcome(runs, fresh=False))
    assert refusal == outcome(runs, fresh=True)
