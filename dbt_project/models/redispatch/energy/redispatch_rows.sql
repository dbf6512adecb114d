-- The redispatches that this month settles.

select * from {{ ref('coded_redispatches') }}
where in_month
