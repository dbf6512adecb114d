version: 2

models:
  - name: allocation_coverage
    description: >-
      One row per service with costs to allocate: the hours whose cost was shared, and those whose cost was not.
    data_tests: [one_row_per: {arguments: {key: [service]}}]
    config:
      meta: {section: "none"}
  - name: allocation_findings
    description: >-
      One row per finding about who shares a cost.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period]}}]
    config:
      meta: {section: "P.O. 14.4 of 2015 §4.3, §7.3 and §12.3; P.O. 3.9 §8.2"}
  - name: allocation_lines
    description: >-
      One row per share of a cost, as a ledger line.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, start_utc, item]}}]
    config:
      meta: {section: "P.O. 14.4 of 2015 §4.3, §7.3 and §12.3; P.O. 3.9 §8.2"}
  - name: cost_shares
    description: >-
      One row per cost, hour and unit that shares it, exact to the cent: each share is cut towards zero, and the spare
      cents go to the largest remainders, ties by unit code.
    data_tests: [one_row_per: {arguments: {key: [component, unit, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 of 2015 §4.3, §7.3 and §12.3; P.O. 3.9 §8.2"}
  - name: hourly_costs
    description: >-
      One row per hour and cost that is allocated, in system scope.
    data_tests: [one_row_per: {arguments: {key: [component, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 of 2015 §4.3, §7.3 and §12.3; P.O. 3.9 §8.2"}
  - name: unmeasured_payers
    description: >-
      One row per cost, hour and unit that would share the cost if it had a measure.
    data_tests: [one_row_per: {arguments: {key: [component, unit, start_utc]}}]
    config:
      meta: {section: "P.O. 14.4 of 2015 §4.3, §7.3 and §12.3; P.O. 3.9 §8.2"}
