-- One row per share of a cost that the month calls for, worked out or not.
{{ config(materialized='ephemeral') }}

{{ line_checks(['brp_cost_lines', 'adjustment_lines']) }}
