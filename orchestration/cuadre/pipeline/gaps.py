"""Lines that cannot be priced, grouped by their cause."""

import json
from pathlib import Path

from cuadre.core.services import optional_services
from cuadre.core.sqltext import read_parquet
from cuadre.errors import GapError
from cuadre.messages import Message, joined, plural
from cuadre.stored_texts import gap_text
from cuadre.warehouse.views import connect_in_memory

_CAUSES_SHOWN = 8
_UNITS_SHOWN = 4


def describe_gaps(ledger: Path) -> list[Message]:
    """A screenful of text, or nothing if every line has its price."""
    with connect_in_memory() as connection:
        causes = connection.execute(f"""
            select gap, min(gap_es), count(*) as line_count,
                list(distinct unit order by unit) filter (unit is not null),
                min((delivery_date, period)), max(delivery_date)
            -- The first release stored no Spanish.
            from (from {read_parquet([ledger])} union all by name select null::varchar as gap_es)
            where gap is not null
            group by gap
            order by line_count desc, gap
        """).fetchall()
    if not causes:
        return []
    total = sum(cause[2] for cause in causes)
    lines = [plural("{count:,} line cannot be priced:", "{count:,} lines cannot be priced:", count=total)]
    for gap, gap_es, line_count, units, (first_day, first_period), last_day in causes[:_CAUSES_SHOWN]:
        place = plural(
            "{count:,} line, {first} period {period}",
            "{count:,} lines, from {first} period {period} to {last}",
            count=line_count,
            first=first_day,
            period=first_period,
            last=last_day,
        )
        if units:
            place += f"; {', '.join(units[:_UNITS_SHOWN])}"
            if len(units) > _UNITS_SHOWN:
                place += " " + Message("and {count:,} more", count=len(units) - _UNITS_SHOWN)
        lines += ["  " + gap_text(gap, gap_es), "    " + place]
    if hidden := sum(cause[2] for cause in causes[_CAUSES_SHOWN:]):
        rest = plural(
            "... and {count:,} line with other causes",
            "... and {count:,} lines with other causes",
            count=hidden,
        )
        lines.append("  " + rest)
    return lines


def check_gaps(ledger: Path, provisional: bool) -> bool:
    """Says whether there are gaps, which only a provisional run may have."""
    lines = describe_gaps(ledger)
    if lines and not provisional:
        lines.append(
            Message(
                "Nothing was published. Add the missing inputs, or use --provisional to publish with these "
                "gaps."
            )
        )
        if services := _skippable_services(ledger):
            setting = f"skip_services = {json.dumps(services)}"
            lines.append(
                Message(
                    "To settle the month without {services}, write this in cuadre.toml: {setting}",
                    services=joined(Message(" and "), services),
                    setting=setting,
                )
            )
        raise GapError(joined("\n", lines))
    return bool(lines)


def _skippable_services(ledger: Path) -> list[str]:
    """Those that have gaps."""
    with connect_in_memory() as connection:
        query = f"select distinct service from {read_parquet([ledger])} where gap is not null"
        with_gaps = {service for (service,) in connection.execute(query).fetchall()}
    return [service for service in optional_services() if service in with_gaps]
