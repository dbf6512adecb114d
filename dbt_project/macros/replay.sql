{# Shared by the models that compare a replay with the actual assignments. #}

{# A replayed block, as a difference quotes it. Structs compare field by field, so `merit_rank` orders them. #}
{% macro replayed_block(relation, merit_rank, price) -%}
struct_pack(
    merit_rank := cast({{ merit_rank }} as integer), offer_price := {{ price }}, reason := {{ relation }}.reason,
    source_file := {{ relation }}.source_file, source_row := {{ relation }}.source_row
)
{%- endmacro %}

{# The least and the most that a block could lawfully get, by its `standing`. They are equal in an exact replay. #}
{% macro lawful_range(standing, replayed, offered) -%}
    if({{ standing }} in ('exact', 'due'), {{ replayed }}, 0) as least_due,
    case {{ standing }} when 'exact' then {{ replayed }} when 'beyond' then 0 else {{ offered }} end as most_due
{%- endmacro %}

{# Aggregates rows of least_due, most_due, has_more and replayed_block. #}
{% macro compared_quantities() -%}
    {{ if_all_known('sum', 'least_due') }} as least_due,
    {{ if_all_known('sum', 'most_due') }} as most_due,
    max(replayed_block) filter (where least_due > 0) as last_won,
    coalesce(min(replayed_block) filter (where has_more), max(replayed_block)) as first_lost
{%- endmacro %}

{# The rows of a table of periods, one for each quarter-hour, with their energy as mean power. #}
{% macro quarter_powers(relation, keep) -%}
select
    {{ keep | join(", ") }},
    {{ quarters_of('start_utc', 'minutes') }} as quarter_utc,
    energy_mwh * (60 // minutes) as power_mw
from {{ relation }}
{%- endmacro %}

{# What a replay did with a block or a unit, from its `reason`. #}
{% macro replay_reason(reason) -%}
case
    when {{ reason }} = 'assigned' then {{ message('it is taken whole') }}
    when {{ reason }} = 'partly_assigned' then {{ message('it is cut where the need ends') }}
    when {{ reason }} = 'above_marginal' then {{ message('it lies beyond the marginal price') }}
    when {{ reason }} = 'lost_tie' then {{ message('it loses a tie') }}
    when {{ reason }} in ('not_needed', 'no_contribution') then {{ message('it is not needed') }}
    when {{ reason }} like 'skipped%' then {{ message('it cannot be cut where the need ends') }}
    when {{ reason }} like 'closed_by%' then {{ message('a link closes it') }}
    when regexp_matches({{ reason }}, '^(truncated|rejected|held)_by') then {{ message('a limit holds it back') }}
    when {{ reason }} in ('scheduled_only', 'already_assigned') then {{ message('it is not open to this activation') }}
    when {{ reason }} = 'series_withdrawn' then {{ message('its all-or-nothing series does not win all its hours') }}
    when {{ reason }} = 'reduced' or {{ reason }} like 'transferred%' then {{ message('it changes after the auction') }}
    when {{ reason }} = 'failed_to_offer' then {{ message('it goes first, since it had to offer and did not') }}
    when {{ reason }} = 'used_in_phase_1' then {{ message('phase 1 uses it up') }}
    when {{ reason }} = 'pro_rata' then {{ message('it takes a pro rata share') }}
    when {{ reason }} = 'no_valid_offer' then {{ message('it has no valid offer') }}
    when {{ reason }} = 'no_programme' then {{ message('it has no programme to cut') }}
    when {{ reason }} = 'armed' then {{ message('its load-reduction system is armed') }}
    when {{ reason }} in ('to_zero', 'shut_down', 'wrong_breakdown', 'infeasible_programme')
        then {{ message('it goes to zero') }}
    else {{ message('its outcome is in doubt') }}
end
{%- endmacro %}
