"""The manual: its tutorial gives the figures that it promises, and its links lead somewhere."""

import re
import shlex
from datetime import datetime

import openpyxl

from tools.generate import ROOT

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    *ROOT.glob("docs/**/*.md"),
    ROOT / "benchmarks" / "README.md",
]


def typed(cell):
    if re.fullmatch(r"\d\d/\d\d/\d{4}", cell):
        return datetime.strptime(cell, "%d/%m/%Y")
    return int(cell) if re.fullmatch(r"-?\d+", cell) else cell


def fill_in(path):
    workbook = openpyxl.load_workbook(path)
    for name, table in re.findall(r"The sheet `(.+?)`[^|]*((?:\|.*\n)+)", TUTORIAL):
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        columns = {cell.value: cell.column for cell in workbook[name][3]}
        for number, row in enumerate(rows, start=4):
            for title, cell in zip(header, row, strict=True):
                workbook[name].cell(number, columns[title], typed(cell))
    workbook.save(path)


def test_the_tutorial_leads_to_its_claim(tmp_path, cuadre):
    said = {}
    for command in re.findall(r"^cuadre (.*)$", TUTORIAL, re.MULTILINE):
        name, *arguments = shlex.split(command)
        said[name] = cuadre(name, *arguments, cwd=tmp_path, expect=1 if name == "compare" else 0).stdout
        if name == "init":
            fill_in(tmp_path / "inputs" / "datos.xlsx")
    assert "6,600.00" in said["settle"]
    assert sorted(line.split()[-1] for line in said["sql"].splitlines()[2:]) == [
        "-400.00",
        "3500.00",
        "3500.00",
    ]
    claim = openpyxl.load_workbook(tmp_path / "reclamacion.xlsx")
    assert 250 in [cell for row in claim["Diferencias"].iter_rows(values_only=True) for cell in row]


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
