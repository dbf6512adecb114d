-- Each redispatch period with its value. It is not stored, because the periods have some fifty columns.

select * from {{ ref('redispatch_periods') }}
inner join {{ ref('period_values') }} using (row_id, part)
