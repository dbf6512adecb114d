"""The services that Cuadre settles, as the seeds `services` and `service_needs` declare them."""

import csv
from dataclasses import dataclass
from datetime import date
from functools import cache

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.language import language
from cuadre.messages import Message, verbatim


@dataclass(frozen=True)
class Rows:
    """An input table, or those of its rows in which `column` is filled, or in which it has `value`."""

    table: str
    column: str = ""
    value: str = ""

    @property
    def label(self) -> Message:
        if self.value:
            return verbatim(f"{self.table} ({self.value})")
        return Message("a price in {table}", table=self.table) if self.column else verbatim(self.table)


@dataclass(frozen=True)
class Need:
    any_of: tuple[Rows, ...]
    purpose: Message
    on_days_of: tuple[Rows, ...]
    scope: str


@dataclass(frozen=True)
class Service:
    """dbt_project/seeds/services/services_seeds.yml explains the fields."""

    code: str
    name: str
    name_es: str
    settled_from: date = date.min
    settles: tuple[Rows, ...] = ()
    also_checks: tuple[Rows, ...] = ()
    switched_on_by: tuple[Rows, ...] = ()
    needs: tuple[Need, ...] = ()

    @property
    def title(self) -> str:
        """Its name in the user's language."""
        return self.name_es if language() == "es" else self.name


@cache
def services() -> dict[str, Service]:
    needs = _seed("service_needs")
    return {
        row["service"]: Service(
            row["service"],
            row["title"],
            row["title_es"],
            date.fromisoformat(row["settled_from"]) if row["settled_from"] else date.min,
            _rows(row["settles"]),
            _rows(row["also_checks"]),
            _rows(row["switched_on_by"]),
            tuple(
                Need(
                    _rows(n["any_of"]),
                    Message(n["purpose"]),
                    _rows(n["on_days_of"] or row["settles"]),
                    n["scope"],
                )
                for n in needs
                if row["service"] in n["services"].split()
            ),
        )
        for row in _seed("services")
    }


def service(code: str) -> Service:
    """A service that is not declared, as in a run of a later version, is named by its code."""
    return services().get(code) or Service(code, code, code)


def optional_services() -> tuple[str, ...]:
    """Those that the settings can switch on and off."""
    return tuple(code for code, one in services().items() if one.switched_on_by)


def _rows(cell: str) -> tuple[Rows, ...]:
    return tuple(Rows(*name.replace("=", ".").split(".")) for name in cell.split())


def _seed(name: str) -> list[dict[str, str]]:
    # Not through `core.rulebook`, which depends on the settings, and they on this module.
    with (DBT_PROJECT_DIR / "seeds" / "services" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
