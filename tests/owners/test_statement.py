"""An owner's statement and the ranking of plants, on two runs of tests/owners/company.py."""

import re
import shutil
import zipfile
from decimal import Decimal

import openpyxl
import pytest

import cuadre as api
from tests.compiled import NoHelpers
from tests.language.support import english_in
from tests.owners.company import DAY, MONTH, write_inputs
from tests.workbench.support import call, line, publish_run
from tests.workbench.web.site import Page
from tools.translations.declared.examining import HEADINGS

pytestmark = pytest.mark.xdist_group("owners")

# In the first quarter-hour the BRP is 3 short, and then 4. In the second it is 7.77 long, and then unknown.
FIRST = {("EOL1", 1): -5, ("SOL3", 1): 2, ("EOL2", 2): 1, ("SOL3", 2): Decimal("6.77")}
SECOND = {("EOL1", 1): -6, ("SOL3", 1): 2, ("EOL2", 2): 1, ("SOL3", 2): None}


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("owners")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cuadre.pipeline.month.Processes", NoHelpers)
        for label, off_mwh in (("C2", FIRST), ("C3", SECOND)):
            inputs = write_inputs(folder / "inputs", off_mwh)
            api.settle(MONTH, inputs, warehouse=folder / "warehouse", label=label, provisional=True)
    return folder / "warehouse"


def statement(warehouse, folder, owner, *options):
    call(warehouse, "report", MONTH, "--participant", owner, "--output", folder / "sent.html", *options)
    return folder / "sent.html", folder / "sent.xlsx"


def sheet(workbook, name, *columns):
    header, *rows = openpyxl.load_workbook(workbook)[name].values
    return [tuple(row[header.index(column)] for column in columns) for row in rows]


def test_the_first_statement_has_the_owners_part_of_each_plant(warehouse, tmp_path):
    page, workbook = statement(warehouse, tmp_path, "SORIA", "--run", "C2")
    assert sheet(workbook, "Lines", "unit", "component", "quantity", "price", "amount_eur") == [
        ("EOL1", "imbalance", -2, 100, -200),
        ("EOL1", "secondary_cost", -2, None, -4),
        ("EOL2", "imbalance", 1, 40, 40),
        ("EOL2", "secondary_cost", 1, None, -2),
    ]
    assert "-166.00 €<small>paid by you" in page.read_text() and "Difference" not in page.read_text()


def test_the_next_gives_the_difference_and_does_not_take_a_gap_for_zero(warehouse, tmp_path):
    page, workbook = statement(warehouse, tmp_path, "SORIA")
    columns = ("unit", "component", "gaps", "amount_eur", "before_eur", "change_eur", "unknown_changes")
    assert sheet(workbook, "By unit", *columns) == [
        ("EOL1", "imbalance", 1, -240, -200, -40, 1),
        ("EOL1", "secondary_cost", 1, -4.8, -4, -0.8, 1),
        ("EOL2", "imbalance", 1, None, 40, None, 1),
        ("EOL2", "secondary_cost", 1, None, -2, None, 1),
    ]
    shown = Page(200, {}, page.read_bytes())
    assert shown.texts("dd")[:2] == [
        "-244.80 €paid by you leaves out 4 gaps",
        "-40.80 €paid by you leaves out 4 unknown changes",
    ]
    for table in ("#units", "#days"):
        *parts, total = ([cell.split()[0] for cell in row[-3:]] for row in shown.rows(table))
        sums = [
            sum(Decimal(cell) for cell in column if cell != "unknown") for column in zip(*parts, strict=True)
        ]
        assert total == list(map(str, sums)) == ["-166.00", "-244.80", "-40.80"]


def test_it_comes_in_spanish_with_numbers_as_numbers_and_its_columns_explained(warehouse, tmp_path):
    page, workbook = statement(warehouse, tmp_path, "SORIA", "--lang", "es")
    shown = Page(200, {}, page.read_bytes())
    assert shown.texts("h1") == ["Liquidación de SORIA, noviembre de 2025"]
    assert shown.texts("dd")[0].startswith("-244,80 €a su cargo")
    assert english_in("\n".join(shown.texts("main") + shown.texts("footer"))) == []
    book = openpyxl.load_workbook(workbook)
    assert dict(book["Resumen"].values)["Total, EUR"] == -244.8
    assert sheet(workbook, "Anotaciones", "criterio", "importe_eur")[0] == ("desvío consolidado", -240)
    explained = {(name, column) for name, column, meaning in book["Columnas"].values if meaning}
    assert explained >= {(one.title, column) for one in book.worksheets[1:-1] for column in next(one.values)}
    cells = [cell for one in book for row in one.values for cell in row if isinstance(cell, str)]
    assert english_in("\n".join(cells)) == []


def test_a_difference_from_a_later_run_is_refused_because_it_would_have_the_opposite_sign(
    warehouse, tmp_path
):
    options = ["--participant", "SORIA", "--run", "C2", "--since", "C3", "--output", tmp_path / "sent.html"]
    assert "which is later than run" in call(warehouse, "report", MONTH, *options, expect=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("run", "language"), [("C2", "en"), ("C3", "en"), ("C3", "es")])
def test_no_byte_is_of_another_owner(warehouse, tmp_path, run, language):
    page, workbook = statement(warehouse, tmp_path, "SORIA", "--run", run, "--lang", language)
    with zipfile.ZipFile(workbook) as parts:
        sent = page.read_bytes() + b"".join(map(parts.read, parts.namelist()))
    assert b"EOL2" in sent
    # The others' names, TERA's imbalance and its euros, and the BRP's.
    for theirs in ("DUERO", "TERA", "SOL3", "6.77<", "270.8", "7.77<", "310.8", "270,8", "310,8"):
        assert theirs.encode() not in sent


def test_the_files_are_named_after_the_owner_and_neither_is_replaced_unasked(
    warehouse, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / f"cuadre-{MONTH}-TERA.xlsx").write_text("mine")
    assert "--overwrite" in call(warehouse, "report", MONTH, "--participant", "TERA", expect=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    call(warehouse, "report", MONTH, "--participant", "TERA", "--overwrite")
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".html", ".xlsx"]


def test_a_mistyped_owner_is_refused_with_the_nearest(warehouse):
    refusal = call(warehouse, "report", MONTH, "--participant", "soria", expect=2).stderr
    assert "The nearest are 'SORIA', " in refusal


def test_a_run_that_split_no_lines_gives_no_statement_and_no_difference(warehouse, tmp_path):
    copy = shutil.copytree(warehouse, tmp_path / "warehouse")
    units = "unit,kind,participant\nEOL1,generation,SORIA"
    earlier = publish_run(copy, [line("a", "-300", unit="EOL1")], month=MONTH, units=units)
    for command in (["report", MONTH, "--participant", "SORIA"], ["reconcile", MONTH, "--plants"]):
        assert f"Settle {MONTH} again" in call(copy, *command, "--run", earlier.run_id, expect=2).stderr
    page, workbook = statement(copy, tmp_path, "SORIA", "--run", "C2", "--since", earlier.run_id)
    assert "It is not known" in page.read_text()
    assert "Changes" not in openpyxl.load_workbook(workbook).sheetnames


COLUMNS = ("rank", "unit", "produced_mwh", "cost_eur", "cost_eur_mwh", "bias_percent")


def test_plants_are_ranked_by_cost_per_mwh_produced(warehouse):
    ranking = call(warehouse, "reconcile", MONTH, "--plants", "--run", "C2", "--format", "json")
    assert ranking.cells(*COLUMNS) == [
        (1, "EOL1", "955.000", "200.00", "0.21", "-0.5"),  # 5 × (100 - 60)
        (2, "SOL3", "968.770", "55.40", "0.06", "0.9"),  # 6.77 × (60 - 40) - 2 × (100 - 60)
        (3, "EOL2", "961.000", "20.00", "0.02", "0.1"),
    ]


def test_a_range_counts_only_known_periods_and_names_what_it_leaves_out(warehouse):
    ranking = call(warehouse, "reconcile", "2025-10..2025-11", "--unit", "SOL3", "--format", "json")
    assert ranking.cells(*COLUMNS) == [(3, "SOL3", "952.000", "-80.00", "-0.08", "0.2")]
    assert "left out: 2025-10" in ranking.stderr and "has gaps" in ranking.stderr


@pytest.mark.parametrize("options", [["--plants"], ["--plants", "--format", "csv"], []])
def test_a_mistyped_plant_is_refused_and_does_not_pass_for_one_with_no_cost(warehouse, options):
    refusal = call(warehouse, "reconcile", MONTH, "--unit", "sol3", *options, expect=2).stderr
    assert "The nearest are 'SOL3', " in refusal


@pytest.mark.parametrize(
    ("options", "spanish"),
    [
        ([], "Periodos que quedan fuera como huecos: 1. Motivo: "),
        (["--plants"], " 944,000 "),
        (["--imbalance", "--quarters"], " compensa "),
        (["--unit", "EOL1", "--day", DAY], " -6,000 "),
    ],
)
def test_reconcile_speaks_spanish_to_people_only(warehouse, options, spanish):
    printed = call(warehouse, "reconcile", MONTH, *options, "--lang", "es").stdout
    assert spanish in printed
    assert english_in(printed) == []
    assert not re.search(r"\b(cost|imbalance|deviation|penalty)_(eur|mwh)", printed)
    for_scripts = ["reconcile", MONTH, *options, "--format", "csv", "--lang"]
    rows = call(warehouse, *for_scripts, "es").stdout
    assert rows == call(warehouse, *for_scripts, "en").stdout
    assert set(rows.splitlines()[0].split(",")) <= set(HEADINGS.split())
