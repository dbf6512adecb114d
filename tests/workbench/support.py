"""Made-up runs and in-process commands, so that the reports are tested without settling anything."""

import csv
import json
import uuid
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import duckdb
import pytest
from click.testing import CliRunner

from cuadre.cli import cuadre
from cuadre.core.periods import period_start_utc
from cuadre.core.resources import DATA_DIR
from cuadre.core.sqltext import identifier, literal
from cuadre.errors import CuadreError
from cuadre.language import LANGUAGE_VARIABLE, language
from cuadre.messages import translated
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import Identity, publish
from cuadre.warehouse.view_files import stored_columns
from cuadre.warehouse.workdir import work_dir
from tests.support import typed_table

MONTH = "2024-10"
DAY = date(2024, 10, 10)
_ALWAYS_STORED = ("units", "coefficient_overrides", "statement")
_ALWAYS_WORKED_OUT = {"rules": [], "findings": [], "settlement_run": [{}]}
_SCRATCH = duckdb.connect()


def demo_rows(table):
    with (DATA_DIR / "demo" / f"{table}.csv").open(newline="", encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["date"].startswith("2024-04")]


def line(name, amount, quantity="10", price=None, period=1, minutes=60, day=DAY, cites=(), **columns):
    """A ledger line. `cites` are selectors; one with `span=True` covers the line's own period."""
    start = period_start_utc(day, period, minutes)
    span = {"from_utc": start, "to_utc": start + timedelta(minutes=minutes)}
    evidence = [
        {key: cite[key] for key in cite.keys() - {"span"}} | (span if "span" in cite else {})
        for cite in cites
    ]
    return {
        "line_id": name,
        "delivery_date": day,
        "period": period,
        "minutes": minutes,
        "start_utc": start,
        "service": "constraints",
        "component": "redispatch",
        "unit": "GEN1",
        "participant": "ACME",
        "quantity": quantity,
        "price": price,
        "amount_eur": amount,
        "evidence": evidence,
    } | columns


def _write_rows(path, table, rows):
    columns = stored_columns()[table]
    shape = ", ".join(f"{identifier(column)} {kind}" for column, kind in columns.items())
    if table == "results/ledger":
        blank = dict.fromkeys(
            ["role", "input_table", "source_file", "source_row", "unit", "zone", "from_utc", "to_utc"]
        )
        rows = [row | {"evidence": [blank | cite for cite in row["evidence"]]} for row in rows]
    text = literal(json.dumps([dict.fromkeys(columns) | row for row in rows], default=str))
    path.parent.mkdir(parents=True, exist_ok=True)
    query = f"select unnest(row) from unnest({text}::json::struct({shape})[]) as rows (row)"
    _SCRATCH.sql(query).write_parquet(str(path))


def publish_run(
    path,
    lines,
    label=None,
    settings=None,
    edition="2022",
    results=None,
    month=MONTH,
    forced_edition=None,
    **inputs,
):
    """`inputs` are tables as CSV text or lists of rows, and `results` further results as lists of rows."""
    warehouse = Warehouse(path)
    with work_dir(warehouse.path) as folder:
        run_dir = folder / "run"
        for name, rows in ({"ledger": lines} | _ALWAYS_WORKED_OUT | (results or {})).items():
            _write_rows(run_dir / "results" / f"{name}.parquet", f"results/{name}", rows)
        for table, text in (dict.fromkeys(_ALWAYS_STORED) | inputs).items():
            part = run_dir / "inputs" / table / "part-00000.parquet"
            if isinstance(text, list):
                _write_rows(part, f"inputs/{table}", text)
            else:
                typed_table(table, text).write_parquet(part, mkdir=True)
        identity = Identity(
            month, uuid.uuid4().hex, {"scope": "portfolio"} | (settings or {}), forced_edition, "0", "", ""
        )
        facts = {
            "edition": edition,
            "provisional": any(row["amount_eur"] is None for row in lines),
            "what_if": "coefficient_overrides" in inputs,
        }
        return publish(warehouse, run_dir, identity, label, facts)


@dataclass(frozen=True)
class Outcome:
    exit_code: int
    stdout: str
    stderr: str

    @property
    def rows(self):
        return json.loads(self.stdout, parse_float=Decimal)

    def cells(self, *columns):
        """Some columns of JSON output, with numbers as the text that was printed."""
        return [tuple(row[column] for column in columns) for row in json.loads(self.stdout, parse_float=str)]


def call(warehouse, *arguments, expect=0):
    with pytest.MonkeyPatch.context() as patch:
        # Building cuadre.duckdb takes as long as a comparison, and a reader builds it if it needs to.
        if arguments[0] in ("compare", "claim"):
            patch.setattr(Warehouse, "refresh", lambda _: None)
        # --lang sets this for the whole process.
        patch.setenv(LANGUAGE_VARIABLE, language())
        result = CliRunner().invoke(cuadre, [*map(str, arguments), "--warehouse", str(warehouse)])
        refusal = result.exception.message if isinstance(result.exception, CuadreError) else None
        outcome = Outcome(result.exit_code, result.stdout, translated(refusal or result.stderr))
    if refusal:
        outcome = Outcome(result.exception.exit_code, outcome.stdout, outcome.stderr)
    elif result.exception and not isinstance(result.exception, SystemExit):
        raise result.exception
    assert expect in (None, outcome.exit_code), outcome
    return outcome
