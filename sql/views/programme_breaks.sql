-- One row per period of each month's latest run that breaks a check of P.O. 3.1, P.O. 3.8 or P.O. 7.3 §9.
-- `findings` has one row for each day of them.
-- check_id: The check that the period breaks.
-- unit: The programming unit, or the participant, contract or offer unit. Null for the whole system.
-- programme: The programme or market session concerned, where there is one.
-- size_mwh: The energy found less the energy expected.
-- worth_eur: That energy at the day-ahead price.
-- detail: The figures behind the break, in words.
select breaks.*
from stored.programme_breaks as breaks
inner join runs on breaks.run_id = runs.run_id
where runs.is_latest
