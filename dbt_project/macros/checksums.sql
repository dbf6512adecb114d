{# Sums of a day's energies with another weight for each period, by which the programme checks find the days to look at. #}

{# The weights of each quarter-hour in and around the month, to be joined on start_utc: 24-bit hashes of its hour and of
   itself. Looking them up is quicker than making them for every row. #}
{% macro checksum_weights() -%}
(
    select
        start_utc,
        cast((hash({{ hour_of('start_utc') }}) >> 40) + 1 as decimal(18, 0)) as hour_weight,
        cast((hash(start_utc) >> 40) + 1 as decimal(18, 0)) as quarter_weight
    from (
        select unnest(range(first_day - interval 1 day, last_day + interval 1 day, interval 15 minute)) as start_utc
        from {{ source('stages', 'run_settings') }}
    )
)
{%- endmacro %}

{# The cap, which is more than Spain uses in a month, keeps the products within 64 bits. #}
{% macro checksums() -%}
{%- set capped_mwh = 'least(greatest(energy_mwh, -50000000), 50000000)' -%}
min(minutes) as least_minutes,
sum({{ capped_mwh }} * hour_weight) as by_hour,
sum({{ capped_mwh }} * quarter_weight) as by_quarter
{%- endmacro %}
