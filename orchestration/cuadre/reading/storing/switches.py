"""Which services a month's stored inputs and settings switch on, by the seed that dbt also reads."""

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import rule_date
from cuadre.core.services import Rows, Service


def scan_rows(draft: DraftRun, rows: Rows) -> pl.LazyFrame:
    table = draft.scan_input(rows.table)
    if rows.value:
        return table.filter(pl.col(rows.column) == rows.value)
    return table.drop_nulls(rows.column) if rows.column else table


def has_rules(draft: DraftRun, service: Service) -> bool:
    day = draft.month.last_day
    return service.settled_from <= (rule_date(day, draft.forced_edition) if draft.forced_edition else day)


def is_switched_on(draft: DraftRun, service: Service) -> bool:
    if service.code in draft.settings.skip_services or not has_rules(draft, service):
        return False
    if not service.switched_on_by or service.code in draft.settings.services:
        return True
    return any(scan_rows(draft, rows).head(1).collect().height for rows in service.switched_on_by)
