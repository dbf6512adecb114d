-- One row per point that the procedures leave open, with what Cuadre chose. No such choice is law.
-- reading_id: The reading's name.
-- text: The choice that was made.
-- text_es: The same in Spanish.
select
    readings.reading_id,
    readings.reference,
    readings.text,
    readings.text_es
from stored.readings
inner join runs on readings.run_id = runs.run_id
where not is_lost_run(readings.run_id)
qualify row_number() over (partition by readings.reading_id order by runs.created_at desc) = 1
