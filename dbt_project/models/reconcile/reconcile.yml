version: 2

models:
  - name: deviation_prices
    description: >-
      One row per quarter-hour of the month, with the prices at which a deviation may be valued.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config: {meta: {section: none}}
  - name: imbalance_costs
    description: >-
      One row per BRP and period whose imbalance is known: its ledger amount, and what it cost against trading the
      same energy at the day-ahead price.
    data_tests: [one_row_per: {arguments: {key: [brp, start_utc]}}]
    config: {meta: {section: none}}
  - name: member_imbalances
    description: >-
      One row per unit and imbalance period, with its imbalance and what it produced.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, start_utc]}}]
    config: {meta: {section: none}}
  - name: penalised_quarters
    description: >-
      One row per non-delivery line of the ledger, and unit and quarter-hour that may have caused it.
    data_tests: [one_row_per: {arguments: {key: [line_id, unit, start_utc]}}]
    config: {meta: {section: none}}
  - name: penalty_parts
    description: >-
      One row per penalty, and unit and quarter-hour that caused part of it.
    data_tests: [one_row_per: {arguments: {key: [line_id, unit, start_utc]}}]
    config: {meta: {section: none}}
  - name: reconciliation
    description: >-
      One row per unit and quarter-hour of the month with a schedule, a measure, a fault or a penalty.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: none}}
  - name: reconciliation_findings
    description: >-
      One row per unit, day and kind of telemetry fault, and per unit and day whose real deviation matters.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date]}}]
    config: {meta: {section: none}}
  - name: reconciliation_totals
    description: >-
      One row per unit, day and diagnosis of the reconciliation.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, diagnosis]}}]
    config: {meta: {section: none}}
  - name: telemetry_faults
    description: >-
      One row per unit and quarter-hour whose telemetry is at fault, with the kind of fault.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: none}}
  - name: unit_imbalances
    description: >-
      One row per unit and period with a part in a known imbalance of its BRP. Each unit's energy is valued at the
      price that the BRP got.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, start_utc]}}]
    config: {meta: {section: none}}
  - name: watched_days
    description: >-
      One row per unit and day that needs a close look: the unit has telemetry, or shares a penalty.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date]}}]
    config: {meta: {section: none}}
  - name: watched_quarters
    description: >-
      One row per quarter-hour of each watched day, with its schedule, telemetry and meter.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: none}}
