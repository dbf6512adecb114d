version: 2

models:
  - name: adjustment_hours
    description: >-
      One row per hour with an adjustment cost.
    data_tests: [one_row_per: {arguments: {key: [start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §30.1"}}
  - name: adjustment_lines
    description: >-
      One row per demand unit and hour: its part of the adjustment cost, by its consumption.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §30.3"}}
  - name: brp_cost_lines
    description: >-
      One row per BRP, quarter-hour and capacity cost, which a BRP shares by the size of its imbalance.
    data_tests: [one_row_per: {arguments: {key: [brp, start_utc, cost]}}]
    config: {meta: {section: "P.O. 14.4 §17.4, §18.3"}}
  - name: shared_rates
    description: >-
      One row per shared cost and quarter-hour: its rate, or the cost and the base that give it.
    data_tests: [one_row_per: {arguments: {key: [cost, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §17.4, §18.3, §30.3"}}
  - name: demand_hours
    description: >-
      One row per BRP, demand unit and hour in which that unit consumed, or may have.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §30.3"}}
  - name: expected_demand
    description: >-
      One row per BRP, demand unit and hour, with the sum of the measures of that hour's imbalance periods.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §30.3"}}
  - name: shared_cost_coverage
    description: >-
      One row with the shares of costs that have an amount, and one with the hours in which the energy of the
      statement's adjustment cost is demand's measure as worked out here.
    data_tests: [one_row_per: {arguments: {key: [item]}}]
    config: {meta: {section: "P.O. 14.4 §30.3"}}
  - name: shared_cost_findings
    description: >-
      One row per hour whose adjustment cost is charged to nobody, per unit that takes no share for want of a measure,
      and per hour whose `other` cost is not used.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, source_file, source_row]}}]
    config: {meta: {section: "P.O. 14.4 §30.3"}}
