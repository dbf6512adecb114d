"""Tables as files."""

import csv
import gzip
import io
from decimal import Decimal
from pathlib import Path

from tools.demo.system import Row

BULK_TABLES = {"constraint_offers", "meters", "schedules", "telemetry", "tertiary_offers"}


def file_name(table: str) -> str:
    return f"{table}.csv.gz" if table in BULK_TABLES else f"{table}.csv"


def _cell(column: str, value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return f"{value:.2f}" if "eur" in column or column == "price" else f"{value.normalize():f}"
    return value


def csv_text(rows: list[Row]) -> str:
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows({column: _cell(column, value) for column, value in row.items()} for row in rows)
    return buffer.getvalue()


def read_text(path: Path) -> str:
    opener = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8") as file:
        return str(file.read())


def write_text(path: Path, text: str) -> None:
    """Leave a file that already holds the text alone: gzip's bytes differ between zlib builds."""
    if path.exists() and read_text(path) == text:
        return
    content = text.encode()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(content, mtime=0) if path.suffix == ".gz" else content)
