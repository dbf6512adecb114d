import pytest

from cuadre.core.resources import DBT_PROJECT_DIR
from tests.scenarios.months import month_folders
from tools.mutate.__main__ import harmless_mutants, judge
from tools.mutate.bench import Bench
from tools.mutate.mutants import seed_mutants, sql_mutants
from tools.mutate.project import Project
from tools.mutate.targets import changed_sql, money_files, mutants_of, verdict_files

pytestmark = pytest.mark.xdist_group("mutate")


@pytest.fixture(scope="module")
def project():
    return Project(DBT_PROJECT_DIR)


@pytest.mark.parametrize(
    ("sql", "planted"),
    [
        ("a <= b", {"a < b", "a >= b"}),
        ("a - b", {"a + b"}),
        ("(-a)", {"(a)"}),
        ("{{ times('abs(pmd)', 'k') }}", {"{{ times('(pmd)', 'k') }}"}),
        ("greatest(f(a, b), 0)", {"(f(a, b))", "(0)"}),
        ("kind in ('generation', 'import')", {"kind in ('generation')", "kind in ('import')"}),
        ("coalesce(units.valid_to, day)", {"coalesce((units.valid_to - 1), day)"}),
        ("a * 0.25", {"a * 0.26"}),
        ("cast(a as decimal(18, 3)) = b -- 1 < 2", set()),
        ("'at most 3 - no more'", set()),
    ],
)
def test_errors_are_planted_in_code_and_nowhere_else(sql, planted):
    assert {mutant.text for mutant in sql_mutants(sql)} == planted


def test_a_verdict_also_loses_each_guard_that_has_a_line_to_itself():
    sql = "case\n  when a then b\n  when (\n    c\n    or d\n  ) and (\n    e\n  ) then f\nend"
    assert [mutant.shown for mutant in sql_mutants(sql, drops_conditions=True)] == [
        "-- when a then b",
        "-- or d",
    ]


def test_a_seed_has_its_values_moved_and_its_lists_shortened():
    seed = "codes,factor,description\nA B,1.15,any words\n"
    assert [mutant.shown for mutant in seed_mutants(seed)] == ["B,1.15", "A,1.15", "A B,1.16"]


def test_a_macro_gets_errors_only_if_the_ledger_calls_it(project):
    files = {path.stem: path for path in project.macro_files}
    assert mutants_of(project, files["arithmetic"])
    assert mutants_of(project, files["programmes"]) == []


def test_every_mutant_listed_as_harmless_exists_and_has_a_reason(project):
    files = [*money_files(project), *verdict_files()]
    for name, reasons in harmless_mutants().items():
        shown = {mutant.shown for path in files if path.stem == name for mutant in mutants_of(project, path)}
        assert reasons.keys() - shown == set(), name
        assert all(reasons.values())


def test_an_error_that_a_scenario_shows_is_killed_and_leaves_no_trace(project, tmp_path):
    bench = Bench(project, next(one for one in month_folders() if one.name == "2013-08-rules-2013"), tmp_path)
    assert bench.failing is None
    path = project.models["tertiary_shortfalls"]
    mutants = {mutant.shown: mutant for mutant in mutants_of(project, path)}

    def verdict(comparison):
        mutant = mutants[f"if(net_balancing_mwh {comparison} 0, 'up', 'down') as direction,"]
        return judge([bench], changed_sql(project, path, mutant, tmp_path))[0]

    assert [verdict("<"), verdict(">=")] == ["killed", "survived"]
