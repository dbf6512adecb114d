"""Tables as files."""

import csv
import gzip
import io
import zipfile
from decimal import Decimal
from pathlib import Path

from tools.demo.system import Row

BULK_TABLES = {"constraint_offers", "meters", "schedules", "telemetry", "tertiary_offers"}
_ZIP_ENCODING = "latin-1"

# A file's text, or the text of each member of a zip.
Content = str | dict[str, str]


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


def read_content(path: Path) -> Content:
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name).decode(_ZIP_ENCODING) for name in archive.namelist()}
    return gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text("utf-8")


def write_content(path: Path, content: Content) -> None:
    """Leaves alone a file that already holds it: compressed bytes differ between zlib builds."""
    if path.exists() and read_content(path) == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str):
        path.write_bytes(
            gzip.compress(content.encode(), mtime=0) if path.suffix == ".gz" else content.encode()
        )
        return
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in content.items():
            archive.writestr(zipfile.ZipInfo(name), text.encode(_ZIP_ENCODING), zipfile.ZIP_DEFLATED, 9)
