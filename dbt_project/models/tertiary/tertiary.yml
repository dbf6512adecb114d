version: 2

models:
  - name: previous_month_tertiary
    description: >-
      One row per direction and local clock quarter that had a marginal price in the previous month.
    data_tests: [one_row_per: {arguments: {key: [direction, clock_time]}}]
    config:
      meta: {section: "P.O. 7.3 §10.1.3"}
  - name: tertiary_checks
    description: >-
      One row per group, direction and quarter-hour with net tertiary and RR energy.
    data_tests: [one_row_per: {arguments: {key: [group_code, side, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 §8 (§12 in the text of 2015)"}
  - name: tertiary_deliveries
    description: >-
      One row per activation and quarter-hour of the month, with every price that the rule may need.
    data_tests: [one_row_per: {arguments: {key: [unit, activation_key, start_utc]}}]
    config:
      meta: {section: "P.O. 7.3 §10.1"}
  - name: tertiary_delivery_checks
    description: >-
      One row per group and quarter-hour whose delivery is to be checked.
    data_tests: [one_row_per: {arguments: {key: [unit, detail, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 §8 (§12 in the text of 2015)"}
  - name: tertiary_energy
    description: >-
      One row per activation and quarter-hour in which it delivers, from the previous month on.
    data_tests: [one_row_per: {arguments: {key: [unit, activation_key, start_utc]}}]
    config:
      meta: {section: "P.O. 7.3 §7"}
  - name: tertiary_lines
    description: >-
      One row per activation and quarter-hour of the month, at its price.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, item]}}]
    config:
      meta: {section: "P.O. 7.3 §10.1; P.O. 14.4 §6"}
  - name: tertiary_marginal_prices
    description: >-
      One row per kind of activation, direction and quarter-hour of the month that has a marginal price.
    data_tests: [one_row_per: {arguments: {key: [kind, direction, start_utc]}}]
    config:
      meta: {section: "P.O. 7.3 §10.1.1 and §10.1.2"}
      contract: {enforced: true}
    columns:
      - {name: kind, data_type: varchar}
      - {name: direction, data_type: varchar}
      - {name: delivery_date, data_type: date}
      - {name: period, data_type: integer}
      - {name: start_utc, data_type: timestamp}
      - {name: start_local, data_type: timestamp}
      - {name: price_eur_mwh, data_type: "decimal(18, 2)"}
      - {name: published_price_eur_mwh, data_type: "decimal(18, 2)"}
      - {name: derived_price_eur_mwh, data_type: "decimal(18, 2)"}
      - {name: price_source, data_type: varchar}
  - name: tertiary_non_delivery_lines
    description: >-
      One row per group, direction and quarter-hour that fell short.
    data_tests: [one_row_per: {arguments: {key: [unit, item, direction, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 §8 (§12 in the text of 2015)"}
  - name: tertiary_quarters
    description: >-
      One row per direction and quarter-hour of the calendar, with its marginal prices.
    data_tests: [one_row_per: {arguments: {key: [direction, start_utc]}}]
    config:
      meta: {section: "P.O. 7.3 §10.1.1 and §10.1.2"}
  - name: tertiary_shortfalls
    description: >-
      One row per group and quarter-hour that may fall short of its net tertiary and RR energy, with the prices and
      the coefficients of its penalty.
    data_tests: [one_row_per: {arguments: {key: [group_code, side, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 §8 (§12 in the text of 2015)"}
