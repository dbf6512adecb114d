"""Every citation of a procedure is of a section in its list, and the list names only what exists."""

import re
from dataclasses import dataclass

import pytest

from cuadre.core.rulebook import editions, seed_rows
from cuadre.offers.suites import OFFER_TABLES, offer_rules
from tests.support import SHARED, needs_shared
from tools.generate import ROOT
from tools.reference.procedures import named, texts

FOLDERS = ("assets", "dbt_project", "docs", "orchestration", "sql")
SUFFIXES = (".csv", ".html", ".json", ".md", ".py", ".sql", ".toml", ".yml")
_NUMBER = r"\d+(?:\.\d+)*"
_ANNEX = r"[IV]+\b(?:\.\d+)*"
_YEAR = r"(?:of|de) (?P<year>20\d\d)"
# What may follow a procedure's name, one piece at a time. Letters name paragraphs, which the list leaves out.
_PIECE = re.compile(
    rf"""(?:[\s,;(]|and\ |or\ |to\ |y\ |--|\#)*(?:
        {_YEAR.replace(" ", "[ ]")}
        | (?:§\ ?(?P<section>{_NUMBER}) | (?:Annex(?:es)?\s|[Aa]nexos?\s)?(?P<annex>{_ANNEX}))
          (?:\.?\ ?[a-z]\)|\.[a-z]\b|\ (?:and|to)\ [a-z]\b|\ \([\w.]+\))*
          (?:\ (?:in|en)\ (?:the\ text\ of\ )?(?P<own_year>20\d\d)\))?
    )""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Citation:
    procedure: str
    section: str
    year: int | None = None

    def texts(self):
        """Those that have the section. With no year it may be of any text."""
        return [
            text
            for text in texts()
            if text.procedure == self.procedure and self.section in text.sections
            if self.year in (None, *text.years)
        ]


def citations(words, year=None):
    for start in re.finditer(r"P\.O\.\s(3\.(?:11|1|2|8|9)|7\.3)(?!\.?\d)", words):
        position, stated = start.end(), year
        while piece := _PIECE.match(words, position):
            position = piece.end()
            if piece["year"]:
                stated = int(piece["year"])
            else:
                section = piece["section"] or f"Annex {piece['annex']}"
                yield Citation(start[1], section, int(piece["own_year"] or 0) or stated)


def in_force(words, day):
    """Only P.O. 3.2 changed its numbers from one edition to the next."""
    year = max(int(name) for name, first in editions().items() if str(first) <= day and name != "2024")
    return [one for one in citations(words, year) if one.procedure == "3.2"] + [
        one for one in citations(words) if one.procedure != "3.2"
    ]


def rule_citations():
    for rule in seed_rows("rule_texts"):
        for edition, words in re.findall(r"(\d{4}): ([^;]*)", rule["sections"]):
            yield from ((rule["rule"], one) for one in in_force(words, str(editions()[edition])))


def test_citations_are_read_in_every_form_that_is_used():
    words = """P.O. 3.2 of 2013 §3.4.2.3 b); of 2022 §6.2.1 b) and P.O. 14.4 §20.
        P.O. 3.2 §4.1, §4.6 (§3.3.1 in 2013).
        P.O. 7.3 Annexes I.2 and II; P.O. 3.11 §5.1 (4) and §6; P.O. 3.2 Annex I.1.2.a to c, §9"""
    assert [(one.procedure, one.section, one.year) for one in citations(words)] == [
        *(("3.2", "3.4.2.3", 2013), ("3.2", "6.2.1", 2022)),
        *(("3.2", "4.1", None), ("3.2", "4.6", None), ("3.2", "3.3.1", 2013)),
        *(("7.3", "Annex I.2", None), ("7.3", "Annex II", None), ("3.11", "5.1", None), ("3.11", "6", None)),
        *(("3.2", "Annex I.1.2", None), ("3.2", "9", None)),
    ]
    assert not Citation("3.2", "4.5", 2013).texts() and not Citation("3.9", "6.1").texts()


def test_every_citation_is_of_a_listed_section():
    paths = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.suffix in SUFFIXES]
    cited = [
        (path.name, one)
        for path in [*paths, *ROOT.glob("*.md")]
        for one in citations(path.read_text(encoding="utf-8"))
    ]
    assert {one.procedure for _, one in cited} == {text.procedure for text in texts()}
    assert {(name, one) for name, one in cited if not one.texts()} == set()


def test_a_dated_section_is_one_of_the_text_then_in_force():
    dated = [
        (row["name"], one)
        for row in seed_rows("provisions")
        if row["name"].endswith("_section")
        for one in in_force(row["reference"], row["valid_from"])
    ]
    assert {(name, one) for name, one in [*dated, *rule_citations()] if not one.texts()} == set()


def test_a_rule_is_listed_under_each_section_that_it_cites():
    of_offers = [
        (rule.check_id, one)
        for table in OFFER_TABLES
        for rule in offer_rules(table)
        for one in citations(rule.reference)
    ]
    unlisted = {
        (name, one)
        for name, one in [*rule_citations(), *of_offers]
        if not any(
            name in section.names
            for text in one.texts()
            for number, section in text.sections.items()
            if f"{number}.".startswith(f"{one.section}.")
        )
    }
    assert unlisted == set()


def test_each_section_names_what_exists_or_gives_a_reason_or_is_a_heading():
    sections = [(text, number, one) for text in texts() for number, one in text.sections.items()]
    assert {pattern for *_, one in sections for pattern in one.by.split() if not named(pattern)} == set()
    for text, number, one in sections:
        assert one.by or one.note or f"{number}.1" in text.sections, (text.procedure, number)


@needs_shared
@pytest.mark.parametrize(
    ("procedure", "year", "file", "place"),
    [
        *((name, 2013, "2013_PO-3.1_3.2_3.8_3.9", n) for n, name in enumerate(("3.1", "3.2", "3.8", "3.9"))),
        *((name, 2022, "2022_PO-3.2_3.11", n) for n, name in enumerate(("3.2", "3.11"))),
        ("3.9", 2012, "2012_PO-3.9", 0),
        ("7.3", 2022, "draft_PO-7.3", 0),
    ],
)
def test_the_list_has_the_numbered_headings_of_the_law(procedure, year, file, place):
    law = (SHARED / "law" / f"{file}.txt").read_text(encoding="utf-8")
    body = re.split(r"^[#* ]*1\. Objeto", law, flags=re.MULTILINE)[place + 1]
    parts = re.split(r"^[# ]*ANEXO ([IVl|]+)$", body, flags=re.MULTILINE)
    # The scan has `|` and `l` for the numeral I.
    prefixes = ["", *(f"Annex {re.sub('[l|]', 'I', numeral)}." for numeral in parts[1::2])]
    numbered = {
        prefix + number
        for prefix, part in zip(prefixes, parts[::2], strict=True)
        for number in re.findall(rf"^[# ]*({_NUMBER})\.?[ —][A-ZÁ]", part, flags=re.MULTILINE)
    }
    [text] = [text for text in texts() if text.procedure == procedure and year in text.years]
    # A number with no dot may be that of a paragraph.
    headings = {number for number in numbered if "." in re.sub(r"Annex \w+\.", "", number)}
    assert headings - set(text.sections) == set()
    # The steps of the reserve auction are cited as if they were sections.
    invented = set(text.sections) - numbered - {"1", *(prefix[:-1] for prefix in prefixes)}
    assert {number for number in invented if not number.startswith("Annex II.2.")} == set()
