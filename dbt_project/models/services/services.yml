version: 2

models:
  - name: balancing_quarter_prices
    description: >-
      One row per product, direction and quarter-hour that has a published price.
    data_tests: [one_row_per: {arguments: {key: [product, direction, start_utc]}}]
    config: {meta: {section: none}}
  - name: known_codes
    description: >-
      One row per day and code that an input row may name: a unit's or a regulation zone's.
    data_tests: [one_row_per: {arguments: {key: [code, delivery_date]}}]
    config: {meta: {section: none}}
  - name: service_days
    description: >-
      One row per service and day of the month on which it is settled: the setting `services` names it, or the inputs
      hold its own prices or tables.
    data_tests: [one_row_per: {arguments: {key: [service, delivery_date]}}]
    config: {meta: {section: none}}
  - name: service_findings
    description: >-
      One row per input table that holds rows which no rule uses, and per named service that the month's rules lack.
    data_tests: [one_row_per: {arguments: {key: [check_id, message]}}]
    config: {meta: {section: none}}
  - name: absent_energies
    description: >-
      One row: each kind of assigned energy that is taken as zero only because the month's inputs hold nothing of it.
    data_tests: [one_row_per: {arguments: {key: []}}]
    config: {meta: {section: "P.O. 14.4 §13.2, §13.3"}}
