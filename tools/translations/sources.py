"""Finds the messages of each catalog in the source."""

import ast
import importlib
import importlib.util
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from babel.messages.extract import extract_from_file

ROOT = Path(__file__).resolve().parents[2]
_PACKAGE = ROOT / "orchestration" / "cuadre"

# A text, or its singular and plural.
MessageId = str | tuple[str, str]

# A file belongs to the catalog that names the longest start of its path.
CATALOGS = {
    "common": ["", "core/vocabulary", "workbench/reading"],
    "tables": ["reading/", "core/settings/", "core/tables"],
    "publishers": ["reading/publishers/", "reading/storing/", "fetching/"],
    "procedures": [
        *("offers/", "replay/"),
        *(
            f"dbt_project/{folder}/{name}"
            for folder in ("macros", "models")
            for name in ("programmes", "replay")
        ),
    ],
    "findings": [
        *(
            "dbt_project/",
            "cli/summary",
            "pipeline/gaps",
            "workbench/figures/finding",
            "workbench/web/views/findings",
        ),
        *("workbench/page/templates/findings", "workbench/page/templates/parts/checks"),
    ],
    "commands": ["cli/", "core/", "pipeline/", "pricing/", "warehouse/", "reading/starting/"],
    "statements": [
        *("workbench/compare/", "workbench/claims", "workbench/position/", "workbench/figures/statement"),
        *(f"cli/commands/examining/{name}" for name in ("claim", "compare", "position")),
        *("workbench/web/views/front", "workbench/web/views/statement"),
        *(
            f"workbench/page/templates/{name}"
            for name in ("front", "statement", "difference", "no_statement")
        ),
        *("workbench/page/templates/waiting", "workbench/page/templates/parts/statement"),
    ],
    "examining": [
        *("workbench/explain/", "workbench/diff/", "workbench/export", "workbench/owner_statement"),
        *("cli/plant_ranking", "cli/reconcile", "workbench/figures/history", "workbench/figures/source_rows"),
        *(f"cli/commands/examining/{name}" for name in ("diff", "explain", "export", "reconcile")),
        *(f"workbench/web/views/{name}" for name in ("line", "runs", "source")),
        *(f"workbench/page/templates/{name}" for name in ("line", "runs", "source", "owner", "parts/inputs")),
        "workbench/page/templates/parts/law",
    ],
    "report": [
        *(f"workbench/page/{name}" for name in ("report", "charts", "drawings", "templates/report")),
        *("workbench/page/templates/parts/chart", "workbench/figures/series", "workbench/figures/unit_day"),
        "cli/commands/examining/report",
    ],
    "pages": ["workbench/"],
}

_JINJA = {"trimmed": "true", "silent": "false", "extensions": "jinja2.ext.do"}
# How many of each function's first arguments are texts.
_TEXT_COUNTS = {"_": 1, "gettext": 1, "Message": 1, "message": 1, "ngettext": 2, "plural": 2}


@cache
def messages_of(catalog: str) -> dict[MessageId, str]:
    """Each message with the first file that has it."""
    found: dict[MessageId, str] = {}
    for name, path in _source_files():
        if _catalog_of(name) == catalog:
            for message in _in_python(path) if path.suffix == ".py" else _in_jinja(path):
                found.setdefault(message, name)
    if importlib.util.find_spec(declared := f"tools.translations.declared.{catalog}"):
        for text in importlib.import_module(declared).texts():
            found.setdefault(text if isinstance(text, tuple) else str(text), "declared")
    return {message: file for message, file in found.items() if _has_words(message)}


def _in_jinja(path: Path) -> Iterator[MessageId]:
    keywords = {name: tuple(range(1, count + 1)) for name, count in _TEXT_COUNTS.items()}
    for _, texts, *_rest in extract_from_file("jinja2", path, keywords, options=_JINJA):
        yield texts if isinstance(texts, str) else (texts[0], texts[1])


def _in_python(path: Path) -> Iterator[MessageId]:
    """Babel's own extractor misses a message that is inside the arguments of another."""
    calls = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        count = _TEXT_COUNTS.get(getattr(call.func, "id", getattr(call.func, "attr", "")), 0)
        texts = [str(argument.value) for argument in call.args[:count] if isinstance(argument, ast.Constant)]
        if count and len(texts) == count:
            yield texts[0] if count == 1 else (texts[0], texts[1])


def _has_words(message: MessageId) -> bool:
    return any(map(str.isalpha, re.sub(r"\{[^{}]+\}", "", "".join(message))))


def _source_files() -> Iterator[tuple[str, Path]]:
    for path in sorted([*_PACKAGE.rglob("*.py"), *_PACKAGE.rglob("*.html")]):
        yield path.relative_to(_PACKAGE).as_posix(), path
    for path in sorted(ROOT.glob("dbt_project/m*/**/*.sql")):
        if re.search(r"(message|plural)\(", path.read_text(encoding="utf-8")):
            yield path.relative_to(ROOT).as_posix(), path


def _catalog_of(name: str) -> str:
    return max(
        (len(start), catalog)
        for catalog, starts in CATALOGS.items()
        for start in starts
        if name.startswith(start)
    )[1]
