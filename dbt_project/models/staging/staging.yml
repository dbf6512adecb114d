version: 2

models:
  - name: balancing_quarters
    description: >-
      One row per unit and quarter-hour with energy on top of its PHFC, by kind.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 §8"}
  - name: calendar
    description: >-
      One row per quarter-hour, from the start of the previous month to the day after this one.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config:
      meta: {section: "none"}
  - name: fallback_measures
    description: >-
      One row per unit and quarter-hour that has no quarter-hour meter: its telemetry, else its hourly meter.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 Annex II; P.O. 7.3 §10"}
  - name: hourly_measures
    description: >-
      One row per unit and hour that has a measure.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 Annex II"}
  - name: hourly_meters
    description: >-
      One row per unit and hour that has an hourly meter.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "none"}
  - name: measures
    description: >-
      One row per unit and quarter-hour that has a measure, from the day before the month.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 Annex II; P.O. 7.3 §10"}
      contract: {enforced: true}
    columns:
      - {name: unit, data_type: varchar}
      - {name: start_utc, data_type: timestamp}
      - {name: energy_mwh, data_type: "decimal(18, 3)"}
      - {name: source, data_type: varchar}
  - name: programme_days
    description: >-
      One row per programme and day for which the inputs hold it.
    data_tests: [one_row_per: {arguments: {key: [programme, delivery_date]}}]
    config:
      meta: {section: "none"}
  - name: programmed_units
    description: >-
      One row per unit and day on which it has a row in any programme, even one of zero.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date]}}]
    config:
      meta: {section: "none"}
  - name: quarter_prices
    description: >-
      One row per quarter-hour of the calendar: the day-ahead price (PMD), null where it is missing.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config:
      meta: {section: "none"}
  - name: meter_days
    description: >-
      One row per unit, day and file of the meters.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, source_file]}}]
    config:
      meta: {section: "none"}
  - name: schedule_days
    description: >-
      One row per programme, unit, day and file of the schedules.
    data_tests: [one_row_per: {arguments: {key: [programme, unit, delivery_date, source_file]}}]
    config:
      meta: {section: "none"}
  - name: unused_rows
    description: >-
      One row per input table and code with rows of the month that nothing uses, because the code is no unit on that
      day.
    data_tests: [one_row_per: {arguments: {key: [input_table, unit]}}]
    config:
      meta: {section: "none"}
  - name: settlement_run
    description: >-
      One row: the run of Red Eléctrica that the month reproduces, and how that run measures demand.
    data_tests: [one_row_per: {arguments: {key: []}}]
    config: {meta: {section: "P.O. 14.1 §6"}}
  - name: owner_days
    description: >-
      One row per row of `units` and day of the month on which it holds.
    data_tests: [one_row_per: {arguments: {key: [unit, participant, delivery_date]}}]
    config: {meta: {section: "none"}}
  - name: unit_days
    description: >-
      One row per unit and day of the month on which it has a row of `units`.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date]}}]
    config: {meta: {section: "none"}}
