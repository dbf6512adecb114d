version: 2

# An enforced contract stops a DOUBLE, or a decimal of another scale, from reaching a published column.
models:
  - name: ledger
    description: >-
      One row per priced item of the month.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "none"}
      contract: {enforced: true}
    columns:
      - {name: line_id, data_type: varchar}
      - {name: month, data_type: varchar}
      - {name: delivery_date, data_type: date}
      - {name: period, data_type: integer}
      - {name: minutes, data_type: integer}
      - {name: start_utc, data_type: timestamp}
      - {name: start_local, data_type: timestamp}
      - {name: service, data_type: varchar}
      - {name: component, data_type: varchar}
      - {name: code, data_type: varchar}
      - {name: unit, data_type: varchar}
      - {name: participant, data_type: varchar}
      - {name: brp, data_type: varchar}
      - {name: direction, data_type: varchar}
      - {name: block, data_type: integer}
      - {name: quantity, data_type: "decimal(18, 3)"}
      - {name: quantity_unit, data_type: varchar}
      - {name: price, data_type: "decimal(18, 2)"}
      - {name: price_source, data_type: varchar}
      - {name: amount_eur, data_type: "decimal(18, 2)"}
      - {name: rule_id, data_type: varchar}
      - {name: gap, data_type: varchar}
      - {name: terms, data_type: "struct(name varchar, value varchar)[]"}
      - name: evidence
        data_type: >-
          struct(role varchar, input_table varchar, source_file varchar, source_row bigint, unit varchar,
          zone varchar, from_utc timestamp, to_utc timestamp)[]
      - {name: assumptions, data_type: "varchar[]"}
      - {name: readings, data_type: "varchar[]"}
      - {name: gap_es, data_type: varchar}
      - {name: item, data_type: varchar}
      - {name: process, data_type: varchar}
  - name: ledger_totals
    description: >-
      One row per participant, unit, day, component, sign of the amount and list of assumptions, with its lines' sum.
    data_tests: [one_row_per: {arguments: {key: [participant, unit, delivery_date, component, "sign(amount_eur)", assumptions]}}]
    config:
      meta: {section: "none"}
  - name: priced_lines
    description: >-
      One row per ledger line that has a quantity and a price.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "P.O. 14.4 §3.1 and §3.2"}
  - name: redispatch_ledger
    description: >-
      One row per ledger line of the technical constraints.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "P.O. 14.4 §3.1 and §3.2"}
  - name: common_ledger
    description: >-
      One row per ledger line of tertiary regulation and additional reserve.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "P.O. 14.4 §3.1 and §3.2"}
  - name: services_ledger
    description: >-
      One row per ledger line of RR, secondary regulation and demand response.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "P.O. 14.4 §3.1 and §3.2"}
  - name: imbalance_ledger
    description: >-
      One row per ledger line of the imbalances.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "P.O. 14.4 §3.1 and §3.2"}
  - name: allocation_ledger
    description: >-
      One row per ledger line that allocates a cost, in the editions before 2024.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "none"}
  - name: brp_cost_ledger
    description: >-
      One row per ledger line of the capacity costs that BRPs share.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "none"}
  - name: adjustment_ledger
    description: >-
      One row per ledger line of the adjustment cost that demand shares.
    data_tests: [one_row_per: {arguments: {key: [line_id]}}]
    config:
      meta: {section: "none"}
