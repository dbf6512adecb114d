{# The comparisons of the reconciliation. #}

{# Whether two energies differ by more than a floor and than a share of the second. #}
{% macro differs(energy, reference, floor_mwh, share) -%}
(
    abs({{ energy }} - {{ reference }}) > {{ floor_mwh }}
    and abs({{ energy }} - {{ reference }}) > {{ times('abs(' ~ reference ~ ')', share) }}
)
{%- endmacro %}

{# Each period of `relation` with the telemetry found `shift` quarter-hours later, and whether that fits its
   reference. A period with no telemetry there is left out. #}
{% macro shifted_fit(relation) -%}
select
    *,
    not {{ differs('shifted_mwh', 'reference_mwh', 'floor_mwh', setting('reconcile_mismatch_share')) }} as fits
from (
    select
        tried.* exclude (shifted_utc),
        sum(telemetry.energy_mwh) as shifted_mwh
    from (
        select *, period_utc + to_minutes(15 * (shift + unnest(range(quarter_count)))) as shifted_utc from {{ relation }}
    ) as tried
    inner join {{ source('inputs', 'telemetry_quarters') }} as telemetry
        on tried.unit = telemetry.unit and tried.shifted_utc = telemetry.start_utc
    group by all
    having count(telemetry.energy_mwh) = tried.quarter_count
)
{%- endmacro %}

{# An energy at a price, to the cent. Both products are exact; the narrow one is several times faster, which counts
   on millions of rows, and overflows only on absurd values. #}
{% macro worth_eur(energy, price) -%}
coalesce(try({{ to_cent(energy ~ ' * ' ~ price) }}), {{ amount_eur(energy, price) }})
{%- endmacro %}
