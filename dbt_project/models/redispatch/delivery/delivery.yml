version: 2

models:
  - name: checked_energy
    description: One row per unit, process, direction and period whose delivery is checked.
    config:
      materialized: ephemeral
      meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}
  - name: checked_programmes
    description: One row per redispatched unit and day, with the programmes that the inputs lack for it.
    config: {materialized: ephemeral, meta: {section: none}}
  - name: delivery_figures
    description: One row per delivery check, with the figures that it compares and the input that it lacks.
    config: {meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}}
  - name: redispatch_checks
    description: One row per delivery check, with its shortfall and its price.
    config:
      materialized: ephemeral
      meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}
  - name: redispatch_non_delivery_lines
    description: One row per ledger line for redispatch that was not delivered.
    config:
      materialized: ephemeral
      meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}
  - name: redispatch_delivery_checks
    description: One row per check of a redispatch or a start, made or not.
    config:
      materialized: ephemeral
      meta: {section: "P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4"}
