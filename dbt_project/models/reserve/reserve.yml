version: 2

models:
  - name: reserve_checks
    description: >-
      One row per unit and hour with reserve assigned, and the power that it provided.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 3.9 §7 and §8.1"}
  - name: reserve_delivery_checks
    description: >-
      One row per unit and hour whose reserve is to be checked.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 3.9 §8.1"}
  - name: reserve_findings
    description: >-
      One row per finding about additional upward reserve, apart from its marginal price.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, source_file, source_row]}}]
    config:
      meta: {section: "P.O. 3.9 §8"}
  - name: reserve_hours
    description: >-
      One row per hour with additional upward reserve: the prices of a MW that is assigned, and of one not provided.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config:
      meta: {section: "P.O. 3.9 §8.1 and §9"}
  - name: reserve_lines
    description: >-
      One row per reserve assignment, at the hour's marginal price or at its MER price.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, item]}}]
    config:
      meta: {section: "P.O. 3.9 §8.1 and §9"}
  - name: reserve_marginal_prices
    description: >-
      One row per hour with additional upward reserve: its marginal price and its MER price.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config:
      meta: {section: "P.O. 3.9 §8.1 and §9"}
  - name: reserve_non_delivery_lines
    description: >-
      One row per unit and hour that provided less reserve than it was assigned.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 3.9 §8.1"}
