"""The page on the sections of the procedures, from their list."""

import tomllib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from cuadre.core.rulebook import seed_rows
from tools.reference.markdown import markdown_table

_OPENING = """\
# The procedures, section by section

<!-- Written by `python -m tools.generate` from tools/reference/procedures.toml. -->

This page lists every section of P.O. 3.1, 3.2, 3.8, 3.9, 3.11 and 7.3, in each text that Cuadre holds. Beside
each are the [checks](checks.md) and [rules](rules.md) that implement it, or the reason that none can. A row
with neither is a heading. The subjects are summaries, and not the words of the law.

A check is made only where your files hold what it needs. Otherwise a finding says that it was not checked."""


@dataclass(frozen=True)
class Section:
    subject: str
    by: str = ""
    note: str = ""

    @property
    def names(self) -> list[str]:
        return [name for pattern in self.by.split() for name in named(pattern)]


@dataclass(frozen=True)
class Text:
    procedure: str
    years: list[int]
    title: str
    source: str
    sections: dict[str, Section]


def named(pattern: str) -> list[str]:
    """The checks and rules that a pattern of the list stands for."""
    names = [row["check_id"] for row in seed_rows("checks")] + [
        row["rule"] for row in seed_rows("rule_texts")
    ]
    return [name for name in names if fnmatchcase(name, pattern)]


@cache
def texts() -> list[Text]:
    declared = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))["texts"]
    return [
        Text(**text | {"sections": {number: Section(**one) for number, one in text["sections"].items()}})
        for text in declared
    ]


def procedures_page() -> str:
    blocks = [_OPENING]
    for text in texts():
        rows = [
            (number, section.subject, ", ".join(f"`{name}`" for name in section.names), section.note)
            for number, section in text.sections.items()
        ]
        blocks += [
            f"## P.O. {text.procedure} of {' and '.join(map(str, text.years))}: {text.title}",
            f"Source: {text.source}",
            markdown_table(("section", "subject", "checks and rules", "what is not checked, and why"), rows),
        ]
    return "\n\n".join(blocks) + "\n"
