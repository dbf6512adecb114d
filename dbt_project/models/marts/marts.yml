version: 2

# An enforced contract stops a DOUBLE, or a decimal of another scale, from reaching a published column.
models:
  - name: checks_not_made
    description: >-
      One row per check that lacks an input.
    data_tests: [one_row_per: {arguments: {key: [component, item, detail, unit, start_utc, minutes]}}]
    config:
      meta: {section: "none"}
  - name: coverage
    description: >-
      One row per service and kind of work: how much of it was done, and how much could not be.
    data_tests: [one_row_per: {arguments: {key: [service, item]}}]
    config:
      meta: {section: "none"}
      contract: {enforced: true}
    columns:
      - {name: service, data_type: varchar}
      - {name: item, data_type: varchar}
      - {name: checked, data_type: bigint}
      - {name: unchecked, data_type: bigint}
      - {name: note, data_type: varchar}
  - name: delivery_checks
    description: >-
      One row per check that the month calls for.
    data_tests: [one_row_per: {arguments: {key: [component, item, detail, unit, start_utc, minutes]}}]
    config:
      meta: {section: "none"}
  - name: marginal_price_findings
    description: >-
      One row per finding about a marginal price of tertiary regulation or reserve.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, message]}}]
    config:
      meta: {section: "P.O. 7.3 §10.1; P.O. 3.9 §8.1"}
  - name: start_measure_findings
    description: >-
      One row per unit and day with a start that was judged by telemetry.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date]}}]
    config:
      meta: {section: "P.O. 14.4 §20.1.1"}
  - name: run_findings
    description: >-
      One row per finding about the run as a whole: gaps, checks not made, rows not used and texts not held.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, source_row, reference, message]}}]
    config:
      meta: {section: "none"}
