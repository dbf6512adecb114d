{# Exact arithmetic. DuckDB's `/` and `avg` give DOUBLE, so no model uses them on a quantity or a price. #}

{# numerator / denominator to `places` decimals, ties away from zero; null when the denominator is zero.
   Both operands may have up to 12 decimals and must be below 10^14. `decimal_division` is exact, but takes a tie to the
   even digit. So the numerator first moves away from zero, by a tenth of the least step between a tie and any other. #}
{% macro divide_round(numerator, denominator, places=2) -%}
{%- set nudge = "0." ~ "0" * (13 + places) ~ "1" -%}
cast(decimal_division(
    cast({{ numerator }} as decimal({{ 28 + places }}, {{ 14 + places }})) + sign({{ numerator }}) * {{ nudge }},
    cast(nullif({{ denominator }}, 0) as decimal(26, 12)),
    {{ places }}
) as decimal(18, {{ places }}))
{%- endmacro %}

{# The exact product: widened first, since two DECIMAL(18) overflow. #}
{% macro times(left, right) -%}
(cast({{ left }} as decimal(38, 6)) * ({{ right }}))
{%- endmacro %}

{# DuckDB rounds a DECIMAL exactly, ties away from zero. #}
{% macro to_cent(value) -%}
cast(round({{ value }}, 2) as decimal(18, 2))
{%- endmacro %}

{% macro to_kwh(value) -%}
cast(round({{ value }}, 3) as decimal(18, 3))
{%- endmacro %}

{% macro amount_eur(quantity, price) -%}
{{ to_cent(times(quantity, price)) }}
{%- endmacro %}

{% macro quarter_of(value) -%}
cast(round(({{ value }}) * 0.25, 3) as decimal(18, 3))
{%- endmacro %}

{# An hour's energy in its quarter 1 to 4: the fourth takes what rounding left. #}
{% macro quarter_share(energy, quarter_of_hour) -%}
cast(
    case
        when {{ quarter_of_hour }} < 4 then {{ quarter_of(energy) }}
        else {{ energy }} - 3 * {{ quarter_of(energy) }}
    end as decimal(18, 3)
)
{%- endmacro %}

{# Aggregates that are null when any value is: missing is not zero. #}
{% macro if_all_known(aggregate, value) -%}
case when count({{ value }}) = count(*) then {{ aggregate }}({{ value }}) end
{%- endmacro %}

{# Of two tertiary prices, the higher upward and the lower downward; a null one does not count. #}
{% macro best_price(direction, one, other) -%}
case when {{ direction }} = 'up' then greatest({{ one }}, {{ other }}) else least({{ one }}, {{ other }}) end
{%- endmacro %}
