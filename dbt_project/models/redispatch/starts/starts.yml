version: 2

models:
  - name: complex_days
    description: One row per unit, day and process on which a complex offer may bear.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, process]}}]
    config: {meta: {section: "P.O. 3.2 of 2022 §4.5; of 2013, §3.3.3"}}
  - name: complex_quarters
    description: >-
      One row per unit, day and process that uses a complex offer, and quarter-hour of that day or of the evening
      before.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, process, start_utc]}}]
    config: {meta: {section: none}}
  - name: limited_periods
    description: One row per unit and period under a real-time minimum limit, on a day with a complex price.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 of 2015 §7.1.2.2"}}
  - name: start_hours
    description: One row per unit, day, process, series and hour in which starts are looked for.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, process, series, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 of 2015 §4.1.1.2 and §7.1.2.2"}}
  - name: scheduled_starts
    description: One row per start that the programme implies.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, process, series, start_utc]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 14.4 of 2015 §4.1.1.2 and §7.1.2.2"}}
  - name: revised_starts
    description: One row per scheduled start, revised against the measures in four steps.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, process, series, start_utc]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 14.4 §20.1.1 and §21.1.1; of 2015, §4.1.4 and §7.1.4"}}
  - name: starts
    description: >-
      One row per start that a complex offer may pay for, and series (A for the redispatched programme, B for the
      PHFC).
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, process, series, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §20.1.1 and §21.1.1; of 2015, §4.1.4 and §7.1.4"}}
  - name: complex_totals
    description: One row per unit, day and process with a complex price, with the day's energies, hours and starts.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, process]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 14.4 of 2015 §4.1.1.2 and §7.1.2.2"}}
  - name: complex_prices
    description: One row per unit, day and process with a complex price.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, process]}}]
    config: {meta: {section: "P.O. 14.4 of 2015 §4.1.1.2 and §7.1.2.2"}}
  - name: complex_price_lines
    description: One row per ledger line of redispatched energy at a complex price.
    data_tests: [one_row_per: {arguments: {key: [row_id, part]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 14.4 of 2015 §4.1.1.2 and §7.1.2.2"}}
  - name: limited_energy_lines
    description: One row per ledger line of market programme that a real-time limit holds up.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 14.4 of 2015 §7.1.2.2"}}
