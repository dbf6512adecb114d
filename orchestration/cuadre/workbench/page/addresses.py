"""The address of every page. The offline report has none, so there a link is plain text."""

from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import quote, urlencode

from cuadre.workbench.figures.deviations import Scope
from cuadre.workbench.figures.selection import Selection


def address(path: str, /, **parameters: Any) -> str:
    given = {name: value for name, value in parameters.items() if value not in (None, "", ())}
    return quote(path) + (f"?{urlencode(given, doseq=True)}" if given else "")


@dataclass(frozen=True)
class Links:
    """Links within one month. They keep to the run `run_id`, or follow the latest if it is None."""

    month: str
    run_id: str | None = None
    selection: Selection = field(default_factory=Selection)
    is_offline: bool = False

    def page(self, name: str = "", **parameters: Any) -> str | None:
        return self._to(f"/months/{self.month}/{name}".rstrip("/"), parameters)

    def totals(self, **filters: Any) -> str | None:
        """The lines that `filters` select, whatever this page selects."""
        return self.page(**filters)

    def narrowed(self, *kinds: str, **filters: Any) -> str | None:
        """Those of this page's lines that also are of `kinds` and meet `filters`."""
        only = tuple(dict.fromkeys([*self.selection.only, *kinds]))
        return self.page(**vars(self.selection) | {"only": only} | filters)

    def lines(self, *kinds: str, **filters: Any) -> str | None:
        """The list of those lines."""
        return None if self.is_offline else f"{self.narrowed(*kinds, **filters)}#lines"

    def cost_gaps(self, scope: Scope, **filters: Any) -> str | None:
        """The list of the periods that an imbalance cost leaves out."""
        parameters = {"unit": scope.unit, "brp": scope.brp, "day": scope.day, "all": "gaps"} | filters
        return None if self.is_offline else f"{self.page('deviations', **parameters)}#gaps"

    def line(self, line_id: str) -> str | None:
        return self._to(f"/lines/{line_id}", {})

    def source(self, source_file: str, source_row: int | None, table: str | None = None) -> str | None:
        return self.page("source", file=source_file, row=source_row, table=table)

    def in_run(self, run_id: str | None) -> "Links":
        return replace(self, run_id=run_id)

    def _to(self, path: str, parameters: dict[str, Any]) -> str | None:
        return None if self.is_offline else address(path, **parameters, run=self.run_id)
