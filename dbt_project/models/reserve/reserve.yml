version: 2

models:
  - name: reserve_checks
    description: >-
      One row per unit and hour with reserve assigned, and the power that it provided.
    config:
      meta: {section: "P.O. 3.9 §7 and §8.1"}
  - name: reserve_delivery_checks
    description: >-
      One row per unit and hour whose reserve is to be checked.
    config:
      meta: {section: "P.O. 3.9 §8.1"}
  - name: reserve_findings
    description: >-
      One row per finding about additional upward reserve, apart from its marginal price.
    config:
      meta: {section: "P.O. 3.9 §8"}
  - name: reserve_hours
    description: >-
      One row per hour with additional upward reserve: the prices of a MW that is assigned, and of one not provided.
    config:
      meta: {section: "P.O. 3.9 §8.1 and §9"}
  - name: reserve_lines
    description: >-
      One row per reserve assignment, at the hour's marginal price or at its MER price.
    config:
      meta: {section: "P.O. 3.9 §8.1 and §9"}
  - name: reserve_marginal_prices
    description: >-
      One row per hour with additional upward reserve: its marginal price and its MER price.
    config:
      meta: {section: "P.O. 3.9 §8.1 and §9"}
  - name: reserve_non_delivery_lines
    description: >-
      One row per unit and hour that provided less reserve than it was assigned.
    config:
      meta: {section: "P.O. 3.9 §8.1"}
