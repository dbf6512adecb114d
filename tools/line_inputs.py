"""Writes the view `line_inputs` from the conditions by which `cuadre explain` finds a line's input rows."""

import re
import textwrap

from cuadre.core.rulebook import seed_rows
from cuadre.warehouse.view_files import stored_columns
from cuadre.workbench.explain.selectors import HOLDS_ON_DAY, in_span, of_role

# The view's columns of figures, and the input columns that may fill each.
_FIGURES = {
    "energy_mwh": ("energy_mwh", "balance_mwh", "export_losses_mwh", "settled_mwh"),
    "power_mw": ("power_mw", "assigned_mw", "available_mw", "min_mw"),
    "price": ("price_eur_mwh", "price_eur_mw", "price", "energy_eur_mwh"),
}
_PLACE = ("unit", "start_utc", "source_file", "source_row")

_VIEW = """\
-- One row per ledger line of each month's latest run and input row behind it, as `cuadre explain` lists them.
-- Filter on `line_id` or on `month`, because a large month has many millions of these rows.
-- role: What the row is to the line, such as `PHFC` or `offer`.
-- input_table: The input table that the row was read into.
-- unit: The row's unit, if it has one.
-- start_utc: The start of the row's period in UTC, if it has one.
-- energy_mwh: The row's energy, if it has one.
-- power_mw: The row's power, if it has one.
-- price: The row's price, if it has one.

-- Written by `python -m tools.generate`.
with selectors as not materialized (
    select
        run_id, month, line_id, direction, delivery_date, start_utc,
        substr(rule_id, strpos(rule_id, '.') + 1) as rule,
        generate_subscripts(evidence, 1) as place,
        unnest(evidence, recursive := true)
    from stored.ledger
    where is_latest_run(run_id)
),

groups as (
    select
        run_id, valid_from, valid_to,
        'brp:' || coalesce(brp, participant) as brp_code,
        unnest([zone, zone, brp_code, brp_code]) as group_code,
        unnest([unit, zone, unit, zone]) as member
    from stored_inputs.units
),

members as not materialized (
    select * from selectors where zone is null
    union all
    select * replace (zone as unit) from selectors where zone is not null
    union all
    select s.* replace (groups.member as unit)
    from selectors as s
    inner join groups on s.run_id = groups.run_id and s.zone = groups.group_code
    where groups.member is not null and {holds_on_day}
),

-- Hours, units and row numbers are matched on equal values, so that a whole month can be read.
wanted as not materialized (
    select
        members.*,
        runs.scope,
        unnest(case
            when source_row is null and input_table in ({timed_tables})
                then range(date_trunc('hour', from_utc), to_utc, interval 1 hour)
            else [null]
        end) as hour_utc
    from members
    inner join stored.runs as runs on members.run_id = runs.run_id
),

input_rows as not materialized (
{input_rows}
),

found as (
{joins}
)

select
    s.run_id, s.month, s.line_id, s.role, s.input_table,
    r.source_file as source_file, r.source_row as source_row, r.unit as unit, r.start_utc as start_utc,
    {figures}
from found as s
where
    (s.source_file is null or r.source_file = s.source_file)
    and case s.input_table
{conditions}
        else true
    end
qualify row_number() over (
    partition by s.run_id, s.month, s.line_id, s.input_table, r.source_file, r.source_row, r.start_utc
    order by s.place
) = 1
"""
_JOIN = "select * from wanted as s join input_rows on s.run_id = r.run_id and s.input_table = r.input_table"
_SAME_HOUR = "s.source_row is null and s.hour_utc is not distinct from date_trunc('hour', r.start_utc)"
_KEYS = (
    "s.source_row = r.source_row and s.source_file = r.source_file",
    f"s.unit = r.unit and {_SAME_HOUR}",
    f"s.unit is null and {_SAME_HOUR}",
)


def _condition(table: str, columns: set[str]) -> str:
    own, whole = (" and ".join(of_role(scope, table, columns)) for scope in ("portfolio", "system"))
    parts = [own if own == whole else f"case when s.scope = 'portfolio' then {own} else {whole} end"]
    parts += [f"(s.from_utc is null or ({span}))" for span in in_span(columns)]
    return " ".join(" and ".join(parts).split()).removeprefix("(true) and ")


def _rows(table: str, columns: set[str], condition: str) -> str:
    types = stored_columns()[f"inputs/{table}"]
    needed = {*_PLACE, *re.findall(r"\br\.(\w+)", condition)}
    cells = [f"'{table}' as r.input_table"]
    cells += [f"{name} as r.{name}" for name in ("run_id", *types) if name in (*needed, "run_id")]
    for figure, sources in _FIGURES.items():
        cells += [f"{name} as r.shown_{figure}" for name in sources if name in columns][:1]
    return f"select {', '.join(cells)} from stored_inputs.{table}"


def _wrapped(text: str, indent: str) -> str:
    """Never within a quoted text."""
    protected = re.sub(r"'[^']*'", lambda quoted: quoted[0].replace(" ", "\0"), text)
    wrapper = textwrap.TextWrapper(
        100, indent, indent + "    ", break_long_words=False, break_on_hyphens=False
    )
    return wrapper.fill(protected).replace("\0", " ")


def line_inputs_view() -> str:
    names = sorted({table for row in seed_rows("evidence") for table in row["input_table"].split()})
    tables = {name: set(stored_columns()[f"inputs/{name}"]) for name in names}
    conditions = {name: _condition(name, columns) for name, columns in tables.items()}
    view = _VIEW.format(
        holds_on_day=" ".join(HOLDS_ON_DAY.format("groups").split()),
        timed_tables=", ".join(f"'{name}'" for name, columns in tables.items() if "start_utc" in columns),
        input_rows="\n    union all by name\n".join(
            _wrapped(_rows(name, columns, conditions[name]), "    ") for name, columns in tables.items()
        ),
        joins="\n    union all\n".join(_wrapped(f"{_JOIN} and {key}", "    ") for key in _KEYS),
        figures=", ".join(f"r.shown_{figure} as {figure}" for figure in _FIGURES),
        conditions="\n".join(
            _wrapped(f"when '{name}' then {text}", " " * 8) for name, text in conditions.items()
        ),
    )
    # The row's columns get names of their own, since they stand beside the selector's.
    return re.sub(r"\br\.", "row_", view)
