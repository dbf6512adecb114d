version: 2

sources:
  - name: replays
    schema: stages
    description: The operator's allocations, replayed. No model of the ledger reads them.
    tables:
      - name: tertiary_replay
        description: One row per activation and block of its ladder.
      - name: reserve_replay
        description: One row per hour and block, and per transfer received.
      - name: rebalancing_replay
        description: One row per period and block, and per unit that failed to offer.
      - name: curtailment_replay
        description: One row per zone, period and unit.

models:
  - name: replay_differences
    description: Each difference between a replay and the actual assignments, with the euros at stake.
    config:
      contract: {enforced: true}
    columns:
      - {name: service, data_type: varchar}
      - {name: kind, data_type: varchar}
      - {name: delivery_date, data_type: date}
      - {name: period, data_type: integer}
      - {name: minutes, data_type: integer}
      - {name: start_utc, data_type: timestamp}
      - {name: unit, data_type: varchar}
      - {name: direction, data_type: varchar}
      - {name: offer_id, data_type: varchar}
      - {name: block, data_type: integer}
      - {name: difference, data_type: varchar}
      - {name: replayed, data_type: "decimal(18, 3)"}
      - {name: actual, data_type: "decimal(18, 3)"}
      - {name: quantity_unit, data_type: varchar}
      - {name: offer_price, data_type: "decimal(18, 2)"}
      - {name: price, data_type: "decimal(18, 2)"}
      - {name: amount_eur, data_type: "decimal(18, 2)"}
      - {name: reason, data_type: varchar}
      - {name: source_file, data_type: varchar}
      - {name: source_row, data_type: bigint}
