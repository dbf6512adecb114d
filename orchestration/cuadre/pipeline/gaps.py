"""Lines that cannot be priced, grouped by their cause."""

import json
from pathlib import Path

from cuadre.core.services import optional_services
from cuadre.core.sqltext import read_parquet
from cuadre.errors import GapError
from cuadre.warehouse.views import connect_in_memory

_CAUSES_SHOWN = 8
_UNITS_SHOWN = 4


def describe_gaps(ledger: Path) -> list[str]:
    """A screenful of text, or nothing if every line has its price."""
    with connect_in_memory() as connection:
        causes = connection.execute(f"""
            select gap, count(*) as line_count, list(distinct unit order by unit) filter (unit is not null),
                min((delivery_date, period)), max(delivery_date)
            from {read_parquet([ledger])}
            where gap is not null
            group by gap
            order by line_count desc, gap
        """).fetchall()
    if not causes:
        return []
    lines = [f"{_count(sum(cause[1] for cause in causes))} cannot be priced:"]
    for gap, line_count, units, (first_day, first_period), last_day in causes[:_CAUSES_SHOWN]:
        place = f"{first_day} period {first_period}"
        if line_count > 1:
            place = f"from {place} to {last_day}"
        if units:
            more = f" and {len(units) - _UNITS_SHOWN:,} more" if len(units) > _UNITS_SHOWN else ""
            place += f"; {', '.join(units[:_UNITS_SHOWN])}{more}"
        lines += [f"  {gap}", f"    {_count(line_count)}, {place}"]
    if hidden := causes[_CAUSES_SHOWN:]:
        lines.append(f"  ... and {_count(sum(cause[1] for cause in hidden))} with other causes")
    return lines


def check_gaps(ledger: Path, provisional: bool) -> bool:
    """Says whether there are gaps, which only a provisional run may have."""
    lines = describe_gaps(ledger)
    if lines and not provisional:
        lines.append(
            "Nothing was published. Add the missing inputs, or use --provisional to publish with these gaps."
        )
        if services := _skippable_services(ledger):
            lines.append(
                f"To settle the month without {' and '.join(services)}, write this in cuadre.toml: "
                f"skip_services = {json.dumps(services)}"
            )
        raise GapError("\n".join(lines))
    return bool(lines)


def _skippable_services(ledger: Path) -> list[str]:
    """Those that have gaps."""
    with connect_in_memory() as connection:
        query = f"select distinct service from {read_parquet([ledger])} where gap is not null"
        with_gaps = {service for (service,) in connection.execute(query).fetchall()}
    return [service for service in optional_services() if service in with_gaps]


def _count(line_count: int) -> str:
    return "1 line" if line_count == 1 else f"{line_count:,} lines"
