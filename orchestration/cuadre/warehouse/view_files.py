"""The published views and their descriptions, as the folder `sql` declares them."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from cuadre.core.resources import SQL_DIR

_COLUMN_LINE = re.compile(r"([a-z][a-z0-9_]*): (.+)")


@dataclass(frozen=True)
class SqlFile:
    """The header comment is a description, then a `column: description` line for some columns."""

    name: str
    description: str
    own_columns: dict[str, str]
    sql: str

    @classmethod
    def read(cls, path: Path) -> "SqlFile":
        lines = path.read_text(encoding="utf-8").splitlines()
        texts: dict[str, list[str]] = {"": []}
        subject = ""
        while lines and lines[0].startswith("--"):
            comment = lines.pop(0).removeprefix("--").strip()
            if texts[""] and (match := _COLUMN_LINE.fullmatch(comment)):
                subject, comment = match.groups()
            texts.setdefault(subject, []).append(comment)
        joined = {subject: " ".join(filter(None, text)) for subject, text in texts.items()}
        return cls(path.stem, joined.pop(""), joined, "\n".join(lines).strip().removesuffix(";"))

    @property
    def question(self) -> str:
        """A ready-made query's description starts with the question that it answers."""
        return self.description.partition("?")[0] + "?"

    def describe(self, column: str) -> str | None:
        return self.own_columns.get(column) or _common_columns().get(column)


@cache
def published_views() -> dict[str, SqlFile]:
    return _read_folder("views")


def named_queries() -> dict[str, SqlFile]:
    return _read_folder("queries")


@cache
def stored_columns() -> dict[str, dict[str, str]]:
    """The tables that this version stores, with their columns' types. Older runs may lack some."""
    declared = tomllib.loads((SQL_DIR / "stored.toml").read_text(encoding="utf-8"))
    return {
        f"{kind}/{name}": columns for kind, tables in declared.items() for name, columns in tables.items()
    }


def _read_folder(folder: str) -> dict[str, SqlFile]:
    return {path.stem: SqlFile.read(path) for path in sorted((SQL_DIR / folder).glob("*.sql"))}


@cache
def _common_columns() -> dict[str, str]:
    return tomllib.loads((SQL_DIR / "columns.toml").read_text(encoding="utf-8"))
