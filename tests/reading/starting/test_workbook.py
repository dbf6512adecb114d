"""The workbook of `cuadre init --excel`, blank and filled in."""

from decimal import Decimal

import openpyxl
import pytest
from click.testing import CliRunner

from cuadre.cli import cuadre
from cuadre.reading.starting.workbook import sheets_for


def started(inputs, *options):
    (inputs.folder / "units.csv").unlink()
    assert CliRunner().invoke(cuadre, ["init", str(inputs.folder), "--excel", *options]).exit_code == 0
    (path,) = inputs.folder.glob("*.xlsx")
    return path, openpyxl.load_workbook(path)


def test_the_help_and_the_examples_are_not_read(inputs):
    _, book = started(inputs, "--lang", "es", "--for", "retailer")

    assert "medidas" in book.sheetnames
    assert "redespachos" not in book.sheetnames
    assert inputs.load("2025-10").findings() == []
    assert inputs.rows("sources", "source_file", "rows") == ["cuadre.toml ", "datos.xlsx 0"]


@pytest.mark.parametrize(
    ("party", "language"), [("generator", "es"), ("generator", "en"), ("retailer", "es")]
)
def test_each_example_typed_below_its_header_is_read_as_it_is_declared(inputs, party, language):
    path, book = started(inputs, "--lang", language, "--for", party)
    for page in book.worksheets[:-1]:
        first, *others = (cell.value for cell in page[2])
        page.append([first.split(": ")[1], *others])
    book.save(path)

    assert inputs.load("2025-10").findings() == []
    for sheet in sheets_for(party):
        example = {name: Decimal(str(v)) if isinstance(v, float) else v for name, v in sheet.example.items()}
        example.pop("component", None)  # It is stored as typed, and `compare` knows its names.
        stored = inputs.draft.scan_input(sheet.table.name).select(*example, "source_row").collect()
        assert stored.to_dicts() == [example | {"source_row": 4}]


def test_the_drop_down_lists_offer_the_words_and_the_units(inputs):
    _, book = started(inputs, "--lang", "es")
    rules = {
        str(rule.sqref)[0]: rule.formula1
        for rule in book["ofertas restricciones"].data_validations.dataValidation
    }

    def offered(column):
        page, cells = rules[column].split("!")
        return [cell.value for cell in book[page][cells][0]]

    assert rules["A"] == "unidades!$A$4:$A$5003"
    assert (offered("C"), offered("F")) == (["subir", "bajar"], [15, 60])
