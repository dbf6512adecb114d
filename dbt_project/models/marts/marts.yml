version: 2

# An enforced contract stops a DOUBLE, or a decimal of another scale, from reaching a published column.
models:
  - name: ledger
    config:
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
  - name: coverage
    config:
      contract: {enforced: true}
    columns:
      - {name: service, data_type: varchar}
      - {name: item, data_type: varchar}
      - {name: checked, data_type: bigint}
      - {name: unchecked, data_type: bigint}
      - {name: note, data_type: varchar}
  - name: measures
    config:
      contract: {enforced: true}
    columns:
      - {name: unit, data_type: varchar}
      - {name: start_utc, data_type: timestamp}
      - {name: energy_mwh, data_type: "decimal(18, 3)"}
      - {name: source, data_type: varchar}
  - name: tertiary_marginal_prices
    config:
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
