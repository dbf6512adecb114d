{# The rows of `relation`, each with its `share_eur` of `total_eur` by its `weight_mwh` among the rows that agree in
   `pool`. Each share is cut towards zero, and the spare cents go to the largest remainders, ties by unit code.
   A row with no weight takes no share. Both windows have one order, so that millions of rows are sorted once. #}
{% macro exact_shares(relation, total_eur, pool, ties='unit asc') -%}
select
    * exclude (total_cents, dividend, whole_cents, remainder),
    row_number() over (partition by {{ pool }} order by remainder desc nulls last, {{ ties }})
    <= total_cents - sum(whole_cents) over (
        partition by {{ pool }} order by remainder desc nulls last, {{ ties }}
        rows between unbounded preceding and unbounded following
    ) as takes_spare_cent,
    cast(sign({{ total_eur }}) * (whole_cents + cast(takes_spare_cent as integer)) as decimal(16, 0))
    * 0.01 as share_eur
from (
    select
        *,
        cast(abs({{ total_eur }}) * 100 as bigint) as total_cents,
        cast(total_cents as hugeint) * cast(weight_mwh * 1000 as bigint) as dividend,
        cast(dividend // cast(pool_mwh * 1000 as bigint) as bigint) as whole_cents,
        cast(dividend % cast(pool_mwh * 1000 as bigint) as bigint) as remainder
    from {{ relation }}
    inner join (
        select {{ pool }}, cast(sum(weight_mwh) as decimal(18, 3)) as pool_mwh from {{ relation }} group by all
    ) using ({{ pool }})
)
{%- endmacro %}

{# The rows of `relation`, each with its part of some amounts by its weight among the rows that agree in `whole`.
   A part is the step between two rounded running totals, so the parts add up exactly, whatever the weights' signs. #}
{% macro running_parts(relation, weight, whole, order, parts={'amount_eur': 'part_eur'}) -%}
select
    *
    {%- for amount, part in parts.items() %},
    cast({{ so_far_eur(amount, 'weight_so_far') }} - {{ so_far_eur(amount, 'weight_so_far - ' ~ weight) }} as decimal(18, 2))
        as {{ part }}
    {%- endfor %}
from (
    select
        *,
        cast(sum({{ weight }}) over (
            partition by {{ whole }} order by {{ order }} rows between unbounded preceding and unbounded following
        ) as decimal(18, 6)) as all_weight,
        cast(sum({{ weight }}) over (
            partition by {{ whole }} order by {{ order }} rows unbounded preceding
        ) as decimal(18, 6)) as weight_so_far
    from {{ relation }}
)
{%- endmacro %}

{% macro so_far_eur(amount, weight) -%}
case
    when {{ amount }} is null then null
    when {{ weight }} = 0 or {{ amount }} = 0 then 0
    when {{ weight }} = all_weight then {{ amount }}
    else {{ divide_round(times(amount, weight), 'all_weight') }}
end
{%- endmacro %}

{# An energy's part of a cost, from a row of `shared_rates`. A rate is never rounded. #}
{% macro cost_at_rate(energy) -%}
coalesce(
    {{ to_cent('cast(' ~ energy ~ ' as decimal(38, 3)) * rate_eur_mwh') }},
    {{ divide_round(times(energy, 'system_cost_eur'), 'base_mwh') }}
)
{%- endmacro %}

{# The components that are booked to a BRP for all its units together. #}
{% macro brp_components() -%}
('imbalance', 'secondary_cost', 'srad_cost')
{%- endmacro %}
