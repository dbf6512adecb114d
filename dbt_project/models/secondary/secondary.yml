version: 2

models:
  - name: secondary_capacity_lines
    description: >-
      One row per assignment of secondary capacity and period, and one for each offer that falls short of it.
    config: {meta: {section: "P.O. 14.4 §17.1 to §17.3"}}
  - name: secondary_energy
    description: >-
      One row per input row of secondary energy and period, at its price.
    config: {meta: {section: "P.O. 14.4 §7.1, §7.2"}}
  - name: secondary_energy_lines
    description: >-
      One row per input row of secondary energy and period, as a line of its zone.
    config: {meta: {section: "P.O. 14.4 §7.1, §7.2"}}
  - name: secondary_non_delivery_lines
    description: >-
      One row per failure of a zone to follow secondary regulation, at the operator's figures.
    config: {meta: {section: "P.O. 14.4 §7.3"}}
