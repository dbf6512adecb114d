version: 2

# An enforced contract stops a DOUBLE, or a decimal of another scale, from reaching a published column.
models:
  - name: checks_not_made
    description: >-
      One row per check that lacks an input.
    config:
      meta: {section: "none"}
  - name: coverage
    description: >-
      One row per service and kind of work: how much of it was done, and how much could not be.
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
    config:
      meta: {section: "none"}
  - name: ledger
    description: >-
      One row per priced item of the month.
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
  - name: ledger_totals
    description: >-
      One row per unit, day, component, sign of the amount and list of assumptions, with the sum of its ledger lines.
    config:
      meta: {section: "none"}
  - name: marginal_price_findings
    description: >-
      One row per finding about a marginal price of tertiary regulation or reserve.
    config:
      meta: {section: "P.O. 7.3 §10.1; P.O. 3.9 §8.1"}
  - name: priced_lines
    description: >-
      One row per ledger line that has a quantity and a price.
    config:
      meta: {section: "P.O. 14.4 §3.1 and §3.2"}
  - name: run_findings
    description: >-
      One row per finding about the run as a whole: gaps, checks not made, rows not used and texts not held.
    config:
      meta: {section: "none"}
