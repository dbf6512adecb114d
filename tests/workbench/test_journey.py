"""The demo month as a user lives it: first run, meter correction, diff, compare, explain."""

import csv
import json
import shutil
from decimal import Decimal

import openpyxl

from cuadre.core.resources import DATA_DIR
from tests.workbench.support import call

CORRECTION = DATA_DIR / "demo_correction"


def test_from_the_first_run_to_a_claim_and_its_evidence(demo_warehouse, tmp_path, cuadre, no_helpers):
    shutil.copytree(demo_warehouse, tmp_path / "warehouse")

    def run(*arguments, expect=0):
        return cuadre(*arguments, expect=expect, cwd=tmp_path).stdout

    def rows(*arguments, expect=0):
        return json.loads(run(*arguments, "--format", "json", expect=expect), parse_float=Decimal)

    # The first run charges DEMO-GAS1 for four hours in which its meter read short.
    penalties = rows("sql", "from ledger where unit = 'DEMO-GAS1' and component like '%non_delivery'")
    assert sorted((row["delivery_date"], row["period"]) for row in penalties) == [
        ("2024-04-10", hour) for hour in (12, 13, 14, 15)
    ]
    refund_eur = -sum(row["amount_eur"] for row in penalties)

    call(tmp_path / "warehouse", "settle", "2024-04", DATA_DIR / "demo", CORRECTION, "--label", "C2")
    first, second = rows("runs", "2024-04")
    assert (first["is_latest"], second["is_latest"], second["label"]) == (False, True, "C2")

    # The correction refunds exactly that, and demand pays for it.
    invoices = {
        row["participant"]: row["to_invoice_eur"] for row in rows("diff", "2024-04", "--show", "participants")
    }
    assert invoices == {"DEMO-ALFA": refund_eur, "DEMO-DELTA": -refund_eur}
    assert f"{refund_eur:,} EUR to participants" in run("diff", "2024-04")
    causes = [row for row in rows("diff", "2024-04", "--show", "inputs") if row["lines"]]
    with (CORRECTION / "meters_v2.csv").open(newline="") as file:
        corrected = {(number, int(row["period"])) for number, row in enumerate(csv.DictReader(file), start=2)}
    assert {row["new_file"] for row in causes} == {"meters_v2.csv"}
    assert {(row["new_row"], row["period"]) for row in causes} == corrected
    assert all(row["cause"] for row in rows("diff", "2024-04", "--show", "lines"))

    # The statement holds one planted difference of each class, whether stored or given as a file.
    differences = rows("compare", "2024-04", "--claim", "claim.xlsx", expect=1)
    assert [(row["class"], row["unit"], row["delivery_date"], row["period"]) for row in differences] == [
        ("missing", "DEMO-GAS3", "2024-04-17", 23),
        ("quantity", "DEMO-GAS2", "2024-04-06", 12),
        ("extra", "DEMO-GAS3", "2024-04-17", 20),
        ("price", "DEMO-GAS3", "2024-04-09", 21),
        ("rounding", "DEMO-GAS2", "2024-04-27", 15),
    ]
    assert [row["verdict"] for row in differences] == ["open", "supported", "open", "supported", "open"]
    superseded = rows("compare", "2024-04", CORRECTION / "statement.csv", "--run", first["run_id"], expect=1)
    assert superseded == [row | {"claimed_eur": 0} for row in differences]
    short = differences[1]
    assert short["difference_eur"] == 10 * short["statement_price"]

    claim = openpyxl.load_workbook(tmp_path / "claim.xlsx")
    ranks = {name: {row[0] for row in list(claim[name].values)[1:]} for name in claim.sheetnames}
    assert (
        ranks["Differences"]
        == ranks["Evidence"]
        == ranks["Ledger lines"]
        == ranks["Statement rows"]
        == {2, 4}
    )
    [redispatch] = [row for row in claim["Evidence"].values if row[0] == 2 and row[2] == "redispatch"]
    cited_row = (DATA_DIR / "demo" / redispatch[4]).read_text().splitlines()[redispatch[5] - 1]
    assert cited_row.startswith("DEMO-GAS2,UPOPVPV,2024-04-06,12,60,160,")

    explanation = run("explain", short["line_ids"])
    assert f"160.000 × {short['statement_price']}" in explanation
    assert f"redispatches.csv, row {redispatch[5]}" in explanation
    # The refunded line is gone from the latest run, and can still be explained in the first.
    run("explain", penalties[0]["line_id"], expect=2)
    assert "meters.csv" in run("explain", penalties[0]["line_id"], "--run", first["run_id"])
