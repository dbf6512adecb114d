version: 2

models:
  - name: assigned_energies
    description: >-
      One row per unit or zone and imbalance period with assigned energy, by kind.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 §13.2 and §13.3"}
  - name: brp_imbalances
    description: >-
      One row per BRP and imbalance period: its measure less its final position and its adjustment.
    data_tests: [one_row_per: {arguments: {key: [brp, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §13"}}
  - name: brp_members
    description: >-
      One row per unit or regulation zone of a BRP and day, with what the inputs hold of it.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, kind, delivery_date]}}]
    config: {meta: {section: "P.O. 14.4 §13"}}
  - name: derived_imbalance_prices
    description: >-
      One row per imbalance period with a system balance: whether its price is single or dual, and which mean price of
      balancing energy each side takes.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §14.2, §14.3"}}
  - name: imbalance_coverage
    description: >-
      One row, if any period has both a published imbalance price and a row of `system_balance` that gives one: in how
      many of them the rule of P.O. 14.4 §14 arrives at the published price.
    data_tests: [one_row_per: {arguments: {key: []}}]
    config: {meta: {section: "P.O. 14.4 §14"}}
  - name: imbalance_findings
    description: >-
      One row per period whose published imbalance price the rule does not give, and per BRP that may have more units
      than the inputs show.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, source_file, source_row]}}]
    config: {meta: {section: "P.O. 14.4 §13, §14"}}
  - name: imbalance_lines
    description: >-
      One row per BRP and period with an imbalance, at the price of its side.
    data_tests: [one_row_per: {arguments: {key: [brp, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §12"}}
  - name: imbalance_measures
    description: >-
      One row per unit and imbalance period that has a measure.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §13.1, Annex II"}}
  - name: imbalance_periods
    description: >-
      One row per quarter-hour in which imbalances are needed, with the imbalance period that holds it: the
      quarter-hour itself in edition 2024, and its hour before that.
    data_tests: [one_row_per: {arguments: {key: [quarter_utc]}}]
    config: {meta: {section: "P.O. 14.4 §12"}}
  - name: imbalance_prices
    description: >-
      One row per imbalance period with a price or a row of `system_balance`.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §14"}}
  - name: member_positions
    description: >-
      One row per unit or zone of a BRP and imbalance period: its measure, and the position that it had to keep.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, is_zone, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §13.1 to §13.3"}}
  - name: system_balances
    description: >-
      One row per imbalance period whose balancing energy is known for the whole system: from its row of
      `system_balance`, or else, in system scope and edition 2024, from the energy that this run prices.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §14, §14.1"}}
  - name: brp_days
    description: >-
      One row per BRP and day that is settled, with what that day's lines take for granted about its units.
    data_tests: [one_row_per: {arguments: {key: [brp, delivery_date]}}]
    config: {meta: {section: "P.O. 14.4 §13"}}
  - name: demand_months
    description: >-
      One row per BRP with demand in the runs A3 and C3: whether its month's measure is so far below its final
      programme that the programme takes its place.
    data_tests: [one_row_per: {arguments: {key: [brp]}}]
    config: {meta: {section: "P.O. 14.1 §6.2"}}
  - name: member_notes
    description: >-
      One row per unit and imbalance period with a note on its meter, or with losses of its export.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §13.1, Annex II"}}
  - name: untracked_periods
    description: >-
      One row per BRP and imbalance period in which a zone's tracking energy is taken as zero for want of a row.
    data_tests: [one_row_per: {arguments: {key: [brp, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §13.3"}}
