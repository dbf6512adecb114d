"""The headings of the tables that `diff` and `reconcile` print, and what explains a workbook's columns."""

import tomllib
from collections.abc import Iterator

from cuadre.core.resources import SQL_DIR
from cuadre.core.tables import input_tables
from cuadre.workbench.export import exportable
from cuadre.workbench.export_workbook import TOTALS

# A column's name is its English heading.
HEADINGS = """
    abs_deviation_mwh amount_eur bias_percent borne_by brp brp_imbalance_mwh cause caused_eur caused_mwh
    change change_eur check_id cited_by_changed_lines component cost_eur cost_eur_mwh costliest_line
    delivery_date deviation_eur deviation_mwh diagnosis difference effect error_percent estimated file
    file_row findings first_day gaps imbalance_eur imbalance_mwh imbalance_price_eur_mwh input_table
    is_estimate is_zone item last_day line_id line_ids lines lines_change_eur meaning meter_mwh minutes months
    new_brp new_eur new_file new_price new_quantity new_row offset_eur offset_mwh old_brp old_eur old_file
    old_price old_quantity old_row participant penalty_eur period periods pmd_eur_mwh produced_mwh
    quantity_change quarters rank reference rows schedule_mwh size_mwh start_local start_utc telemetry_mwh
    to_invoice_eur unit units unknown_because unpriced valued_at
"""
# What the views `inputs_left_out` and `checks_not_made` say that a run lacks, where it is not a table's name.
_LACKING = (
    *("measures", "system scope", "rr energy", "secondary energy", "srad energy", "adjustment cost"),
    *("secondary cost", "srad cost"),
)


def texts() -> Iterator[str]:
    yield from (*HEADINGS.split(), *_LACKING)
    yield from tomllib.loads((SQL_DIR / "columns.toml").read_text(encoding="utf-8")).values()
    for view in (TOTALS, *exportable().values()):
        yield from (view.description, *view.own_columns.values())
    for table in input_tables().values():
        yield from (column.description for column in table.columns.values())
