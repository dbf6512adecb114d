version: 2

models:
  - name: srad_activations
    description: >-
      One row per unit and quarter-hour with demand response energy, beside the upward tertiary prices.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §9.1"}}
  - name: srad_capacity_lines
    description: >-
      One row per unit and hour with demand response capacity, and one more where some of it was unavailable.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §18.1, §18.2"}}
  - name: srad_deliveries
    description: >-
      One row per unit and quarter-hour whose demand response is checked, with its measure and its PHFC. A split
      hourly meter says nothing of one quarter-hour, so it is no measure here.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §9.2"}}
  - name: srad_energy_lines
    description: >-
      One row per unit and quarter-hour with demand response energy, at its price.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §9.1"}}
  - name: srad_delivery_checks
    description: >-
      One row per check of demand response, made or not.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §9.2"}}
  - name: srad_non_delivery_lines
    description: >-
      One row per unit and quarter-hour in which demand response fell short.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §9.2"}}
