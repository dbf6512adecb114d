-- One row per unit with RR energy on days when the product did not exist.
{{ config(tags=['findings']) }}

select {{ finding(
    'warning', 'rr_outside_its_span',
    message(
        'The unit has {energy:,.3f} MWh of RR energy, but RR reportedly ran only from {first} to {last}. Check the kind and the dates of those rows.',
        energy='sum(abs(energy.energy_mwh))', first='spans.ran_from', last='spans.ran_to'
    ),
    'energy.unit', 'min(energy.date)',
    source_file='min((energy.source_file, energy.source_row))[1]',
    source_row='min((energy.source_file, energy.source_row))[2]',
    quantity='sum(abs(energy.energy_mwh))'
) }}
from {{ source('inputs', 'other_energy') }} as energy
inner join {{ ref('services') }} as spans on energy.kind = spans.service
where energy.energy_mwh != 0 and energy.date not between spans.ran_from and spans.ran_to
group by energy.unit, spans.ran_from, spans.ran_to
