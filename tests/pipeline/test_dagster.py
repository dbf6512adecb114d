"""The asset graph, and what `cuadre ui` adds to it."""

from datetime import datetime

import dagster as dg
import pytest

from cuadre.core.periods import MADRID, Month
from cuadre.offers.suites import OFFER_TABLES, offer_rules
from cuadre.pipeline.graph.instance import dagster_home, open_instance
from cuadre.pipeline.graph.job import QUIET, month_partitions
from cuadre.pipeline.ui.automation import build_definitions
from cuadre.pipeline.ui.watched import Watched
from cuadre.pricing.build import BuildError, NodeResult
from cuadre.warehouse import Warehouse
from tests.pipeline.small import JANUARY_EUR, write_inputs
from tests.warehouse.prepared import amounts, publish_run


@pytest.fixture(scope="module")
def graph():
    definitions = build_definitions(Watched())
    dg.Definitions.validate_loadable(definitions)
    return definitions.resolve_asset_graph()


def test_every_asset_is_described_partitioned_by_month_and_leads_to_the_publication(graph):
    for key in graph.get_all_asset_keys():
        assert graph.get(key).description, key
        assert graph.get(key).partitions_def.has_partition_key("2024-04"), key
    upstream = dg.AssetSelection.assets("published_run").upstream().resolve(graph)
    assert {key for key in graph.get_all_asset_keys() if graph.get(key).parent_keys} <= upstream


def test_the_graph_has_the_results_of_a_run_and_every_offer_rule(graph, demo_warehouse):
    tables = Warehouse(demo_warehouse).find_run("2024-04").manifest["tables"]
    results = {name.removeprefix("results/") for name in tables if name.startswith("results/")}
    names = {key.path[-1] for key in graph.get_all_asset_keys()}
    assert names - results == {"inputs", "published_run"}
    assert all(name.startswith("srap_") or name.endswith("_offers_findings") for name in results - names)
    assert dg.AssetKey("judged_constraint_offers") in dg.AssetSelection.assets("ledger").upstream().resolve(
        graph
    )
    for table in OFFER_TABLES:
        checks = graph.get(dg.AssetKey(f"judged_{table}")).check_keys
        assert {check.name for check in checks} == {rule.check_id for rule in offer_rules(table)}


@pytest.mark.parametrize("month", ["2009-01", "2090-12"])
def test_any_month_of_the_command_line_is_a_partition(month):
    assert month_partitions(Month.parse(month)).has_partition_key(month)


def test_the_sensor_starts_a_month_once_its_changed_folder_is_still(tmp_path):
    publish_run(tmp_path / "warehouse", 1, month="2024-02")
    definitions = build_definitions(Watched(str(tmp_path / "warehouse"), str(tmp_path)))
    sensor, cursor = definitions.resolve_sensor_def("inputs_changed"), None

    def look():
        nonlocal cursor
        tick = sensor.evaluate_tick(dg.build_sensor_context(cursor=cursor, definitions=definitions))
        cursor = tick.cursor
        return [request.partition_key for request in tick.run_requests]

    for name in ("2024-01", "2024-02", "notes"):
        write_inputs(tmp_path / name)
    (tmp_path / "2024-03").mkdir()
    assert [look(), look(), look()] == [[], ["2024-01"], []]
    write_inputs(tmp_path / "2024-02", "GEN1,UPOPVPMER,2024-02-10,2,60,2\n")
    assert [look(), look(), look()] == [[], ["2024-02"], []]


def test_the_schedule_settles_the_previous_month_if_it_has_a_folder_and_no_run(tmp_path):
    write_inputs(tmp_path / "2023-12")
    definitions = build_definitions(Watched(str(tmp_path / "warehouse"), str(tmp_path)))

    def months_asked(month):
        context = dg.build_schedule_context(
            scheduled_execution_time=datetime(2024, month, 5, 6, tzinfo=MADRID),
            repository_def=definitions.get_repository_def(),
        )
        tick = definitions.resolve_schedule_def("monthly").evaluate_tick(context)
        return [request.partition_key for request in tick.run_requests]

    assert [months_asked(1), months_asked(2)] == [["2023-12"], []]
    publish_run(tmp_path / "warehouse", 1, month="2023-12")
    assert months_asked(1) == []


def test_the_interfaces_job_publishes_the_same_run_as_the_command_line(small_backfill, tmp_path, no_helpers):
    watched = Watched(str(tmp_path), str(small_backfill / "inputs"), "2024-01")
    job = build_definitions(watched).resolve_job_def("settle")
    with pytest.raises(dg.DagsterResourceFunctionError) as refusal:
        job.execute_in_process(QUIET, partition_key="2024-01", asset_selection=[dg.AssetKey("ledger")])
    assert "settled whole" in str(refusal.value.user_exception)

    result = job.execute_in_process(QUIET, partition_key="2024-01")
    assert [event.step_key for event in result.get_step_success_events()][-2:] == [
        "dbt_build",
        "published_run",
    ]
    built = {
        made.asset_key.path[0]: made.metadata for made in result.asset_materializations_for_node("dbt_build")
    }
    assert built["ledger"]["dagster/row_count"].value == 1
    (published,) = result.asset_materializations_for_node("published_run")
    assert published.metadata["net EUR, constraints"].value == "1,150.00"
    from_command_line = Warehouse(small_backfill / "warehouse").find_run("2024-01")
    assert Warehouse(tmp_path).find_run("2024-01").run_id == from_command_line.run_id
    assert amounts(tmp_path) == [JANUARY_EUR]


def test_a_test_that_fails_in_dbt_is_a_failed_check(small_backfill, tmp_path, monkeypatch):
    def price(*_):
        error = BuildError("dbt failed")
        error.results = {
            "amount_is_quantity_times_price": NodeResult("fail", 0, 3),
            "annex_prices_are_understood": NodeResult("pass", 0, 0),
            "every_line_has_its_own_id_and_a_rule": NodeResult("skipped", 0, None),
        }
        raise error

    monkeypatch.setattr("cuadre.pipeline.graph.assets.price", price)
    watched = Watched(str(tmp_path), str(small_backfill / "inputs"), "2024-01")
    job = build_definitions(watched).resolve_job_def("settle")
    result = job.execute_in_process(QUIET, partition_key="2024-01", raise_on_error=False)
    checks = {each.check_name: each.passed for each in result.get_asset_check_evaluations()}
    assert checks == {"amount_is_quantity_times_price": False, "annex_prices_are_understood": True}
    assert not result.success and Warehouse(tmp_path).runs() == []


def test_a_settlement_on_the_command_line_is_a_run_of_dagster_with_its_checks(demo_warehouse):
    with open_instance(dagster_home(demo_warehouse)) as instance:
        assert not instance.telemetry_enabled
        (record,) = instance.get_run_records()
        assert record.dagster_run.is_success and record.dagster_run.tags["dagster/partition"] == "2024-04"
        published = instance.get_latest_materialization_event(dg.AssetKey("published_run"))
        assert published.run_id == record.dagster_run.run_id
        run = Warehouse(demo_warehouse).find_run("2024-04")
        assert published.asset_materialization.metadata["run_id"].value == run.run_id

        def passed(asset, check):
            key = dg.AssetCheckKey(dg.AssetKey(asset), check)
            return instance.get_latest_asset_check_evaluation_record(key).evaluation.passed

        assert not passed("judged_tertiary_offers", "tertiary_offer_gate_closure")
        assert passed("ledger", "amount_is_quantity_times_price")


def test_each_host_has_its_own_records_and_damaged_ones_are_started_afresh(tmp_path, monkeypatch):
    home = dagster_home(tmp_path)
    monkeypatch.setattr("socket.gethostname", lambda: "another")
    assert dagster_home(tmp_path) != home
    with open_instance(home):
        pass
    (database,) = home.rglob("runs.db")
    database.write_bytes(b"rot" * 1000)
    with open_instance(home) as instance:
        assert instance.get_run_records() == []
