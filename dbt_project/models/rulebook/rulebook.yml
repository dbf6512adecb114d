version: 2

models:
  - name: assumptions
    description: >-
      One row per thing that an amount can take for granted, with the input that would settle it.
    data_tests: [one_row_per: {arguments: {key: [assumption_id]}}]
    config:
      meta: {section: "none"}
  - name: coefficients
    description: >-
      One row per coefficient and day from which its value holds.
    data_tests: [one_row_per: {arguments: {key: [name, valid_from]}}]
    config:
      meta: {section: "none"}
  - name: day_coefficients
    description: >-
      One row per delivery day, one column per coefficient: the dated value, or the user's override.
    data_tests: [one_row_per: {arguments: {key: [delivery_date]}}]
    config:
      meta: {section: "none"}
  - name: readings
    description: >-
      One row per choice made where the law is silent or unclear.
    data_tests: [one_row_per: {arguments: {key: [reading_id]}}]
    config:
      meta: {section: "none"}
  - name: rules
    description: >-
      One row per rule and edition in which it exists.
    data_tests: [one_row_per: {arguments: {key: [rule_id]}}]
    config:
      meta: {section: "none"}
  - name: terms
    description: >-
      One row per name that the formulas use.
    data_tests: [one_row_per: {arguments: {key: [name]}}]
    config:
      meta: {section: "none"}
