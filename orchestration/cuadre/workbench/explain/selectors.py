"""Joins ledger lines to the stored input rows that their evidence selects, for one line or a month of them.

A selector's fields are optional, and a join on optional fields would compare every selector with every row.
So selectors are sorted by the fields that they have, and each shape gets a join on equal values.
"""

from collections import defaultdict
from collections.abc import Iterator

import duckdb

from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.explain.marginals import BEST_FIRST, LADDER_ROLE, bears_on_price
from cuadre.workbench.explain.words import LADDER_HEADING
from cuadre.workbench.reading import Record, records

_LONGEST_LIST = 50
# A span of these roles holds both directions, and only the line's own bears on it.
_DIRECTED_ROLES = ("offer", "previous month", LADDER_ROLE, "tertiary price")

# Many lines share a selector, such as that of an hour's price. It is looked up once.
_SELECTORS = """
create or replace temp table selectors as
with cited as (
    select line_id, direction, delivery_date, start_utc, substr(rule_id, strpos(rule_id, '.') + 1) as rule,
        generate_subscripts(evidence, 1) as place, unnest(evidence, recursive := true)
    from {lines}
),
placed as (
    select * replace (min(place) over (partition by line_id, role, input_table) as place) from cited
    where {whole} or source_row is not null or input_table = 'shared_costs' or role not like 'system''s %'
),
shared as (
    select * exclude (line_id, place), list(struct_pack(line_id, place)) as citers
    from placed group by all
)
select row_number() over () as selector_id, *, source_row is not null as has_row,
    unit is not null as has_unit, zone is not null as has_zone, from_utc is not null as has_span
from shared
"""

_SHAPES = f"""
select input_table, has_row, has_unit, has_zone, has_span, min(from_utc) as from_utc, max(to_utc) as to_utc,
    min(source_row) as first_row, max(source_row) as last_row,
    list(distinct source_file)[:{_LONGEST_LIST + 1}] as source_file,
    list(distinct unit)[:{_LONGEST_LIST + 1}] as unit
from selectors group by all order by all
"""

HOLDS_ON_DAY = """
s.delivery_date between coalesce({0}.valid_from, date '0001-01-01')
    and coalesce({0}.valid_to, date '9999-12-31')
"""

# An imbalance line cites every balancing price of its period.
_OWN_IMBALANCE_PRICE = """(
    s.source_row is not null or s.rule not like 'imbalance.%'
    or (r.product in ('imbalance', 'avoided_activation') and coalesce(r.direction = s.direction, true))
)"""

# A group is a zone, or `brp:CODE`. Rows may be under the code of a member, of its zone or of the group.
_MEMBERS = f"""
select selector_id, unnest([units.unit, units.zone]) as member
from selectors as s
inner join (
    select *, unnest([zone, 'brp:' || coalesce(brp, participant)]) as group_code from {{units}}
) as units on s.zone = units.group_code
where {HOLDS_ON_DAY.format("units")}
union
select selector_id, zone from selectors where has_zone
"""

# A row counts once for a line, under its first role. But a ladder is whole, with the line's own row in it.
_CITED = f"""
with found as (
    from ({{matches}})
    qualify not is_ladder or {{whole}}
        or row_number() over (partition by selector_id order by {{order}}) = 1
),
cited as (
    select unnest(citers, recursive := true), if(is_ladder, {literal(LADDER_HEADING)}, role) as role,
        found.* exclude (selector_id)
    from found inner join selectors using (selector_id)
)
select line_id, place, role, row_number() over (partition by line_id order by {{order}}) as row_order, stored
from cited
qualify row_number() over (
    partition by line_id, is_ladder, stored.source_file, stored.source_row, row_start order by place
) = 1
"""


def cited_rows(
    connection: duckdb.DuckDBPyConnection, run: Run, lines: str, whole: bool = True
) -> Iterator[tuple[str, str]]:
    """Each input table that the relation `lines` cites, with a query that holds until the next call.

    A query gives `line_id`, `role` and the row as the struct `stored`. Order it by `place, row_order`.
    Without `whole`, it leaves out what would repeat the whole system's rows under every line: the candidates
    for a marginal price but the best, and the activations and capacity behind the system's balance and costs.
    """
    connection.execute(_SELECTORS.format(lines=lines, whole=whole))
    matches = defaultdict(list)
    for shape in records(connection, _SHAPES):
        if run.manifest["tables"][f"inputs/{shape['input_table']}"]["rows"]:
            matches[shape["input_table"]].append(_matches(run, shape))
    order = "merit, row_start, stored.source_file, stored.source_row"
    for table, parts in matches.items():
        yield (
            table,
            _CITED.format(matches=" union all ".join(parts), order=order, whole=whole),
        )


def _matches(run: Run, shape: Record) -> str:
    """The selectors `s` of one shape, joined to the rows `r` of their table."""
    table = shape["input_table"]
    columns = set(run.manifest["tables"][f"inputs/{table}"]["columns"])
    own = " and ".join(
        f"{name} = {literal(shape[name])}"
        for name in ("input_table", "has_row", "has_unit", "has_zone", "has_span")
    )
    selectors = f"select * exclude (citers) from selectors where {own}"
    conditions = [
        *of_role(run.manifest["scope"], table, columns),
        "(s.source_file is null or r.source_file = s.source_file)",
    ]
    if shape["has_row"]:
        conditions += [
            "r.source_row = s.source_row and r.source_file = s.source_file",
            f"r.source_row between {shape['first_row']} and {shape['last_row']}",
            _among("source_file", shape),
        ]
    if shape["has_unit"]:
        conditions += ["r.unit = s.unit", _among("unit", shape)]
    if shape["has_zone"]:
        members = _MEMBERS.format(units=read_parquet(run.input_paths("units")))
        selectors = f"from ({selectors}) inner join ({members}) using (selector_id)"
        conditions.append("r.unit = s.member")
    if shape["has_span"]:
        conditions += in_span(columns)
        if "start_utc" in columns:
            start, end = (f"{literal(shape[name])}::timestamp" for name in ("from_utc", "to_utc"))
            # No period is longer than an hour.
            conditions.append(f"r.start_utc < {end} and r.start_utc > {start} - interval 1 hour")
        if "start_utc" in columns and not shape["has_row"]:
            hours = "unnest(range(date_trunc('hour', from_utc), to_utc, interval 1 hour))"
            selectors = f"select *, {hours} as hour_utc from ({selectors})"
            conditions.append("date_trunc('hour', r.start_utc) = s.hour_utc")
    return f"""
        select s.selector_id, s.role = {literal(LADDER_ROLE)} and {table in BEST_FIRST} as is_ladder,
            if(is_ladder, {BEST_FIRST.get(table, 0)}, null) as merit,
            {"r.start_utc" if "start_utc" in columns else "null::timestamp"} as row_start, r as stored
        from ({selectors}) as s, {read_parquet(run.input_paths(table))} as r
        where {" and ".join(conditions)}
    """


def _among(column: str, shape: Record) -> str:
    """Like the plain bounds of a span, it changes no result and lets DuckDB skip most of a large file."""
    values = shape[column]
    return f"r.{column} in ({', '.join(map(literal, values))})" if len(values) <= _LONGEST_LIST else "true"


def of_role(scope: str, table: str, columns: set[str]) -> Iterator[str]:
    yield f"({bears_on_price(scope, table)})"
    if table == "schedules":
        yield "r.programme = s.role"
    if table == "prices":
        yield "(s.role not in ('PMD', 'PMED') or r.market = 'day_ahead')"
    if table == "balancing_prices":
        yield _OWN_IMBALANCE_PRICE
    if "direction" in columns:
        yield f"(s.role not in ({', '.join(map(literal, _DIRECTED_ROLES))}) or r.direction = s.direction)"


def in_span(columns: set[str]) -> Iterator[str]:
    if "start_utc" in columns:
        length = "to_minutes(r.minutes)" if "minutes" in columns else "interval 15 minute"
        yield f"r.start_utc < s.to_utc and r.start_utc + {length} > s.from_utc"
    elif "from_time" in columns:
        yield "r.from_time < s.to_utc and r.to_time > s.from_utc"
    elif "date" in columns:
        yield "r.date = s.delivery_date"
    elif "valid_from" in columns:
        yield HOLDS_ON_DAY.format("r")
