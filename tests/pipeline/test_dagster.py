"""The asset graph, and what `cuadre ui` adds to it."""

from datetime import datetime

import dagster as dg
import pytest

from cuadre.core.periods import MADRID
from cuadre.core.tables import input_tables
from cuadre.offers.suites import OFFER_TABLES, offer_rules
from cuadre.pipeline.graph.instance import QUIET, write_instance_settings
from cuadre.pipeline.ui.automation import build_definitions
from cuadre.pipeline.ui.history import catch_up
from cuadre.pipeline.ui.watched import Watched
from cuadre.pricing.project import dagster_manifest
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


def test_the_graph_has_every_table_model_and_offer_rule(graph):
    names = {key.path[-1] for key in graph.get_all_asset_keys()}
    models = [node for node in dagster_manifest()["nodes"].values() if node["resource_type"] == "model"]
    assert {node["name"] for node in models if node["config"]["materialized"] != "ephemeral"} <= names
    assert set(input_tables()) - {"telemetry"} <= names
    for table in OFFER_TABLES:
        checks = graph.get(dg.AssetKey(["stages", f"judged_{table}"])).check_keys
        assert {check.name for check in checks} == {rule.check_id for rule in offer_rules(table)}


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


def test_the_interfaces_job_publishes_the_same_run_as_the_command_line(small_backfill, tmp_path):
    watched = Watched(str(tmp_path), str(small_backfill / "inputs"), "2024-01")
    job = build_definitions(watched).resolve_job_def("settle")
    with pytest.raises(dg.DagsterResourceFunctionError) as refusal:
        job.execute_in_process(QUIET, partition_key="2024-01", asset_selection=[dg.AssetKey("ledger")])
    assert "settled whole" in str(refusal.value.user_exception)

    result = job.execute_in_process(QUIET, partition_key="2024-01")
    assert [event.step_key for event in result.get_step_success_events()][-2:] == [
        "build_models",
        "published_run",
    ]
    rows = {
        event.asset_key.to_user_string(): event.step_materialization_data.materialization.metadata.get(
            "dagster/row_count"
        )
        for event in result.get_asset_materialization_events()
    }
    assert (rows["inputs/units"].value, rows["ledger"].value) == (1, 1)
    (published,) = result.asset_materializations_for_node("published_run")
    assert published.metadata["net EUR, constraints"].value == "1,150.00"
    from_command_line = Warehouse(small_backfill / "warehouse").find_run("2024-01")
    assert Warehouse(tmp_path).find_run("2024-01").run_id == from_command_line.run_id
    assert amounts(tmp_path) == [JANUARY_EUR]


def test_runs_from_the_command_line_are_shown_once_with_their_checks(demo_warehouse, tmp_path):
    write_instance_settings(tmp_path)
    for _ in range(2):
        catch_up(tmp_path, Warehouse(demo_warehouse))
    with dg.DagsterInstance.from_config(str(tmp_path)) as instance:
        assert not instance.telemetry_enabled
        (shown,) = instance.get_runs()
        run = Warehouse(demo_warehouse).find_run("2024-04")
        assert shown.is_success and (shown.tags["cuadre/run"], shown.tags["dagster/partition"]) == (
            run.run_id,
            "2024-04",
        )
        records = instance.fetch_materializations(dg.AssetKey("ledger"), limit=5).records
        assert [record.partition_key for record in records] == ["2024-04"]
        late = dg.AssetCheckKey(
            dg.AssetKey(["stages", "judged_tertiary_offers"]), "tertiary_offer_gate_closure"
        )
        assert not instance.get_latest_asset_check_evaluation_record(late).evaluation.passed
