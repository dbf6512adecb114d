"""Which files a run takes, what it calls them, and what it does with the others."""

import gzip
import hashlib
import subprocess
import sys

import pytest

from cuadre.reading.files.sources import find_sources
from cuadre.reading.storing.store import TableStore
from tests.reading.support import METERS, UNITS, workbook, zipped

ONE_ROW = METERS + "A,2024-04-01,1,60,5\n"


def test_archives_within_archives_are_read_and_each_file_is_listed_with_its_hash(inputs):
    packed = gzip.compress(ONE_ROW.encode())
    inputs.write("año/a.zip", zipped({"in/b.zip": zipped({"meters.csv.gz": packed})})).load()

    name = "año/a.zip/in/b.zip/meters.csv.gz/meters.csv"
    assert inputs.rows("meters", "source_file", "source_row") == [f"{name} 2"]
    sources = inputs.rows("sources", "source_file", "format", "tables", "rows", "size_bytes", "sha256")
    assert f"{name} CSV meters 1 56 {hashlib.sha256(ONE_ROW.encode()).hexdigest()}" in sources
    assert len(sources) == 5
    hashes = {f"{source.name} {source.sha256()}" for source in find_sources([inputs.folder])}
    assert len(hashes) == 2
    assert hashes < set(inputs.rows("sources", "source_file", "sha256"))


def test_names_are_relative_unique_and_independent_of_the_order_of_the_paths(inputs):
    for name in ("x/in/meters.csv", "y/in/meters.csv", "z/meters.csv", "z/prices.csv"):
        inputs.write(name, "")
    paths = [inputs.folder / name for name in ("x/in", "y/in", "z", "z/prices.csv")]

    names = [source.name for source in find_sources(paths)]

    assert names == ["in (2)/meters.csv", "in/meters.csv", "prices.csv", "z/meters.csv"]
    assert find_sources(paths[::-1]) == find_sources(paths)


def test_litter_ignored_files_and_a_warehouse_are_not_input(inputs):
    for name in (".DS_Store", "~$meters.xlsx", "Thumbs.db", ".git/HEAD", "old/meters.csv", "meters.bak"):
        inputs.write(name, "1,2,3")
    inputs.write("out/.cuadre-warehouse", "").write("out/runs/meters.csv", "1,2,3")
    inputs.write("a.zip", zipped({"__MACOSX/._meters.csv": "1,2,3", "old/meters.csv": "1,2,3"}))
    inputs.write("cuadre.toml", '[reading]\nignore = ["old", "*.BAK"]').load()

    assert inputs.rows("sources", "source_file") == ["a.zip", "cuadre.toml", "units.csv"]
    assert "this is a warehouse" in inputs.refusal(paths=[inputs.folder / "out"])


def test_documents_are_named_in_findings(inputs):
    inputs.write("README.md", "1, 2, 3").write("notes.txt", "Ask Ana, about April.").write(
        "meters.pdf", "%PDF"
    )

    assert inputs.load().findings() == [
        ("info", "file_not_read", "README.md"),
        ("warning", "file_not_read", "meters.pdf"),
        ("warning", "file_not_read", "notes.txt"),
    ]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("export.csv", "A,UPOMER,2024-04-01,1,60,5\n", "is not recognised"),
        ("export.txt", "A 2024-04-01 1 60 5\n", "is not recognised"),
        ("export.xml", "<a/>", "is not recognised"),
        ("export.7z", b"7z\xbc\xaf\x27\x1c\x00\x04", "is not recognised"),
        ("export.xlsx", workbook({"a": [["x", "y"], [1, 2]]}), "is not recognised"),
        ("meters.csv", "", "is empty"),
        ("meters.parquet", b"PAR1\x15\x04", "damaged or cut short"),
        ("meters.xlsx", workbook({"a": [["x"]]})[:900], "damaged or cut short"),
        ("meters.xls", b"\xd0\xcf\x11\xe0" + bytes(600), "not a workbook that can be read"),
        ("meters.csv.gz", gzip.compress(ONE_ROW.encode())[:-12], "damaged or cut short"),
        ("meters.csv", ONE_ROW + "A,2024-04-01,2", "row 3: the file ends in the middle of this row"),
        ("a.zip", zipped({"../meters.csv": ONE_ROW}), "leads outside the archive"),
        ("a.zip", zipped({"C:\\meters.csv": ONE_ROW}), "leads outside the archive"),
        ("schedules.csv", ONE_ROW, "is named as schedules, but has no column programme"),
        ("april P48.csv", ONE_ROW, "could be meters or schedules"),
        ("2024 redispatches.csv", ONE_ROW, "could be meters or redispatches"),
        ("export.csv", "what," + METERS + "UPOMER,A,2024-04-01,1,60,5", "could be meters or redispatches"),
        ("export.csv", "unit,date,period,minutes,valor\nA,2024-04-01,1,60,5", "but has no column"),
        ("meters.csv", "unit,date,period,minutes,Energía (kVArh)\n", "has no column energy_mwh"),
        ("meters.csv", "unit,date,period,minutes,energía,MWh\n", "'energía' and 'MWh' mean the same"),
        (
            "meters.csv",
            "A,2024-04-01,2,60,5\n" + ONE_ROW,
            "row 1: looks like data, but lies above the header",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_file_that_may_hold_figures_is_refused_by_name(inputs, name, content, cause):
    refusal = inputs.write(name, content).refusal()

    assert name in refusal
    assert cause in refusal


def test_of_several_tables_that_fit_none_is_offered_to_paste(inputs):
    refusal = inputs.write("abril PHFC.csv", "UP;Fecha;H1;H2;H3\nA;01/04/2024;5;5;5\n").refusal()

    assert "As schedules, it also needs a column headed 'programme' or 'programa'" in refusal
    assert "table =" not in refusal


def test_a_table_is_told_by_its_header_or_by_a_setting(inputs):
    inputs.write("export.csv", "Unidad;Código;Fecha;Periodo;Minutos;Energía\nA;upomer;2024-04-01;1;60;5")
    inputs.write("precios.csv", "tipo,sentido,fecha,periodo,precio\nprogramada,subir,2024-04-01,1,0")
    inputs.write("P48 check.csv", ONE_ROW).write(
        "cuadre.toml", '[reading.files."p48*"]\ntable = "meters"'
    ).load()

    assert inputs.rows("redispatches", "code", "energy_mwh") == ["UPOMER 5.000"]
    assert inputs.rows("tertiary_prices", "kind", "direction", "price_eur_mwh") == ["scheduled up 0.00"]
    assert inputs.meters() == ["A 2024-04-01 1 60 5.000"]


def test_each_sheet_is_a_table_or_a_named_note(inputs):
    header = METERS.strip().split(",")
    sheets = {
        "Read me": [["Rows", 1]],
        "Pivot": [["Unidad", "Energía"], ["A", 5]],
        "Blank": [],
        "April": [[], header, ["A", "2024-04-01", 1, 60, 5]],
        "Programas": [["programme", *header], ["P48", "A", "2024-04-01", 1, 60, 6]],
    }
    inputs.write("meters.xlsx", workbook(sheets)).load()

    assert inputs.rows("meters", "source_file", "source_row") == ["meters.xlsx#April 3"]
    assert inputs.rows("schedules", "source_file", "energy_mwh") == ["meters.xlsx#Programas 6.000"]
    assert [name for _, _, name in inputs.findings()] == ["meters.xlsx#Pivot", "meters.xlsx#Read me"]


def test_limits_refuse_before_anything_is_unpacked(inputs):
    inputs.write("bomb.zip", zipped({"meters.csv": bytes(33_000_000)}))
    inputs.write("bomb.gz", gzip.compress(bytes(33_000_000)))
    inputs.write("deep.zip", zipped({"a.zip": zipped({"b.zip": zipped({"units.csv": UNITS})})}))
    inputs.write("many.zip", zipped({f"{number}.md": "" for number in range(9)}))
    inputs.write("line.csv", "x" * 2_000_000)
    refusal = inputs.write("cuadre.toml", "[reading]\nmax_nesting = 2\nmax_files = 8").refusal()

    assert "bomb.zip: unpacks to more than 250 times its size" in refusal
    assert "bomb.gz: unpacks to more than 250 times its size" in refusal
    assert "deep.zip/a.zip/b.zip: more than 2 archives one inside another" in refusal
    assert "many.zip: the archives hold more than 8 files" in refusal
    assert "line.csv, row 1: has a line of over 1 MB" in refusal


def test_an_oversized_file_is_refused_unread(inputs):
    with (inputs.folder / "meters.csv").open("wb") as sparse:
        sparse.truncate(1_100_000_000)

    refusal = inputs.write("cuadre.toml", "reading.max_file_gb = 1").refusal()

    assert refusal == "meters.csv: 1.1 GB is over the limit of 1 GB (reading.max_file_gb)"


def test_a_file_that_changes_during_the_read_fails_the_run(inputs, monkeypatch):
    finish = TableStore.finish

    def append_a_row(store):
        inputs.write("meters.csv", ONE_ROW + "A,2024-04-01,2,60,5\n")
        finish(store)

    monkeypatch.setattr(TableStore, "finish", append_a_row)

    assert (
        inputs.write("meters.csv", ONE_ROW)
        .refusal()
        .startswith("meters.csv: changed while it was being read")
    )


def test_a_missing_path_and_missing_units_are_refused(inputs):
    assert "nowhere: no such file or folder" in inputs.refusal(paths=[inputs.folder / "nowhere"])
    (inputs.folder / "units.csv").unlink()
    assert "no units table among the inputs" in inputs.write("meters.csv", ONE_ROW).refusal()


def test_hashing_and_settings_need_no_polars():
    code = "import sys, cuadre.reading.files.settings_file; sys.exit('polars' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
