"""Every check is declared once with its effect, and a doubt about an input can reach every line on it."""

import ast
import re
from collections import defaultdict
from fnmatch import fnmatchcase

import pytest

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.rulebook import listed_names, seed_rows
from cuadre.core.services import services
from cuadre.core.tables import input_tables
from cuadre.errors import CuadreError
from cuadre.findings import Finding, findings_frame
from cuadre.messages import verbatim
from cuadre.offers.suites import OFFER_TABLES, offer_rules
from cuadre.pipeline.attempt import require_declared_checks
from cuadre.workbench.figures.finding_reach import SPANS, WHOSE
from tests.support import draft_with
from tools.generate import ROOT

CHECKS = seed_rows("checks")
RULES = seed_rows("rule_texts")
USES = seed_rows("line_inputs")
# Doubts that are about no one table.
OTHER_INPUTS = {"assigned_energy", "membership"}


def ids_in_python(sources):
    """The constants that are passed or assigned to anything called `check_id`."""
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    positions = defaultdict(set, Finding={1})
    for node in nodes:
        if isinstance(node, ast.FunctionDef):
            names = [argument.arg for argument in node.args.args if argument.arg != "self"]
            positions[node.name] |= {names.index("check_id")} if "check_id" in names else set()
    values = []
    for node in nodes:
        if isinstance(node, ast.Call):
            name = getattr(node.func, "attr", getattr(node.func, "id", None))
            values += [node.args[index] for index in positions[name] if index < len(node.args)]
            values += [keyword.value for keyword in node.keywords if keyword.arg == "check_id"]
        elif isinstance(node, ast.Assign) and re.search(r"\bcheck_id\b", ast.unparse(node.targets[0])):
            values.append(node.value)
    texts = (part.value for value in values for part in ast.walk(value) if isinstance(part, ast.Constant))
    return {text for text in texts if isinstance(text, str) and re.fullmatch(r"[a-z][a-z0-9_]+", text)} - {
        *("warning", "info", "error")
    }


def ids_in_sql(text):
    found = re.findall(r"finding\(\s*'\w+',\s*'(\w+)'", text)
    for line in re.findall(r"^.*(?:as check_id|for check_id).*$", text, re.MULTILINE):
        found += re.findall(r"'([a-z]\w+)'", line)
    # A list of values with a column of that name.
    for header, rows in re.findall(r"\(([\w, ]*check_id[\w, ]*)\) as \(\s*values(.*?)\n\)", text, re.DOTALL):
        before = r"'\w+',\s*" * header.split(", ").index("check_id")
        found += re.findall(rf"\(\s*{before}'(\w+)'", rows)
    return set(found)


def raised_in_sql(pattern="*"):
    paths = DBT_PROJECT_DIR.glob(f"models/**/{pattern}.sql")
    return {name for path in paths for name in ids_in_sql(path.read_text(encoding="utf-8"))}


def rules_of(patterns):
    return {
        rule["rule"]
        for rule in RULES
        for pattern in patterns.split()
        if pattern == rule["model"] or fnmatchcase(rule["rule"], pattern)
    }


def test_the_checks_that_are_raised_are_those_that_are_declared():
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "orchestration").glob("cuadre/**/*.py")]
    of_offers = {rule.check_id for table in OFFER_TABLES for rule in offer_rules(table)}

    assert sorted(check["check_id"] for check in CHECKS) == sorted(
        ids_in_python(sources) | raised_in_sql() | of_offers
    )


def test_a_check_has_a_reason_or_an_assumption_as_its_effect_needs():
    assumptions = {row["assumption_id"] for row in seed_rows("assumptions")}
    of_rules = {name for rule in RULES for name in listed_names(rule["assumptions"])}
    # Models of their own put these on the lines.
    of_rules |= {"text_not_held", "meter_not_firm"}
    for check in CHECKS:
        named = set(check["assumptions"].split())
        assert check["effect"] in ("refuses", "marks", "harmless") and check["title"] and check["title_es"], (
            check
        )
        assert bool(named) == (check["effect"] == "marks") != bool(check["reason"]), check
        assert named <= (assumptions if check["whose"] else of_rules), check


def test_a_reach_is_one_that_the_models_understand():
    inputs = {name.partition(".")[0] for use in USES for name in use["inputs"].split()}
    by_kind = {name.partition(".")[0] for use in USES for name in use["inputs"].split() if "." in name}
    for check in (check for check in CHECKS if check["whose"]):
        if check["whose"] in ("named", "everyone"):
            assert check["doubts"] and by_kind.isdisjoint(check["doubts"].split()), check
        spans = {"named": "day onwards quarter hour period", "row": "day period", "file": "day onwards"}
        spans |= {"everyone": spans["named"], "table": spans["file"]}
        assert check["during"] in spans[check["whose"]].split(), check
        assert len(check["assumptions"].split()) == 1, check
        assert all(name.partition(".")[0] in inputs or rules_of(name) for name in check["doubts"].split()), (
            check
        )


def test_every_check_says_which_lines_its_findings_are_about():
    for check in (check for check in CHECKS if check["lines"] != "none"):
        whose, span, *service = check["lines"].split()
        assert whose in WHOSE and span in SPANS and set(service) <= set(services()), check
        assert check["assumptions"] or not whose.endswith("marked"), check


def test_a_marking_check_of_sql_is_among_the_findings_that_marks_are_made_from():
    text = (DBT_PROJECT_DIR / "models/marks/marking_findings.sql").read_text(encoding="utf-8")
    subjects = ast.literal_eval(re.search(r"for subject in (\[.*\])", text)[1])
    models = ["marking_findings", "chain_breaks", *(f"{subject}_findings" for subject in subjects)]
    marking = {check["check_id"] for check in CHECKS if check["whose"]}

    assert (marking & raised_in_sql()).difference(*map(raised_in_sql, models)) == set()


def test_a_doubt_about_an_input_reaches_every_rule_that_cites_it():
    cited = {row["id"]: set(row["input_table"].split()) for row in seed_rows("evidence")}
    used = defaultdict(set)
    for use in USES:
        assert all(map(rules_of, use["lines"].split())), use
        assert use["whose"] in ("own", "system") and use["span"] in ("period", "days", "previous_month"), use
        for rule in rules_of(use["lines"]):
            used[rule] |= {name.partition(".")[0] for name in use["inputs"].split()}
    # A line on telemetry carries an assumption whatever is found.
    unreached = {
        rule["rule"]: tables
        for rule in RULES
        if (
            tables := {"units"}.union(*map(cited.get, listed_names(rule["evidence"])))
            - {*used[rule["rule"]], "telemetry_quarters"}
        )
    }
    assert unreached == {}

    macro = (DBT_PROJECT_DIR / "macros/marking.sql").read_text(encoding="utf-8")
    searched = set(re.findall(r"'(\w+)': ", macro))
    assert searched == set().union(*used.values()) - OTHER_INPUTS
    assert searched <= set(input_tables())


def test_every_rule_that_may_rest_on_telemetry_says_so_whatever_fault_is_found_in_it():
    checks = {check["check_id"]: check for check in CHECKS}
    faults = ("clock_shift", "frozen", "inverted_sign", "scale_error")
    (declared,) = {checks[f"telemetry_{fault}"]["assumptions"] for fault in faults}
    cited = {row["id"] for row in seed_rows("evidence") if "telemetry_quarters" in row["input_table"]}
    # Every line of reserve that is worked out from a measure has this assumption.
    marks = {*declared.split(), "reserve_not_reported"}
    unmarked = {
        rule["rule"]
        for rule in RULES
        if cited & set(listed_names(rule["evidence"])) and marks.isdisjoint(listed_names(rule["assumptions"]))
    }

    assert unmarked == rules_of(checks["start_on_telemetry"]["doubts"])


def test_a_finding_of_an_undeclared_check_stops_the_run(tmp_path):
    draft = draft_with(tmp_path, "2024-04")
    findings = [
        Finding("info", "converted", verbatim("Read in kWh.")),
        Finding("info", "novel", verbatim("Something new.")),
    ]
    draft.write_result("findings", findings_frame(findings))

    with pytest.raises(CuadreError, match=r"no declared effect: novel\."):
        require_declared_checks(draft)
