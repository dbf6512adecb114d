"""The position, the claims and the owners' statements through the month of tests/owners/life.py."""

import shutil
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from cuadre.warehouse import Warehouse
from tests.language.support import english_in
from tests.owners.company import MONTH
from tests.owners.life import EOL2, SOL3, month_life, write_run
from tests.owners.test_statement import sheet, statement
from tests.workbench.support import call, line, publish_run
from tests.workbench.web.site import serving

pytestmark = pytest.mark.xdist_group("month_life")


def position(warehouse, *arguments, expect=0):
    """The cells of the one month that are not empty or zero."""
    (row,) = call(warehouse, "position", *arguments, "--format", "json", expect=expect).rows
    return {name: cell for name, cell in row.items() if cell and name not in ("month", "is_whole")}


@pytest.fixture(scope="module")
def life(tmp_path_factory):
    return month_life(tmp_path_factory)


@pytest.fixture
def after_c3(life, tmp_path):
    return shutil.copytree(life["C3"], tmp_path / "warehouse")


@pytest.fixture(autouse=True)
def on_the_tenth_of_february(monkeypatch):
    monkeypatch.setattr("cuadre.workbench.compare.deadline.today", lambda: date(2026, 2, 10))


DEADLINE = {"next_deadline": "2026-03-09", "deadline_run": "C3"}
AT_C2 = DEADLINE | {
    "ledger_eur": 794,
    "stated_a2_eur": -254,
    "stated_c2_eur": 594,  # -306 - 50 + 580 + 370
    "statement_eur": 594,
    "not_compared_eur": -50,
    "difference_eur": 150,
    "settlement_run": "C2",
}
AT_C3 = AT_C2 | {
    "ledger_eur": 692,
    "stated_c3_eur": 622,  # -408 - 50 + 700 + 380
    "statement_eur": 622,
    "difference_eur": 20,
    "settlement_run": "C3",
    "claimed_eur": 150,
    "repaid_eur": 130,
    "standing_eur": 20,
}


def test_what_the_advance_does_not_state_is_accrued(life):
    assert position(life["A2"]) == DEADLINE | {
        "ledger_eur": 896,
        "stated_a2_eur": -254,
        "statement_eur": -254,
        "not_compared_eur": -50,
        "accrued_eur": 1100,
        "settlement_run": "A2",
    }


def test_a_claim_counts_once_it_is_sent(life):
    assert position(life["C2"]) == position(life["written"], "2025") == AT_C2
    assert position(life["sent"]) == AT_C2 | {"claimed_eur": 150, "standing_eur": 150}


def test_the_next_statement_says_what_was_repaid_with_no_option(after_c3):
    assert position(after_c3) == AT_C3
    said = call(after_c3, "compare", MONTH, expect=1).stdout
    assert "You have claimed 150.00 EUR of this month. Repaid: 130.00 EUR. Standing: 20.00 EUR." in said
    follow_up = call(after_c3, "compare", MONTH, "--show", "follow_up", "--format", "json", expect=1)
    assert follow_up.cells("status", "unit", "repaid_eur") == [
        ("repaid", "SOL3", "120.00"),
        ("standing", "EOL2", "10.00"),
    ]
    assert position(after_c3) == AT_C3

    def sql(query):
        return [tuple(row.values()) for row in call(after_c3, "sql", query, "--format", "json").rows]

    assert sql("select cause, reference, answer, repaid_eur, standing_eur from claims order by cause") == [
        (EOL2, "=R1", None, 10, 20),
        (SOL3, "=R1", "accepted", 120, 0),
    ]
    assert sql("select settlement_run, unit, difference_eur, verdict from differences") == [
        ("C3", "EOL2", 20, "supported")
    ]
    assert sql("select count(*), sum(amount_eur) from statements") == [(5, 622)]
    assert sql("select sum(share) from units where participant = 'SORIA'") == [(140,)]
    assert sql("""
        select role, source_file, source_row, line_inputs.price from line_inputs join ledger using (line_id)
        where ledger.unit = 'EOL2' and input_table = 'constraint_offers'""") == [
        ("offer block", "constraint_offers.csv", 3, 80)
    ]


def test_the_pages_say_the_same(life):
    with serving(life["C3"]) as site:
        # A download waits for the comparison, and a page does not.
        header, row = site.get("/", format="xlsx").workbook["Position"].values
        front = site.get("/")
        claims = site.get(f"/months/{MONTH}/statement").rows("#claims")
    downloaded = dict(zip(header, row, strict=True))
    amounts = {name: amount_eur for name, amount_eur in AT_C3.items() if name.endswith("_eur")}
    assert {name: downloaded[name] for name in amounts} == amounts
    # The BRP's 4 MWh short cost 100 where the day-ahead market asked 60.
    assert " ".join(front.rows("#position")[-1]) == (
        "November 2025 claims on C3 until 2026-03-09 692.00 622.00 -50.00 20.00 0.00 150.00 130.00 20.00 "
        "160.00"
    )
    assert front.rows("#states")[0][-1] == "A2 -254.00 €C2 594.00 €C3 622.00 €"
    assert [row[1:] for row in claims] == [
        ["30.00", "10.00", "20.00"],
        ["120.00", "120.00", "0.00"],
        ["150.00", "130.00", "20.00"],
    ]
    assert "Accepted on 2026-02-06" in claims[1][0]


def test_the_claim_is_offered_in_spanish_on_an_english_page(life):
    with serving(life["C2"]) as site:
        site.get(f"/months/{MONTH}/statement", format="xlsx")  # it waits for the comparison
        page = site.get(f"/months/{MONTH}/statement")
        spanish, english = (
            site.get(page.all(f"#claim-{code}")[0].get("href")).workbook for code in ("es", "en")
        )
    assert dict(spanish["Reclamación"].values)["A nuestro favor"] == "150,00 EUR"
    assert "Not to be sent" in dict(english["Claim"].values)


def test_scripts_and_the_register_get_the_same_bytes_in_either_language(life, tmp_path):
    # A statement that is only named gives the position a note.
    named = write_run(tmp_path / "inputs", 4, [70, 78]) / "statement.csv"

    def printed_and_recorded(language):
        warehouse = shutil.copytree(life["C3"], tmp_path / language / "warehouse")
        earlier = len(Warehouse(warehouse).entries())
        commands = [
            (
                "compare",
                MONTH,
                "--show",
                "causes",
                "--claim",
                tmp_path / language / "r.xlsx",
                "--format",
                "csv",
            ),
            ("claim", MONTH, "--sent", "--on", "2026-02-09", "--format", "csv"),
            ("compare", MONTH, named, "--format", "json"),
            ("position", "--format", "json"),
        ]
        outcomes = [call(warehouse, *command, "--lang", language, expect=None) for command in commands]
        entries = Warehouse(warehouse).entries()[earlier:]
        return (
            [(outcome.exit_code, outcome.stdout) for outcome in outcomes],
            [(entry.kind, entry.facts, entry.files) for entry in entries],
            "\n".join(outcome.stderr for outcome in outcomes),
        )

    (printed, recorded, _), (*in_spanish, notes) = map(printed_and_recorded, ("en", "es"))
    assert [printed, recorded] == in_spanish
    assert [code for code, _ in printed] == [1, 0, 1, 0]
    assert "Its last statement is" in printed[-1][1]
    assert [kind for kind, *_ in recorded] == ["comparison", "claim_written", "claim_sent", "comparison"]
    assert "Se reclaman 20,00 EUR, por 1 causa." in notes
    assert english_in(notes) == []


def test_people_get_the_position_and_the_claims_in_spanish(life):
    said = " ".join(call(life["sent"], "position", "--lang", "es").stdout.split())
    assert (
        "2025-11 794,00 -254,00 594,00 594,00 -50,00 150,00 0,00 150,00 0,00 150,00 09/03/2026 (C3)" in said
    )
    listed = call(life["sent"], "claim", MONTH, "--lang", "es").stdout
    assert f"1 03/02/2026 C2 {SOL3} estimada 120,00" in " ".join(listed.split())
    assert english_in(said + listed) == []


@pytest.mark.parametrize(
    ("owner", "rows"),
    [
        # 60% of 6 MWh, and before of 5, at 100 and at 2.
        ("DUERO", [("EOL1", "imbalance", -360, -60), ("EOL1", "secondary_cost", -7.2, -1.2)]),
        (
            "SORIA",
            [
                ("EOL1", "imbalance", -240, -40),
                ("EOL1", "secondary_cost", -4.8, -0.8),
                ("EOL2", "redispatch", 400, 0),
            ],
        ),
        (
            "TERA",
            [("SOL3", "imbalance", 200, 0), ("SOL3", "redispatch", 700, 0), ("SOL3", "secondary_cost", 4, 0)],
        ),
    ],
)
def test_each_owners_statement(life, tmp_path, owner, rows):
    _, workbook = statement(life["C3"], tmp_path, owner)
    assert sheet(workbook, "By unit", "unit", "component", "amount_eur", "change_eur") == rows


def test_a_rejected_cause_no_longer_stands_until_it_is_claimed_again_and_counts_once(after_c3, tmp_path):
    call(after_c3, "claim", MONTH, "--rejected", EOL2, "--note", "fuera de plazo")
    rejected = AT_C3 | {"rejected_eur": 20}
    del rejected["standing_eur"]
    assert position(after_c3) == rejected

    call(after_c3, "claim", MONTH, "--sent")
    assert position(after_c3) == AT_C3
    listed = call(after_c3, "claim", MONTH, "--format", "json")
    assert listed.cells("claim_number", "cause", "claimed_eur", "new_eur")[-1] == (2, EOL2, "20.00", "0.00")
    assert "already recorded" in call(after_c3, "claim", MONTH, "--sent", expect=2).stderr

    call(after_c3, "claim", MONTH, "--cancel")
    assert position(after_c3) == rejected


def test_a_statement_that_is_only_named_to_compare_counts_too(life, tmp_path):
    warehouse = shutil.copytree(life["sent"], tmp_path / "warehouse")
    later = write_run(tmp_path / "inputs", 3, [70, 74]) / "statement.csv"
    call(warehouse, "compare", MONTH, later, expect=1)
    row = position(warehouse)
    assert "last named to `cuadre compare`: statement.csv" in row["note"]
    assert (row["statement_eur"], row["repaid_eur"], row["standing_eur"]) == (714, 120, 30)


def test_what_is_recorded_as_sent_is_what_the_workbook_held(life, tmp_path):
    warehouse = shutil.copytree(life["C2"], tmp_path / "warehouse")
    call(warehouse, "compare", MONTH, "--claim", tmp_path / "one.xlsx", "--exclude", EOL2, expect=1)
    assert openpyxl.load_workbook(tmp_path / "one.xlsx")["Causes"].max_row == 2
    assert "Recorded one.xlsx" in call(warehouse, "claim", MONTH, "--sent").stderr
    assert position(warehouse)["claimed_eur"] == 120


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--accepted", SOL3.lower()], f"The nearest is {SOL3}"),
        (["--accepted", "all", "--on", "2026-02-02"], "was claimed on 2026-02-03"),
        (["--accepted", SOL3, "--rejected", SOL3], "both accepted and rejected"),
        (["--sent", "--on", "2062-02-03"], "and today"),
        (["--sent", "--cancel"], "one thing at a time"),
        (["--sent", "--run", "A2"], "superseded"),
    ],
)
def test_a_wrong_record_is_refused(life, arguments, message):
    assert message in call(life["C3"], "claim", MONTH, *arguments, expect=2).stderr


def test_a_group_adds_its_companies_up_and_takes_none_twice(life, tmp_path):
    publish_run(tmp_path, [line("a", "1000.01"), line("b", None, period=2)], month=MONTH)
    group = position(life["C3"], "--warehouse", tmp_path)
    del (expected := AT_C3.copy())["settlement_run"]
    assert group == expected | {
        "ledger_eur": Decimal("1692.01"),
        "accrued_eur": Decimal("1000.01"),
        "gaps": 1,
    }
    assert "count twice" in call(life["C3"], "position", "--warehouse", life["A2"], expect=2).stderr


def test_a_lost_table_of_costs_leaves_the_imbalance_cost_unknown(after_c3):
    Warehouse(after_c3).find_run(MONTH).result_path("imbalance_costs").unlink()
    with serving(after_c3) as site:
        assert [row[-1] for row in site.get("/").rows("#position")] == ["unknown", "unknown"]


def test_a_damaged_run_leaves_its_month_unknown(after_c3):
    Warehouse(after_c3).find_run(MONTH).result_path("ledger_totals").unlink()
    row = position(after_c3, expect=1)
    assert "ledger_totals.parquet is missing" in row.pop("note")
    assert not [name for name in row if name.endswith("_eur")]
