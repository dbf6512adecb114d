"""`cuadre inspect` and `cuadre init`, and the pages that derive from the declarations."""

import re

import polars as pl
import pytest
from click.testing import CliRunner

from cuadre.cli import cuadre
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.core.tables import input_tables
from cuadre.errors import InputError
from cuadre.reading.files.settings_file import load_settings
from cuadre.reading.loader import load_month
from cuadre.reading.starting import inspection
from tests.language.support import english_in
from tests.reading.support import METERS, parquet
from tests.support import SHARED, needs_shared


def run(*arguments):
    result = CliRunner().invoke(cuadre, list(map(str, arguments)))
    return [" ".join(line.split()) for line in result.output.splitlines()], result.exception


def test_inspect_says_what_each_file_is_and_what_the_month_lacks(inputs):
    prices = "".join(f"day_ahead,2024-04-{day:02d},{n},60,0\n" for day in range(1, 30) for n in range(1, 25))
    inputs.write(
        "prices.csv",
        "market,date,period,minutes,price\n" + prices.replace("day_ahead,2024-04-05,7,60,0\n", ""),
    )
    inputs.write("a.csv", "code," + METERS + "UPOMER,A,2024-04-01,1,60,5\nUPOMER,B,2024-04-03,1,60,5\n")
    inputs.write("meters.csv", METERS + "A,2024-04-01,1,60,5\n")

    lines, error = run("inspect", inputs.folder)

    assert error is None
    assert "a.csv CSV redispatches 2 2024-04-01..2024-04-03 (2) A, B" in lines
    assert lines[:6] == [
        "2024-04 can settle:",
        "- Technical constraints: 2024-04-01, 2024-04-03",
        "",
        "2024-04 lacks:",
        "- a row in units for B",
        "- day-ahead prices: 2024-04-05, 2024-04-30",
    ]
    assert "- meters or telemetry, to check delivery: 2024-04-03" in lines
    assert "- balancing_prices (imbalance) or system_balance, without which Imbalance is not settled" in lines
    assert "- Tertiary regulation: tertiary_activations" in lines


def test_inspect_says_what_a_retailer_lacks_and_folds_the_blank_templates(inputs):
    run("init", inputs.folder)
    inputs.write("meters.csv", METERS + "A,2025-01-01,1,15,-5\nA,2025-01-02,1,15,-5\n")
    inputs.write("balancing_prices.csv", "product,date,period,minutes,price\nimbalance,2025-01-01,1,15,9\n")

    lines, error = run("inspect", inputs.folder)

    assert (lines[:2], error) == (["2025-01 can settle:", "- Imbalance: 2025-01-01..2025-01-02"], None)
    assert "- schedules (PHFC), to work out imbalances: 2025-01-01..2025-01-02" in lines
    assert "- balancing_prices (imbalance) or system_balance, to price imbalances: 2025-01-02" in lines
    assert lines[-1].startswith("Blank, and so not used: ")
    assert lines[-1].endswith(f" and {len(input_tables()) - 6} more.")
    assert "Notes:" not in lines


def test_inspect_names_the_units_that_have_a_programme_and_no_measure(inputs):
    inputs.write("units.csv", "unit,kind,participant\nA,generation,P\nB,demand,P\nC,demand,P\nD,import,P\n")
    programmes = "".join(
        f"PHFC,{unit},2025-01-01,1,15,{mwh}\n" for unit, mwh in zip("ABCD", (5, -5, -5, 5), strict=True)
    )
    inputs.write("schedules.csv", f"programme,{METERS}{programmes}")
    inputs.write("meters.csv", f"tariff,{METERS}2.0TD,C,2025-01-01,1,15,-5\n")
    inputs.write("cuadre.toml", 'services = ["imbalance"]\nskip_services = ["rr"]\n')

    lines, _ = run("inspect", inputs.folder)

    assert {
        "- meters or telemetry of A, without which their BRP's imbalance is a gap: 2025-01-01",
        "- meters or telemetry of B, without which their measure is an estimate: 2025-01-01",
        "- loss_coefficients of 2.0TD, to raise meters to busbars: 2025-01-01",
        "- Replacement reserve (RR), which the setting skip_services leaves out",
    } < set(lines)


def test_init_and_inspect_speak_spanish(inputs):
    assert run("init", inputs.folder, "--lang", "es")[0][0].startswith("Se han escrito")
    inputs.write("a.csv", "code," + METERS + "UPOMER,A,2024-04-01,1,60,5\nUPOMER,B,2024-04-03,1,60,5\n")

    lines, error = run("inspect", inputs.folder, "--lang", "es")

    assert error is None
    assert lines[:2] == ["En 2024-04 se puede liquidar:", "- Restricciones técnicas: 01/04/2024, 03/04/2024"]
    assert "- schedules, para comprobar el cumplimiento: 01/04/2024, 03/04/2024" in lines
    assert english_in("\n".join(lines)) == []
    assert english_in((inputs.folder / "cuadre.toml").read_text(encoding="utf-8")) == []
    assert load_settings([inputs.folder]) == Settings()


def test_a_service_cannot_be_both_named_and_skipped(inputs):
    inputs.write("cuadre.toml", 'services = ["rr", "srad"]\nskip_services = ["srad"]\n')
    with pytest.raises(InputError, match=r"toml: services and skip_services both name srad; keep it"):
        load_settings([inputs.folder])


def test_the_setting_that_a_refusal_prints_converts_the_file_and_inspect_says_so(inputs):
    inputs.write("units.csv", "unit,kind,participant,max_mw\nA,generation,P,400\n")
    inputs.write("meters.csv", "unit,date,period,minutes,energy\nA,2024-04-01,1,60,120000\n")
    refusal = str(run("inspect", inputs.folder)[1])
    inputs.write("cuadre.toml", refusal[refusal.index("    [reading") :])

    lines, error = run("inspect", inputs.folder)

    assert error is None
    assert re.match(r"- meters\.csv: .*kWh", lines[lines.index("Converted:") + 1])
    assert inputs.load().meters() == ["A 2024-04-01 1 60 120.000"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"units.csv": None}, "no units table"),
        ({"meters.csv": METERS + "A,2024-05-01,1,60,5\n"}, "nothing of 2024-04"),
        ({f"meters_{n}.csv": f"{METERS}A,2024-04-01,1,60,{n}\n" for n in (1, 2)}, "keep one of them"),
        (
            {"telemetry.csv": "unit,time,power\nA,2024-04-01 10:00,1\nA,2024-04-01 10:00,2\n"},
            "already has 1 MW",
        ),
    ],
    ids=["an empty folder", "another month", "two files that disagree", "two samples at one instant"],
)
def test_inspect_refuses_what_settle_does(inputs, files, cause):
    for name, text in files.items():
        inputs.write(name, text) if text else (inputs.folder / name).unlink()
    with pytest.raises(InputError, match=cause) as settling:
        load_month(
            DraftRun(inputs.root / "draft", Month(2024, 4), Settings()), [inputs.folder], to_settle=True
        )

    assert str(run("inspect", inputs.folder, "--month", "2024-04")[1]) == str(settling.value)


def test_inspect_lists_the_good_files_beside_the_refused_ones(inputs):
    lines, error = run(
        "inspect", inputs.write("x.csv", "1,2\n").write("meters.csv", METERS + "A,x,1,60,5\n").folder
    )

    assert {"units.csv CSV units 1 A", "x.csv refused", "meters.csv CSV, refused meters 0"} < set(lines)
    assert isinstance(error, InputError)
    assert len(error.faults) == 2


@pytest.mark.parametrize("kind", ["Parquet", "CSV"])
def test_inspect_only_glances_at_a_large_file(inputs, monkeypatch, kind):
    monkeypatch.setattr(inspection, "ROW_BUDGET", 8)
    monkeypatch.setattr(inspection, "SMALL_TABLE_ROWS", 8)
    columns = {"unit": "A", "date": "2024-04-01", "period": range(1, 25), "minutes": 60, "energy_mwh": 1}
    inputs.write("meters", parquet(columns) if kind == "Parquet" else pl.DataFrame(columns).write_csv())

    assert f"meters {kind}, in part meters 2024-04-01 A" in run("inspect", inputs.folder)[0]
    assert f"meters {kind} meters 24 2024-04-01 A" in run("inspect", inputs.folder, "--full")[0]


@needs_shared
def test_inspect_finds_the_day_that_is_missing_among_real_downloads():
    lines, _ = run("inspect", SHARED / "real/omie/marginalpdbc", "--month", "2026-03")

    assert "- day-ahead prices: 2026-03-28" in lines


def test_init_writes_templates_that_read_as_their_tables_and_keeps_what_exists(inputs):
    lines, _ = run("init", inputs.folder)

    assert "Left as they were: units.csv." in lines
    assert inputs.load().rows("units", "unit") == ["A"]
    sources = set(inputs.rows("sources", "source_file", "tables"))
    assert sources == {"cuadre.toml ", *(f"{name}.csv {name}" for name in input_tables())}
    assert inputs.findings() == []
    assert inputs.draft.scan_findings("telemetry").collect().is_empty()


def test_the_settings_template_shows_the_true_defaults(tmp_path):
    run("init", tmp_path)
    template = tmp_path / "cuadre.toml"
    text, count = re.subn(r"(?m)^#(\w+ = .)", r"\1", template.read_text(encoding="utf-8"))
    template.write_text(text, encoding="utf-8")

    assert count > 10
    assert load_settings([tmp_path]).model_dump() == Settings().model_dump()
