version: 2

models:
  - name: secondary_capacity_lines
    description: >-
      One row per assignment of secondary capacity and period, and one for each offer that falls short of it.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, start_utc, item]}}]
    config: {meta: {section: "P.O. 14.4 §17.1 to §17.3"}}
  - name: secondary_energy
    description: >-
      One row per input row of secondary energy and period, at its price.
    data_tests: [one_row_per: {arguments: {key: [source_file, source_row, unit, direction, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §7.1, §7.2"}}
  - name: secondary_energy_lines
    description: >-
      One row per input row of secondary energy and period, as a line of its zone.
    data_tests: [one_row_per: {arguments: {key: [source_file, source_row, unit, direction, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §7.1, §7.2"}}
  - name: secondary_non_delivery_lines
    description: >-
      One row per failure of a zone to follow secondary regulation, at the operator's figures.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, start_utc, item]}}]
    config: {meta: {section: "P.O. 14.4 §7.3"}}
