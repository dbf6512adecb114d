version: 2

models:
  - name: checked_energy
    description: One row per unit, process, direction and period whose delivery is checked.
    data_tests: [one_row_per: {arguments: {key: [unit, process, direction, start_utc]}}]
    config:
      materialized: ephemeral
      meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}
  - name: checked_programmes
    description: One row per redispatched unit and day, with the programmes that the inputs lack for it.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date]}}]
    config: {materialized: ephemeral, meta: {section: none}}
  - name: delivery_figures
    description: One row per delivery check, with the figures that it compares and the input that it lacks.
    data_tests: [one_row_per: {arguments: {key: [unit, process, direction, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}}
  - name: redispatch_checks
    description: One row per delivery check, with its shortfall and its price.
    data_tests: [one_row_per: {arguments: {key: [unit, process, direction, start_utc]}}]
    config:
      materialized: ephemeral
      meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}
  - name: redispatch_non_delivery_lines
    description: One row per ledger line for redispatch that was not delivered.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, direction, start_utc, item]}}]
    config:
      materialized: ephemeral
      meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}
  - name: redispatch_delivery_checks
    description: One row per check of a redispatch or a start, made or not.
    data_tests: [one_row_per: {arguments: {key: [component, item, detail, unit, start_utc, minutes]}}]
    config:
      materialized: ephemeral
      meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}
