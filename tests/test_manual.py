"""The manual: its commands work, its tutorial gives the promised figures, and its links lead somewhere."""

import re
import shlex
import shutil
from datetime import datetime

import click
import openpyxl

from cuadre import cli
from tests.language.support import english_in
from tests.workbench.support import call
from tools.generate import ROOT

README, README_ES, TUTORIAL, TUTORIAL_ES = (
    (ROOT / name).read_text(encoding="utf-8")
    for name in ("README.md", "README.es.md", "docs/tutorial.md", "docs/tutorial.es.md")
)
PAGES = [
    ROOT / "README.md",
    ROOT / "README.es.md",
    ROOT / "CHANGELOG.md",
    *ROOT.glob("docs/**/*.md"),
    ROOT / "benchmarks" / "README.md",
]


def typed(cell):
    if re.fullmatch(r"\d\d/\d\d/\d{4}", cell):
        return datetime.strptime(cell, "%d/%m/%Y")
    return int(cell) if re.fullmatch(r"-?\d+", cell) else cell


def commands(page):
    return [shlex.split(line, comments=True) for line in re.findall(r"^cuadre (.*)$", page, re.MULTILINE)]


def sheets(tutorial):
    return re.findall(r"(?:The sheet|La hoja) `(.+?)`[^|]*((?:\|.*\n)+)", tutorial)


def fill_in(path):
    workbook = openpyxl.load_workbook(path)
    for name, table in sheets(TUTORIAL_ES):
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        columns = {cell.value: cell.column for cell in workbook[name][3]}
        for number, row in enumerate(rows, start=4):
            for title, cell in zip(header, row, strict=True):
                workbook[name].cell(number, columns[title], typed(cell))
    workbook.save(path)


def test_both_languages_give_the_same_commands_sheets_and_amounts():
    assert commands(README_ES) == commands(README)
    assert commands(TUTORIAL_ES) == commands(TUTORIAL)
    assert sheets(TUTORIAL_ES) == sheets(TUTORIAL)
    with_marks_swapped = TUTORIAL_ES.translate(str.maketrans(".,", ",."))
    amounts = re.compile(r"−?[\d,]+\.\d\d\b")
    assert amounts.findall(with_marks_swapped) == amounts.findall(TUTORIAL)


def test_the_tutorial_leads_to_its_claim(tmp_path, cuadre, monkeypatch):
    monkeypatch.setenv("CUADRE_LANG", "es")
    said = {}
    for name, *arguments in commands(TUTORIAL_ES):
        said[name] = cuadre(name, *arguments, cwd=tmp_path, expect=1 if name == "compare" else 0).stdout
        if name == "init":
            fill_in(tmp_path / "inputs" / "datos.xlsx")
    assert english_in("\n".join(said.values())) == []
    for name, amount in ("settle", "6.600,00"), ("compare", "250,00"):
        assert amount in said[name]
        assert f"{amount} €" in TUTORIAL_ES
    lines = said["sql"].splitlines()[2:]
    assert sorted(line.split()[-1] for line in lines) == ["-400,00", "3500,00", "3500,00"]
    claim = openpyxl.load_workbook(tmp_path / "reclamacion.xlsx")
    assert 250 in [cell for row in claim["Diferencias"].iter_rows(values_only=True) for cell in row]


def test_the_readmes_commands_are_right_and_its_comparisons_claim(party_warehouse, tmp_path, monkeypatch):
    """The others need the network, never end, or are run by the tutorial and the demo's tests."""
    monkeypatch.setenv("CUADRE_LANG", "es")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "inputs").mkdir()
    warehouse, group = shutil.copytree(party_warehouse, tmp_path / "warehouse"), click.Context(cli.cuadre)
    for name, *arguments in commands(README_ES):
        if name == "compare":
            assert english_in(call(warehouse, name, *arguments, expect=1).stdout) == []
        else:
            cli.cuadre.get_command(group, name).make_context(name, arguments, group)
    assert "Diferencias" in openpyxl.load_workbook("reclamacion.xlsx", read_only=True).sheetnames


def anchors(page):
    titles = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere_and_the_readme_leads_to_every_page():
    broken, linked = [], set()
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, link))
            if page == PAGES[0]:
                linked.add(target)
    assert broken == []
    assert set(PAGES[1:-1]) - linked == set()
