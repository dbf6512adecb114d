"""`cuadre settle` and `cuadre.settle`, as a user meets them."""

import pytest

import cuadre as api
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.resources import DATA_DIR
from cuadre.errors import CuadreError, GapError, UsageError
from cuadre.pipeline import snapshot as snapshots
from cuadre.pipeline.attempt import Attempt
from cuadre.pipeline.request import Request, parse_memory
from cuadre.pipeline.snapshot import FileSnapshot
from cuadre.stored_texts import check_title
from cuadre.warehouse import Warehouse
from tests.pipeline.small import FEBRUARY_EUR, JANUARY_EUR, write_inputs
from tests.warehouse.prepared import amounts, amounts_in, snapshot
from tests.workbench.support import call


def test_a_range_settles_each_of_its_months(home):
    assert list(Warehouse(home / "warehouse").latest_runs()) == ["2024-01", "2024-02"]
    assert amounts(home / "warehouse") == [FEBRUARY_EUR, JANUARY_EUR]


def test_unchanged_inputs_are_the_same_run_with_no_heavy_import(home, cuadre):
    before = snapshot(home / "warehouse" / "runs")
    done = cuadre("settle", "2024-01", "inputs", cwd=home, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"dagster", "dbt", "great_expectations", "pandas", "polars"}
    assert snapshot(home / "warehouse" / "runs") == before
    rows = [line.split() for line in done.stdout.splitlines()]
    assert "unchanged" in done.stdout
    assert ["constraints", "1", "1,150.00", "0.00", "1,150.00"] in rows
    assert ["ACME", "1", "1,150.00", "0.00", "1,150.00"] in rows
    assert "tertiary" not in done.stdout


def test_the_summary_names_findings_and_commands_that_work(demo_warehouse, cuadre):
    summary = cuadre("settle", "2024-04", DATA_DIR / "demo", "--warehouse", demo_warehouse).stdout
    with Warehouse(demo_warehouse).connect() as connection:
        warned = connection.execute(
            "select mode(check_id) from findings where severity = 'warning'"
        ).fetchone()
    assert check_title(warned[0]) in " ".join(summary.split())
    explain = next(line.split() for line in summary.splitlines() if "cuadre explain" in line)
    assert explain[2] in cuadre(*explain[1:3], "--warehouse", demo_warehouse).stdout


def test_a_label_makes_one_more_run_and_the_earlier_one_can_come_back(home):
    def settle(label):
        return api.settle("2024-01", home / "inputs", warehouse=home / "warehouse", label=label)

    first, second = settle("mine"), settle("C2")
    assert settle("C2") == settle(None) == second != first
    assert settle("mine") == first
    assert [run.label for run in Warehouse(home / "warehouse").runs("2024-01")] == [None, "C2", "mine"]
    assert amounts_in(second.connect()) == [JANUARY_EUR]


def test_settling_an_earlier_run_of_ree_says_which_run_stays_the_latest(home):
    closed = api.settle("2024-01", home / "inputs", warehouse=home / "warehouse", label="C2")
    said = call(home / "warehouse", "settle", "2024-01", home / "inputs", "--label", "A2").stdout
    assert f"The latest run of 2024-01 is {closed.run_id} (C2), because this one is A2" in said


@pytest.mark.parametrize(
    ("unit", "overrides", "message"),
    [
        ("OTHER1", None, "OTHER1.*share no unit.*GEN1.*--warehouse DIR"),
        ("DEMO-1", None, "holds real months.*--warehouse"),
        ("GEN1", "name,value\n", r"if\.csv: has no coefficient"),
    ],
)
def test_what_may_not_be_published_is_refused_once_it_is_read(home, unit, overrides, message):
    for path in (home / "inputs").iterdir():
        path.write_text(path.read_text().replace("GEN1", unit))
    if overrides:
        (home / "if.csv").write_text(overrides)
    request = Request(
        Month(2024, 1), (home / "inputs",), home / "warehouse", overrides=overrides and home / "if.csv"
    )
    inputs = FileSnapshot.of(request)
    with pytest.raises(CuadreError, match=message) as refusal:
        Attempt(inputs, DraftRun(home / "work", request.month, inputs.settings), None, None).read()
    assert refusal.value.exit_code == 2


def test_a_run_is_another_with_other_inputs_settings_rules_rulebook_or_version(tmp_path, monkeypatch):
    inputs = write_inputs(tmp_path / "inputs")

    def digest(rules=None):
        return FileSnapshot.of(
            Request(Month(2024, 1), (inputs,), tmp_path / "warehouse", rules)
        ).identity.digest

    digests = [digest(), digest("2013")]
    write_inputs(inputs)
    assert digest() == digests[0]
    write_inputs(inputs, "GEN1,UPOPVPMER,2024-01-10,2,60,1\n")
    digests.append(digest())
    (inputs / "cuadre.toml").write_text('scope = "system"')
    digests.append(digest())
    monkeypatch.setattr(api, "__version__", "99")
    digests.append(digest())
    monkeypatch.setattr(snapshots, "DBT_PROJECT_DIR", snapshots.DBT_PROJECT_DIR / "models")
    digests.append(digest())
    assert len(set(digests)) == 6


def test_gaps_publish_nothing_unless_the_run_is_provisional(home, cuadre, no_helpers):
    # The 11th has no price.
    write_inputs(home / "inputs", "GEN1,UPOPVPMER,2024-01-11,3,60,5\nGEN1,UPOPVPMER,2024-01-11,12,60,5\n")
    warehouse = home / "warehouse"
    before = snapshot(warehouse)
    refusal = call(warehouse, "settle", "2024-01", home / "inputs", expect=3).stderr
    assert "2 lines, from 2024-01-11 period 3 to 2024-01-11; GEN1" in refusal and "--provisional" in refusal
    assert snapshot(warehouse) == before

    api.settle("2024-01", home / "inputs", warehouse=warehouse, provisional=True)
    assert "PROVISIONAL" in cuadre("settle", "2024-01", "inputs", "--provisional", cwd=home).stdout
    run = Warehouse(warehouse).find_run("2024-01")
    lines = run.connect().execute("select amount_eur, gap is null from ledger order by start_utc").fetchall()
    assert run.provisional and lines == [(JANUARY_EUR, True), (None, False), (None, False)]
    assert "--provisional" in cuadre("settle", "2024-01", "inputs", cwd=home, expect=3).stderr
    with pytest.raises(GapError, match="2 lines cannot be priced"):
        api.settle("2024-01", home / "inputs", warehouse=warehouse)

    write_inputs(home / "inputs")
    api.settle("2024-01", home / "inputs", warehouse=warehouse)
    assert amounts(warehouse) == [FEBRUARY_EUR, JANUARY_EUR]


def test_overrides_give_a_what_if_that_is_not_the_latest(home, no_helpers):
    (home / "if.csv").write_text("name,value\nkmay,1.5\n")
    run = api.settle("2024-01", [home / "inputs"], warehouse=home / "warehouse", overrides=home / "if.csv")
    assert run.what_if
    assert amounts_in(run.connect()) == [1500]
    assert amounts(home / "warehouse") == [FEBRUARY_EUR, JANUARY_EUR]


def test_bad_input_names_the_place_and_makes_no_warehouse(tmp_path, cuadre):
    write_inputs(tmp_path / "inputs", "GEN1,UPOPVPMER,2024-01-10,2,60,ten\n")
    done = cuadre(
        "settle", "2024-01", "inputs", "--warehouse", "new/warehouse", "--lang", "es", cwd=tmp_path, expect=2
    )
    assert "Leyendo los datos de entrada" in done.stderr
    assert "redispatches.csv, fila 4, columna energy_mwh, valor 'ten'" in done.stderr
    assert not (tmp_path / "new").exists()


def test_a_month_that_fails_does_not_stop_the_range(home, cuadre):
    january = Warehouse(home / "warehouse").find_run("2024-01")
    january.result_path("findings").unlink()
    done = cuadre("settle", "2024-01..2024-02", "inputs", "--lang", "es", cwd=home, expect=1)
    assert "falta results/findings.parquet" in done.stderr and "Sin liquidar: 2024-01" in done.stderr
    assert done.stdout.startswith("2024-02")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("2024-13 inputs", "YYYY-MM"),
        ("2024-03..2024-01 inputs", "ends before it starts"),
        ("2024-01 absent", "no such file"),
        ("2024-01 inputs --rules 1999", "not an edition"),
        ("2024-01 inputs --warehouse inputs", "folder of its own"),
        ("2024-01 inputs --warehouse inputs/units.csv/below", "units.csv"),
        ("2024-01 inputs --overrides absent.csv", "absent.csv"),
    ],
)
def test_a_wrong_call_exits_with_2(tmp_path, cuadre, arguments, message):
    write_inputs(tmp_path / "inputs")
    before = snapshot(tmp_path)
    assert message in cuadre("settle", *arguments.split(), cwd=tmp_path, expect=2).stderr
    assert snapshot(tmp_path) == before


def test_memory_is_read_with_its_unit():
    assert [parse_memory(text) for text in ("1.5GB", "1500 mb", "2GiB")] == [15 * 10**8, 15 * 10**8, 2**31]
    for text in ("4", "lots", "200MB"):
        with pytest.raises(UsageError):
            parse_memory(text)
