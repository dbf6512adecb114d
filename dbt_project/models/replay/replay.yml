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
      - name: srap_responses
        description: One row per SRAP order.

models:
  - name: constraint_comparison
    description: >-
      One row per replayed period and block of phase 2, and per unit of a curtailed zone: both energies and their
      price.
    data_tests: [one_row_per: {arguments: {key: [service, direction, unit, start_utc, block]}}]
    config:
      meta: {section: "P.O. 3.2 of 2022 §6.1.3 and §6.2.2"}
  - name: replay_differences
    description: >-
      One row per offer, or unit, and period in which a replay and the actual assignments differ.
    data_tests: [one_row_per: {arguments: {key: [service, kind, direction, unit, start_utc, offer_id, block]}}]
    config:
      meta: {section: "none"}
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
  - name: replay_findings
    description: >-
      One row per difference between a replay and the actual assignments, and per replay with days not compared.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, source_file, source_row]}}]
    config:
      meta: {section: "none"}
  - name: reserve_comparison
    description: >-
      One row per unit and replayed hour: its reserve after reductions and transfers, and what it was assigned.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 3.9 Annex II"}
  - name: srap_redispatch_findings
    description: One row per plant and day on which an SRAP trip lacks its redispatch, or on which that cannot be told.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date]}}]
    config:
      meta: {section: "P.O. 3.2 of 2022 §7.1"}
  - name: upward_choice_findings
    description: >-
      One row per raised unit, process and day for which another candidate was cheaper, or for which that cannot be
      told.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, reference, source_file, source_row]}}]
    config:
      meta: {section: "P.O. 3.2 of 2022 §6.1.3 and §7.1"}
  - name: tertiary_comparison
    description: >-
      One row per offer, kind of activation and quarter-hour of delivery: its replayed and its actual energy.
    data_tests: [one_row_per: {arguments: {key: [kind, direction, unit, offer_id, start_utc]}}]
    config:
      meta: {section: "P.O. 7.3 Annex II"}
