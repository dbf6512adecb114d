"""Keeps a run from being published with a finding whose effect on its amounts nobody has declared."""

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import seed_rows
from cuadre.errors import CuadreError


def require_declared_checks(draft: DraftRun) -> None:
    raised = set(draft.scan_result("findings").select("check_id").unique().collect()["check_id"])
    if undeclared := sorted(raised - {check["check_id"] for check in seed_rows("checks")}):
        raise CuadreError(
            f"nothing was published, because these checks have no declared effect: {', '.join(undeclared)}. "
            "This is a fault of Cuadre, not of the inputs: each needs a row in dbt_project/seeds/checks.csv"
        )
